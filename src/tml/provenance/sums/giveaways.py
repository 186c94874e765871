"""The hidden cells that follow from opened sums, alone or together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import gcd, log
from operator import mul
from typing import NamedTuple

from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.linear.elimination import Equation, System
from tml.linear.facts import Fact
from tml.machine.parts import Column
from tml.provenance.inputs import NumberedInputs
from tml.provenance.same_file import read_again, sharing_pairs

_LEAST_GUESS = 1000  # units: no reader is taken to know that the cells are smaller than this


class Giveaway(NamedTuple):
    value: Fraction
    fact: Fact  # its figures are the sums' positions, as text


def given_away(
    sums: Sequence[OpenedSum], twins: Mapping[OpaqueNumber, OpaqueNumber]
) -> dict[OpaqueNumber, Giveaway]:
    """A cell in `twins` is the same unknown as the cell that it leads to."""
    equations = []
    for position, one in enumerate(sums):
        equation = Equation(exact=True)
        for cell, weight in one.weights.items():
            equation.add(twins.get(cell, cell), weight * 10**cell.places)
        equation.total = one.total
        equation.rests_on(1, Fact(figure=str(position)), 0)
        equations.append(equation)
    fixed = System(equations, exact=True).fixed()
    return {cell: Giveaway(Fraction(found.value), found.fact) for cell, found in fixed}


def twins_among(
    inputs: NumberedInputs, cells: dict[int, OpaqueNumber]
) -> dict[OpaqueNumber, OpaqueNumber]:
    """Leads each of `cells`, given by step, to the first that is read from the same place."""
    if not sharing_pairs(inputs.input_values):
        return {}
    parts = inputs.parts
    columns: dict[Column, list[int]] = {}
    for step in cells:
        columns.setdefault(parts.columns[step], []).append(step)
    names = {column: column.route()[0] for column in columns}
    alike = {column: {column} for column in columns}
    for column, steps in columns.items():
        again = inputs.marks_of(read_again(inputs, [(parts.values[s], s) for s in steps]))
        for other in columns:
            if names[other] != names[column] and any(map(again.__getitem__, columns[other])):
                both = alike[column] | alike[other]
                alike |= dict.fromkeys(both, both)
    firsts: dict[Hashable, OpaqueNumber] = {}
    twins = {}
    for column, steps in columns.items():
        group = frozenset(alike[column])
        in_grids = all(
            origin and origin.positions is not None for origin in map(inputs.origin, group)
        )
        lines = inputs.lines(column, steps) if in_grids else ()
        for at, step in enumerate(steps if len(group) > 1 else ()):
            # A header may be a row to one input alone, so a grid's rows go by their lines.
            place = (lines[at], *parts.positions(step)[1:]) if lines else (*parts.positions(step),)
            twins[cells[step]] = firsts.setdefault((group, place), cells[step])
    return twins


def spelt_out(one: OpenedSum, largest: Mapping[OpaqueNumber, int]) -> list[OpaqueNumber]:
    """The cells that could be read off a sum, by one who knows the `largest` units in each column.

    Elimination misses these: `1000000 * a + b` has both in plain sight.
    """
    sizes = list(map(abs, one.weights.values()))
    counts = Counter(sizes)
    if 1 not in counts.values():  # cells with one weight can always trade a unit
        return []
    rooms = [2 * max(largest[cell], _LEAST_GUESS) for cell in one.weights]  # the values of each
    spread = sum(map(mul, sizes, rooms))
    before = list(accumulate(sizes, gcd, initial=0))
    after = list(accumulate(reversed(sizes), gcd, initial=0))[::-1]
    has_room_for_all = sum(map(log, rooms)) < log(spread // before[-1])
    return [
        cell
        for at, (cell, size, room) in enumerate(zip(one.weights, sizes, rooms, strict=True))
        if counts[size] == 1
        and (
            has_room_for_all
            or size > spread - size * room  # it is the total's leading digits
            or gcd(before[at], after[at + 1]) > room * before[-1]  # or its last ones
        )
    ]
