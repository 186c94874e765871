"""Mean body mass by species, over the penguins that were weighed."""

import csv
from collections import defaultdict
from pathlib import Path

masses = defaultdict(list)
with open(Path(__file__).parent / "penguins.csv", newline="") as file:
    for bird in csv.DictReader(file):
        if bird["body_mass_g"] != "NA":
            masses[bird["species"]].append(int(bird["body_mass_g"]))

for species, grams in sorted(masses.items()):
    print(f"{species:<10} {len(grams):>4} weighed, mean {sum(grams) / len(grams):,.1f} g")
