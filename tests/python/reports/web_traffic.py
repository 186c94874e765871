#!/usr/bin/env python3
import re
import sys
from collections import Counter

LINE = re.compile(
    r'(?P<ip>\S+) \S+ \S+ \[(?P<when>[^\]]+)\] '
    r'"(?P<verb>[A-Z]+) (?P<url>\S+) [^"]*" (?P<status>\d{3}) (?P<size>\d+|-)'
)

hits, sent = Counter(), Counter()
errors = junk = 0

with open(sys.argv[1] if sys.argv[1:] else "access.log") as log:
    for line in log:
        if not (m := LINE.match(line)):
            junk += 1
            continue
        path = re.sub(r"\?.*", "", m["url"])
        hits[path] += 1
        if m.group("size") != "-":
            sent[path] += int(m.group("size"))
        if m["status"].startswith(("4", "5")):
            errors += 1

for path, n in hits.most_common():
    sys.stdout.write("%-14s %2d hits %6d bytes\n" % (path, n, sent[path]))
sys.stdout.write("error responses: %d\n" % errors)
sys.stdout.write("unparsed lines: %d\n" % junk)
