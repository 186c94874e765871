"""The paper's worked examples. Where one contradicts the paper's rules, the rules' answer."""

from math import nan

import pytest

from spec import traces
from spec.annotated import occurrences
from spec.disclosure import disclose, slice_backward
from spec.evaluation import evaluate
from spec.extraction import view_of
from spec.obfuscation import obfuscate
from spec.paths import Path, annotate, lookup, paths
from spec.patterns import environment_below, restrict
from spec.recomputation import recompute
from spec.replay import Diverged, replay
from spec.types import BUILT_IN
from spec.values import HOLE, KEEP, Constant, Node, constant, list_of, tuple_of
from spec.views import DEPENDENCY, EXPRESSION, WHERE, Operation
from tests.theorems.notation import call, fst, fun, let, map_over, op, snd, term, variables, when
from tml.core import terms
from tml.core.constructors import INL

f, g, x, xs, y, z = variables("f g x xs y z")
ONE, TWO, THREE, FOUR = map(constant, (1, 2, 3, 4))

# The running example: map f xs, where f x = if x = y then y else x + 1.
F_CODE = fun(variables("f")[0], x, when(op("=", x, y), y, op("+", x, 1)))
F, _ = evaluate({y: TWO}, F_CODE)
INPUT = {f: F, xs: list_of(ONE, TWO, THREE)}
RESULT, TRACE = evaluate(INPUT, map_over(f, xs))
L, L1, L2, L3 = Path(f, (0,)), Path(xs, (0,)), Path(xs, (1, 0)), Path(xs, (1, 1, 0))


def item_annotations(view):
    parts = occurrences(view_of(view, TRACE, INPUT))
    return [part.annotation for part in parts if isinstance(part.shape, Constant)]


def calls(trace):
    """How many times `map` took a list, and how many calls of `f` are left."""
    called = [s.code.function for s in traces.steps(trace) if isinstance(s, traces.App)]
    return sum(function.name.name == "inner" for function in called), called.count(F_CODE)


def test_the_factorial_trace():
    body = when(op("=", x, 0), 1, op("*", x, call(f, op("-", x, 1))))
    value, trace = evaluate({}, let(g, fun(f, x, body), call(g, 4)))
    assert value == constant(24)
    taken = [step.taken.value for step in traces.steps(trace) if isinstance(step, traces.Case)]
    assert taken == [False, False, False, False, True]
    assert sum(isinstance(step, traces.App) for step in traces.steps(trace)) == 5


def test_replay_needs_the_same_branches():
    same = list_of(*map(constant, (7, 2, 9)))
    assert replay(INPUT | {xs: same}, TRACE) == list_of(*map(constant, (8, 2, 10)))
    for other in list_of(TWO, TWO, THREE), list_of(ONE, TWO):
        with pytest.raises(Diverged):
            replay(INPUT | {xs: other}, TRACE)


def test_path_annotation():
    environment = {x: tuple_of(ONE, TWO), y: Node(INL, (FOUR,))}
    annotated = occurrences(*annotate(environment, repr).values())
    assert [part.annotation for part in annotated] == ["x", "x.0", "x.1", "y", "y.0"]
    found = [lookup(environment, path) for path in paths(environment)]
    assert found == [environment[x], ONE, TWO, environment[y], FOUR]


def test_the_three_views_of_map():
    assert list_of(TWO, TWO, FOUR) == RESULT
    assert item_annotations(WHERE) == [None, L, None]
    first, last = (Operation("+", (label, Constant(1))) for label in (L1, L3))
    assert item_annotations(EXPRESSION) == [first, L, last]
    # The paper labels neither the function nor the list's cells.
    labels = [annotation & {L, L1, L2, L3} for annotation in item_annotations(DEPENDENCY)]
    assert labels == [{L, L1}, {L, L2}, {L, L3}]


def test_a_projection_depends_on_its_pair():
    environment = {x: tuple_of(ONE, TWO)}
    _, trace = evaluate(environment, fst(x))
    assert view_of(DEPENDENCY, trace, environment).annotation == {Path(x), Path(x, (0,))}


def test_an_expression_over_paths():
    environment = {x: tuple_of(ONE, TWO), y: tuple_of(TWO, THREE)}
    assert recompute(BUILT_IN, environment, Operation("+", (Path(x, (0,)), Path(y, (1,))))) == FOUR


def test_restriction():
    assert restrict(tuple_of(ONE, TWO), tuple_of(KEEP, HOLE)) == tuple_of(ONE, HOLE)


_, SWAP = evaluate({y: TWO, z: ONE}, let(x, (y, z), (snd(x), fst(x))))


def test_disclosure_of_swap():
    sliced, needs = slice_backward(tuple_of(ONE, HOLE), SWAP)
    assert needs == {z: ONE}
    assert sliced.bound.fields == (traces.Hole(), traces.Var(z))
    assert sliced.body.fields == (SWAP.body.fields[0], traces.Hole())


def test_obfuscation_of_swap():
    assert obfuscate({z: ONE}, SWAP) == (tuple_of(ONE, HOLE), SWAP)


@pytest.mark.parametrize(
    ("pattern", "function", "items", "made"),
    [
        (list_of(HOLE, HOLE, HOLE), HOLE, list_of(HOLE, HOLE, HOLE), (4, 0)),
        (list_of(), HOLE, list_of(HOLE, rest=HOLE), (1, 0)),
        (list_of(TWO, HOLE, HOLE), F, list_of(ONE, HOLE, HOLE), (4, 1)),
        (list_of(HOLE, THREE, HOLE), F, list_of(HOLE, TWO, rest=HOLE), (2, 1)),
    ],
)
def test_disclosure_of_map(pattern, function, items, made):
    shown, sliced = disclose(pattern, INPUT, TRACE, RESULT)
    assert shown == {f: function, xs: items}
    assert calls(sliced) == made


def test_a_slice_can_be_much_smaller_than_its_trace():
    environment = INPUT | {z: constant(42)}
    value, trace = evaluate(environment, term((z, map_over(f, xs))))
    shown, sliced = disclose(tuple_of(KEEP, HOLE), environment, trace, value)
    assert shown == {f: HOLE, xs: HOLE, z: constant(42)}
    assert sliced.fields == (traces.Var(z), traces.Hole())


@pytest.mark.parametrize(
    ("hidden", "result", "made"),
    [
        ({f: Node(F.shape, (HOLE,))}, list_of(HOLE, HOLE, HOLE), (4, 3)),
        ({f: HOLE}, list_of(HOLE, HOLE, HOLE), (4, 0)),
        ({xs: list_of(HOLE, rest=HOLE)}, list_of(HOLE, rest=HOLE), (2, 1)),
    ],
)
def test_obfuscation_of_map(hidden, result, made):
    partial, sliced = obfuscate(INPUT | hidden, TRACE)
    assert (partial, calls(sliced)) == (result, made)
    assert not any(isinstance(getattr(s, "pointer", None), terms.If) for s in traces.steps(sliced))


def test_no_slice_obfuscates_a_query_that_every_input_satisfies():
    """Why positive obfuscation needs some well-typed input to fail the query."""
    visible, query = {x: HOLE}, {x: tuple_of(HOLE, HOLE)}
    assert environment_below(visible, query)
    assert not environment_below(query, visible)
    assert all(
        environment_below(query, {x: tuple_of(a, b)}) for a in (ONE, TWO) for b in (ONE, TWO)
    )


@pytest.mark.parametrize(
    ("name", "left", "right", "result"),
    [
        ("=", (1, nan), (1, nan), False),
        ("<>", (1, nan), (1, nan), True),
        ("=", (0.0, ()), (-0.0, ()), True),
        ("Prim.compare", (nan, 1), (nan, 2), -1),
        ("Prim.compare", (nan, 1), (0.0, 2), 1),
        ("Prim.compare", op("explode", "ab"), op("explode", "a"), 1),
    ],
)
def test_structures_are_compared_part_by_part(name, left, right, result):
    assert evaluate({}, op(name, left, right))[0] == constant(result)
