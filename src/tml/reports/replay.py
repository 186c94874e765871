"""How a replay went, as the API's `Replay`."""

from __future__ import annotations

from typing import Any

from tml.core import terms
from tml.core.dynamic import FAILED
from tml.core.language import Construct, Notation, Unit
from tml.core.terms import users_span
from tml.data.python_values import to_python
from tml.errors import Refused, Span, report
from tml.machine.bytecode import Place
from tml.machine.values import Value
from tml.provenance.replay import Divergence
from tml.reports.cells import cell_lines, cells_of, shape_lines

_CHANGES: dict[str, str] = {
    "test": "a test now goes another way",
    "loop": "the loop now has other items, or another number of them",
    "lookup": "a lookup now finds another entry",
    "sort": "the sort now gives another order",
}


class Replay:
    """How a replay went: `ok` with its `result`, or else where it `diverged`. `str` says which."""

    def __init__(self, outcome: Value | Divergence, unit: Unit) -> None:
        self._outcome = outcome
        self._unit = unit

    @property
    def ok(self) -> bool:
        return not isinstance(self._outcome, Divergence)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def result(self) -> Any:
        """Raises `tml.Refused` if it diverged."""
        if not self.ok:
            raise Refused(str(self))
        return to_python(self._outcome, self._unit.shape)

    @property
    def diverged(self) -> dict[str, Any] | None:
        """The `reason`; the `line`, `column` and `code` of the test; its `cells` and `shape`."""
        if not isinstance(self._outcome, Divergence):
            return None
        (what, span), needed = _reason(self._outcome, self._unit.notation), self._outcome.tested
        return {
            "reason": what,
            "line": span and span.line,
            "column": span and span.column,
            "code": span and span.text,
            "cells": [
                {"path": path, "value": value, "role": role}
                for path, value, role, _, _ in cells_of(needed)
            ],
            "shape": needed.shape_paths(),
        }

    def __str__(self) -> str:
        if not isinstance(self._outcome, Divergence):
            return self._unit.notation.text(self._outcome)
        (what, span), needed = _reason(self._outcome, self._unit.notation), self._outcome.tested
        lines = cell_lines(needed.inputs, sorted(needed.groups, key=lambda group: -group.level))
        lines += shape_lines(needed)
        tested = "\n  ".join(["What it tested, in the new input:", *lines]) if lines else None
        return report(f"the run goes another way: {what}", span, tested)

    __repr__ = __str__


def outcome_of(replay: Replay) -> Value | Divergence:
    """For tml's own front ends: `Replay` has no public member that gives the machine's value."""
    return replay._outcome


def _reason(divergence: Divergence, notation: Notation) -> tuple[str, Span | None]:
    if notation.is_dynamic:
        return _scripts_reason(divergence, notation)
    span, what = divergence.place.term.span, _what_happened(divergence.place)
    if span is not None and span.source.library:
        return f"in a library function, {what}", divergence.caller
    return what, span


def _scripts_reason(divergence: Divergence, notation: Notation) -> tuple[str, Span | None]:
    """A script's terms are not its own, so this goes by what it has written there."""
    term, branch = divergence.place
    span = users_span(term) or divergence.caller
    kind, name, _ = (span and notation.construct(span)) or Construct("code")
    if isinstance(term, terms.Case) and any(arm.constructor.name == FAILED for arm in term.arms):
        return (
            "this raised an exception before" if branch else "this now raises an exception"
        ), span
    if isinstance(term, terms.If) and users_span(term) and kind == "test":
        return _what_happened(divergence.place), span
    if kind == "call":
        return f"{name} now makes another choice", span
    return _CHANGES.get(kind, "a value is now of another kind or length"), span


def _what_happened(place: Place) -> str:
    match place.term:
        case terms.If():
            now, before = ("false", "true") if place.branch else ("true", "false")
            return f"a test that was {before} is now {now}"
        case terms.Case(arms=arms) if place.branch is not None and place.branch < len(arms):
            name = arms[place.branch].constructor.name
            found = {"nil": "the end of a list", "::": "one more element"}.get(name, name)
            return f"a match now finds {found}"
        case terms.Case():
            return "a match now finds another constructor"
        case terms.Prim():
            return "an operation now fails, or no longer does"
        case terms.Handle() if place.branch:
            return "an exception is now raised and handled"
        case terms.Handle():
            return "no exception is raised now"
        case terms.Access():
            return "a lookup now finds another entry"
    return "another function is called"
