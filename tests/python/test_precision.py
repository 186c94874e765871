"""A figure's rows are those that a person would name, and it needs no other group's amounts."""

import textwrap

import pytest

from tests.python.both_ways import program_of

STAFF = "name,dept,salary\nAnn,Sales,52\nBob,Ops,41\nCy,Sales,61\nDi,Ops,38\nEd,Sales,47\n"
SALES, ALL = [0, 2, 4], [0, 1, 2, 3, 4]
START = """
import csv, sys
from collections import Counter, defaultdict, namedtuple
from dataclasses import dataclass, field
with open("staff.csv") as f:
    rows = list(csv.DictReader(f))
"""

# Each prints one line with "Sales" in it, about the salaries of that department alone.
BY_KEY = {
    "get": """
        totals = {}
        for r in rows:
            totals[r["dept"]] = totals.get(r["dept"], 0) + int(r["salary"])
        for dept in sorted(totals):
            print(dept, totals[dept])
    """,
    "first sight": """
        totals = {}
        for r in rows:
            dept, pay = r["dept"], float(r["salary"])
            if dept in totals:
                totals[dept] += pay
            else:
                totals[dept] = pay
        print("Report\\n" + "=" * 9)
        for dept, total in totals.items():
            print("%-8s %6.2f\\n" % (dept, total))
    """,
    "through another name": """
        stats = {}
        for r in rows:
            entry = stats.setdefault(r["dept"], {"n": 0, "sum": 0})
            entry["n"] += 1
            entry["sum"] += int(r["salary"])
        for dept, entry in stats.items():
            entry["mean"] = entry["sum"] / entry["n"]
        for dept in stats:
            print("{}: {:.1f}".format(dept, stats[dept]["mean"]))
    """,
    "lists": """
        groups = defaultdict(list)
        for r in rows:
            groups[r["dept"]].append(int(r["salary"]))
        for dept, pays in sorted(groups.items()):
            print(dept, sum(pays) / len(pays), max(pays))
    """,
    "converted in place": """
        for r in rows:
            r["salary"] = int(r["salary"])
        for dept in sorted({r["dept"] for r in rows}):
            print(dept, sum(r["salary"] for r in rows if r["dept"] == dept))
    """,
    "objects": """
        @dataclass
        class Team:
            total: int = 0
            names: list = field(default_factory=list)
            def add(self, row):
                self.total += int(row["salary"])
                self.names.append(row["name"])
        teams = defaultdict(Team)
        for r in rows:
            teams[r["dept"]].add(r)
        for dept, team in teams.items():
            print(f"{dept} {team.total} {len(team.names)}")
    """,
    "generators": """
        Pay = namedtuple("Pay", "dept amount")
        def pays():
            for r in rows:
                yield Pay(r["dept"], int(r["salary"]))
        totals = Counter()
        for pay in pays():
            totals[pay.dept] += pay.amount
        for dept, total in totals.items():
            sys.stdout.write(f"{dept}: {total}\\n")
    """,
    "a handler for something else": """
        def main():
            totals = defaultdict(float)
            for r in rows:
                totals[r["dept"]] += float(r["salary"])
            for dept, total in totals.items():
                print(dept, round(total, 2))
            return 0
        try:
            sys.exit(main())
        except FileNotFoundError:
            print("no file")
    """,
    "a later test": """
        print("Sales", sum(int(r["salary"]) for r in rows if r["dept"] == "Sales"))
        for r in rows:
            if int(r["salary"]) > 50:
                print(r["name"])
    """,
    "after a ranking": """
        for r in sorted(rows, key=lambda r: int(r["salary"])):
            print(r["name"])
        print("Sales", sum(int(r["salary"]) for r in rows if r["dept"] == "Sales"))
    """,
    "lines joined by a function": """
        def render(totals):
            lines = ["Totals", ""]
            for dept, total in totals.items():
                lines.append(f"{dept} {total}")
            lines.append("\\nEnd")
            return "\\n".join(lines)
        totals = defaultdict(int)
        for r in rows:
            totals[r["dept"]] += int(r["salary"])
        report = render(totals)
        print(report)
    """,
    "statistics": """
        import statistics
        pay = defaultdict(list)
        for r in rows:
            pay[r["dept"]].append(int(r["salary"]))
        for dept, each in pay.items():
            print(dept, statistics.median(each), statistics.stdev(each))
    """,
    "groupby": """
        from itertools import groupby
        from operator import itemgetter
        for dept, group in groupby(sorted(rows, key=itemgetter("dept")), itemgetter("dept")):
            print(dept, sum(int(r["salary"]) for r in group))
    """,
    "decimals from patterns": """
        import re
        from decimal import Decimal
        totals = defaultdict(Decimal)
        for r in rows:
            totals[r["dept"]] += Decimal(re.search("[0-9]+", r["salary"]).group())
        for dept, total in totals.items():
            print(dept, total)
    """,
    "text that grows": """
        totals = defaultdict(int)
        for r in rows:
            totals[r["dept"]] += int(r["salary"])
        text = "Totals\\n"
        for dept, total in totals.items():
            text += f"{dept} {total}\\n"
        print(text)
    """,
    "a written table": """
        totals = defaultdict(int)
        for r in rows:
            totals[r["dept"]] += int(r["salary"])
        out = csv.DictWriter(sys.stdout, ["dept", "total"])
        out.writeheader()
        out.writerows({"dept": dept, "total": total} for dept, total in totals.items())
    """,
}


@pytest.fixture(autouse=True)
def staff(tmp_path, monkeypatch):
    (tmp_path / "staff.csv").write_text(STAFF)
    monkeypatch.chdir(tmp_path)


def why(text, at):
    return program_of(START + textwrap.dedent(text)).trace().why(at)


def numbers(paths, suffix=""):
    return [n for n in ALL if f"staff[{n}]{suffix}" in paths]


@pytest.mark.parametrize("style", BY_KEY)
def test_one_groups_figure_needs_no_other_groups_amounts(style):
    found = why(BY_KEY[style], 'it["Sales"]')
    assert numbers([cell.path for cell in found.cells], ".salary") == SALES
    assert numbers([row.path for row in found.rows]) == SALES


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("x = len(rows)", ALL),
        ('import statistics\nx = statistics.median(int(r["salary"]) for r in rows)', ALL),
        ('import statistics\nx = statistics.mode(r["dept"] for r in rows)', ALL),
        ('import heapq\nx = heapq.nlargest(2, rows, key=lambda r: r["salary"])[1]["name"]', [0]),
        ('import heapq as h\nq = []\nfor r in rows: h.heappush(q, r["salary"])\nx = q[1]', [1]),
        (
            'from itertools import *\nx = list(accumulate(int(r["salary"]) for r in rows))[1]',
            [0, 1],
        ),
        ("from itertools import *\nx = [len(list(g)) for _, g in groupby(rows, len)][0]", ALL),
        ("from itertools import *\nx = len(list(islice(combinations(rows, 2), 2)))", [0, 1, 2]),
        ("import functools\nx = functools.reduce(lambda n, r: n + 1, rows, 0)", ALL),
        ("import copy\nx = len(copy.deepcopy(rows)[1:3])", [1, 2]),
        ('import copy\nx = copy.deepcopy(rows)[2]["name"]', [2]),
        ('x = len([r for r in rows if r["dept"] == "Sales"])', SALES),
        ('x = sum(1 for r in rows if r["dept"] == "Sales")', SALES),
        ('x = sum(r["dept"] == "Sales" for r in rows)', ALL),
        ('x = 0\nfor r in rows:\n    if r["dept"] == "Sales":\n        x += 1', SALES),
        ('x = Counter(r["dept"] for r in rows)["Sales"]', SALES),
        ('x = [r["dept"] for r in rows].count("Sales")', SALES),
        ('x = len({r["dept"] for r in rows})', ALL),
        ('x = len(list(filter(lambda r: r["dept"] == "Sales", rows)))', SALES),
        ('x = max(int(r["salary"]) for r in rows if r["dept"] == "Sales")', SALES),
        ('x = sorted(rows, key=lambda r: r["salary"])[0]["name"]', [3]),
        ('x = next(r["name"] for r in rows if r["dept"] == "Ops")', [1]),
        ('x = {r["name"]: r["salary"] for r in rows}["Cy"]', [2]),
        ('x = 0\nfor i in range(len(rows)):\n    if rows[i]["dept"] == "Sales": x += 1', SALES),
    ],
)
def test_a_figures_rows(text, rows):
    assert numbers([row.path for row in why(text, "x").rows]) == rows
