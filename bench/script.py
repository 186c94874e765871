"""The flights report as people write it without provenance: `python script.py flights.csv`."""

import csv
import sys

totals = {}
with open(sys.argv[1], newline="") as file:
    for row in csv.DictReader(file):
        if row["origin"] == "JFK" and row["dep_delay"] != "NA":
            total, count = totals.get(row["carrier"], (0, 0))
            totals[row["carrier"]] = (total + int(row["dep_delay"]), count + 1)
for carrier, (total, count) in sorted(totals.items()):
    print(carrier, total / count)
