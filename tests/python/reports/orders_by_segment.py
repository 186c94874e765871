# match orders to the customer list (like a VLOOKUP) and total by segment
import csv


def read(name):
    with open(name, newline="") as f:
        return [dict(r) for r in csv.DictReader(f)]


customers = {c["customer_id"]: c for c in read("customers.csv")}
orders = read("orders.csv")

joined, orphans = [], []
for o in orders:
    c = customers.get(o["customer_id"])
    if c is None:
        orphans.append(o)
    else:
        joined.append({**o, **c, "total": float(o["total"])})

segments = {}
for j in joined:
    n, value = segments.get(j["segment"], (0, 0))
    segments[j["segment"]] = (n + 1, value + j["total"])

print("segment\torders\tvalue")
for seg, (n, value) in sorted(segments.items()):
    print(f"{seg}\t{n}\t{value:.2f}")

lost = sum(float(o["total"]) for o in orphans)
print(f"Orders with unknown customer: {len(orphans)}, worth {lost:.2f}")
