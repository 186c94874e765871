# Debtors listing. VAT is rounded per invoice, half up, to match the ledger.
import csv
import os.path
from collections import defaultdict
from decimal import Decimal, ROUND_HALF_UP

HERE = os.path.dirname(os.path.abspath(__file__))
PENNY = Decimal("0.01")


def money(value):
    return value.quantize(PENNY, rounding=ROUND_HALF_UP)


owed = defaultdict(Decimal)
vat_total = Decimal("0")

with open(os.path.join(HERE, "invoices.csv"), newline="") as ledger:
    for inv in csv.DictReader(ledger):
        net = Decimal(inv["net"])
        vat = money(net * Decimal(inv["vat_rate"]))
        vat_total += vat
        if inv["paid"] != "yes":
            owed[inv["client"]] += net + vat

print("OUTSTANDING BALANCES".center(30))
print("=" * 30)
for client in sorted(owed):
    print(client.ljust(18, ".") + str(money(owed[client])).rjust(12))
print("=" * 30)
print("Total owed".ljust(18) + str(sum(owed.values(), Decimal("0"))).rjust(12))
print("VAT invoiced".ljust(18) + str(vat_total).rjust(12))
