"""Random reports over `sales.csv`, each made of a few stages in the styles that people write."""

import random
import re

COLUMNS = {
    "shop": ["a", "b", "c"],
    "kind": ["x", "y"],
    "units": ["0", "1", "2", "5", "9"],
    "price": ["3", "4", "10", "25"],
    "note": ["", "7", "late"],
}
_START = """\
import csv
from collections import Counter, defaultdict
with open("sales.csv") as file:
    rows = list(csv.DictReader(file))
"""
_PARTS = {
    "key": ['r["shop"]', 'r["kind"]', '(r["shop"], r["kind"])', 'int(r["units"]) > 1'],
    "number": ['int(r["units"])', 'int(r["price"])', 'int(r["units"]) * int(r["price"])', "1"],
    "test": ['r["kind"] == "x"', 'r["note"]', "<number> > 4", "(<test> or <test>)", "not <test>"],
    "jump": ["continue", "continue", "break"],
}
# `@` is the name of the stage's figure.
_STAGES = [
    "@ = sum(<number> for r in rows if <test>)",
    "@ = max((<number> for r in rows if <test>), default=None)",
    "@ = [r['shop'] for r in sorted(rows, key=lambda r: <number>)[:2]]",
    "@ = any(<test> for r in rows)",
    "@ = next((<number> for r in rows if <test>), 0)",
    "@ = len({<key> for r in rows})",
    "@ = Counter(<key> for r in rows).most_common(1)",
    "rows = [r for r in rows if <test>]\n@ = len(rows)",
    "rows.sort(key=lambda r: <key>)\n@ = [<number> for r in rows[-1:]]",
    "for r in rows:\n  if <test>:\n    r['units'] = str(<number>)\n"
    "@ = [r['units'] for r in rows[:2]]",
    "@ = 0\nfor r in rows:\n  if <test>:\n    <jump>\n  @ += <number>\nelse:\n  @ += 100",
    "@ = {}\nfor r in rows:\n  @[<key>] = @.get(<key>, 0) + <number>",
    "@ = defaultdict(list)\nfor r in rows:\n  @[<key>].append(<number>)\n@ = list(@.values())[:1]",
    "@ = 0\nfor r in rows:\n  try:\n    @ += int(r['note']) + <number>\n"
    "  except ValueError:\n    <jump>",
    "@ = 0\nfor r in rows:\n  try:\n    @ += 90 // <number>\n"
    "  except ZeroDivisionError:\n    pass\n"
    "  finally:\n    @ += 1",
    "@ = {}\nfor r in rows:\n  entry = @.setdefault(<key>, [0, 0])\n"
    "  entry[bool(<test>)] += <number>",
    "def add@(into, r):\n  if <test>:\n    return\n  into.append(<number>)\n"
    "@ = []\nfor r in rows:\n  add@(@, r)\n@ = @[:2]",
    "def each@():\n  for r in rows:\n    if <test>:\n      yield <number>\n@ = next(each@(), None)",
    "@, at = None, 0\nwhile at < len(rows):\n  r = rows[at]\n"
    "  at += 1 + bool(<test>)\n  @ = <number>",
    "for r in rows:\n  if <test>:\n    print('seen', <number>)\n@ = 0",
    "@ = low = []\nhigh = []\nfor r in rows:\n  side = low if <test> else high\n"
    "  side.append(<number>)",
    "@ = {}\nfor r in rows:\n  level = @\n  for part in (<key>, <key>):\n"
    "    level = level.setdefault(part, {})\n@ = len(@)",
]


def random_report(seed):
    """The script, which prints each stage's figure, and the rows of its table."""
    chance = random.Random(seed)

    def filled(template):
        return re.sub(r"<(\w+)>", lambda hole: filled(chance.choice(_PARTS[hole[1]])), template)

    stages = [
        filled(f"{stage}\nprint(@)").replace("@", f"figure{number}")
        for number, stage in enumerate(chance.sample(_STAGES, 3))
    ]
    rows = [{name: chance.choice(cells) for name, cells in COLUMNS.items()} for _ in range(5)]
    return _START + "\n".join(stages) + "\n", rows
