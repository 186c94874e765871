"""Descriptive statistics of daily temperature, per station."""
import csv
import statistics as st
from itertools import groupby
from operator import itemgetter

with open("weather.csv", newline="") as fp:
    obs = [r for r in csv.DictReader(fp) if r["temp_c"] != "NA"]

for r in obs:
    r["temp_c"] = float(r["temp_c"])

station = itemgetter("station")
obs.sort(key=station)

print(f"{'station':<8}{'n':>3}{'mean':>8}{'median':>8}{'sd':>7}")
for name, grp in groupby(obs, key=station):
    x = [r["temp_c"] for r in grp]
    print(f"{name:<8}{len(x):>3}{st.mean(x):>8.2f}{st.median(x):>8.2f}{st.stdev(x):>7.2f}")

pooled = list(map(itemgetter("temp_c"), obs))
print()
print(f"pooled mean = {st.fmean(pooled):.2f} C")
print(f"range = {min(pooled)} to {max(pooled)} C")
