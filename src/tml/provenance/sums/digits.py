"""The hidden cells that could be read off the digits of opened sums.

Elimination alone misses these, as it does not know that cells are whole numbers of a modest size:
`1000000 * a + b` has both in plain sight. The rules here are rules of thumb, and can miss a cell.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import gcd, lcm, log
from typing import Any

from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.linear.elimination import Equation, System
from tml.linear.facts import Fact

_LEAST_GUESS = 1000  # units: no reader is taken to know that the cells are smaller than this

_Rooms = Mapping[Any, int]  # how many values each unknown might have
_BySize = dict[int, list[Any]]  # an equation's unknowns, by the sizes of their weights, ascending


def read_off(
    sums: Sequence[OpenedSum],
    twins: Mapping[OpaqueNumber, OpaqueNumber],
    largest: Mapping[OpaqueNumber, int],
) -> dict[Any, Fact]:
    """Some such cells, if there are any, for a reader who knows the `largest` units in each column.

    Their facts' figures are the sums' positions, as text.
    """
    rooms: dict[Hashable, int] = {c: 2 * max(most, _LEAST_GUESS) for c, most in largest.items()}
    equations = []
    for position, one in enumerate(sums):
        fact, weights = Fact(figure=str(position)), _merged(one, twins)
        for part in _parts(_by_size(weights), rooms):
            if cells := _pinned(part, rooms):
                return dict.fromkeys(cells, fact)
            equation = Equation(exact=True)
            equation.coefficients = {c: weights[c] for alike in part.values() for c in alike}
            equation.rests_on(1, fact, 0)
            equations.append(equation)
    if len(equations) < 2:
        return {}
    system = System(equations, exact=True)
    if found := {cell: estimate.fact for cell, estimate in system.fixed()}:
        return found
    for first, others in system.merged.items():
        rooms[first] += sum(map(rooms.__getitem__, others))
    for equation in equations:  # each is now rid of some unknowns, by way of the others
        for part in _parts(_by_size(equation.coefficients), rooms):
            if cells := [cell for cell in _pinned(part, rooms) if cell not in system.merged]:
                return dict.fromkeys(cells, equation.fact)
    return {}


def _merged(one: OpenedSum, twins: Mapping[OpaqueNumber, OpaqueNumber]) -> Mapping[Any, Any]:
    if not twins:
        return one.weights
    merged = Equation(exact=True)
    for cell, weight in one.weights.items():
        first = twins.get(cell, cell)
        more = cell.places - first.places
        merged.add(first, weight * Fraction(10) ** more if more else weight)
    return merged.coefficients


def _by_size(weights: Mapping[Any, Any]) -> _BySize:
    """Scaled so that every size is whole."""
    found: dict[Any, list[Any]] = {}
    for unknown, weight in weights.items():
        found.setdefault(abs(weight), []).append(unknown)
    scale = lcm(*[size.denominator for size in found])
    return {int(size * scale): found[size] for size in sorted(found)}


def _parts(unknowns: _BySize, rooms: _Rooms) -> Iterator[_BySize]:
    """Cuts a sum wherever all its smaller terms fit below the least step of the larger ones."""
    steps = list(accumulate(reversed(unknowns), gcd, initial=0))[-2::-1]
    part: _BySize = {}
    spread = 0
    for (size, alike), step in zip(unknowns.items(), steps, strict=True):
        part[size] = alike
        spread += size * sum(map(rooms.__getitem__, alike))
        if not step or step > spread:
            yield part
            part, spread = {}, 0


def _pinned(unknowns: _BySize, rooms: _Rooms) -> list[Any]:
    """Those that one sum leaves no choice in. Two with one weight can always trade a unit."""
    sizes = list(unknowns)
    own_rooms = [sum(map(rooms.__getitem__, alike)) for alike in unknowns.values()]
    spread = sum([size * room for size, room in zip(sizes, own_rooms, strict=True)])
    before = list(accumulate(sizes, gcd, initial=0))
    after = list(accumulate(reversed(sizes), gcd, initial=0))[::-1]
    has_room_for_all = sum(map(log, own_rooms)) < log(spread // before[-1])
    return [
        unknowns[size][0]
        for at, (size, room) in enumerate(zip(sizes, own_rooms, strict=True))
        if len(unknowns[size]) == 1
        and (
            has_room_for_all
            or size > spread - size * room  # it is the total's leading digits
            or gcd(before[at], after[at + 1]) > room * before[-1]  # or its last ones
        )
    ]
