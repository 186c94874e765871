"""Why the reader knows something: a record from which its published figures can be listed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from itertools import count
from random import Random
from typing import Any, NamedTuple

from tml.linear.decimals import EXACT_ENOUGH, decimal

_CANCELLED = Decimal("1e-11")
_MOST_SHORTCUTS = 30

_serials = count()


class Fact:
    """A published `figure`, or a weighted sum of earlier facts, in which some may cancel.

    A part with the weight None was used in some other way than in a sum.
    """

    __slots__ = ("figure", "linear", "parts", "serial")

    def __init__(self, parts: Sequence[tuple[Any, Fact]] = (), figure: str | None = None) -> None:
        self.parts = parts
        self.figure = figure
        self.linear: bool = all([weight is not None and part.linear for weight, part in parts])  # noqa: C419
        self.serial = next(_serials)


class Estimate(NamedTuple):
    """`blur` is how far the rounding of any one figure could have moved `value`."""

    value: Any
    blur: float
    fact: Fact


def following(facts: Iterable[Fact]) -> Fact:
    return Fact([(None, fact) for fact in facts])


def figures_behind(fact: Fact, redundant: Sequence[Fact]) -> list[str]:
    """Few figures that give `fact`. Each of `redundant` is a sum of figures that comes to zero.

    Adding one may swap many figures for few, such as subtotals for their total.
    """
    with localcontext(EXACT_ENOUGH):
        weights = _weights(fact)
        for zero in redundant[-_MOST_SHORTCUTS:]:
            if len(weights) > 1 and zero.linear:
                weights = min(weights, _exchanged(weights, _weights(zero)), key=len)
    return [str(figure.figure) for figure in sorted(weights, key=lambda figure: figure.serial)]


def _weights(root: Fact) -> dict[Fact, Decimal]:
    reached = [root]
    shares: dict[Fact, list[Decimal]] = {root: [Decimal(1)]}
    for fact in reached:
        for _, part in fact.parts:
            if part not in shares:
                shares[part] = []
                reached.append(part)
    unlike_any_other = Random(0).random
    weights = {}
    for fact in sorted(reached, key=lambda fact: -fact.serial):
        if total := _total(shares[fact]):
            if fact.figure is not None:
                weights[fact] = total
            for weight, part in fact.parts:
                factor = 1 + unlike_any_other() if weight is None else weight
                shares[part].append(total * decimal(factor))
    return weights


def _total(shares: list[Decimal]) -> Decimal:
    total = sum(shares, Decimal(0))
    return total if shares and abs(total) > _CANCELLED * max(map(abs, shares)) else Decimal(0)


def _exchanged(weights: dict[Fact, Decimal], zero: dict[Fact, Decimal]) -> dict[Fact, Decimal]:
    ratios = {figure: weights[figure] / zero[figure] for figure in zero if figure in weights}
    if not ratios:
        return weights
    [(commonest, _)] = Counter(f"{ratio:.10e}" for ratio in ratios.values()).most_common(1)
    ratio = next(ratio for ratio in ratios.values() if f"{ratio:.10e}" == commonest)
    none = Decimal(0)
    sums = {f: _total([weights.get(f, none), -ratio * zero.get(f, none)]) for f in weights | zero}
    return {figure: weight for figure, weight in sums.items() if weight}
