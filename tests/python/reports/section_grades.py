import csv

PASS_MARK = 60

sums = {}
counts = {}
failed = 0
best = -1
best_id = ''

with open('grades.csv', newline='') as infile:
    reader = csv.reader(infile)
    header = next(reader)
    for r in reader:
        # midterm is 40%, final is 60%
        mark = 0.4 * int(r[2]) + 0.6 * int(r[3])
        sums[r[1]] = sums.get(r[1], 0) + mark
        counts[r[1]] = counts.get(r[1], 0) + 1
        if mark < PASS_MARK:
            failed = failed + 1
        if mark > best:
            best = mark
            best_id = r[0]

print('%-8s %3s %8s' % (header[1], 'n', 'average'))
for s in sorted(sums.keys()):
    print('%-8s %3d %8.1f' % (s, counts[s], sums[s] / counts[s]))
print('-' * 21)
print('Highest mark: %.1f (%s)' % (best, best_id))
print('Students failing: %d' % failed)
