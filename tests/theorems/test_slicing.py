"""Sections 5.2 and 5.3: disclosure and obfuscation slicing."""

from dataclasses import fields, replace

from spec import traces
from spec.annotated import Marked
from spec.disclosure import disclose, slice_backward
from spec.equal_modulo import environments_equal_modulo, equal_modulo
from spec.evaluation import evaluate
from spec.extraction import extract, view_of
from spec.generate import attempt
from spec.generate.checking import holds
from spec.generate.inputs import (
    any_pattern,
    completion,
    matching_pattern,
    partial_input,
)
from spec.obfuscation import obfuscate
from spec.paths import annotate, paths
from spec.patterns import below, environment_below, restrict, restrict_environment
from spec.replay import replay
from spec.traces import trace_below
from spec.values import HOLE, Constant
from spec.views import DEPENDENCY, Free


def filled(trace):
    """A trace above `trace` that no program would leave."""
    if isinstance(trace, tuple) and not hasattr(trace, "_fields"):
        return tuple(map(filled, trace))
    if isinstance(trace, traces.Hole):
        return traces.Const(Constant("filler"))
    if not isinstance(trace, traces.Trace):
        return trace
    return replace(trace, **{f.name: filled(getattr(trace, f.name)) for f in fields(trace)})


def completed_traces(example, sliced, other):
    """Traces above a disclosure slice that replay on `other`, an input above the slice's."""
    rerun = attempt(other, example.term)
    completed = [filled(sliced), *([rerun[1]] if rerun else [])]
    assert all(trace_below(sliced, trace) for trace in completed)
    return completed


def sliced_at_random(example):
    """A matching pattern, its slice and needs, and another input that meets those."""
    random = example.random()
    pattern = matching_pattern(random, example.outcome[0])
    sliced, needs = slice_backward(pattern, example.outcome[1])
    other = completion(random, restrict_environment(example.environment, needs))
    return pattern, sliced, needs, other


@holds(premise=0.5)
def test_every_matching_pattern_has_a_disclosure_slice(example):
    if not example.outcome:
        return False
    _, sliced, needs, _ = sliced_at_random(example)
    assert trace_below(sliced, example.outcome[1])
    assert environment_below(needs, example.environment)
    return sliced != example.outcome[1]


@holds(premise=0.35)
def test_disclosure_slicing_is_correct(example):
    if not example.outcome:
        return False
    pattern, sliced, needs, other = sliced_at_random(example)
    assert environments_equal_modulo(needs, example.environment, other)
    for trace in completed_traces(example, sliced, other):
        assert equal_modulo(pattern, replay(other, trace), example.outcome[0])
    return needs and other != example.environment


@holds(premise=0.2, count=220)
def test_the_disclosure_slice_discloses_whether_the_result_matches(example):
    """Positively and negatively. The premise counted is the rarer: that it does not match."""
    if not example.outcome:
        return False
    random, (value, trace) = example.random(), example.outcome
    pattern = any_pattern(random, value, example.type)
    shown, sliced = disclose(pattern, example.environment, trace, value)
    other = completion(random, shown)
    for completed in completed_traces(example, sliced, other):
        assert below(pattern, replay(other, completed)) == below(pattern, value)
    return not below(pattern, value)


@holds(premise=0.35)
def test_extraction_from_slices(example):
    """For the free view, and so for every view. The slice itself serves as well."""
    if not example.outcome:
        return False
    pattern, sliced, needs, other = sliced_at_random(example)
    view = Free()
    ours, theirs = annotate(example.environment, view.input), annotate(other, view.input)
    assert environments_equal_modulo(needs, ours, theirs)
    expected = extract(view, example.outcome[1], ours)
    for trace in completed_traces(example, sliced, other):
        assert equal_modulo(pattern, expected, extract(view, trace, theirs))
    shown = restrict_environment(example.environment, needs)
    assert equal_modulo(pattern, expected, view_of(view, sliced, shown))
    return needs and other != example.environment


@holds(premise=0.5)
def test_a_disclosure_slice_keeps_just_what_the_pattern_depends_on(example):
    """Not in the paper, whose theorems a slicer that kept everything would satisfy."""

    def dependencies(pattern, value):
        if pattern is HOLE:
            return frozenset()
        assert isinstance(value, Marked)
        return value.annotation.union(*map(dependencies, pattern.parts, value.parts))

    if not example.outcome:
        return False
    value, trace = example.outcome
    pattern, _, needs, _ = sliced_at_random(example)
    result = view_of(DEPENDENCY, trace, example.environment)
    kept = paths(restrict_environment(example.environment, needs))
    assert set(kept) == dependencies(restrict(value, pattern), result)
    return kept


@holds(premise=0.5)
def test_running_on_a_disclosure_slice_s_input_shows_the_pattern(example):
    """Not in the paper: why a slice file needs no trace."""
    if not example.outcome:
        return False
    pattern, sliced, needs, _ = sliced_at_random(example)
    value, trace = evaluate(restrict_environment(example.environment, needs), example.term)
    assert below(restrict(example.outcome[0], pattern), value)
    assert trace_below(sliced, trace)
    return needs


@holds(premise=0.3)
def test_every_partial_input_has_an_obfuscation_slice(example):
    if not example.outcome:
        return False
    value, trace = example.outcome
    partial, sliced = obfuscate(partial_input(example.random(), example.environment), trace)
    assert below(partial, value)
    assert trace_below(sliced, trace)
    assert obfuscate(example.environment, trace) == example.outcome
    return sliced != trace


@holds(premise=0.2, count=220)
def test_obfuscation_slicing_is_correct(example):
    random = example.random()
    visible = partial_input(random, example.environment)
    rerun = attempt(completion(random, visible), example.term)
    if not example.outcome or not rerun:
        return False
    partial, sliced = obfuscate(visible, example.outcome[1])
    assert obfuscate(visible, rerun[1]) == (partial, sliced)
    assert below(partial, rerun[0])
    return rerun != example.outcome


@holds(premise=0.3)
def test_running_on_a_partial_input_gives_its_obfuscation_slice(example):
    """Not in the paper: why a secret need never enter the run that makes a slice."""
    if not example.outcome:
        return False
    visible = partial_input(example.random(), example.environment)
    expected = obfuscate(visible, example.outcome[1])
    assert evaluate(visible, example.term) == expected
    return expected != example.outcome


@holds(premise=0.4)
def test_positive_obfuscation(example):
    """A run that fails the query has the same slice, if any well-typed input fails it."""
    if not example.outcome:
        return False
    random = example.random()
    visible = partial_input(random, example.environment)
    between = (partial_input(random, example.environment) for _ in range(5))
    query = next((q for q in between if environment_below(visible, q)), example.environment)
    for _ in range(5):
        other = completion(random, visible)
        if not environment_below(query, other) and (rerun := attempt(other, example.term)):
            assert obfuscate(visible, rerun[1]) == obfuscate(visible, example.outcome[1])
            return True
    return False
