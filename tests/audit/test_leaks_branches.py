"""Cells that a result gives away with no formula: through branches, joins, sorts and ties."""

import json
import random
from functools import cache
from itertools import product

import pytest

import tml
from tests.audit.test_leaks import UNDECIDED, judged
from tml.audit import leaks


@pytest.mark.parametrize("view", ["where", "expression"])
def test_a_printed_flag_is_determined(tml_command, tmp_path, view):
    (tmp_path / "tests.csv").write_text("name,positive\nAna,yes\nBo,no\n")
    program = """val tests : {name: string, positive: bool} list = input "tests.csv"
    val r = map (fn p => {name = p.name, result = Bool.toString p.positive}) tests"""
    arguments = ["leaks", "p.tml", "--hide=tests[*].positive", f"--view={view}"]
    status, out, _ = tml_command(*arguments, "--json", program=program)
    cells = [{"path": f"tests[{row}].positive", "value": not row} for row in (0, 1)]
    assert (status, json.loads(out)) == (3, {"determined": cells, "undecided": []})
    assert 'from it[1].result = "false"' in tml_command(*arguments)[1]


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("datatype t = A | B | C val c = B; case c of A => 1 | B => 2 | C => 3", {"c": "B"}),
        ("datatype t = A | B | C val c = B; case c of A => 1 | _ => 2", {}),
        ("datatype t = A | B of int val c = A; case c of B 1 => 1 | _ => 2", {}),
        ("val p = true val q = false; if p = q then 1 else 2", {}),
        ("val p = true val q = true; if p andalso q then 1 else 2", {"p": True, "q": UNDECIDED}),
        ('val s = "flu"; if s = "flu" then 1 else 2', {"s": UNDECIDED}),
        ('val s = "cold"; if s = "flu" then 1 else 2', {}),
        ('val s = "a" val t = "a"; if s = t then 1 else 2', {}),
        ("val x = 5 val y = 5; if x = y then x + y else 0", {"x": UNDECIDED, "y": UNDECIDED}),
        ("val x = 5 val y = 5; (Int.max (x, y), Int.min (x, y))", {"x": 5, "y": UNDECIDED}),
        ("val x : int option = NONE; isSome x", {"x": UNDECIDED}),
        ("val x = SOME 3; isSome x", {}),
        ("val x : {a: int, b: string list} option = NONE; (x; 1)", {}),
        ("val x = 3; if x = 3 then 1 else raise Div", {"x": UNDECIDED}),
        ("val x = 3 fun f n = if n = 3 then 0 else f n; f x", {"x": UNDECIDED}),
    ],
)
def test_branches(program, expected):
    assert judged(program) == expected


@pytest.mark.parametrize("kind", ["int", "real"])
@pytest.mark.parametrize(("places", "expected"), [(0, {"pay[0]": 88400}), (-1, None), (-4, {})])
def test_integers_have_the_tolerances_of_reals(kind, places, expected):
    pay = [88400, 52300, 61750, 43900, 97250, 46150, 58200, 79600, 51800, 104500]
    rounded = f"map (fn xs => roundTo (mean xs, {str(places).replace('-', '~')})) [pay, tl pay]"
    found = judged(f"val pay : {kind} list = input; {rounded}", pay=pay)
    assert found == ({"pay[0]": UNDECIDED} if expected is None else expected)


@pytest.mark.parametrize("divide", ["{} div {}", "Int.quot (~({}), {})"])
def test_means_by_whole_division(divide):
    def means(pay):
        both = [divide.format(f"sum {xs}", f"length {xs}") for xs in ("pay", "(tl pay)")]
        return judged(f"val pay : int list = input; [{', '.join(both)}]", pay=pay)

    assert means([88400, 52300, 61751, 43900]) == {"pay[0]": pytest.approx(88400, rel=1e-4)}
    assert means([88, 52, 61, 43]) == {}


@pytest.mark.parametrize("again", ["int", "real", "string"])
def test_another_value_is_tried_in_each_input_that_reads_the_cell(tmp_path, again):
    (path := tmp_path / "pay.csv").write_text("pay\n10\n20\n")
    declared = f"val a : {{pay: int}} list = input val b : {{pay: {again}}} list = input;"
    ten = {"int": "10", "real": "10.0", "string": '"10"'}[again]
    total = "sum (map #pay a)"
    assert judged(f"{declared} ({total}, length b)", "a", a=path, b=path) == {}
    found = judged(
        f"{declared} ({total}, if (hd b).pay = {ten} then 1 else 2)", "a", a=path, b=path
    )
    assert found == {f"{name}[{row}].pay": UNDECIDED for name in "ab" for row in (0, 1)}


# Each column's type, its values in the true input, and more that any other input may have.
COLUMNS = {
    "n": ("int", [0, 1, 2], range(-3, 6)),
    "p": ("bool", [False, True], [False, True]),
    "s": ("string", ["a", "b"], ["a", "b", "", "A", "B", "a ", "b ", "ax", "bx", "x"]),
    "o": ("int option", [None, 0, 1], [None, *range(-3, 6)]),
}
KEYS = {
    "n": ["r.n", "r.n div 2", "abs (r.n - 1)", "Int.min (r.n, 1)"],
    "p": ["(if r.p then 1 else 0)", "size (Bool.toString r.p)", "(if r.p then r.id else 1)"],
    "s": ["size r.s", '(if r.s = "a" then 1 else 0)', '(if r.s < "b" then r.id else 2)'],
    "o": ["getOpt (r.o, 0)", "(if isSome r.o then 1 else 0)", "(if r.o = SOME 1 then 2 else 0)"],
}
REPORTS = [
    "map {f} t",
    "sum (map {f} t)",
    "max (map {f} t)",
    "min (map {f} t) + max (map {f} t)",
    "median (map {f} t)",
    "map #id (sortBy {f} t)",
    "map #id (filter (fn r => {f} r = {k}) t)",
    "length (filter (fn r => {f} r > {k}) t)",
    "map (fn (_, rows) => length rows) (groupBy {f} t)",
    "length (distinct (map #{c} t))",
    "map (fn (a, b) => (a.id, b.id)) (join #{c} #{c} t t)",
    "map (fn (_, b) => #2 b) (join {f} #1 t [(0, 7), (1, 8), (2, 8)])",
    "List.all (fn r => {f} r = {f} (hd t)) t",
]


def against_enumeration(seed):
    """The verdicts on one generated report, each checked against all inputs of its size."""
    generator = random.Random(seed)
    column = generator.choice(list(COLUMNS))
    kind, usual, possible = COLUMNS[column]
    row = f"{{id: int, {column}: {kind}}}"
    figures = [
        generator.choice(REPORTS).format(
            f=f"(fn (r : {row}) => {generator.choice(KEYS[column])})",
            k=generator.randrange(2),
            c=column,
        )
        for _ in range(generator.randint(1, 3))
    ]
    report = f"fun report (t : {row} list) = ({', '.join(figures)})"
    program = tml.parse(f"{report} val t : {row} list = input; report t")
    secret = tuple(generator.choices(usual, k=generator.choice([2, 2, 3])))
    view = generator.choice([tml.WHERE, tml.EXPRESSION])

    def table(values):
        return [{"id": at, column: value} for at, value in enumerate(values)]

    run = program.trace(t=table(secret))
    every = list(product(possible, repeat=len(secret)))
    results = tml.parse(f"{report} val all : {row} list list = input; map report all").evaluate(
        all=list(map(table, every))
    )
    alike = [values for values, result in zip(every, results, strict=True) if result == run.result]
    published = str(run.view(view))
    found = leaks(run, f"t[*].{column}", view=view)
    given_away = {leak.path: leak.value for leak in found.determined}

    @cache
    def publishes_the_same(values):
        return str(program.trace(t=table(values)).view(view)) == published

    for at, value in enumerate(secret):
        path = f"t[{at}].{column}"
        is_safe = any(publishes_the_same(values) for values in alike if values[at] != value)
        if path in given_away:
            assert not is_safe and given_away[path] == value, (seed, path)
            yield "determined"
        elif path in found.undecided:
            yield "missed" if is_safe else "undecided"
        else:
            assert is_safe, (seed, path)
            yield "safe"


def test_generated_reports_agree_with_enumeration():
    verdicts = [verdict for seed in range(60) for verdict in against_enumeration(seed)]
    assert min(map(verdicts.count, ["determined", "undecided", "safe"])) > 5
    assert verdicts.count("missed") < verdicts.count("safe") / 10


STAFF = """
val t : {id: int, dept: string, pay: real, cents: int, ill: bool, bonus: int option} list = input
fun by f = map (fn (dept, rows) => (dept, f rows)) (groupBy #dept t)
fun number test rows = length (filter test rows);
"""


def staff(size):
    generator = random.Random(size)
    return [
        {
            "id": row,
            "dept": f"Team {generator.randrange(8)}",
            "pay": generator.randrange(3_000_000, 9_000_000) / 100,
            "cents": generator.randrange(3_000_000, 9_000_000),
            "ill": generator.random() < 0.2,
            "bonus": generator.choice([None, generator.randrange(100, 900)]),
        }
        for row in range(size)
    ]


TABLES = [
    ("pay", "by (fn rows => mean (map #pay rows))", 0),
    ("cents", "by (fn rows => roundTo (mean (map #cents rows), 0))", 0),
    ("pay", "map (fn r => if r.pay > 50000.0 then 1 else 0) t", 0),
    ("pay", "map #id (sortBy #pay t)", 0),
    ("pay", "(mean (map #pay t), number (fn r => r.pay > 50000.0) t)", 0),
    ("pay", "(sum (map #pay t), max (map #pay t))", 1),
    ("pay", "sum (map #pay (filter (fn r => r.pay > 50000.0) t))", 0),
    ("ill", "by (number #ill)", 0),
    ("ill", "map (fn r => if r.ill then 1 else 0) t", 400),
    ("bonus", "number (fn r => isSome r.bonus) t", 0),
]


@pytest.mark.parametrize(("column", "result", "count"), TABLES)
def test_ordinary_reports_leave_nothing_undecided(column, result, count):
    found = leaks(tml.parse(STAFF + result).trace(t=staff(400)), f"t[*].{column}")
    assert (len(found.determined), found.undecided) == (count, [])
