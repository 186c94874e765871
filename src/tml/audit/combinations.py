"""Runs a program on every combination of some inputs, and judges a view of the runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from itertools import product
from math import prod
from typing import Any, NamedTuple

from tml import progress
from tml.audit.finite import Tally, Verdict
from tml.audit.varying import Varied, parse_varied, replaced
from tml.core.unit import Unit
from tml.data.ml_text import ml_text
from tml.data.python_values import to_python
from tml.errors import Error, LimitExceeded, Refused, Source
from tml.limits import exceeded, limit
from tml.machine.values import Value
from tml.program import Program
from tml.provenance import slices
from tml.provenance.givens import check_names, givens_for
from tml.provenance.inputs import Given
from tml.provenance.recording import evaluate
from tml.provenance.trace import Trace
from tml.provenance.trees import trace_tree
from tml.provenance.views import VIEWS, Annotated
from tml.syntax.parser import parse_expression
from tml.typecheck import types
from tml.typecheck.environment import VALUE
from tml.typecheck.show import type_text

# What a reader gets from a run.
Viewer = Callable[[Trace], object]


class Case(NamedTuple):
    """One combination: the value of each varied name."""

    values: dict[str, Value]

    def __str__(self) -> str:
        pairs = self.values.items()
        return ", ".join(f"{name} = {ml_text(value, budget=80)}" for name, value in pairs)

    def to_python(self) -> dict[str, Any]:
        return {name: to_python(value) for name, value in self.values.items()}


class Audit(NamedTuple):
    """The verdict's counterexamples are cases. `answers` counts the cases by the query's answer.

    A failure is a view of its own. Where the query then has no answer, the case is not judged.
    """

    verdict: Verdict
    total: int
    answers: dict[bool, int]
    failures: list[tuple[Case, str]]


def named_view(name: str) -> Viewer:
    if name == "result":
        return lambda trace: trace.result
    return trace_tree if name == "trace" else lambda trace: Annotated(trace, VIEWS[name])


def slice_view(at: Sequence[str], hide: Sequence[str]) -> Viewer:
    if at:
        return lambda trace: slices.disclose(trace, slices.pattern_at(trace, at), hide)
    return lambda trace: slices.obfuscate(trace, hide)


def audit(
    program: Program,
    viewer: Viewer,
    vary: Mapping[str, str],
    query: str,
    sources: Mapping[str, object],
) -> Audit:
    declared = list(dict.fromkeys([*program._unit.inputs, *program._whole.inputs]))
    declared = list({one.name: one for one in declared}.values())
    check_names(sources, declared)
    varied = [parse_varied(name, text, declared) for name, text in vary.items()]
    _check_apart(varied, sources)
    total = prod(one.size for one in varied)
    if total > limit("combinations"):
        raise exceeded("combinations")
    inputs = _Inputs(
        varied, {one.variable: sources[one.name] for one in declared if one.name in sources}
    )
    unit, question = program._unit, _query_unit(program, query)
    for_run, for_query = inputs.of(unit), inputs.of(question)
    shown = [one.values(one.input.type) for one in varied]
    tally, answers = Tally(), {True: 0, False: 0}
    failures: list[tuple[Case, str]] = []
    first_failure = None
    for done, choice in enumerate(product(*[range(one.size) for one in varied])):
        progress.tick("running every combination", done, total)
        case = Case(
            {one.name: all_[at] for one, all_, at in zip(varied, shown, choice, strict=True)}
        )
        givens, asked = for_run(choice), for_query(choice)
        view, failure = _attempt(case, _seen, viewer, Trace(unit, givens))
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


def _attempt(case: Case, action: Callable[..., Any], *arguments: Any) -> tuple[Any, Error | None]:
    try:
        return action(*arguments), None
    except LimitExceeded as error:  # says nothing of the program, so the verdict cannot rest on it
        raise _about(case, "a run was stopped", error) from None
    except Error as error:
        return None, error


def _about(case: Case, what: str, error: Error) -> Error:
    return type(error)(f"{what}; with {case}: {error.message}", error.span, error.hint)


def _check_apart(varied: list[Varied], sources: Mapping[str, object]) -> None:
    routes = [(one.input.name, *[step[1:] for step in one.steps]) for one in varied]
    for at, (one, route) in enumerate(zip(varied, routes, strict=True)):
        if not one.steps and one.input.name in sources:
            raise Error(f"{one.name} is both varied and given with -i")
        for other, earlier in zip(varied[:at], routes, strict=False):
            if route[: len(earlier)] == earlier[: len(route)]:
                raise Error(f"{other.name} and {one.name} overlap, so only one of them can vary")


def _query_unit(program: Program, query: str) -> Unit:
    """The query in the program's scope, where `it` is the result."""
    scope = copy(program._scope)
    scope._environment = scope._environment.extended({(VALUE, "it"): program._unit._result})
    return scope.unit(parse_expression(Source("--query", query)), types.Applied(types.BOOL))


class _Inputs:
    """Reads each input once. Two units know an input by its variable, and may name it otherwise."""

    def __init__(self, varied: list[Varied], sources: dict[object, object]) -> None:
        self.varied = varied
        self.sources = sources
        self.read: dict[object, Given] = {}

    def of(self, unit: Unit) -> Callable[[Sequence[int]], dict[str, Given]]:
        """The unit's inputs, from the position of each varied name's value."""
        fixed: dict[str, Given] = {}
        changes = []
        for one in unit.inputs:
            own = [(at, v) for at, v in enumerate(self.varied) if v.input.variable is one.variable]
            changes += [(one.name, at, v.steps, v.values(one.type)) for at, v in own]
            key = one.variable, type_text(one.type)
            if own and not own[0][1].steps and one.literal is None:
                self.read[key] = Given(None)
            if key not in self.read:
                alone = copy(unit)
                alone.inputs = (one,)
                given = (
                    {one.name: self.sources[one.variable]} if one.variable in self.sources else {}
                )
                self.read[key] = givens_for(alone, given)[one.name]
            fixed[one.name] = self.read[key]

        def givens(choice: Sequence[int]) -> dict[str, Given]:
            found = dict(fixed)
            for name, at, steps, values in changes:
                value = replaced(found[name].value, steps, values[choice[at]])
                found[name] = Given(value, found[name].labels)
            return found

        return givens
