"""Sparse Gaussian elimination: which unknowns a set of linear equations fixes, and at what.

Equations among integers are solved in fractions. Others are solved in long decimals, where
coefficients that differ by no more than rounding cancel; use the context `EXACT_ENOUGH` for those.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from heapq import heapify, heappop, heappush
from random import Random
from typing import Any

from tml import progress
from tml.linear.decimals import decimal
from tml.linear.facts import Estimate, Fact

# What is left of a sum, as a fraction of its largest part.
_MAY_BE_ROUNDING = Decimal("1e-11")


class Equation:
    """The sum of each unknown times its coefficient is `total`. A `rough` one is used last."""

    __slots__ = ("blur", "coefficients", "exact", "fact", "largest", "parts", "rough", "total")

    def __init__(self, exact: bool, rough: bool = False) -> None:
        self.exact = exact
        self.rough = rough
        self.coefficients: dict[Hashable, Any] = {}
        self.total: Any = 0
        self.blur = 0.0
        self.parts: list[tuple[Any, Fact]] = []
        self.largest: dict[Hashable, Any] = {}
        self.fact: Fact

    def add(self, unknown: Hashable, amount: Any) -> None:
        before = self.coefficients.pop(unknown, 0)
        after = before + amount
        if before and after and not self.exact:
            largest = max(self.largest.get(unknown, 0), abs(before), abs(amount))
            self.largest[unknown] = largest
            if abs(after) <= largest * _MAY_BE_ROUNDING:
                return
        if after:
            self.coefficients[unknown] = after

    def rests_on(self, weight: Any, fact: Fact, blur: float) -> None:
        self.parts.append((weight, fact))
        if blur:
            self.blur = max(
                self.blur, blur * (1 if weight is None else abs(float(decimal(weight))))
            )


class System:
    """Solves `equations`, changing them in place. Once not `in_time` it skips the harder ones."""

    def __init__(
        self, equations: list[Equation], exact: bool, in_time: Callable[[], object] = lambda: True
    ) -> None:
        self.exact = exact
        self.redundant: list[Fact] = []
        self._pivots: list[tuple[Hashable, Equation]] = []
        self._places: dict[Hashable, int] = {}
        self.merged: dict[Hashable, list[Hashable]] = {}  # the others that an unknown stands for
        self._uses = self._merge_alike(equations)
        equations.sort(key=lambda one: (one.rough, len(one.coefficients), one.blur))
        for done, equation in enumerate(equations):
            progress.tick("solving linear equations", done, len(equations))
            self._take(equation, in_time)

    def _merge_alike(self, equations: list[Equation]) -> dict[Hashable, int]:
        """Of unknowns that only ever occur as their sum, one stays to stand for that sum."""
        columns: dict[Hashable, list[Any]] = {}
        for number, equation in enumerate(equations):
            for unknown, coefficient in equation.coefficients.items():
                columns.setdefault(unknown, []).extend((number, coefficient))
        firsts: dict[tuple[Any, ...], Hashable] = {}
        for unknown, column in columns.items():
            first = firsts.setdefault(tuple(column), unknown)
            if first is not unknown:
                self.merged.setdefault(first, []).append(unknown)
                for number in column[::2]:
                    del equations[number].coefficients[unknown]
        return {unknown: len(column) for column, unknown in firsts.items()}

    def _take(self, equation: Equation, in_time: Callable[[], object]) -> None:
        """Removes the earlier pivots from `equation` and picks its own, unless time runs out."""
        places, coefficients = self._places, equation.coefficients
        waiting = [places[unknown] for unknown in coefficients if unknown in places]
        heapify(waiting)
        while waiting:
            if not in_time():
                return
            pivot, earlier = self._pivots[heappop(waiting)]
            if pivot not in coefficients:
                continue
            factor = -self._ratio(coefficients.pop(pivot), earlier.coefficients[pivot])
            for unknown, coefficient in earlier.coefficients.items():
                if unknown != pivot:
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

    def _ratio(self, top: Any, bottom: Any) -> Any:
        if not self.exact:
            return decimal(top) / bottom
        return top // bottom if top % bottom == 0 else Fraction(top, bottom)

    def _settled(self, changes: dict[Hashable, Any]) -> dict[Hashable, Any]:
        """Given changes in the free unknowns, sets those in the others that keep every total."""
        for pivot, equation in reversed(self._pivots):
            moved = Equation(self.exact)
            for unknown, coefficient in equation.coefficients.items():
                if unknown != pivot:
                    moved.add(pivot, -coefficient * changes[unknown])
            own = equation.coefficients[pivot]
            changes[pivot] = self._ratio(moved.coefficients.get(pivot, 0), own)
        return changes

    def unseen_change(self, random: Random) -> dict[Hashable, Any]:
        """Small amounts that can be added to the unknowns with no effect on any equation."""
        changes = self._settled({unknown: random.choice([-2, -1, 1, 2]) for unknown in self._uses})
        for first, others in self.merged.items():
            for other in others:
                changes[other] = random.choice([-1, 1])
                changes[first] -= changes[other]
        return changes

    def fixed(self) -> Iterator[tuple[Any, Estimate]]:
        """An unknown is fixed if it stays put when all the free ones move by random amounts."""
        random = Random(0)
        changes = self._settled({unknown: random.getrandbits(64) + 2**64 for unknown in self._uses})
        solved: dict[Hashable, Estimate] = {}  # with each free unknown at zero
        for pivot, equation in reversed(self._pivots):
            own, rest = equation.coefficients[pivot], Equation(self.exact)
            rest.total = self._ratio(equation.total, own)
            rest.rests_on(self._ratio(1, own), equation.fact, equation.blur)
            for unknown, coefficient in equation.coefficients.items():
                if known := solved.get(unknown):
                    weight = -self._ratio(coefficient, own)
                    rest.total += weight * known.value
                    rest.rests_on(weight, known.fact, known.blur)
            solved[pivot] = Estimate(rest.total, rest.blur, Fact(rest.parts))
            if not changes[pivot] and pivot not in self.merged:
                yield pivot, solved[pivot]
