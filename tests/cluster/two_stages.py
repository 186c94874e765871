"""Generates programs that map over many files and then join the results, with their data."""

import json
from pathlib import Path

_ROW = "{shop: string, n: int, note: string option}"
_START = f"""type row = {_ROW}
val rates : {{shop: string, rate: int}} list = input "rates.csv"
val parts : row list list = input "part*"
val least : int = input "least.json"
val floor = least + count (filter (fn r => #rate r > 1) rates)
val weights = map (fn r => (#shop r, #rate r * 2)) rates
fun weight shop = case List.find (fn (s, _) => s = shop) weights of SOME (_, w) => w | NONE => 1
fun walk [] = 0 | walk (_ :: rest) = 1 + walk rest
datatype size = Small | Large of int
"""
_ROWS = [
    "{rows}",
    "(filter (fn r : row => #n r > floor) {rows})",
    '(filter (fn r : row => #shop r <> "b" andalso isSome (#note r)) {rows})',
    "(sortBy (fn r : row => #n r) {rows})",
    "(first 2 {rows})",
    "(distinct {rows})",
    "(map #1 (join (fn r : row => #shop r) #shop {rows} rates))",
    "(semiJoin (fn r : row => #shop r) #shop {rows} rates)",
    "(rev {rows})",
]
_FIGURES = [
    "count {rows}",
    "sum (map #n {rows})",
    "sumBy (fn r : row => #n r * weight (#shop r)) {rows}",
    "foldl (fn (r : row, total) => total + #n r + least) 0 {rows}",
    "walk {rows}",
    "(#n (hd {rows}) handle Empty => floor)",
    "(case map #n {rows} of [] => 0 | ns => max ns)",
    "count (somes (map #note {rows}))",
    "(if null {rows} then 0 else 1)",
    "100 div sum (map #n {rows})",
    "(case (if count {rows} > 1 then Large (count rates) else Small) of Small => 0 | Large n => n)",
    "floor",
    "7",
]
# Each gives a list of {key: string, total: int} for a file.
_STAGES = [
    "map (fn (k, rs : row list) => {{key = k, total = {inner}}}) (groupBy #shop {rows})",
    '[{{key = "a", total = {figure}}}, {{key = "b", total = {other}}}]',
    "map (fn r : row => {{key = #shop r, total = #n r}}) {rows}",
    "map (fn r => {{key = #shop r, total = #rate r + {figure}}}) rates",
    '(if {figure} > 2 then [{{key = "a", total = {other}}}] else [])',
]
_CALLS = [
    "val results = map stage parts\nval all = List.concat results",
    "val all = List.concat (List.map (fn t => stage t) parts)",
    "val all = let val go = map val g = stage in List.concat (rev (go g parts)) end",
    "val results = map stage parts\nval all = hd results @ List.last results",
]
_RESTS = [
    "map (fn (k, ts) => {key = k, total = sum (map #total ts)}) (groupBy #key all)",
    "sortBy #total all",
    "all",
    '[{key = "a", total = count all}, {key = "b", total = sum (map #total all) * floor}]',
    "map (fn t => {key = #key t, total = #total t * weight (#key t)}) (distinct all)",
    "filter (fn t => #total t > least) all",
    '[{key = "a", total = 1000 div sum (map #total all)}]',
    '[{key = "a", total = walk all}]',
    "List.concat (map (fn t => [{key = #key t, total = 1}, t]) all)",
]


def _rows(random, name):
    for _ in range(random.randrange(3)):
        name = random.choice(_ROWS).format(rows=name)
    return name


def ml_program(random):
    figure, other, inner = (
        random.choice(_FIGURES).format(rows=_rows(random, name)) for name in ("rows", "rows", "rs")
    )
    rows = _rows(random, "rows")
    stage = random.choice(_STAGES).format(rows=rows, figure=figure, other=other, inner=inner)
    return (
        f"{_START}fun stage (rows : row list) =\n  {stage}\n{random.choice(_CALLS)}\n"
        f"val it =\n  {random.choice(_RESTS)}\n"
    )


def write_data(random, formats=("csv", "csv", "json")):
    for old in Path().glob("part*"):
        old.unlink()
    Path("rates.csv").write_text(f"shop,rate\na,{random.randrange(4)}\nb,2\nz,1\n")
    Path("least.json").write_text(str(random.randrange(3)))
    for number in range(random.choice([1, 2, 3, 5])):
        rows = [
            (random.choice("aabc"), random.randrange(7), random.choice(["", "x", "y"]))
            for _ in range(random.choice([0, 1, 2, 4, 6, 30]))
        ]
        if random.choice(formats) == "csv":
            lines = [f"{shop},{n},{note}\n" for shop, n, note in rows]
            Path(f"part{number}.csv").write_text("".join(["shop,n,note\n", *lines]))
        else:
            objects = [{"shop": shop, "N": n, "note": note or None} for shop, n, note in rows]
            Path(f"part{number}.json").write_text(json.dumps(objects, indent=0))


_PYTHON_START = """import csv, glob
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

@dataclass
class Sale:
    shop: str
    n: int
    note: str | None

def load(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))
"""
_PYTHON_ROWS = [
    "{rows}",
    "[r for r in {rows} if N > least]",
    "[r for r in {rows} if NOTE]",
    "sorted({rows}, key=lambda r: N)",
    "{rows}[:2]",
]
_PYTHON_FIGURES = [
    "len({rows})",
    "sum(N for r in {rows})",
    "sum(N * rates.get(SHOP, 1) for r in {rows})",
    "max([N for r in {rows}], default=0)",
    "len({{SHOP for r in {rows}}})",
    "100 // sum(N for r in {rows})",
    "least",
    "7",
]
# Each gives a dict of totals for a file.
_PYTHON_STAGES = [
    'return {{"a": {figure}, "b": {other}}}',
    "return Counter(SHOP for r in {rows})",
    "t = {{}}\n    for r in {rows}:\n        t[SHOP] = t.get(SHOP, 0) + N\n    return t",
    "t = defaultdict(int)\n    for r in {rows}:\n        t[SHOP] += 1\n    return dict(t)",
    'try:\n        return {{"a": {figure}}}\n    except ZeroDivisionError:\n        return {{}}',
]
_PYTHON_RESTS = [
    "totals = Counter()\n    for each in results:\n        totals.update(each)",
    'totals = results[-1]\n    totals["a"] = totals.get("a", 0) + least',
    'totals = {"a": sum(sum(each.values()) for each in results), "b": len(results)}',
    'totals = {"a": 1000 // sum(map(len, results))}',
]
_PYTHON_ENDS = {
    "typed": ("parts: list[list[Sale]]", "[stage(part, rates, least) for part in parts]"),
    "plain": ("parts", "[stage(part, rates, least) for part in parts]"),
    "glob": ("", '[stage(load(p), rates, least) for p in sorted(glob.glob("part*.csv"))]'),
    "Path": ("", '[stage(load(p), rates, least) for p in sorted(Path(".").glob("part*.csv"))]'),
    "grid": (
        "",
        '[stage(list(csv.reader(open(p)))[1:], rates, least) for p in glob.glob("part*.csv")]',
    ),
}


def python_program(random):
    """Whether it is a script, and its text. If not, its function `report` is to be compiled."""

    def rows():
        return random.choice(_PYTHON_ROWS).format(
            rows=random.choice(_PYTHON_ROWS).format(rows="rows")
        )

    figure, other = (random.choice(_PYTHON_FIGURES).format(rows=rows()) for _ in range(2))
    stage = random.choice(_PYTHON_STAGES).format(rows=rows(), figure=figure, other=other)
    kind = random.choice(list(_PYTHON_ENDS))
    cells = {"typed": "r.shop r.n r.note", "grid": "r[0] int(r[1]) r[2]"}
    shop, n, note = cells.get(kind, 'r["shop"] int(r["n"]) r["note"]').split()
    stage = stage.replace("SHOP", shop).replace("NOTE", note).replace("N", n)
    parameter, results = _PYTHON_ENDS[kind]
    text = f"""{_PYTHON_START}
def stage(rows, rates, least):
    {stage}

def report({parameter}):
    rates = {{r["shop"]: int(r["rate"]) for r in load("rates.csv")}}
    least = len(rates) - rates["a"]
    results = {results}
    {random.choice(_PYTHON_RESTS)}
    return [{{"key": key, "total": totals[key]}} for key in sorted(totals)]
"""
    return not parameter, text + "\nrows = report()\nprint(rows)\n" * (not parameter)
