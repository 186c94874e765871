# April expenses. The export is typed by hand so some amounts are junk.
import csv


def to_number(text):
    return float(text.replace("$", "").replace(",", "").strip())


totals = {}
good = 0
bad = 0

with open("expenses.csv", newline="", encoding="utf-8-sig") as f:
    for lineno, row in enumerate(csv.DictReader(f), start=2):
        try:
            amount = to_number(row["amount"])
        except ValueError:
            print(f"warning: line {lineno}: bad amount {row['amount']!r}")
            bad += 1
            continue
        dept = row["department"].strip().upper()
        try:
            totals[dept] += amount
        except KeyError:
            totals[dept] = amount
        good += 1

print()
for dept, amount in sorted(totals.items(), key=lambda kv: -kv[1]):
    print(f"{dept:<12}{amount:>10,.2f}")
print()
print(f"Total spent: {sum(totals.values()):,.2f} in {good} claims")
print(f"Rows skipped: {bad}")
