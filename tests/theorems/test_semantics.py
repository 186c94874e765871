"""Section 3: determinism, type safety, consistency and fidelity."""

from spec.evaluation import evaluate
from spec.generate import attempt
from spec.generate.checking import holds
from spec.generate.inputs import nearby
from spec.generate.signature import SIGNATURE
from spec.primitives import Raised
from spec.replay import Diverged, replay
from spec.term_typing import check_term
from spec.trace_typing import check_trace
from spec.traces import Var, same_route, steps
from spec.value_typing import check_environment, check_value
from spec.values import constant


def replayed_nearby(example):
    """Another input, and the value that the example's trace gives on it, if any."""
    other = nearby(example.random(), example.environment)
    try:
        return other, replay(other, example.outcome[1])
    except (Diverged, Raised):
        return other, None


@holds(premise=0.85)
def test_determinism(example):
    """Nothing counts but the values of the free variables: no order, no stale binding."""
    if not example.outcome:
        return False
    _, trace = example.outcome
    stale = {step.variable: constant("stale") for step in steps(trace) if isinstance(step, Var)}
    same = stale | dict(reversed(example.environment.items()))
    assert evaluate(same, example.term) == example.outcome
    assert replay(same, trace) == replay(example.environment, trace)
    return True


@holds(premise=0.85)
def test_type_safety_of_evaluation(example):
    check_term(SIGNATURE, example.context, example.term, example.type)
    check_environment(SIGNATURE, example.environment, example.context)
    if not example.outcome:
        return False
    value, trace = example.outcome
    check_value(SIGNATURE, value, example.type)
    check_trace(SIGNATURE, example.context, trace, example.type)
    return True


@holds(premise=0.25)
def test_type_safety_of_replay(example):
    if not example.outcome:
        return False
    other, value = replayed_nearby(example)
    if value is None:
        return False
    check_trace(SIGNATURE, example.context, example.outcome[1], example.type)
    check_environment(SIGNATURE, other, example.context)
    check_value(SIGNATURE, value, example.type)
    return other != example.environment


@holds(premise=0.85)
def test_consistency(example):
    if not example.outcome:
        return False
    value, trace = example.outcome
    assert replay(example.environment, trace) == value
    return True


@holds(premise=0.1, count=220)
def test_fidelity(example):
    """With its converse: replay fails only where a run would leave another trace."""
    if not example.outcome:
        return False
    value, trace = example.outcome
    other, replayed = replayed_nearby(example)
    rerun = attempt(other, example.term)
    if replayed is None:
        assert rerun is None or not same_route(rerun[1], trace)
        return False
    assert rerun is not None
    assert rerun[0] == replayed
    assert same_route(rerun[1], trace)
    return replayed != value
