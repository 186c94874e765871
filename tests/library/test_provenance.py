"""What the library inspects. Saved slices rely on these answers, so an edition keeps them."""

import pytest

from tml.machine.values import HOLE
from tml.program import parse

DATA = """
val xs = [30, 10, 40, 20]
val rows = [{k = "b", v = 1}, {k = "a", v = 2}, {k = "b", v = 4}, {k = "c", v = 8}]
val names = [{k = "a", name = "Ash"}, {k = "b", name = "Birch"}]
val gaps = [NONE, SOME 5, SOME 6];
"""


def trace(expression):
    return parse(DATA + expression).trace()


def roles(expression, at="it"):
    return {cell.path: cell.role for cell in trace(expression).why(at).cells}


def cells(pattern, positions, role):
    return {pattern.format(position): role for position in positions}


ALL = range(4)
KEYS = cells("rows[{}].k", ALL, "control")
NAME_KEYS = cells("names[{}].k", range(2), "control")
GROUPS = "map (fn (k, g) => {{k = k, figure = {} (map #v g)}}) (groupBy #k rows)"


@pytest.mark.parametrize(
    ("expression", "at", "expected"),
    [
        ("length xs", "it", {}),
        ("map (fn x => x + 1) xs", "it[2]", {"xs[2]": "computed"}),
        ("rev xs", "it[0]", {"xs[3]": "copied"}),
        ("xs @ xs", "it[5]", {"xs[1]": "copied"}),
        ("List.nth (xs, 2)", "it", {"xs[2]": "copied"}),
        ("filter (fn x => x < 25) xs", "it[0]", {"xs[0]": "control", "xs[1]": "copied"}),
        ("List.partition (fn x => x < 25) xs", "it.2[0]", {"xs[0]": "copied"}),
        ("List.exists (fn x => x = 10) xs", "it", cells("xs[{}]", [0, 1], "control")),
        ("somes gaps", "it[0]", {"gaps[0]": "control", "gaps[1]": "copied"}),
        ("distinct xs", "it[1]", {"xs[0]": "control", "xs[1]": "copied"}),
        ("ListPair.zip (xs, tl xs)", "it[1].2", {"xs[2]": "copied"}),
        ("Vector.sub (Vector.map ~ (vector xs), 3)", "it", {"xs[3]": "computed"}),
        ("sum xs", "it", cells("xs[{}]", ALL, "computed")),
        ("sum (first 1 xs)", "it", {"xs[0]": "copied"}),
        ("mean xs", "it", cells("xs[{}]", ALL, "computed")),
        ("max xs", "it", cells("xs[{}]", ALL, "control") | {"xs[2]": "copied"}),
        ("min xs", "it", cells("xs[{}]", ALL, "control") | {"xs[1]": "copied"}),
        (
            "median xs",
            "it",
            cells("xs[{}]", ALL, "control") | cells("xs[{}]", [0, 3], "computed"),
        ),
        (GROUPS.format("sum"), "it[1].figure", KEYS | cells("rows[{}].v", [0, 2], "computed")),
        (GROUPS.format("mean"), "it[2].figure", KEYS | {"rows[3].v": "computed"}),
        (GROUPS.format("count"), "it[1].figure", KEYS),
        (GROUPS.format("sum"), "it[1].k", KEYS | {"rows[0].k": "copied"}),
        (
            GROUPS.format("max"),
            "it[1].figure",
            KEYS | {"rows[0].v": "control", "rows[2].v": "copied"},
        ),
        (
            f"sum (filter (fn n => n < 8) (map #figure ({GROUPS.format('sum')})))",
            "it",
            KEYS | cells("rows[{}].v", range(3), "computed") | {"rows[3].v": "control"},
        ),
        ("sortBy #k rows", "it[0].v", KEYS | {"rows[1].v": "copied"}),
        ("sortByDescending #k rows", "it[1].v", KEYS | {"rows[0].v": "copied"}),
        (
            "join #k #k rows names",
            "it[0].2.name",
            NAME_KEYS | {"rows[0].k": "control", "names[1].name": "copied"},
        ),
        ("leftJoin #k #k rows names", "it[3].2", NAME_KEYS | KEYS),
        (
            'valOf (Map.find (Map.fromList (map (fn r => (r.k, r.v)) rows), "b"))',
            "it",
            KEYS | {"rows[2].v": "copied"},
        ),
    ],
)
def test_the_cells_behind_a_result(expression, at, expected):
    assert roles(expression, at) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "List.nth (xs, 1)",
        "List.take (xs, 2)",
        "first 2 xs",
        "hd (List.drop (xs, 1))",
        "List.find (fn x => x = 10) xs",
        "List.all (fn x => x > 10) xs",
        "hd (tl (map abs xs))",
        "hd (filter (fn x => x < 25) xs)",
        "first 2 (distinct xs)",
        "ListPair.zip ([1, 2], xs)",
    ],
)
def test_the_rest_of_a_list_is_not_needed(expression):
    run = trace(expression)
    assert run.obfuscate("xs[2:]").result == run.result


def test_hiding_a_value_hides_its_own_group_alone():
    hidden = trace(GROUPS.format("sum")).obfuscate("rows[0].v").result
    assert [group["figure"] for group in hidden] == [2, HOLE, 8]


@pytest.mark.parametrize(
    ("expression", "formula"),
    [
        ("sum (first 3 xs)", "80@{xs[0] + xs[1] + xs[2]}"),
        ("mean (first 2 xs)", "20.0@{real(xs[0] + xs[1]) / real(2)}"),
        ("median (first 3 xs)", "30.0@{real(xs[0])}"),
        ("max xs", "40@{xs[2]}"),
        ("Math.sqrt (Real.fromInt (Int.- (hd xs, 5)))", "5.0@{Math.sqrt(real(xs[0] - 5))}"),
    ],
)
def test_formulas_have_nothing_extra(expression, formula):
    from tml.provenance.views import EXPRESSION

    assert str(trace(expression).view(EXPRESSION)) == formula
