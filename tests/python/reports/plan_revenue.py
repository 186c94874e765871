"""Monthly recurring revenue per plan, saved as a CSV for finance."""
import csv
import json

OUT = "plan_revenue_out.csv"


def mrr(sub):
    billing = sub["billing"]
    return sub["seats"] * billing["per_seat"] * (1 - billing.get("discount", 0))


with open("subscriptions.json") as f:
    subs = json.load(f)

active = list(filter(lambda s: s["active"], subs))
plans = {}
for sub in active:
    p = plans.setdefault(sub["plan"], dict(plan=sub["plan"], accounts=0, seats=0, mrr=0))
    p["accounts"] += 1
    p["seats"] += sub["seats"]
    p["mrr"] = round(p["mrr"] + mrr(sub), 2)

table = sorted(plans.values(), key=lambda p: p["mrr"], reverse=True)

with open(OUT, "w", newline="") as f:
    writer = csv.DictWriter(f, fieldnames=["plan", "accounts", "seats", "mrr"])
    writer.writeheader()
    writer.writerows(table)

for p in table:
    print("{plan}: {accounts} accounts, {seats} seats, MRR ${mrr:.2f}".format(**p))
print("Total MRR: ${:.2f}".format(sum(p["mrr"] for p in table)))
print("Wrote", OUT)
