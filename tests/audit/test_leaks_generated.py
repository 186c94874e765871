"""Generated reports, against answers found another way: by enumeration, and by ranks."""

import random
import sys
from fractions import Fraction
from itertools import product

import pytest

import tml
from tml.audit import leaks

NAMES = "xyz"
SMALL = range(-2, 3)
BOUNDS = [f"{name} {bound}" for name in NAMES for bound in (">= ~2", "<= 2")]


def number(generator, depth):
    if not depth:
        return generator.choice([*NAMES, *NAMES, "2"])
    a, b = number(generator, depth - 1), number(generator, generator.randrange(depth))
    k = generator.choice(["2", "3", "~2"])
    forms = [f"{a} + {b}", f"{a} - {b}", f"{a} * {b}", f"{k} * {a} + {b}", f"abs {a}"]
    forms += [f"{a} {operator} {k}" for operator in ("div", "mod")]
    forms += [f"Int.quot ({a}, {k})", f"Int.rem ({a}, {k})", f"Int.sign {a}"]
    forms += [f"{how} (real {a} * 0.5)" for how in ("floor", "ceil", "round", "trunc")]
    return f"({generator.choice(forms)})"


def figure(generator):
    a, b = (number(generator, generator.randint(0, 2)) for _ in range(2))
    test = generator.choice(["<", "<=", "=", "<>"])
    forms = [f"{a} + {b}", f"{a} {test} {b}", f"mean [{a}, {b}]", f"({a}, {b}) = (x, 1)"]
    return generator.choice([*forms, f"real {a} * 0.1 + 0.2 {test} 0.3", f"{a} * 1"])


def test_bounded_integers_agree_with_enumeration():
    """The bounds are figures too, so trying every small input is exact."""
    tally = {"leak": 0, "safe": 0, "undecided": 0}
    for seed in range(60):
        generator = random.Random(seed)
        figures = [figure(generator) for _ in range(generator.randint(2, 5))] + BOUNDS
        report = f"fun report (x, y, z) = ({', '.join(figures)})"
        inputs = " ".join(f"val {name} : int = input" for name in NAMES)
        secret = tuple(generator.choice(SMALL) for _ in NAMES)
        run = tml.parse(f"{inputs} {report}; report (x, y, z)").trace(
            **dict(zip(NAMES, secret, strict=True))
        )
        every = list(product(SMALL, repeat=3))
        program = tml.parse(f"{report} val all : (int * int * int) list = input; map report all")
        results = dict(zip(every, program.evaluate(all=every), strict=True))
        found = leaks(run, *NAMES)
        given_away = {leak.path: leak for leak in found.determined}
        for at, name in enumerate(NAMES):
            leak = given_away.get(name)
            used = [int(path[3:]) - 1 for path in leak.figures] if leak else range(len(figures))
            alike = [row for row in every if all(results[row][i] == run.result[i] for i in used)]
            values = {row[at] for row in alike}
            if leak:
                assert values == {leak.value}, (seed, name)
            elif name not in found.undecided:
                assert len(values) > 1, (seed, name)
            tally["leak" if leak else "undecided" if name in found.undecided else "safe"] += 1
    assert tally["leak"] > 40 and tally["safe"] > 40 and tally["undecided"] < 5, tally


def rank(rows):
    rows, found = [list(map(Fraction, row)) for row in rows], 0
    while rows := [row for row in rows if any(row)]:
        pivot, *others = rows
        at = next(i for i, entry in enumerate(pivot) if entry)
        rows = [
            [a - row[at] / pivot[at] * b for a, b in zip(row, pivot, strict=True)] for row in others
        ]
        found += 1
    return found


def test_linear_reports_on_reals_agree_with_ranks():
    leaked = 0
    for seed in range(120):
        generator = random.Random(seed)
        size = generator.randint(2, 7)
        secrets = [generator.randrange(-(10**7), 10**7) / 100 for _ in range(size)]
        weights = ["0", "0", "0", "1", "1", "1", "0.1", "0.3", "-1"]
        rows = [generator.choices(weights, k=size) for _ in range(generator.randint(1, size))]
        sums = [
            " + ".join(f"({float(w)}) * List.nth (xs, {i})" for i, w in enumerate(row))
            for row in rows
        ]
        figures = ", ".join(f"({text}) / {generator.choice([1.0, 3.0, 7.0])}" for text in sums)
        found = leaks(tml.parse(f"val xs : real list = input; [{figures}]").trace(xs=secrets), "xs")
        units = {f"xs[{i}]": [int(i == j) for j in range(size)] for i in range(size)}
        expected = [path for path, unit in units.items() if rank([*rows, unit]) == rank(rows)]
        assert ([leak.path for leak in found.determined], found.undecided) == (expected, []), seed
        for leak in found.determined:
            used = [rows[int(path[3:-1])] for path in leak.figures]
            assert rank([*used, units[leak.path]]) == rank(used) == len(used), seed
            assert leak.value == secrets[int(leak.path[3:-1])], seed
        leaked += len(expected)
    assert leaked > 100


TABLE = """
val xs : real list = input
val middle = mean xs
fun running _ [] = [] | running (total : real) (x :: xs) = total + x :: running (total + x) xs
fun windows (a :: (rest as b :: c :: _)) = (a + b + c) / 3.0 :: windows rest | windows _ = [];
"""


@pytest.mark.parametrize(
    ("result", "count"),
    [
        ("running 0.0 xs", 200),
        ("windows xs", 0),
        ("windows (0.0 :: 0.0 :: xs)", 200),
        ("map (fn x => x - middle) xs", 0),
        ("map (fn x => x / middle) xs", 0),
        ("(middle, map (fn x => x / middle) xs)", 200),
        ("(middle, map (fn x => x > middle) xs)", 0),
        ("(middle, Math.sqrt (mean (map (fn x => (x - middle) * (x - middle)) xs)))", 0),
        ("map (Real.fmt (StringCvt.FIX (SOME 2))) [sum xs, sum (tl xs)]", 1),
        ("(round (sum xs), round (sum (tl xs)))", 1),
    ],
)
def test_common_statistics_need_no_solver(result, count, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    generator = random.Random(1)
    secrets = [generator.randrange(3_000_000, 9_000_000) / 100 for _ in range(200)]
    found = leaks(tml.parse(TABLE + result).trace(xs=secrets), "xs")
    assert found.undecided == []
    assert [leak.value for leak in found.determined] == pytest.approx(secrets[:count], rel=1e-4)


def test_statistics_of_two_columns_need_no_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    program = """
    val rows : {a: real, b: real} list = input
    fun total f : real = sum (map f rows);
    (total (fn r => r.a * r.b), total (fn r => r.a * r.a * r.a), total (fn r => r.b * r.b * r.b))
    """
    rows = [{"a": 1.5 * n, "b": 1.1**n} for n in range(1, 21)]
    found = leaks(tml.parse(program).trace(rows=rows), "rows")
    assert (found.determined, found.undecided) == ([], [])
