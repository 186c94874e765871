"""What the reader has worked out so far.

A number from rounded figures is an estimate. It counts only as far as it is right.
"""

from __future__ import annotations

from decimal import Decimal
from math import inf, isfinite, ulp
from typing import Any

from tml.audit.inference.graph import CONSTANT, FormulaTerm, is_ordinary
from tml.audit.inference.tolerances import DETERMINED, SHARP, tidy
from tml.core.decimals import QUOTIENT_DIGITS, normal
from tml.linear.decimals import decimal, last_place
from tml.linear.elimination import System
from tml.linear.facts import Estimate, Fact

_WHOLE_BLUR = 0.06  # an estimate of an integer is rounded only if it is this sharp
_GIVEN = Fact()


class Knowledge:
    def __init__(self) -> None:
        self.known: dict[FormulaTerm, Estimate] = {}
        self.rough: dict[
            FormulaTerm, Estimate
        ] = {}  # fixed in exact arithmetic, but blurred by rounding
        self.rounded: dict[
            FormulaTerm, Estimate
        ] = {}  # those with a known rounding, quotient or numeral
        self.solved: dict[
            FormulaTerm, Estimate
        ] = {}  # cells that the solver showed to be determined
        self.date_fields: dict[FormulaTerm, dict[str, Fact]] = {}  # those shown of each date
        self.system: System | None = None  # the linear equations that were solved last
        self.redundant: list[Fact] = []

    def knows(self, term: FormulaTerm) -> bool:
        return term.operator is CONSTANT or term in self.known

    def knows_all(self, terms: tuple[FormulaTerm, ...]) -> bool:
        for term in terms:  # noqa: SIM110 - this is the innermost loop
            if term.operator is not CONSTANT and term not in self.known:
                return False
        return True

    def of(self, term: FormulaTerm) -> Estimate:
        return self.known.get(term) or Estimate(term.value, 0.0, _GIVEN)

    def publish(self, term: FormulaTerm, path: str) -> None:
        if term.value is not None and not self.knows(term):
            self.known[term] = Estimate(term.value, _grain(term.value), Fact(figure=path))

    def learn(self, term: FormulaTerm, value: Any, blur: float, fact: Fact) -> None:
        if self.knows(term):
            return
        estimate = Estimate(term.value, 0.0, fact)
        if type(term.value) is float:
            estimate = Estimate(float(value), blur, fact)
            is_sharp = error(term, estimate) <= SHARP * _size(term)
        elif type(term.value) is int:
            is_sharp = blur < _WHOLE_BLUR and 2 * abs(value - term.value) < 1
            estimate = estimate if is_sharp else Estimate(float(decimal(value)), blur, fact)
        elif _is_decimal(term.value):
            estimate = Estimate(decimal(value), blur, fact)
            off = error(term, estimate)
            is_sharp = off <= SHARP * _size(term)
            if is_sharp and off < _WHOLE_BLUR * float(last_place(term.value)):
                estimate = Estimate(term.value, 0.0, fact)
        else:
            is_sharp = value == term.value
        if is_sharp:
            self.known[term] = estimate
        elif type(term.value) in (int, float) or _is_decimal(term.value):
            earlier = self.rough.get(term, estimate)
            self.rough[term] = min(earlier, estimate, key=lambda one: error(term, one))

    def leaked(self, cell: FormulaTerm) -> Estimate | None:
        """The value that the reader gets for a cell, if that is close enough to be a leak."""
        estimate = self.known.get(cell) or self.solved.get(cell) or self.rough.get(cell)
        if estimate is None or type(estimate.value) not in (float, Decimal) or not cell.ordinary:
            return estimate
        if (off := error(cell, estimate)) > DETERMINED * _size(cell) or off == inf:
            return None
        value = tidy(estimate.value, off)
        if type(cell.value) is Decimal:
            value = cell.value if value == cell.value else normal(value)
        return estimate._replace(value=round(value) if type(cell.value) is int else value)


def _is_decimal(value: Any) -> bool:
    return type(value) is Decimal and is_ordinary(value)


def _grain(figure: Any) -> float:
    """How far rounding may have moved a figure. A short decimal was made by no rounded quotient."""
    if _is_decimal(figure) and len(figure.as_tuple().digits) >= QUOTIENT_DIGITS:
        return float(last_place(figure))
    return ulp(figure) if type(figure) is float and figure else 0.0


def _size(term: FormulaTerm) -> float:
    """What errors in a number are measured against."""
    return float(term.cell.size if term.cell else abs(term.value) or 1.0)


def error(term: FormulaTerm, estimate: Estimate) -> float:
    """The blur counts too: an estimate may be right by luck, as of 0.0 from `1E20 + 0.0`."""
    off = float(abs(decimal(estimate.value) - decimal(term.value)))
    return max(off, estimate.blur) if isfinite(off) and isfinite(estimate.blur) else inf
