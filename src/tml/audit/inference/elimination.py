"""Sparse Gaussian elimination: which unknowns a set of linear equations fixes, and at what.

Equations among integers are solved in fractions. Others are solved in long decimals, where
coefficients that differ by no more than rounding cancel.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from heapq import heapify, heappop, heappush
from random import Random
from typing import Any

from tml import progress
from tml.audit.inference.clock import Clock
from tml.audit.inference.facts import Fact
from tml.audit.inference.graph import Term
from tml.audit.inference.knowledge import Estimate
from tml.audit.inference.reals import decimal

# What is left of a sum, as a fraction of its largest part.
_MAY_BE_ROUNDING = Decimal("1e-11")
_IS_ROUNDING = Decimal("1e-15")


class Equation:
    """The sum of each unknown times its coefficient is `total`. A `rough` one is used last."""

    __slots__ = (
        "blur", "coefficients", "doubtful", "exact", "fact", "largest", "parts", "rough", "total",
    )  # fmt: skip

    def __init__(self, exact: bool, rough: bool = False) -> None:
        self.exact = exact
        self.rough = rough
        self.coefficients: dict[Term, Any] = {}
        self.total: Any = 0
        self.blur = 0.0
        self.parts: list[tuple[Any, Fact]] = []
        self.largest: dict[Term, Any] = {}
        self.doubtful: list[Term] = []  # unknowns that were dropped, but may not have cancelled
        self.fact: Fact

    def add(self, unknown: Term, amount: Any) -> None:
        before = self.coefficients.pop(unknown, 0)
        after = before + amount
        if before and after and not self.exact:
            largest = max(self.largest.get(unknown, 0), abs(before), abs(amount))
            self.largest[unknown] = largest
            if abs(after) <= largest * _MAY_BE_ROUNDING:
                self.doubtful += [unknown] * (abs(after) > largest * _IS_ROUNDING)
                return
        if after:
            self.coefficients[unknown] = after

    def rests_on(self, weight: Any, fact: Fact, blur: float) -> None:
        self.parts.append((weight, fact))
        if blur:
            self.blur = max(self.blur, blur * (1 if weight is None else abs(float(weight))))


class System:
    def __init__(self, equations: list[Equation], exact: bool, clock: Clock) -> None:
        self.exact = exact
        self.redundant: list[Fact] = []
        self.doubtful: set[Term] = set()
        self._pivots: list[tuple[Term, Equation]] = []
        self._places: dict[Term, int] = {}
        self._merged: set[Term] = set()
        self._uses = self._merge_twins(equations)
        equations.sort(key=lambda one: (one.rough, len(one.coefficients), one.blur))
        for done, equation in enumerate(equations):
            progress.tick("solving linear equations", done, len(equations))
            unknowns = list(equation.coefficients)
            if not self._take(equation, clock):
                self.doubtful.update(unknowns)
            self.doubtful.update(equation.doubtful)

    def _merge_twins(self, equations: list[Equation]) -> dict[Term, int]:
        """Of unknowns that only ever occur as their sum, one stays to stand for that sum."""
        columns: dict[Term, list[Any]] = {}
        for number, equation in enumerate(equations):
            for unknown, coefficient in equation.coefficients.items():
                columns.setdefault(unknown, []).extend((number, coefficient))
        firsts: dict[tuple[Any, ...], Term] = {}
        for unknown, column in columns.items():
            first = firsts.setdefault(tuple(column), unknown)
            if first is not unknown:
                self._merged.add(first)
                for number in column[::2]:
                    del equations[number].coefficients[unknown]
        return {unknown: len(column) for column, unknown in firsts.items()}

    def _take(self, equation: Equation, clock: Clock) -> bool:
        """Removes the earlier pivots from `equation` and picks its own, unless time runs out."""
        places, coefficients = self._places, equation.coefficients
        waiting = [places[unknown] for unknown in coefficients if unknown in places]
        heapify(waiting)
        while waiting:
            if not clock.left:
                return False
            pivot, earlier = self._pivots[heappop(waiting)]
            if pivot not in coefficients:
                continue
            factor = -self._ratio(coefficients.pop(pivot), earlier.coefficients[pivot])
            for unknown, coefficient in earlier.coefficients.items():
                if unknown is not pivot:
                    if unknown in places and unknown not in coefficients:
                        heappush(waiting, places[unknown])
                    equation.add(unknown, factor * coefficient)
            equation.total += factor * earlier.total
            equation.rests_on(factor, earlier.fact, earlier.blur)
        equation.fact = Fact(equation.parts)
        if coefficients:
            pivot = min(coefficients, key=self._uses.__getitem__)
            places[pivot] = len(self._pivots)
            self._pivots.append((pivot, equation))
        elif not equation.rough:
            self.redundant.append(equation.fact)
        return True

    def _ratio(self, top: Any, bottom: Any) -> Any:
        if not self.exact:
            return decimal(top) / bottom
        return top // bottom if top % bottom == 0 else Fraction(top, bottom)

    def fixed(self) -> Iterator[tuple[Term, Estimate]]:
        """An unknown is fixed if it stays put when all the free ones move by random amounts."""
        random = Random(0)
        moves = {unknown: random.getrandbits(64) + 2**64 for unknown in self._uses}
        solved: dict[Term, Estimate] = {}  # with each free unknown at zero
        for pivot, equation in reversed(self._pivots):
            own = equation.coefficients.pop(pivot)
            moved, rest = Equation(self.exact), Equation(self.exact)
            rest.total = self._ratio(equation.total, own)
            rest.rests_on(self._ratio(1, own), equation.fact, equation.blur)
            for unknown, coefficient in equation.coefficients.items():
                moved.add(pivot, -coefficient * moves[unknown])
                if known := solved.get(unknown):
                    weight = -self._ratio(coefficient, own)
                    rest.total += weight * known.value
                    rest.rests_on(weight, known.fact, known.blur)
            self.doubtful.update(moved.doubtful)
            moves[pivot] = self._ratio(moved.coefficients.get(pivot, 0), own)
            solved[pivot] = Estimate(rest.total, rest.blur, Fact(rest.parts))
            if not moves[pivot] and pivot not in self._merged:
                yield pivot, solved[pivot]
