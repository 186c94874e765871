import csv
from collections import namedtuple
from operator import attrgetter

Trip = namedtuple("Trip", "vehicle date km litres status")


def read_trips(path):
    with open(path, newline="") as f:
        rows = csv.reader(f)
        next(rows)
        for raw in map(Trip._make, rows):
            yield raw._replace(km=int(raw.km), litres=float(raw.litres))


def completed(trips):
    yield from (t for t in trips if t.status == "done")


def per_vehicle(trips):
    for vehicle in sorted({t.vehicle for t in trips}):
        own = [t for t in trips if t.vehicle == vehicle]
        yield vehicle, sum(t.km for t in own), sum(t.litres for t in own)


trips = tuple(completed(read_trips("trips.csv")))

for vehicle, km, litres in per_vehicle(trips):
    print(vehicle, f"{km} km", f"{litres:.1f} L", f"{100 * litres / km:.1f} L/100km", sep=" | ")

longest = max(trips, key=attrgetter("km"))
print(f"longest trip: {longest.km} km ({longest.vehicle}, {longest.date})")
print("completed trips:", len(trips))
