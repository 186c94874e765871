"""The linear equations among the formulas.

Their unknowns are the hidden cells and the terms that are not linear. A term that several others
use is an unknown too, with an equation of its own, so that nothing is written out twice.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from tml.audit.inference.graph import CONSTANT, CONVERT, FormulaGraph, FormulaTerm
from tml.audit.inference.knowledge import Knowledge
from tml.linear.decimals import decimal
from tml.linear.elimination import Equation
from tml.linear.facts import Estimate

_SIGNS = {"+": (1, 1), "-": (1, -1), "~": (-1,), "real": (1,), CONVERT: (1,)}


def is_linear(term: FormulaTerm, knowledge: Knowledge) -> bool:
    """Whether it is a linear equation, or a linear term, given what is known."""
    if not term.ordinary:
        return False
    if term.operator == "*":
        return any(map(knowledge.knows, term.arguments))
    if term.operator == "/":
        return knowledge.knows(term.arguments[1]) or knowledge.knows(term)
    return term.operator in _SIGNS


class Equations:
    """Those among integers alone if `exact`, and otherwise all."""

    def __init__(
        self, graph: FormulaGraph, terms: list[FormulaTerm], knowledge: Knowledge, exact: bool
    ) -> None:
        """`terms` are those that are unknown, or have an unknown argument."""
        self.graph = graph
        self.terms = terms
        self.knowledge = knowledge
        self.exact = exact
        self.number: Callable[[Any], Any] = int if exact else decimal
        self.linear = {term for term in terms if is_linear(term, knowledge)}
        uses = Counter([argument for term in terms for argument in term.arguments])
        self.inlined = {
            argument
            for term in self.linear
            if term.operator != "real"  # a whole number can be rounded, so it is worth learning
            for argument in term.arguments
            if uses[argument] == 1 and argument in self.linear and argument not in knowledge.known
        }

    def __iter__(self) -> Iterator[Equation]:
        knowledge = self.knowledge
        for term in self.terms:
            if term in self.inlined or (self.exact and type(term.value) is not int):
                continue
            if term in self.linear:
                yield self._defining(term)
            elif term.operator == "mod" and term.ordinary and knowledge.knows(term.arguments[1]):
                yield from self._dividing(term)
            elif term.operator == "/" and term.ordinary and term in knowledge.rough:
                yield self._sharing(term)
            if term in knowledge.rounded and term not in knowledge.known:
                equation = self._sum(Equation(self.exact, rough=True), [(1, term)])
                self._constant(equation, -1, knowledge.rounded[term])
                yield equation

    def _defining(self, term: FormulaTerm) -> Equation:
        equation = Equation(self.exact)
        if term.operator == "/" and not self.knowledge.knows(term.arguments[1]):
            dividend, divisor = term.arguments
            ratio = self._factor(equation, term, divisor.value)
            return self._sum(equation, [(1, dividend), (-ratio, divisor)])
        return self._sum(equation, [(-1, term), *self._summands(equation, 1, term)])

    def _sharing(self, ratio: FormulaTerm) -> Equation:
        """For a ratio that is known roughly, such as a rounded percentage; to first order."""
        dividend, divisor = ratio.arguments
        value, blur, fact = self.knowledge.rough[ratio]
        equation = Equation(self.exact, rough=True)
        equation.total = (decimal(value) - decimal(ratio.value)) * decimal(divisor.value)
        equation.rests_on(None, fact, blur * abs(float(divisor.value)))
        return self._sum(equation, [(1, dividend), (-decimal(ratio.value), divisor)])

    def _dividing(self, remainder: FormulaTerm) -> Iterator[Equation]:
        if quotient := self.graph.made.get(("div", remainder.arguments)):
            equation = Equation(self.exact)
            whole, divisor = remainder.arguments
            factor = self._factor(equation, divisor, 0)
            yield self._sum(equation, [(-1, whole), (factor, quotient), (1, remainder)])

    def _sum(self, equation: Equation, waiting: list[tuple[Any, FormulaTerm]]) -> Equation:
        known = self.knowledge.known
        while waiting:
            weight, term = waiting.pop()
            if term in self.inlined:
                waiting += self._summands(equation, weight, term)
            elif term.operator is CONSTANT:
                equation.total -= weight * self.number(term.value)
            elif term in known:
                self._constant(equation, weight, known[term])
            else:
                equation.add(term, weight)
        return equation

    def _constant(self, equation: Equation, weight: Any, estimate: Estimate) -> None:
        equation.total -= weight * self.number(estimate.value)
        equation.rests_on(-weight, estimate.fact, estimate.blur)

    def _summands(
        self, equation: Equation, weight: Any, term: FormulaTerm
    ) -> list[tuple[Any, FormulaTerm]]:
        arguments = term.arguments
        if term.operator == "+":
            return [(weight, arguments[0]), (weight, arguments[1])]
        if term.operator in _SIGNS:
            signs = zip(_SIGNS[term.operator], arguments, strict=True)
            return [(sign * weight, argument) for sign, argument in signs]
        other, factor = arguments if self.knowledge.knows(arguments[1]) else arguments[::-1]
        if term.operator == "/":
            return [(weight / self._factor(equation, factor, 0), other)]
        return [(weight * self._factor(equation, factor, 0), other)]

    def _factor(self, equation: Equation, factor: FormulaTerm, multiplied: Any) -> Any:
        """A known term as a coefficient: its true value, so that what should cancel does."""
        if factor.operator is not CONSTANT:
            _, blur, fact = self.knowledge.known[factor]
            equation.rests_on(None, fact, blur * abs(float(multiplied)))
        return self.number(factor.value)
