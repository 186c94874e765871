import csv

data = {}
low = []

with open("stock.csv") as fh:
    for item in csv.DictReader(fh):
        wh = data.setdefault(item["warehouse"], {})
        if item["category"] not in wh:
            wh[item["category"]] = {"qty": 0, "value": 0.0}
        cell = wh[item["category"]]
        qty = int(item["on_hand"])
        cell["qty"] += qty
        cell["value"] += qty * float(item["unit_cost"])
        if qty < int(item["reorder_at"]):
            low.append(item["sku"])

grand = 0
for name, cats in data.items():
    print(name.upper())
    subtotal = 0
    for cat in sorted(cats):
        c = cats[cat]
        print("  {:<10} {:>5} pcs {:>9.2f}".format(cat, c["qty"], c["value"]))
        subtotal += c["value"]
    print("  {:<20} {:>9.2f}".format("subtotal", subtotal))
    grand += subtotal

print("Stock value: {:,.2f}".format(grand))
print("Items to reorder: {}".format(len(low)))
