"""Leaks of decimals and dates. A cell that an answer leaves out must be found safe."""

from datetime import date, datetime
from decimal import Context, Decimal, DivisionByZero, FloatOperation, Inexact, localcontext
from random import Random

import pytest

import tml
from tests.audit.test_leaks import UNDECIDED, judged
from tml.audit import IN, OUT, decide, leaks

AMOUNTS = 'val x = decimal "29.50" val y = decimal "12.25" val n = 3;'
X, Y = {"x": "29.50"}, {"y": "12.25"}


def spelt(found):
    return {path: each if each is UNDECIDED else str(each) for path, each in found.items()}


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        ("(x + y, x - y)", X | Y),
        ("x + y", {}),
        ("(x + y, 2.0 * x + 2.0 * y, mean [x, y])", {}),
        ("mean [x]", X),
        ("x / 7.0", X),
        ("(x / 7.0 + y / 3.0, x / 3.0 - y)", X | Y),
        ("x * 0.0 + y", Y),
        ("(x / y, y)", X | Y),
        ("(x / (x + y), y / (x + y))", {}),
        ("(x * y, x + y)", {}),
        ("(x * y, x / y, x > 0.0)", X | Y),
        ("x * x * x", X),
        ("abs x", {}),
        ("(x >= 29.5, x <= 29.5, y > 0.0)", X),
        ("x = 29.5", X),
        ("floor x", {}),
        ("trunc (~x * y)", {}),
        ("round (x * 1000.0)", X),
        ("roundTo (x, 3)", X),
        ("roundHalfUp (x, 3)", X),
        ("roundTo (x, ~1)", {}),
        ("(roundTo (x + y, 4), roundHalfUp (x - y, 4))", X | Y),
        ("Decimal.toString x", X),
        ("Decimal.toReal x * 1.1", X),
        ("Decimal.toReal (x + y)", {}),
        ("decimal (Decimal.toReal x * 1.1)", X),
        ("(x * decimal n, x)", X | {"n": "3"}),
        ("x * decimal n + y", {}),
        ("1E20 + x", X),  # unlike a real, a decimal absorbs nothing
        ("(1E40 + x) / 3.0", {}),  # but a quotient does
        ("1E300 + x", {"x": UNDECIDED}),
        ("if x = 29.5 then 1 else 2", {"x": UNDECIDED}),
    ],
)
def test_decimals(result, expected):
    assert spelt(judged(AMOUNTS + result)) == expected


DAY, MOMENT = {"d": date(2024, 1, 31)}, {"t": datetime(2024, 1, 31, 14, 30, 5)}


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        ("(d, t)", DAY | MOMENT),
        ("(year d, year t)", {}),
        ("(year d, month d, month t, weekday t)", {}),
        ("(year d, month d, day d)", DAY),
        ("year d * 10000 + month d * 100 + day d", {"d": UNDECIDED}),
        ("(addDays (d, 30), DateTime.addSeconds (t, 1))", DAY | MOMENT),
        ("addMonths (d, 1)", {}),
        ('2 * daysBetween (date "2000-01-01", d)', DAY),
        ('d < date "2025-01-01"', {}),
        ('d = date "2024-01-31"', DAY),
        ('"on " ^ Date.toString d', DAY),
        ('formatDate (d, "%d %b %Y")', DAY),
        ('formatDate (d, "%Y-%m")', {}),
        ('formatDate (t, "%Y-%j %H:%M:%S")', MOMENT),
        ('formatDate (t, "%Y-%m-%d %H:%M")', {"t": UNDECIDED}),
        ("DateTime.toDate t", {"t": UNDECIDED}),
        ("DateTime.hour t", {}),
    ],
)
def test_dates(result, expected):
    start = 'val d = date "2024-01-31" val t = datetime "2024-01-31 14:30:05";'
    assert judged(start + result) == expected


def test_the_ends_of_the_calendar():
    assert judged('val a = date "0001-01-01" val b = date "9999-12-31"; (year a, year b)') == {}


def test_an_undecided_date_says_why():
    run = tml.parse('val d = date "2024-01-15"; addMonths (d, 1)').trace()
    assert "d: its figures use addMonths" in str(leaks(run, "d"))


@pytest.mark.parametrize("total", ["sum", "mean"])
def test_totals_give_away_just_the_cell_that_they_differ_by(total):
    chance = Random(0)
    pay = [Decimal(chance.randrange(10**9)).scaleb(-chance.choice([0, 2, 2])) for _ in range(200)]
    program = f"val pay : decimal list = input; ({total} pay, {total} (tl pay))"
    with localcontext(Context(prec=3, traps=[Inexact, FloatOperation, DivisionByZero])):
        found = judged(program, pay=pay)
    assert spelt(found) == {"pay[0]": str(pay[0])}


def test_weighted_totals_of_optional_cells():
    rows = [{"n": n % 7 + 1, "price": Decimal(100 + 37 * n).scaleb(-2)} for n in range(30)]
    rows[4]["price"] = Decimal("0.00")
    program = """val rows : {n: int, price: decimal option} list = input;
        sum (map (fn r => decimal r.n * valOf r.price * 1.075) rows)"""
    assert judged(program, "rows[*].price", rows=rows) == {}


def test_a_view_tells_equal_decimals_apart_by_their_places():
    program = tml.parse("val x : decimal = input; x + 1.0")
    runs = [program.trace(x=Decimal(text)) for text in ("10.5", "10.50")]
    assert decide(runs, lambda run: run is runs[0], lambda run: run.result).disclosed
    assert all(IN({"x": Decimal("10.5")})(run) and OUT(11.5)(run) for run in runs)
    assert not IN({"x": Decimal("10.51")})(runs[0])


@pytest.mark.parametrize(
    ("kinds", "result", "expected"),
    [
        ("decimal real", "(sum xs, hd ys)", {"a[0].x", "b[0].x", "a[1].x", "b[1].x"}),
        ("decimal string", "(sum xs, hd ys)", {"a[0].x", "b[0].x", "a[1].x", "b[1].x"}),
        ("decimal real", "(sum xs, length ys)", set()),
    ],
)
def test_a_cell_read_at_two_types_is_one_cell(tmp_path, kinds, result, expected):
    (file := tmp_path / "both.csv").write_text("x\n10.50\n7.25\n")
    one, other = kinds.split()
    program = f"""val a : {{x: {one}}} list = input val b : {{x: {other}}} list = input
        val xs = map #x a val ys = map #x b; {result}"""
    assert judged(program, "a[*].x", a=file, b=file).keys() == expected  # leaked or undecided


@pytest.mark.parametrize(("kind", "cell"), [("date", "31/01/2024"), ("decimal", "$10.50")])
def test_a_cell_that_is_also_read_as_text_by_position_is_not_safe(tmp_path, kind, cell):
    (file := tmp_path / "both.csv").write_text(f"who,x\nAda,{cell}\n")
    program = f"""val a : {{x: {kind}}} list = input val b : (string * string) list = input;
        (length a, #2 (List.last b))"""
    assert "a[0].x" in judged(program, "a[*].x", a=file, b=file)
