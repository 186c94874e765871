"""Each test that looked at a column has a place in the user's code, also one in the library."""

import pytest

import tml
from tml.machine.instructions import COPIED
from tml.machine.steering import SITES_AT_ONCE
from tml.machine.sweeps import mark_backward
from tml.provenance.rows import loops_by_hand
from tml.provenance.steering import steering

DATA = """
val a = [{k = 1, v = 10}, {k = 2, v = 20}, {k = 1, v = 30}]
val b = [{k = 1, n = "x"}, {k = 2, n = "y"}]
type row = {k : int, v : int};
"""


def steered(expression):
    """The recording of a scalar, its needed cells by column, and what steered them."""
    recording = tml.parse(DATA + expression).trace()._trace.recording
    marks = recording.marks()
    marks[recording.step] = COPIED
    mark_backward(recording.tape, marks)
    columns = {}
    for group in recording.inputs.needed(marks).groups:
        columns.setdefault(".".join(group.column.route()[::2]), []).extend(group.steps)
    return recording, columns, steering(recording, marks, list(columns.values()))


def places(expression):
    _, columns, found = steered(expression)
    texts = [[test.span.text for test in tests] for tests in found.by_group]
    return dict(zip(columns, texts, strict=True))


CASES = {
    "a call": ("count (groupBy #k a)", {"a.k": ["groupBy #k a"]}),
    "a tail call": (
        "let fun go 0 = distinct (map #k a) | go n = go (n - 1) in count (go 3) end",
        {"a.k": ["distinct (map #k a)"]},
    ),
    "a call after a cons": (
        "let fun f () = (0, a) :: groupBy #v a in count (f ()) end",
        {"a.v": ["groupBy #v a"]},
    ),
    "partial application": (
        "let val ranked = sortBy #v in #k (hd (ranked a)) end",
        {"a.k": [], "a.v": ["ranked a"]},
    ),
    "a library function as an argument": (
        "let fun apply f x = f x in count (apply (groupBy #k) a) end",
        {"a.k": ["f x"]},
    ),
    "a library function as a callback": (
        "foldl Int.max 0 (map #v a)",
        {"a.v": ["foldl Int.max 0 (map #v a)"]},
    ),
    "a callback that ends in a call": (
        "foldl (fn (r, n) => Int.max (r.v, n)) 0 a",
        {"a.v": ["Int.max (r.v, n)"]},
    ),
    "a callback's own test": (
        "count (filter (fn r => r.k = 1 andalso r.v > 10) a)",
        {
            "a.k": ["r.k = 1 andalso r.v > 10"],
            "a.v": ["filter (fn r => r.k = 1 andalso r.v > 10) a"],
        },
    ),
    "a test after its callback's call has ended": (
        "count (groupBy (fn r => Int.max (r.k, 2) + r.v) a)",
        {
            "a.k": ["groupBy (fn r => Int.max (r.k, 2) + r.v) a", "Int.max (r.k, 2)"],
            "a.v": ["groupBy (fn r => Int.max (r.k, 2) + r.v) a"],
        },
    ),
    "a call in an argument": (
        "count (join #k #k (sortBy #v a) b)",
        {
            "a.k": ["join #k #k (sortBy #v a) b"],
            "a.v": ["sortBy #v a"],
            "b.k": ["join #k #k (sortBy #v a) b"],
        },
    ),
    "a test that the result does not need": (
        "#1 (count (groupBy #k a), count (distinct (map #k a)))",
        {"a.k": ["groupBy #k a"]},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_place_of_a_test(name):
    expression, expected = CASES[name]
    assert places(expression) == expected


def test_a_call_is_named_as_it_was_written():
    found = steered("if List.exists (fn r => r.v > 10) a andalso #k (hd b) = 1 then 1 else 0")[2]
    assert [[test.function for test in tests] for tests in found.by_group] == [
        ["List.exists"],
        [None],
    ]


@pytest.mark.parametrize("count", [SITES_AT_ONCE - 1, SITES_AT_ONCE + 1, 2 * SITES_AT_ONCE + 5])
def test_more_places_than_one_sweep_holds(count):
    calls = [f"filter (fn r => r.{'kv'[n % 2]} < {n}) a" for n in range(count)]
    found = places(" + ".join(f"count ({call})" for call in calls))
    assert found == {"a.k": calls[::2], "a.v": calls[1::2]}


@pytest.mark.parametrize(
    ("function", "is_by_hand"),
    [
        ("fun f [] = 0 | f (_ :: rest) = 1 + f rest", True),
        ("fun f xs = if null xs then 0 else 1 + f (tl xs)", True),
        ("fun f [] = 0 | f (_ :: rest) = 1 + g rest and g xs = f xs", True),
        ("fun f [] = 0 | f (_ :: rest) = count rest", False),
        ("fun g 0 = 0 | g n = 1 + g (n - 1) fun f xs = g (count xs)", False),
    ],
)
def test_recursion_over_a_list_is_noticed(function, is_by_hand):
    recording, _, found = steered(f"let {function} in f a end")
    assert bool(loops_by_hand(recording, [test.span for test in found.everywhere])) == is_by_hand
