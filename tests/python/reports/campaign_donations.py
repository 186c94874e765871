#!/usr/bin/env python3
"""Summarise donations by campaign.

usage: campaign_donations.py [FILE]
"""
import csv
import sys
from pathlib import Path

DEFAULT = Path(__file__).resolve().parent / "donations.csv"


def summarise(rows):
    raised = {}
    for row in rows:
        raised.setdefault(row["campaign"], []).append(int(row["amount"]))
    return {name: sum(gifts) for name, gifts in raised.items()}


def main(argv):
    path = Path(argv[1]) if len(argv) > 1 else DEFAULT
    if not path.is_file():
        print(f"no such file: {path}", file=sys.stderr)
        return 1

    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    raised = summarise(rows)
    total = sum(raised.values())

    print(f"Donations in {path.name}")
    for name in sorted(raised, key=raised.get, reverse=True):
        print(f"  {name:<12}{raised[name]:>6}  {raised[name] / total:6.1%}")
    print(f"Raised in all: {total}")
    print(f"Distinct donors: {len({r['donor'] for r in rows})}")
    print(f"Given in cash: {sum(int(r['amount']) for r in rows if r['method'] == 'cash')}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv))
