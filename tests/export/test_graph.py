"""The graph says what `why` says, and stays small."""

import random
from pathlib import Path

import pytest

import tml
from spec.generate.checking import holds
from tests.equivalence.bridge import trace_of
from tests.export.reading import check_against_why, exported
from tml.errors import LimitExceeded
from tml.export import part_sets
from tml.export.building import graph_of

PROGRAMS = sorted((Path(__file__).parents[1] / "equivalence" / "programs").glob("*.tml"))
ROWS = "val xs : {key: int, n: int option} list = input;\n"
REPORTS = {
    "filter": "filter (fn x => x.key mod 3 <> 0) xs",
    "sort": "map (fn x => x.n) (sortBy (fn x => x.key) xs)",
    "groups": "map (fn (k, g) => (k, sum (List.mapPartial (fn x => x.n) g)))"
    " (groupBy (fn x => x.key mod 5) xs)",
    "shares": "let val t = sum (map (fn x => x.key) xs) in map (fn x => x.key * 100 div t) xs end",
    "running": "foldl (fn (x, (t, ts)) => (t + x.key, (t, x.n) :: ts)) (0, []) xs",
    "ranks": "map (fn x => (x.key, count (filter (fn y => y.key < x.key) xs))) xs",
}


def report(name, count):
    keys = random.Random(count).sample(range(1, count + 1), count)
    rows = [{"key": key, "n": key % 7 or None} for key in keys]
    return tml.parse(ROWS + REPORTS[name]).trace(xs=rows)._trace


def traced(text):
    return tml.parse(text).trace()._trace


def links(graph):
    held = [*graph.collections.values(), *(operation.operands for operation in graph.operations)]
    return sum(map(len, [graph.copies, graph.derivations, graph.influences, *held]))


def test_copies_derivations_and_influence(pay):
    provenance = exported(tml.load("pay.tml").trace()._trace)
    results = provenance.of_type("Result")
    assert list(results) == ["it[0].bonus", "it[0].name", "it[1].bonus", "it[1].name", "it[2:]"]
    tested = [(f"staff[{row}].dept", "control") for row in range(3)]
    assert provenance.why(results["it[1].name"]) == ([*tested, ("staff[2].name", "copied")], [])
    assert provenance.why(results["it[0].bonus"])[0] == [
        ("rate", "computed"),
        ("staff[0].dept", "control"),
        ("staff[0].salary", "computed"),
    ]
    assert provenance.why(results["it[2:]"]) == (tested, ["staff[3:]"])
    assert provenance.operators() == ["*", "*", "div", "div"]
    assert provenance.at("staff[2].salary") == {
        "type": "Cell",
        "label": "staff[2].salary = 1200",
        "path": "staff[2].salary",
        "value": 1200,
        "file": "staff.csv",
        "line": 5,
        "header": "Salary",
    }


def test_a_path_keeps_the_field_that_chose_it(pay):
    trace = tml.load("pay.tml").trace()._trace
    at = 'it[name="Cyrus"].bonus'
    assert list(exported(trace, at).of_type("Result")) == ["it[1].bonus", "it[1].name"]
    assert check_against_why(trace, at) == {"copied", "computed", "control"}


@holds(premise=0.08, count=150)
def test_generated_programs_agree_with_why(example):
    return example.outcome and len(check_against_why(trace_of(example))) > 1


@pytest.mark.parametrize("file", PROGRAMS, ids=lambda file: file.stem)
def test_source_programs_agree_with_why(file):
    assert check_against_why(tml.load(file).trace()._trace)


@pytest.mark.parametrize(
    "text",
    [
        "val xs = [1, 2]; (null xs, hd xs, length xs)",
        "val x = SOME true; val y = SOME 2; (x, isSome y, Option.map (fn n => n + 1) y)",
        "datatype c = R | G; val xs = [R, G]; val n = (SOME R, 1); (xs, hd xs = G, n)",
        'val s = "ab"; val t = [1, 2]; (explode s, t = [1, 3])',
        "val xs = [1, 2]; val a = 4; (fn i => List.nth (xs, i) + a, length xs)",
        "val p = (1@A, 2); #1 p + #2 p",
    ],
)
def test_unusual_parts_agree_with_why(text):
    assert check_against_why(traced(text))


@pytest.mark.parametrize("mask_width", [4, 1024])
@pytest.mark.parametrize("name", REPORTS)
def test_reports_agree_with_why(name, mask_width, monkeypatch):
    monkeypatch.setattr(part_sets, "_MASK_WIDTH", mask_width)
    assert check_against_why(report(name, 19))


def test_slices_agree_with_why(pay):
    run = tml.load("pay.tml").trace()
    for part in run.disclose("it[1].bonus"), run.obfuscate("staff[2].dept", "staff[0].name"):
        assert check_against_why(part._trace) == {"computed", "control"}


@pytest.mark.parametrize("name", REPORTS)
def test_size_is_near_linear(name):
    count = 25 if name == "ranks" else 150  # that one takes a quadratic number of steps
    small, large = (links(graph_of(report(name, rows))) for rows in (count, 4 * count))
    assert large < 6 * small


def test_shared_terms_stay_shared():
    doubling = "val x = 1; fun twice 0 y = y | twice n y = twice (n - 1) (y + y); twice 200 x"
    assert exported(traced(doubling)).operators() == ["+"] * 200
    two_uses = "val a = 1; val b = 2; val s = a + b; (s + a, s)"
    assert exported(traced(two_uses)).operators() == ["+", "+"]


@pytest.mark.parametrize(
    ("formula", "grouping", "operands"),
    [("a - b - c", "left", "abc"), ("c - (a - b)", "right", "cab"), ("b - b", None, "bb")],
)
def test_a_chain_is_one_operation(formula, grouping, operands):
    graph = graph_of(traced(f"val a = 1; val b = 2; val c = 3; {formula}"))
    [operation] = graph.operations
    paths = {part.name: part.path for part in graph.inputs}
    assert operation.grouping == grouping
    assert [(at, paths[name]) for at, name in operation.operands] == [*enumerate(operands, 1)]


def test_a_vast_result_is_refused():
    text = "datatype t = L | N of t * t; fun f 0 t = t | f n t = f (n - 1) (N (t, t)); f 99 L"
    with pytest.raises(LimitExceeded):
        graph_of(traced(text))
