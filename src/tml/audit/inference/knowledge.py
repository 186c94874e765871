"""What the reader has worked out so far.

A real comes from rounded figures, so it is an estimate. It counts only as far as it is right.
"""

from __future__ import annotations

from math import inf, isfinite, ulp
from typing import Any, NamedTuple

from tml.audit.inference.facts import Fact
from tml.audit.inference.graph import CELL, CONSTANT, Term
from tml.audit.inference.reals import DETERMINED, SHARP, tidy

_WHOLE_BLUR = 0.06  # an estimate of an integer is rounded only if it is this sharp
_GIVEN = Fact()


class Estimate(NamedTuple):
    """`blur` is how far the rounding of any one figure could have moved `value`."""

    value: Any
    blur: float
    fact: Fact


class Knowledge:
    def __init__(self, terms: list[Term]) -> None:
        self.known: dict[Term, Estimate] = {}
        self.rough: dict[Term, Estimate] = {}  # fixed in exact arithmetic, but blurred by rounding
        self.rounded: dict[Term, Estimate] = {}  # reals of which a rounding or a numeral is known
        self.solved: dict[Term, Estimate] = {}  # cells that the solver showed to be determined
        self.doubtful: set[Term] = set()  # in linear equations that were not solved for certain
        self.redundant: list[Fact] = []
        cells = [t.value for t in terms if t.operator is CELL and type(t.value) is float]
        sizes = sorted(abs(value) for value in cells if value and isfinite(value))
        self._typical = sizes[len(sizes) // 2] if sizes else 1.0

    def knows(self, term: Term) -> bool:
        return term.operator is CONSTANT or term in self.known

    def knows_all(self, terms: tuple[Term, ...]) -> bool:
        for term in terms:  # noqa: SIM110 - this is the innermost loop
            if term.operator is not CONSTANT and term not in self.known:
                return False
        return True

    def of(self, term: Term) -> Estimate:
        return self.known.get(term) or Estimate(term.value, 0.0, _GIVEN)

    def size(self, term: Term) -> float:
        """What errors in a real are measured against. Zero has the size of a typical secret."""
        return float(abs(term.value) or self._typical)

    def publish(self, term: Term, path: str) -> None:
        if term.value is not None and not self.knows(term):
            blur = ulp(term.value) if type(term.value) is float and term.value else 0.0
            self.known[term] = Estimate(term.value, blur, Fact(figure=path))

    def learn(self, term: Term, value: Any, blur: float, fact: Fact) -> None:
        if self.knows(term):
            return
        if type(term.value) is float:
            estimate = Estimate(float(value), blur, fact)
            is_sharp = error(term, estimate) <= SHARP * self.size(term)
            if not is_sharp and term in self.rough:
                estimate = min(self.rough[term], estimate, key=lambda one: error(term, one))
        elif type(term.value) is int:
            is_sharp = blur < _WHOLE_BLUR and 2 * abs(value - term.value) < 1
            estimate = Estimate(term.value, 0.0, fact)
        else:
            is_sharp = value == term.value
            estimate = Estimate(term.value, 0.0, fact)
        (self.known if is_sharp else self.rough)[term] = estimate

    def leaked(self, cell: Term) -> Estimate | None:
        """The value that the reader gets for a cell, if that is close enough to be a leak."""
        if type(cell.value) is not float or not cell.ordinary:
            return self.known.get(cell) or self.solved.get(cell)
        estimate = self.known.get(cell) or self.solved.get(cell) or self.rough.get(cell)
        if estimate is None or error(cell, estimate) > DETERMINED * self.size(cell):
            return None
        return estimate._replace(value=tidy(estimate.value, error(cell, estimate)))


def error(term: Term, estimate: Estimate) -> float:
    """The blur counts too: an estimate may be right by luck, as of 0.0 from `1E20 + 0.0`."""
    off: float = abs(estimate.value - term.value)
    return max(off, estimate.blur) if isfinite(off) and isfinite(estimate.blur) else inf
