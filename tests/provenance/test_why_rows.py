"""What `why` says of a figure's rows, and of what looked at its steering cells."""

import json
from pathlib import Path

import pytest

import tml
from tml.reports.why import explanation_json

TABLES = """val a : {k: int, v: int option} list = input "a.csv"
val b : {k: int, name: string} list = input "b.csv";
"""


@pytest.fixture
def trace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text("k,v\n1,10\n2,20\n1,\n3,5\n2,40\n")
    Path("b.csv").write_text("k,name\n1,x\n\n2,y\n9,z\n")

    def run(code):
        Path("p.tml").write_text(TABLES + code)
        return tml.load("p.tml").trace()

    return run


def test_a_count_opens_with_the_rows_that_it_counted(trace):
    run = trace("map (fn (k, rows) => {k = k, n = count rows})\n(groupBy #k a)")
    assert str(run.why("it[k=2].n")).split("\n\n")[:3] == [
        "it[k=2].n = 2",
        "Rows that went into it:\n  a: 2 of 5 rows, a.csv lines 3, 6",
        "Steered by 5 cells, which the program only looked at to decide what to use:\n"
        "  column k: 5 cells, a.csv lines 2-6\n"
        "    looked at for the key of the groupBy on line 4 of p.tml",
    ]


def test_a_join_has_rows_of_both_tables(trace):
    why = trace('count (filter (fn (_, s) => s.name = "y") (join #k #k a b))').why()
    assert why.rows == [("a[1]", "a.csv", 3), ("a[4]", "a.csv", 6), ("b[1]", "b.csv", 4)]
    assert json.loads("".join(explanation_json(why)))["rows"] == [row._asdict() for row in why.rows]
    assert "  a: 2 of 5 rows, a.csv lines 3, 6\n  b: 1 of 3 rows, b.csv line 4\n" in str(why)


def test_a_slice_does_not_say_how_many_rows_there_are(trace):
    why = trace("map #k a").disclose("it[1]").why("it[1]")
    assert "\n  a: 1 row, " in str(why)


def test_rows_inside_rows_go_by_their_paths():
    program = tml.parse("val t : {xs: int list} list = input; sum (List.concat (map (tl o #xs) t))")
    why = program.trace(t=[{"xs": [1, 2]}, {"xs": [3, 4]}]).why()
    assert why.rows == [("t[0].xs[1]", None, None), ("t[1].xs[1]", None, None)]
    assert "t[*].xs: 2 of 4 rows, t[0].xs[1], t[1].xs[1]\n" in str(why)


@pytest.mark.parametrize(("step", "is_whole"), [(10, True), (9, False)])
def test_a_dozen_places_are_given_in_full(step, is_whole):
    program = f"val xs = {list(range(120))}; count (filter (fn x => x mod {step} = 0) xs)"
    rows = str(tml.parse(program).trace().why()).split("\n\n")[1]
    assert rows.endswith(", ".join(map(str, range(0, 120, step)))) is is_whole
    assert ("tml rows" in rows) is not is_whole


def test_no_column_is_dropped():
    names = [f"c{n:02}" for n in range(30)]
    fields, total = ", ".join(f"{n}: int" for n in names), " + ".join(f"r.{n}" for n in names)
    program = f"val t : {{{fields}}} list = input; count (filter (fn r => {total} > 0) t)"
    why = tml.parse(program).trace(t=[dict.fromkeys(names, 1)] * 5).why()
    for text in str(why), why._repr_html_():
        assert all(f"t[*].{name}" in text for name in names)


def test_no_rows_is_said_only_of_tables(trace):
    assert "No rows went into it." in str(trace("count (filter (fn r => r.k > 9) a)").why())
    assert "rows" not in str(tml.parse("val x = 1; x + 1").trace().why())


@pytest.mark.parametrize(
    ("code", "warns"),
    [
        ("fun n [] = 0 | n (r :: t) = if r.k = 1 then 1 + n t else n t; n a", True),
        ("fun n [] = 0 | n (_ :: t) = 1 + n t; n a", True),
        ("fun n [] = 0 | n (r :: t) = r.k + n t; n a", False),
        ("fun n [] = 0 | n (r :: t) = r.k + n t; count (filter (fn r => r.k = 1) a)", False),
        ("count (foldl (fn (r, acc) => if r.k < 3 then acc @ [{k = r.k}] else acc) [] a)", True),
        ("fun add (r, acc) = acc @ [(r.k, r.v)]; count (List.foldr add [] a)", True),
        ("count (foldl (fn (r, acc) => {k = r.k} :: {k = 0} :: acc) [] a)", True),
        ("count (foldl (fn (r, acc) => if r.k < 3 then {k = r.k} :: acc else acc) [] a)", False),
        ("count (foldl (fn (r, acc) => if r.k < 3 then acc @ [r] else acc) [] a)", False),
        ("foldl (fn (r, acc) => acc @ [{k = r.k}]) [] a", False),
        ("fun f ks = ks @ [0]; foldl op + 0 (f (map #k (filter (fn r => r.k < 3) a)))", False),
    ],
)
def test_recursion_by_hand_is_named_only_if_it_may_hide_a_row(trace, code, warns):
    why = trace(code).why()
    for text in str(why), why._repr_html_():
        assert ("may be missing: the function on line 3" in text) is warns


@pytest.mark.parametrize(
    ("code", "at", "cause"),
    [
        ("count (filter (fn r => r.k > 1) a)", "it", "the test of the filter on line 3 of p.tml"),
        ("map (fn r => if r.k > 1 then 1 else 0) a", "it", "the test on line 3 of p.tml"),
        ("(hd (sortBy #k b)).name", "it", "the sort on line 3 of p.tml"),
        ("List.exists (fn r => r.k = 3) a", "it", "the call of List.exists on line 3 of p.tml"),
        ("countIf (fn r => r.k > 1) a", "it", "the test of the countIf on line 3 of p.tml"),
        ("count (semiJoin #k #k a b)", "it", "the key of the semiJoin on line 3 of p.tml"),
        (
            "(count o rev o filter (fn r => r.k > 1)) a",
            "it",
            "the call of count o rev o filter on line 3 of p.tml",
        ),
        ("b", "it[k=2].name", "the path, to choose an element"),
        (
            "val vs = somes (map #v a)\nval n = count (sort vs)",
            "it",
            "the call of somes on line 3 and the sort on line 4 of p.tml",
        ),
    ],
)
def test_steering_cells_say_what_looked_at_them(trace, code, at, cause):
    assert f"\n    looked at for {cause}\n" in str(trace(code).why(at))
