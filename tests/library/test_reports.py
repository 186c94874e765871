"""The functions for reports, against plain Python."""

import math
import statistics
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tml.errors import Error
from tml.limits import limited
from tml.program import parse

keys = st.lists(st.integers(-8, 8), max_size=40)
rows = keys.map(lambda found: [(key, position) for position, key in enumerate(found)])
TYPES = {
    "rows": "(int * int) list",
    "others": "(int * int) list",
    "ints": "int list",
    "reals": "real list",
}


@cache
def program(expression, names):
    return parse("".join(f"val {name} : {TYPES[name]} = input;" for name in names) + expression)


def run(expression, **inputs):
    return program(expression, tuple(inputs)).evaluate(**inputs)


@given(rows)
def test_groups_are_in_key_order_and_keep_row_order(rows):
    expected = [(key, [row for row in rows if row[0] == key]) for key in sorted(dict(rows))]
    assert run("groupBy #1 rows", rows=rows) == expected


@given(rows)
def test_sorts_are_stable(rows):
    assert run("(sortBy #1 rows, sortByDescending #1 rows, sort (rev rows))", rows=rows) == (
        sorted(rows, key=lambda row: row[0]),
        sorted(rows, key=lambda row: -row[0]),
        sorted(rows),
    )


@given(rows, rows)
def test_joins_keep_the_order_of_both_sides(rows, others):
    matches = [(row, [other for other in others if other[0] == row[0]]) for row in rows]
    both = "(join #1 #1 rows others, leftJoin #1 #1 rows others)"
    assert run(both, rows=rows, others=others) == (
        [(row, other) for row, found in matches for other in found],
        [(row, other) for row, found in matches for other in found or [None]],
    )


@given(keys)
def test_choosing_rows(ints):
    chosen = """(distinct ints, first 3 ints, first ~1 ints, count ints,
                 somes (map (Option.filter (fn n => n > 0)) ints))"""
    positive = [n for n in ints if n > 0]
    assert run(chosen, ints=ints) == (list(dict.fromkeys(ints)), ints[:3], [], len(ints), positive)


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1))
def test_aggregates_of_ints(ints):
    result = run("(sum ints, mean ints, median ints, min ints, max ints)", ints=ints)
    median = float(statistics.median(ints))
    assert repr(result) == repr((sum(ints), sum(ints) / len(ints), median, min(ints), max(ints)))


@given(st.lists(st.floats(-1e9, 1e9), min_size=1))
def test_aggregates_of_reals(reals):
    total = reals[0]
    for number in reals[1:]:
        total += number
    result = run("(sum reals, mean reals, median reals, min reals, max reals)", reals=reals)
    expected = total, total / len(reals), statistics.median(reals), min(reals), max(reals)
    assert repr(result) == repr(expected)


def test_a_mean_of_ints_adds_them_exactly():
    assert run("mean ints", ints=[10**30, 3, -(10**30)]) == 1.0


def test_the_sum_of_nothing_is_a_zero_of_its_type():
    assert repr(run("(sum ints, sum reals)", ints=[], reals=[])) == "(0, 0.0)"


@pytest.mark.parametrize("function", ["mean", "median", "min", "max"])
@pytest.mark.parametrize("name", ["ints", "reals"])
def test_other_aggregates_of_nothing_raise_empty(function, name):
    with pytest.raises(Error, match="Empty"):
        run(f"{function} {name}", **{name: []})


def test_any_equality_type_is_a_key():
    assert run("sort [SOME 2, NONE, SOME ~1]") == [None, -1, 2]
    assert run("sort [[2], [1, 5], [], [1]]") == [[], [1], [1, 5], [2]]
    assert run('sort [(true, "a"), (false, "b"), (false, "B")]') == [
        (False, "B"),
        (False, "b"),
        (True, "a"),
    ]
    assert run("datatype size = S | M | L; sort [L, S, M]") == ["S", "M", "L"]
    assert run("min [{b = 1, a = 2}, {b = 2, a = 1}]") == {"a": 1, "b": 2}


def test_nan_is_one_key_after_all_other_reals():
    groups = "map (fn (k, g) => (k, count g)) (groupBy (fn x => x) [nan, 1.0, nan, 1.0 / 0.0, 1.0])"
    assert repr(run(f"val nan = 0.0 / 0.0; {groups}")) == repr(
        [(1.0, 2), (math.inf, 1), (math.nan, 2)]
    )


@pytest.mark.parametrize(
    "expression",
    [
        "count (groupBy (fn n => n) ints)",
        "count (sortBy ~ ints)",
        "count (distinct ints)",
        "count (join abs abs ints ints)",
        "count (leftJoin abs abs ints ints)",
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_ordered_keys_take_no_quadratic_time(expression, step):
    size = 4096
    with limited(steps=100 * size * 12):
        assert run(expression, ints=list(range(size))[::step]) == size


def test_a_sort_computes_each_key_once():
    slow = "fun slow n = foldl op + n (List.tabulate (1000, fn _ => 0));"

    def fits(expression, steps):
        try:
            with limited(steps=steps):
                return bool(run(slow + expression, ints=[n * 37 % 64 for n in range(64)]))
        except Error:
            return False

    once = next(steps for steps in range(10**5, 10**7, 10**5) if fits("map slow ints", steps))
    assert fits("sortBy slow ints", once * 3 // 2)
    assert fits("sortByDescending slow ints", once * 3 // 2)


def test_few_groups_take_few_steps_a_row():
    with limited(steps=60 * 5000):
        assert run("count (groupBy (fn n => n mod 7) ints)", ints=list(range(5000))) == 7


def test_rounding_to_places():
    text = "map roundTo [(19979.890000000003, 2), (~20.125, 2), (1250.0, ~2), (0.1, 1000)]"
    assert tml.parse(text).evaluate() == [19979.89, -20.12, 1200.0, 0.1]
