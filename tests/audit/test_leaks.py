"""Worked cases. A cell that an answer leaves out must be found safe."""

from math import inf
from time import sleep

import pytest

import tml
from tml.audit import leaks
from tml.audit.inference.clock import Clock
from tml.audit.inference.z3_process import z3_process

UNDECIDED = object()


def judged(program, *hide, view=tml.EXPRESSION, **inputs):
    run = tml.parse(program).trace(**inputs)
    found = leaks(run, *(hide or run.inputs), view=view)
    assert "tml obfuscate" in str(found)
    return {leak.path: leak.value for leak in found.determined} | dict.fromkeys(
        found.undecided, UNDECIDED
    )


BOTH = {"x": 29.5, "y": 12.5}


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        ("(x + y, x - y)", BOTH),
        ("x + y", {}),
        ("(x + y, 2.0 * x + 2.0 * y, mean [x, y])", {}),
        ("mean [x]", {"x": 29.5}),
        ("x * 0.0 + y", {"y": 12.5}),
        ("x - x", {}),
        ("(x / y, y)", BOTH),
        ("(x / (x + y), y / (x + y))", {}),
        ("(x * y, x + y)", {}),
        ("(x * y, x / y)", {}),
        ("(x * y, x / y, x > 0.0)", BOTH),
        ("x * x * x", {"x": 29.5}),
        ("abs x", {}),
        ("(x >= 29.5, x <= 29.5, y > 0.0)", {"x": 29.5}),
        ("Math.sqrt (x + 1.0) + 1.0", {"x": 29.5}),
        ("(Math.ln x + y, y)", BOTH),
        ("(Math.sin x + y, Math.sin x)", {"x": UNDECIDED, "y": 12.5}),
        ("Math.sin x + y", {"x": UNDECIDED, "y": UNDECIDED}),
        ("(Math.sin x, 2.0 * x)", {"x": 29.5}),
        ("(Math.sin (x / 3.0), y * y * x)", {"x": UNDECIDED}),
        ("(Math.sin (x / 3.0), (y - 1.0) * (y - 2.0) * x)", {"x": UNDECIDED}),
        ("floor x", {}),
        ("trunc (~x * y)", {}),
        ("round (x * 100.0)", {"x": UNDECIDED}),
        ("round (x * 1000.0)", {"x": 29.5}),
        ("roundTo (x, 3)", {"x": 29.5}),
        ("roundTo (x, 1)", {"x": UNDECIDED}),
        ("roundTo (x, ~1)", {}),
        ("(roundTo (x, 500), roundTo (y, ~500))", {"x": 29.5}),
        ("(roundTo (x + y, 4), roundTo (x - y, 4))", BOTH),
        ("roundTo (roundTo (x / 2.0, 4) * 2.0, 4)", {"x": 29.5}),
        ("roundTo (x, 2) + roundTo (y, 2)", {}),
        ("roundTo (x, round y)", {"x": UNDECIDED}),
        ("Real.toString x", {"x": 29.5}),
        ("Real.fmt (StringCvt.FIX (SOME 3)) x", {"x": 29.5}),
        ("Real.fmt (StringCvt.FIX (SOME 1)) (x + y)", {}),
        ("(Real.fmt (StringCvt.FIX (SOME 0)) (x * x), x > 100.0)", {}),
        # Absorption: exact arithmetic would give x, but a reader of the figure cannot.
        ("1E20 + x", {}),
        ("(1E20 + x) - 1E20", {}),
        ("1E15 + x", {"x": UNDECIDED}),
        ("(1E20 + x, x + y, x - y)", BOTH),
        ("x / 0.0", {}),
        ("(x * 1E308, 0.0 * (y / 0.0))", {}),
        ("(x / 0.0, x + y, x - y)", BOTH),
        ("1.0 / (x / 0.0) + y", {"y": UNDECIDED}),
    ],
)
def test_reals(result, expected):
    assert judged(f"val x = 29.5 val y = 12.5; {result}") == expected


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        ("(x + y, x - y)", {"x": 0.1, "y": 0.2}),
        # As exact equations these figures contradict each other, and then z would "follow".
        ("(x + y, x - y, 3.0 * x + y, z * z)", {"x": 0.1, "y": 0.2}),
        ("(x + y, (x + y) * 3.0 / 3.0, y + x + z - z, x * z > 0.0)", {}),
        ("(x + 0.2 = 0.3, x + 0.2 > 0.3, x * z > 0.0)", {}),
        # Coefficients that are proportional but for rounding.
        ("(x + 0.1 * y + 0.3 * z, y + 3.0 * z)", {"x": 0.1}),
        ("(x + y * (1.0 / 3.0) + z, y / 3.0 + z)", {"x": 0.1}),
        ("(0.1 * y + (0.1 + 0.2) * z, y + 3.0 * z)", {}),
    ],
)
def test_rounding_neither_hides_a_leak_nor_makes_one(result, expected):
    assert judged(f"val x = 0.1 val y = 0.2 val z = 0.7; {result}") == expected


SALARIES = [52300.43, 61875.19, 48020.77, 120450.61]


@pytest.mark.parametrize(
    ("result", "rows", "within"),
    [
        ("(cents (sum pay), cents (sum (tl pay)))", [0], 0),
        ("cents (mean [List.last pay])", [3], 0),
        ("Real.fmt (StringCvt.FIX (SOME 2)) (List.last pay)", [3], 0),
        ("(cents (mean pay), cents (mean (tl pay)))", [0], 0.1),
        ("map cents [min pay, max pay, median pay, mean pay]", [2, 3], 0),
        ("(cents (sum pay), map (fn x => roundTo (x / sum pay * 100.0, 4)) pay)", range(4), 1),
        ("map (fn x => roundTo (x / sum pay * 100.0, 4)) pay", [], 0),
        ("(sum pay, sum (map (fn x => cents (x * 0.2)) pay))", [], 0),
    ],
)
def test_rounded_payrolls(result, rows, within):
    program = f"val pay : real list = input fun cents x = roundTo (x, 2); {result}"
    expected = {f"pay[{row}]": SALARIES[row] for row in rows}
    assert judged(program, pay=SALARIES) == pytest.approx(expected, rel=0, abs=within)


def test_zero_and_infinity():
    program = "val x : real = input val y : real = input;"
    assert judged(program + "(x + y, x - y)", x=0.1, y=0.0) == {"x": 0.1, "y": 0.0}
    assert judged(program + "1E20 + x", x=0.0) == {}
    assert judged(program + "(x, y + 1.0)", x=inf, y=inf) == {"x": inf, "y": UNDECIDED}


def test_the_value_is_the_readers_and_not_the_secret():
    assert judged("val x = 52000.4321; round x") == {"x": 52000.0}
    [value] = judged("val x = 0.123456789012345; 1E6 + x").values()
    assert value != 0.123456789012345 and value == pytest.approx(0.123456789, abs=1e-9)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        ("(x + y, x - y)", {"x": 29, "y": 12}),
        ("3 * x + 5 * y", {}),
        ("(3 * x + 50 * y, x >= 0, x < 50)", {"x": 29, "y": 12}),
        ("(x div 10, x mod 10, y div 10)", {"x": 29}),
        ("(x mod 5, x mod 7, x > 0, x < 35)", {"x": 29}),
        ("(x div ~2, x mod 2, Int.quot (~y, 5), Int.rem (y, ~5))", {"x": 29, "y": 12}),
        ("(x > 28, x < 30, y > 3)", {"x": 29}),
        ("(x = 29, y <> 29)", {"x": 29}),
        ("(x * y, x - y, x > 0)", {"x": 29, "y": 12}),
        ("x * x + y * y", {}),
        ("(mean [x], mean [x, y] > 0.0)", {"x": 29}),
        ("round (mean [x])", {"x": 29}),
        ("floor (real x / 2.0)", {}),
        ("(real x / 2.0 > 14.0, real x / 2.0 < 15.0)", {"x": 29}),
        ("1E20 + real x", {}),
        ("(x, y) = (29, 12)", {"x": 29, "y": 12}),
        ("[x, y] = [29, 13]", {}),
        ("SOME x <> NONE", {}),
        ('Int.toString (x + y) ^ "/" ^ Int.toString y', {"x": 29, "y": 12}),
        ("IntInf.andb (x, 1) + y - y", {}),
        ("(x + y) * IntInf.pow (10, 5000) + y", {}),
        ("if x > 28 andalso x < 30 then 1 else 0", {"x": UNDECIDED}),
    ],
)
def test_integers(result, expected):
    assert judged(f"val x = 29 val y = 12; {result}") == expected


@pytest.mark.parametrize(
    ("a", "b", "result", "leaked"),
    [
        ("Ada", "King", 'a ^ " " ^ b', "ab"),
        ("Ada A", "King", 'a ^ " " ^ b', ""),
        ("Ada", "King", 'String.concatWith "," [a, "", b]', "ab"),
        ("Ada", "King", "concat [a, b]", ""),
        ("é\\u{41}", "😀", "(a ^ b, size b)", "ab"),
        ("Ada", "King", "(a ^ a, size b)", "a"),
        ("", "King", "(size a, a < b)", "a"),
        ("Ada", "King", '(a = "Ada", b = "Ada")', "a"),
        ("Ada", "King", '(String.isPrefix "Ada" a, size a, String.isPrefix "K" b)', "a"),
    ],
)
def test_strings(a, b, result, leaked):
    found = judged(f"val a : string = input val b : string = input; {result}", a=a, b=b)
    assert found == {name: {"a": a, "b": b}[name] for name in leaked}


def test_characters_booleans_and_pieces_of_strings():
    assert judged('val c = #"x" val d = #"y"; (implode [c, d])') == {"c": "x", "d": "y"}
    assert judged('val c = #"x" val d = #"y"; (ord c + 1, d < #"z")') == {"c": "x"}
    assert judged("val p = true val q = false; (not p, p = q)") == {"p": True, "q": False}
    assert judged("val p = true val q = false; p = q") == {}
    assert judged('val s = "ab"; String.map Char.toUpper s') == {}
    assert judged('val s = "12"; String.map Char.toUpper s') == {"s": UNDECIDED}
    assert judged('val s = "7" val x = 1; x + valOf (Int.fromString s)', "x") == {"x": UNDECIDED}


@pytest.mark.parametrize("view", [tml.WHERE, tml.EXPRESSION])
def test_copies_of_every_kind(view):
    program = """
    datatype grade = Low | High
    val rows = [{name = "A", pay = SOME 1.5, grade = Low, kids = [3]},
                {name = "B", pay = NONE, grade = High, kids = []},
                {name = "C", pay = SOME 2.5, grade = High, kids = [4]}]
    val last = List.last rows;
    (first 2 rows, valOf last.pay, fn () => last.name, length last.kids)
    """
    assert judged(program, view=view) == {
        "rows[0].name": "A",
        "rows[0].pay": 1.5,
        "rows[0].grade": "Low",
        "rows[0].kids[0]": 3,
        "rows[1].name": "B",
        "rows[1].pay": None,
        "rows[1].grade": "High",
        "rows[1].kids": [],
        "rows[2].pay": 2.5,
    }


def test_where_annotations_have_no_formulas():
    assert judged("val x = 1 val y = 2; (x + 0, y)", view=tml.WHERE) == {"x": UNDECIDED, "y": 2}


def test_the_reader_knows_what_is_not_hidden():
    assert judged("val x = 1 val y = 2; x + y", "x") == {"x": 1}
    assert judged("val x = 1.0 val y = 2.0; x + Math.sin y", "x") == {"x": 1.0}


@pytest.mark.parametrize(
    ("result", "hide", "expected"),
    [
        ("#1 p + 1", "A", {"p.1": 1}),
        ("#1 p + #2 p", "A", {"p.1": UNDECIDED}),
        ("(#1 p + #2 p, #1 p - #2 p)", "A", {"p.1": UNDECIDED}),
        ("(#1 p + #2 p, #2 p + 0)", "A", {"p.1": UNDECIDED}),
        ("#3 p", "B", {"p.3.1": 3, "p.3.2": 4}),
        ("#1 p + #2 p", "p", {}),
        ("(#1 p + #2 p, #1 p - #2 p)", "p", {"p.1": UNDECIDED, "p.2": UNDECIDED}),
        ("#2 p", "p", {"p.2": UNDECIDED}),
        ("#2 p + 1", "p", {"p.2": UNDECIDED}),
    ],
)
def test_labels_and_blanks(result, hide, expected):
    assert judged(f"val p = (1@A, 2, (3, 4)@B); {result}", hide) == expected


def test_a_formula_spells_out_the_constructors_that_it_compares():
    program = "datatype t = A | B val c = A val n : int option = NONE; (c = B, n = SOME 1)"
    assert judged(program) == {"c": "A", "n": UNDECIDED}


def test_formulas_that_are_shared_or_deep():
    program = "fun go (0, v) = v | go (n, v) = go (n - 1, {}) val x = 3; go (1500, x)"
    assert judged(program.format("v + v")) == {"x": 3}
    assert judged(program.format("abs v + 1")) == {}


def test_what_is_not_settled_in_time_is_undecided():
    program = f"val x = {2**61 - 1} val y = {2**89 - 1}; (x * y, x > 1, y > x)"
    with tml.limited(solver=1):
        assert judged(program) == {"x": UNDECIDED, "y": UNDECIDED}


def test_waiting_uses_none_of_the_time():
    clock = Clock(0.2)
    sleep(0.25)
    assert clock.left


def test_a_hard_question_does_not_keep_the_solver_from_the_next():
    program = f"val x = 1 val y = {(2**61 - 1) * (2**89 - 1)} val z = 3;"
    with tml.limited(solver=3):
        found = judged(program + "(x * y, x > 0, y > x, z * z * z, y > z)")
    assert found["z"] == 3


def test_a_solver_that_overruns_is_stopped_and_replaced():
    factoring = "(declare-const x Int) (declare-const y Int) (assert (< 1 x y))"
    factoring += f"(assert (= (* x y) {(2**61 - 1) * (2**89 - 1)})) (check-sat)"
    with z3_process() as z3:
        assert z3.ask(factoring, Clock(0.3), lambda: None) is None
        assert not z3.is_alive
    assert judged("val x = 3; x * x * x") == {"x": 3}


@pytest.mark.parametrize(
    ("hide", "message"),
    [("zs", "no input or label called zs"), ("f", "computed by"), ("xs[1:]", "no cell at")],
)
def test_paths_that_name_no_cell_are_not_called_safe(hide, message):
    with pytest.raises(tml.Error, match=message):
        judged("val xs = [1] fun f v = v; f xs", hide)


def test_a_secret_that_a_second_input_reads_from_the_same_file(tmp_path):
    (tmp_path / "pay.csv").write_text("pay\n10\n20\n")
    declared = "".join(f"val {name} : {{pay: int}} list = input\n" for name in ("staff", "again"))
    program = tml.parse(declared + "val r = (sum (map #pay staff), (hd again).pay)")
    run = program.trace(staff=tmp_path / "pay.csv", again=tmp_path / "pay.csv")
    found = tml.audit.leaks(run, "staff[*].pay").determined
    cells = {f"{name}[{row}].pay": 10 + 10 * row for name in ("staff", "again") for row in (0, 1)}
    assert {leak.path: leak.value for leak in found} == cells
