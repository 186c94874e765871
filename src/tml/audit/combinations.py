"""Runs a program on every combination of some inputs, and judges a view of the runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import cache
from itertools import product
from math import prod
from typing import Any, NamedTuple

from tml import progress
from tml.audit.finite import Tally, Verdict
from tml.audit.varying import Varied, parse_varied, replaced
from tml.core.language import CheckedProgram, Notation, Unit
from tml.core.terms import Variable
from tml.data.python_values import to_python
from tml.errors import Error, LimitExceeded, Refused, Source
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, Value
from tml.provenance import slices
from tml.provenance.inputs import InputValue
from tml.provenance.load_inputs import check_names, given_for, load_inputs
from tml.provenance.recording import evaluate
from tml.provenance.roots import root_unit
from tml.provenance.trace import Trace, Whole
from tml.provenance.trees import trace_tree
from tml.provenance.views import VIEWS
from tml.reports.errors import worded
from tml.reports.views import Annotated

# What a reader gets from a run.
Viewer = Callable[[Trace], object]


class Combination(NamedTuple):
    """The value of each varied name."""

    values: dict[str, Value]
    notation: Notation

    def __str__(self) -> str:
        pairs = self.values.items()
        return ", ".join(
            f"{name} = {self.notation.text(value, budget=80)}" for name, value in pairs
        )

    def to_python(self) -> dict[str, Any]:
        return {name: to_python(value) for name, value in self.values.items()}


class Audit(NamedTuple):
    """The verdict's counterexamples are cases. `answers` counts the cases by the query's answer.

    A failure is a view of its own. Where the query then has no answer, the case is not judged.
    """

    verdict: Verdict
    total: int
    answers: dict[bool, int]
    failures: list[tuple[Combination, str]]


def named_view(name: str) -> Viewer:
    if name == "result":
        return lambda trace: trace.result
    return trace_tree if name == "trace" else lambda trace: Annotated(trace, VIEWS[name])


def slice_view(at: Sequence[str], hide: Sequence[str]) -> Viewer:
    if at:
        return lambda trace: slices.disclose_at(trace, at, hide)
    return lambda trace: slices.obfuscate(trace, hide)


def audit(
    program: CheckedProgram,
    viewer: Viewer,
    vary: Mapping[str, str],
    query: str,
    sources: Mapping[str, object],
    at: Sequence[str] = (),
) -> Audit:
    """`viewer` gets runs of what the paths `at` start at. In `query`, `it` is still the result."""
    check_names(sources, program.whole.inputs)
    varied = [parse_varied(name, text, program.whole) for name, text in vary.items()]
    _check_apart(varied, sources)
    total = prod(one.size for one in varied)
    if total > limit("combinations"):
        raise exceeded("combinations")
    inputs: dict[Variable, InputValue] = {}
    unvaried = cache(lambda one: given_for(one, sources)._replace(fresh=False))
    whole = Whole(lambda: program.whole, lambda one: inputs.get(one.variable) or unvaried(one))
    unit, question = root_unit(program.unit, whole, at), program.condition(Source("--query", query))
    choices = [one.values() for one in varied]
    fixed = _fixed_inputs(program.whole, [unit, question], varied, sources)
    tally, answers = Tally(), {True: 0, False: 0}
    failures: list[tuple[Combination, str]] = []
    first_failure = None
    for done, values in enumerate(product(*choices)):
        progress.tick("running every combination", done, total)
        case = Combination(dict(zip(vary, values, strict=True)), unit.notation)
        inputs |= fixed
        for one, value in zip(varied, values, strict=True):
            old = inputs[one.input.variable]
            inputs[one.input.variable] = InputValue(
                replaced(old.value, one.steps, value), old.labels
            )
        input_values, asked = (
            {i.name: inputs[i.variable] for i in u.inputs} for u in (unit, question)
        )
        view, failure = _attempt(case, _seen, viewer, Trace(unit, input_values, whole=whole))
        holds, unanswered = _attempt(case, evaluate, question, asked)
        if failure is not None:
            first_failure = first_failure or _about(case, "every run fails", failure)
            failures.append((case, failure.message.partition("\n")[0].rstrip(":")))
            view = Refused if isinstance(failure, Refused) else Error
        elif unanswered is not None:
            raise _about(case, "the query fails", unanswered)
        if unanswered is None:
            answers[holds] += 1
            tally.add(case, holds, view)
    if first_failure is not None and len(failures) == total:
        raise first_failure
    return Audit(Verdict(tally.counterexamples(), has_via=False), total, answers, failures)


def _seen(viewer: Viewer, trace: Trace) -> object:
    view = viewer(trace)
    return (view, view.result) if isinstance(view, Trace) else view  # a slice runs when asked


def _attempt(
    case: Combination, action: Callable[..., Any], *arguments: Any
) -> tuple[Any, Error | None]:
    try:
        return action(*arguments), None
    except LimitExceeded as error:  # says nothing of the program, so the verdict cannot rest on it
        raise _about(case, "a run was stopped", error) from None
    except Error as error:
        return None, worded(error)


def _about(case: Combination, what: str, error: Error) -> Error:
    return type(error)(f"{what}; with {case}: {error.message}", error.span, error.hint)


def _check_apart(varied: list[Varied], sources: Mapping[str, object]) -> None:
    routes = [one.route for one in varied]
    for at, (one, route) in enumerate(zip(varied, routes, strict=True)):
        if not one.steps and one.input.name in sources:
            raise Error(f"{one.name} is both varied and given with -i or --set")
        for other, earlier in zip(varied[:at], routes, strict=False):
            if route[: len(earlier)] == earlier[: len(route)]:
                raise Error(f"{other.name} and {one.name} overlap, so only one of them can vary")


def _fixed_inputs(
    whole: Unit, units: list[Unit], varied: list[Varied], sources: Mapping[str, object]
) -> dict[Variable, InputValue]:
    """The inputs before any is varied, by variable: two units may name one differently."""
    used = {one.variable for unit in units for one in unit.inputs}
    used |= {one.input.variable for one in varied}
    # An inline input is read even if all of it varies, for its labels.
    unread = {one.input.variable for one in varied if not one.steps and one.input.literal is None}
    needed = copy(whole)
    needed.inputs = tuple(one for one in whole.inputs if one.variable in used - unread)
    input_values = load_inputs(needed, sources)
    # Many runs share them, so none may number them in place.
    shared = {one.variable: input_values[one.name]._replace(fresh=False) for one in needed.inputs}
    return dict.fromkeys(unread, InputValue(HOLE)) | shared
