import csv
import datetime as dt
from collections import defaultdict

FMT = "%d/%m/%Y"

# a stay counts in the month of arrival
months = defaultdict(lambda: [0, 0, 0.0])  # bookings, nights, revenue
stays = []
friday_arrivals = 0

with open("bookings.csv") as src:
    for b in csv.DictReader(src):
        arrive = dt.datetime.strptime(b["check_in"], FMT).date()
        leave = dt.datetime.strptime(b["check_out"], FMT).date()
        nights = (leave - arrive).days
        key = arrive.replace(day=1)
        months[key][0] += 1
        months[key][1] += nights
        months[key][2] += nights * float(b["nightly"])
        stays.append(nights)
        if arrive.weekday() == 4:
            friday_arrivals += 1

for month, (n, nights, revenue) in sorted(months.items()):
    print(f"{month:%b %Y}: {n} bookings, {nights} nights, revenue {revenue:,.0f}")

print(f"Average stay: {sum(stays) / len(stays):.2f} nights")
print(f"Friday arrivals: {friday_arrivals}")
