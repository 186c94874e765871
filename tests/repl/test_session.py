from pathlib import Path

import pytest

import tml
from tml.errors import Source
from tml.repl.phrases import Reader, is_finished, phrases

SLOW = "fun count n = if n = 0 then 0 else 1 + count (n - 1);"


def test_declarations_print_as_in_sml(ask):
    assert ask("datatype t = A | B of int exception E val (a, b) = (B 1, 2@L)").splitlines() == [
        "datatype t = A | B of int",
        "exception E",
        "val a = B 1 : t",
        "val b = 2@L : int",
    ]
    assert ask("infix 5 ++; fun x ++ y = 10 * x + y; 1 ++ 2; it + 1").endswith("it = 13 : int")
    assert ask("fun one 1 = 1").startswith("warning: toplevel:1:5: this match is not exhaustive")


@pytest.mark.parametrize(
    "failing",
    [
        "infix 5 a val a = 2 val b = 1 div 0",
        'val a = 2 val b = "" + 1',
        'val a = 2 val b : int = input "missing.json"',
        "val a = 2 val SOME b = NONE",
        "val a = trace (1 div 0)",
        "val a = result (disclose (trace 1) true)",
    ],
)
def test_a_failed_declaration_binds_nothing(ask, fault, failing):
    ask("val a = 1")
    fault(failing)
    assert ask("a") == "val it = 1 : int"
    assert "not defined" in fault("b").message


def test_it_before_any_expression(fault):
    assert "there has been none yet" in fault("val a = 1; trace it").hint


def test_an_interrupted_phrase_binds_nothing(paper, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    paper("t")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("tml.repl.answers.annotated_text", interrupt)
        paper("where it")
    assert paper("where it") == "val it = [2, 2@L, 4] : int list"


def test_earlier_values_are_not_computed_again(ask, fault):
    ask(SLOW + "val a = count 1000; val (p, q) = (count 1000, count 1001)")
    ask("fun f x = a + x; val g = let val n = count 1000 in fn x => n + x end; val a = 0")
    with tml.limited(steps=500):
        assert ask("(f 1, g 2, a, p + q)").startswith("val it = (1001, 1002, 0, 2001)")
        assert "limit of 500 steps" in fault("count 1000").message
        assert "limit of 500 steps" in fault("trace (f 1)").message


def test_limits_apply_to_each_phrase(ask):
    with tml.limited(steps=500):
        assert ask(SLOW + "count 20;" * 50).count("val it = 20") == 50


def test_a_shadowed_value_stays_within_reach(ask):
    ask("structure S = struct val a = 1 + 1 end; open S; val a = 5")
    assert ask("S.a") == "val it = 2 : int"
    ask("val x = 1@X; val b = x + 1; val c = b + 1; val x = 0; val b = 0")
    assert ask("expression (trace c)") == "val it = 3@{X + 2} : int"


def test_a_file_is_read_once(ask, fault):
    Path("a.csv").write_text("n\n1\n0\n")
    ask('val rows : {n: int} list = input "a.csv"; val total = sum (map #n rows)')
    Path("a.csv").write_text("n\n7\n")
    assert "a.csv, line 3" in fault("map (fn r => 1 div r.n) rows").hint
    assert ask('val rows : {n: int} list = input "a.csv"').startswith("val rows = [{n = 7}]")
    Path("a.csv").unlink()
    assert ask("inputs (trace (total, rows))").startswith(
        "val it = {rows = [{n = 7}], rows' = [{n = 1}, {n = 0}]}"
    )


def test_an_input_needs_a_file_of_its_own(fault):
    assert "has no data" in fault("val a : int = input").message
    assert "standard input" in fault('val a : string = input "-"').message


def test_use(ask, fault):
    Path("sub").mkdir()
    Path("sub/a.tml").write_text(
        'use "b.tml";\nuse "b.tml";\nval t = trace (hd rows).n;\n\n1 + "";'
    )
    Path("sub/b.tml").write_text('val rows : {n: int} list = input "rows.csv"')
    Path("sub/rows.csv").write_text("n\n4\n")
    assert fault('use "sub/a.tml"; val never = 1').span.place == "sub/a.tml:5:5"
    assert ask("where t") == "val it = 4@rows[0].n : int"
    Path("loop.tml").write_text('use "./loop.tml";')
    assert "cannot use itself" in fault('use "loop.tml"').message
    assert "no file" in fault('use "none.tml"').message
    assert ask('fun use s = size s; use "abc"').endswith("val it = 3 : int")


@pytest.mark.parametrize(
    ("typed", "last"),
    [
        ("List.tabulate (900, fn i => i)", "898, 899] : int list"),
        ("expression (trace (sum xs))", "xs[899]"),
        ("dependency (trace (sum xs))", "xs[899],xs[900:]"),
        ("trace [" + ", ".join(f"1@A{n}" for n in range(300)) + "]", "A299:int"),
        ("program (trace (rev xs))", "899];\n\nrev xs;"),
        ("steps (trace (count 60))", "|>_then 0"),
    ],
    ids=["value", "formula", "set", "type", "program", "steps"],
)
def test_long_answers_are_cut_and_the_rest_can_be_seen(ask, typed, last):
    ask(f"{SLOW} val xs = {list(range(900))}")
    short = ask(typed)
    assert len(short) < 2000
    assert short.endswith("(* cut short: type :more for more, or :all for all *)")
    assert len(ask(":more")) > len(short)
    whole = ask(":all")
    assert last in whole
    assert "cut short" not in whole


def test_doubling_200_times(ask, fault):
    ask("fun double 0 x = x | double n x = double (n - 1) (x + x)")
    first, where, *terms = ask("expression (trace (double 200 (1@L)))").splitlines()
    assert first.startswith(f"val it = {2**200}@{{$")
    assert where == "where"
    counts = {"L": 1}
    for name, term in (line.strip().split(" = ") for line in terms):
        counts[name] = sum(counts[part] for part in term.split(" + "))
    assert sum(counts[part] for part in first.split("{")[1].split("}")[0].split(" + ")) == 2**200
    ask("datatype t = L | N of t * t fun grow 0 x = x | grow n x = grow (n - 1) (N (x, x))")
    assert "cut short" in ask("grow 200 L")
    with tml.limited(print=10_000):
        assert "limit" in fault(":all").message


@pytest.mark.parametrize(
    "expected",
    [
        ["1", "2"],
        ["let x = 1 in x", "let val x = 1; val y = 2 in x; y end", "3"],
        ["structure S = struct val a = 1; val b = 2; end", "local val a = 1; in end"],
        ['";"', '#";"', "1 (* ; *) + 2", "case x of {inl(a). a;\ninr(b). b}"],
        ["(1 +", "2"],
        ["let val x = 1 in x", "2"],
        ["(1]", "1)", "let val x = (1 in x end", "2"],
        [":help", "1"],
    ],
)
def test_phrases_end_at_top_level_semicolons(expected):
    text = ";\n".join(expected)
    assert [each.text.strip() for each in phrases(Source("", text))] == expected
    reader = Reader()
    found = [each for character in text for each in reader.feed(character)]
    assert [each.text.strip() for each in found + reader.feed("", last=True)] == expected


def test_what_enter_runs():
    assert all(map(is_finished, ["", "1;", "1; (* note *)", ":help", '"open;', "let x = 1 in x;"]))
    assert not any(map(is_finished, ["1", "1; 2", "let val x = 1;", "(* 1;", "fun f 0 = 1"]))
