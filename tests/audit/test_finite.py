"""The framework on finite sets of traces, and how it compares views."""

from itertools import product
from math import nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tml.audit import IN, OUT, decide

CHOICE = """
val x : int = input  val y : int = input  val z = 42  val w = 42;
if x <> 1 then (y, y) else (z, w)
"""


def runs(text, **values):
    program = tml.parse(text)
    return [
        program.trace(**dict(zip(values, row, strict=True))) for row in product(*values.values())
    ]


def test_the_public_names():
    names = ["IN", "OUT", "Transducer", "Verdict", "decide", "decide_regular", "leaks"]
    assert tml.audit.__all__ == names


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 3))), st.sets(st.integers(0, 3)))
def test_decisions_and_counterexamples_follow_the_definitions(traces, claimed):
    verdict = decide(traces, lambda t: t[0], lambda t: t[1], via=claimed.__contains__)
    exposed = [(holds, view) for holds, view in traces if (not holds, view) not in traces]
    against = {
        "obfuscated": exposed,
        "positively_obfuscated": [t for t in exposed if t[0]],
        "negatively_obfuscated": [t for t in exposed if not t[0]],
        "positively_disclosed": [t for t in traces if t[1] in claimed and not t[0]],
        "negatively_disclosed": [t for t in traces if t[1] not in claimed and t[0]],
    }
    for name, found in against.items():
        assert getattr(verdict, name) == (not found)
        assert verdict.counterexamples.get(name, ()) == tuple(found[:1])
    assert verdict.disclosed == (exposed == traces)
    if not verdict.disclosed:
        yes, no = verdict.counterexamples["disclosed"]
        assert (yes[0], no[0], yes[1]) == (True, False, no[1]) and {yes, no} <= set(traces)


def test_without_a_provenance_query_its_properties_are_not_claimed():
    verdict = decide([1, 2], lambda t: t == 1, lambda t: t)
    assert (verdict.positively_disclosed, verdict.negatively_disclosed) == (None, None)
    assert repr(verdict) == "<verdict: disclosed>"


def test_the_result_hides_the_branch_and_each_view_discloses_it():
    traces = runs(CHOICE, x=range(3), y=(41, 42))
    verdict = decide(traces, IN({"x": 1}), lambda run: run.result)
    assert verdict.positively_obfuscated and not verdict.negatively_obfuscated
    assert verdict.counterexamples["negatively_obfuscated"][0].result == (41, 41)
    for view in tml.WHERE, tml.EXPRESSION, tml.DEPENDENCY:
        assert decide(traces, IN({"x": 1}), lambda run, view=view: run.view(view)).disclosed
    assert decide(traces, IN({"x": 1}), lambda run: run.obfuscate("x")).obfuscated


def test_in_and_out_take_tests_and_patterns():
    [run] = runs("val xs : int list = input; {n = length xs, xs = xs}", xs=[[1, 2]])
    assert IN(lambda inputs: inputs["xs"] == [1, 2])(run)
    assert IN({"xs": [tml.HOLE, 2]})(run) and IN({"xs": [1, tml.REST]})(run)
    assert not IN({"xs": [1]})(run) and not IN({"xs": [1, 2, 3, tml.REST]})(run)
    assert OUT({"n": 2})(run) and not OUT({"n": 3})(run) and OUT(lambda v: v["n"] > 1)(run)
    assert not IN({"xs": [1, 2]})(run.obfuscate("xs[0]"))
    with pytest.raises(tml.Error, match="no input called ys"):
        IN({"ys": []})(run)


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ([nan], [float("nan")], True),
        ({"a": [1], "b": {2, 3}}, {"b": {3, 2}, "a": [1]}, True),
        (0.0, -0.0, False),
        (1, True, False),
        ({"a": 1, "b": 2}, {"a": 2, "b": 1}, False),
        ([[1], 2], [1, [2]], False),
    ],
)
def test_views_are_compared_as_a_reader_would(one, other, alike):
    assert decide([True, False], bool, lambda t: one if t else other).obfuscated == alike


def test_a_label_in_a_formula_does_not_carry_its_value():
    traces = runs("val x : int = input; x * 0", x=(1, 2))
    assert decide(traces, IN({"x": 1}), lambda run: run.view(tml.EXPRESSION)).obfuscated


def test_shared_and_deep_views_are_compared_without_unfolding():
    program = """
    datatype t = L of int | N of t * t
    val x : int = input  val n : int = input
    fun double (0, v) = v | double (n, v) = double (n - 1, v + v)
    fun grow (0, t) = t | grow (n, t) = grow (n - 1, N (t, t));
    grow (200, L (double (n, x * 0)))
    """
    traces = runs(program, x=(1, 2), n=(1200, 1201))

    def formulas(run):
        return run.view(tml.EXPRESSION)

    assert decide(traces, IN({"x": 1}), formulas).obfuscated
    assert decide(traces, IN({"n": 1200}), formulas).disclosed


def test_views_that_cannot_be_compared_are_refused():
    loop = []
    loop.append(loop)
    for view, message in (bytearray(), "cannot be compared"), (loop, "contain itself"):
        with pytest.raises(tml.Error, match=message):
            decide([1], bool, lambda _, view=view: view)
    with pytest.raises(tml.Error, match="view must be a function"):
        decide([1], bool, tml.WHERE)


def test_what_is_no_trace_is_refused():
    with pytest.raises(tml.Error, match="iterable, not int"):
        tml.audit.decide(3, bool, bool)
    for query in tml.audit.IN({}), tml.audit.OUT(1):
        with pytest.raises(tml.Error, match="about a run, not int"):
            query(3)
