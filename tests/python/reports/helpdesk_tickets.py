"""Weekly helpdesk numbers."""
import csv
from collections import Counter, defaultdict

with open("tickets.csv", newline="") as f:
    tickets = list(csv.DictReader(f))

by_team = defaultdict(Counter)
tags = Counter()
for t in tickets:
    by_team[t["team"]][t["status"]] += 1
    tags.update(t["tags"].split(";"))

priorities = Counter(t["priority"] for t in tickets)

print(f"{len(tickets)} tickets this week\n")
for team, statuses in sorted(by_team.items()):
    print(f"{team:10} open={statuses['open']} closed={statuses['closed']}")

print("\nBy priority")
for level in ("high", "medium", "low"):
    print(f"  {level:8}{priorities[level]:3}")

tag, n = tags.most_common(1)[0]
print(f"\nMost common tag: {tag} ({n})")

urgent = sum(1 for t in tickets if t["priority"] == "high" and t["status"] == "open")
print(f"High priority still open: {urgent}")
