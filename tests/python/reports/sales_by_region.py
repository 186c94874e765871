# sales for each region
import csv

north = 0
south = 0
east = 0
west = 0
count = 0

f = open("sales.csv")
for row in csv.DictReader(f):
    money = int(row["units"]) * float(row["price"])
    count += 1
    if row["region"] == "North":
        north += money
    elif row["region"] == "South":
        south += money
    elif row["region"] == "East":
        east += money
    else:
        west += money
f.close()

total = north + south + east + west
print("SALES REPORT")
print("North:", round(north, 2))
print("South:", round(south, 2))
print("East:", round(east, 2))
print("West:", round(west, 2))
print()
print("There were " + str(count) + " sales")
print("Total is $" + str(round(total, 2)))
