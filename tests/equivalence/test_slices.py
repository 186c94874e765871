"""The machine equals the specification on both slices, and on the questions put to them."""

from spec import disclosure, obfuscation
from spec.extraction import view_of
from spec.generate import Example, attempt
from spec.generate.checking import holds
from spec.generate.inputs import any_pattern, matching_pattern, nearby, random_path
from spec.paths import lookup, paths, replace_at
from spec.patterns import below, restrict
from spec.primitives import Raised
from spec.replay import Diverged, replay
from spec.values import HOLE, KEEP, Code, Node, constant, tuple_of
from spec.witness import witness
from tests.equivalence.annotations import every_view, machine_view, only
from tests.equivalence.bridge import (
    givens_of,
    input_text,
    inputs_of,
    machine_outline,
    paths_by_text,
    spec_outline,
    to_machine,
    to_spec,
    trace_of,
)
from tests.theorems.notation import term, variables, when
from tml.errors import Error
from tml.provenance import recording, slices
from tml.provenance import replay as replaying
from tml.provenance.trees import trace_tree


def assert_disclosure(trace, pattern, environment, outcome):
    """Gives the product's slice, the specification's sliced trace, and the partial result."""
    value, whole = outcome
    expected_inputs, sliced = disclosure.disclose(pattern, environment, whole, value)
    shown = restrict(value, pattern if below(pattern, value) else witness(pattern, value))
    disclosed = slices.disclose(trace, to_machine(pattern))
    assert inputs_of(disclosed) == expected_inputs
    assert to_spec(disclosed.result) == shown
    assert machine_outline(trace_tree(disclosed)) == spec_outline(sliced)
    return disclosed, sliced, shown


def disclosed_at_random(example):
    pattern = matching_pattern(example.random(), example.outcome[0])
    return assert_disclosure(trace_of(example), pattern, example.environment, example.outcome)


def obfuscated_at_random(example):
    """Gives the product's slice, and the specification's input, result and sliced trace."""
    random, visible = example.random(), example.environment
    hidden = [random_path(random, visible) for _ in range(random.choice((1, 1, 2)))]
    texts = [input_text(visible, path) for path in hidden]
    for path in hidden:
        visible = replace_at(visible, path, HOLE)
    obfuscated = slices.obfuscate(trace_of(example), texts)
    return obfuscated, visible, *obfuscation.obfuscate(visible, example.outcome[1])


@holds(premise=0.85, count=170)
def test_disclosure_of_a_matching_pattern(example):
    """And a run on the slice's input alone gives at least the pattern."""
    if not example.outcome:
        return False
    disclosed, _, shown = disclosed_at_random(example)
    assert below(shown, to_spec(recording.evaluate(disclosed.unit, disclosed.input_values)))
    assert to_spec(disclosed.recording.result) == shown
    return True


@holds(premise=0.17, count=200)
def test_disclosure_by_witness(example):
    if not example.outcome:
        return False
    pattern = any_pattern(example.random(), example.outcome[0], example.type)
    assert_disclosure(trace_of(example), pattern, example.environment, example.outcome)
    return not below(pattern, example.outcome[0])


@holds(premise=0.3, count=170)
def test_obfuscation(example):
    if not example.outcome:
        return False
    obfuscated, visible, result, sliced = obfuscated_at_random(example)
    assert inputs_of(obfuscated) == visible
    assert to_spec(obfuscated.result) == result
    assert machine_outline(trace_tree(obfuscated)) == spec_outline(sliced)
    return sliced != example.outcome[1]


@holds(premise=0.3, count=100)
def test_disclosure_of_an_obfuscation_slice(example):
    if not example.outcome:
        return False
    obfuscated, visible, result, sliced = obfuscated_at_random(example)
    pattern = matching_pattern(example.random(), result, keep=False)
    assert_disclosure(obfuscated, pattern, visible, (result, sliced))
    return sliced != example.outcome[1]


@holds(premise=0.85, count=100)
def test_views_of_slices(example):
    if not example.outcome:
        return False
    labels = paths_by_text(example.environment)
    disclosed, kept, shown = disclosed_at_random(example)
    obfuscated, visible, _, left = obfuscated_at_random(example)
    for view in every_view():
        expected = only(shown, view_of(view, kept, inputs_of(disclosed)))
        assert machine_view(disclosed, view, labels) == expected
        assert machine_view(obfuscated, view, labels) == view_of(view, left, visible)
    return True


def masked(value, pattern):
    """`value` with the holes of `pattern`, as far as their shapes agree."""
    if isinstance(pattern, Node) and isinstance(value, Node) and pattern.shape == value.shape:
        return Node(value.shape, tuple(map(masked, value.parts, pattern.parts)))
    return HOLE if pattern is HOLE else value


def spec_replay(environment, trace):
    try:
        return replay(environment, trace)
    except (Diverged, Raised):
        return None


def machine_replay(trace, environment):
    try:
        found = replaying.replay(trace, givens_of(environment))
    except Error:
        return None
    return None if isinstance(found, replaying.Divergence) else to_spec(found)


def replays(example, part, sliced):
    """Another input, the same as the slice sees it, and each side's result there or None.

    The paper replays whole traces only. The product reruns a slice's whole program, so it may also
    stop at a step that the slice lacks: the tests say when it must not.
    """
    other = nearby(example.random(), example.environment)
    seen = {x: masked(other[x], old) for x, old in inputs_of(part).items()}
    expected, found = spec_replay(seen, sliced), machine_replay(part, other)
    assert expected is not None or found is None
    return other, seen, expected, found


@holds(premise=0.1, count=130)
def test_replay_of_a_disclosure_slice(example):
    if not example.outcome:
        return False
    disclosed, sliced, _ = disclosed_at_random(example)
    other, seen, expected, found = replays(example, disclosed, sliced)
    if found is not None:
        assert found == masked(expected, matching_pattern(example.random(), example.outcome[0]))
    elif expected is not None and attempt(seen, example.term):
        assert any(isinstance(lookup(other, path).shape, Code) for path in paths(other))
    return found is not None and seen != inputs_of(disclosed)


@holds(premise=0.1, count=130)
def test_replay_of_an_obfuscation_slice(example):
    if not example.outcome:
        return False
    obfuscated, visible, _, sliced = obfuscated_at_random(example)
    other, seen, expected, found = replays(example, obfuscated, sliced)
    if paths(seen) != paths(visible):  # a new shape can leave no place for a hole
        assert found is None or below(expected, found)
    elif found is not None or spec_replay(other, example.outcome[1]) is not None:
        assert found == expected
    return found is not None and seen != visible


def test_a_slice_diverges_even_if_the_other_branch_meets_a_hole():
    a, b = variables("a b")
    program = term((when(when(a, True, b), 1, 2), 0))
    example = Example(0, 0, False, {}, {a: constant(True), b: constant(True)}, program, None)
    disclosed, sliced, _ = assert_disclosure(
        trace_of(example), tuple_of(KEEP, HOLE), example.environment, example.outcome
    )
    assert spec_replay({a: constant(False)}, sliced) is None
    assert machine_replay(disclosed, {a: constant(False)}) is None
