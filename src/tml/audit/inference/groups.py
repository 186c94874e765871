"""Splits formulas into groups that share no unknown, and evaluates a group on other inputs."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Iterable
from decimal import Decimal
from functools import cached_property
from math import isfinite, ulp
from typing import Any, NamedTuple

from tml.audit.inference.dates import has_date
from tml.audit.inference.equations import is_linear
from tml.audit.inference.graph import CONVERT, FormulaTerm
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.smtlib import is_modelled
from tml.core.primitives import Failure
from tml.errors import LimitExceeded
from tml.linear.decimals import decimal

# Other values for some unknown inputs. A real is a Decimal.
Changes = dict[FormulaTerm, Any]

_EXACTLY: dict[str, Callable[..., Decimal]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "~": operator.neg,
    "abs": abs,
    "real": Decimal,
    CONVERT: Decimal,
    "Math.sqrt": Decimal.sqrt,
}
_DECIMAL_ERROR = Decimal("1e-45")


class Outcome(NamedTuple):
    at_fault: dict[FormulaTerm, FormulaTerm]  # the changed terms that break a condition
    rounded: set[tuple[float, float]]  # conditions, old and new, that differ by rounding alone


def groups(terms: list[FormulaTerm], knowledge: Knowledge) -> list[FormulaGroup]:
    leaders = {term: term for term in terms}

    def leader(term: FormulaTerm) -> FormulaTerm:
        while leaders[term] is not term:
            leaders[term] = leaders[leaders[term]]
            term = leaders[term]
        return term

    for term in terms:
        for argument in term.arguments:
            if not knowledge.knows(argument):
                leaders[leader(term)] = leader(argument)
    members: dict[FormulaTerm, list[FormulaTerm]] = {}
    for term in terms:
        members.setdefault(leader(term), []).append(term)
    return [FormulaGroup(own, knowledge) for own in members.values()]


class FormulaGroup:
    """`terms` has arguments first. The known ones are the `conditions` on the unknown `inputs`."""

    def __init__(self, terms: list[FormulaTerm], knowledge: Knowledge) -> None:
        self.terms = terms
        self.knowledge = knowledge
        self.inputs = [term for term in terms if not term.arguments]
        self.conditions = [term for term in terms if term in knowledge.known]

    @property
    def is_linear(self) -> bool:
        return all(is_linear(term, self.knowledge) for term in self.terms if term.arguments)

    @cached_property
    def unmodelled(self) -> dict[FormulaTerm, FormulaTerm]:
        """For each term under an operation that is not modelled, such an operation."""
        opaque = [term for term in self.terms if term not in self._modelled]
        return self.beneath(opaque, leads_on=None)

    @cached_property
    def constrained(self) -> dict[FormulaTerm, FormulaTerm]:
        """The terms that some condition reaches through modelled operations alone."""
        return self.beneath(self._modelled.intersection(self.conditions), self._modelled)

    @cached_property
    def _modelled(self) -> set[FormulaTerm]:
        return {t for t in self.terms if not t.arguments or is_modelled(t, self.knowledge)}

    def beneath(
        self, tops: Iterable[FormulaTerm], leads_on: Container[FormulaTerm] | None
    ) -> dict[FormulaTerm, FormulaTerm]:
        """`tops` and the unknown terms under them, each with a top that it is under."""
        found = {top: top for top in tops}
        waiting = list(found)
        for term in waiting:
            for argument in term.arguments:
                if argument in found or self.knowledge.knows(argument):
                    continue
                if leads_on is None or argument in leads_on:
                    found[argument] = found[term]
                    waiting.append(argument)
        return found

    @cached_property
    def exactly(self) -> dict[FormulaTerm, Decimal]:
        """Each real term's value in exact arithmetic, on the true inputs."""
        self.exactly = found = {}  # `operand` looks here
        for term in self.terms:
            if type(term.value) is float:
                found[term] = _exactly(term, term.value, map(self.operand, term.arguments))
        return found

    def operand(self, term: FormulaTerm) -> Any:
        """A term's true value, as the terms above it see it in exact arithmetic."""
        if type(term.value) is not float:
            return term.value
        return decimal(term.value) if self.knowledge.knows(term) else self.exactly[term]

    def leeway(self, condition: FormulaTerm) -> Decimal:
        """How far a real condition can move in exact arithmetic and be the same figure."""
        sizes = [abs(part.value) for part in condition.arguments if type(part.value) is float]
        grain = ulp(condition.value) / 4 if condition.value else 0.0
        return decimal(grain) + _DECIMAL_ERROR * decimal(max(sizes, default=0.0))

    def run(self, changes: Changes) -> Outcome:
        """Runs the formulas on other inputs, as far as they go."""
        changes = {term: changes[term] for term in self.inputs if term in changes}
        exact = {term: value for term, value in changes.items() if value != self.operand(term)}
        values = {t: float(v) if type(t.value) is float else v for t, v in exact.items()}
        broken, rounded = [], set()
        for term in self.terms:
            if values.keys().isdisjoint(term.arguments):
                continue
            if not (term.ordinary or (term.value is not None and has_date(term))):
                continue
            value = precise = _run(term, [values.get(one, one.value) for one in term.arguments])
            if type(value) is float:
                operands = [exact[t] if t in exact else self.operand(t) for t in term.arguments]
                precise = _exactly(term, value, operands)
            if value is None or (
                term in self.knowledge.known and not self._same(term, value, precise)
            ):
                broken.append(term)
            elif term in self.knowledge.known:
                if value != term.value:
                    rounded.add((term.value, value))
            elif value != term.value or precise != self.operand(term):
                values[term], exact[term] = value, precise
        return Outcome(self.beneath(broken, leads_on=values), rounded)

    def _same(self, condition: FormulaTerm, value: Any, precise: Any) -> bool:
        if value == condition.value or type(value) is not float:
            return bool(value == condition.value)
        return bool(abs(precise - self.exactly[condition]) <= self.leeway(condition))


def _run(term: FormulaTerm, arguments: list[Any]) -> Any:
    """None where the run would fail, or leave the finite reals."""
    try:
        value = term.compute(*arguments)
    except (Failure, LimitExceeded):
        return None
    return None if type(value) is float and not isfinite(value) else value


def _exactly(term: FormulaTerm, value: float, operands: Iterable[Any]) -> Decimal:
    if term.ordinary and term.operator in _EXACTLY:
        precise = _EXACTLY[term.operator](*operands)
        if precise.is_finite() and precise.adjusted() < 400:
            return precise
    return decimal(value)
