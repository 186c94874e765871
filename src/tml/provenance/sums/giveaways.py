"""The hidden cells that follow from opened sums, alone or together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import gcd, log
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
        has_lines = all(inputs.lines(each, columns[each][:1]) for each in group)
        lines = inputs.lines(column, steps) if has_lines else ()
        for at, step in enumerate(steps if len(group) > 1 else ()):
            # A header may be a row to one input alone, so rows go by their lines.
            place = (lines[at], *parts.positions(step)[1:]) if lines else (*parts.positions(step),)
            twins[cells[step]] = firsts.setdefault((group, place), cells[step])
    return twins


def spelt_out(one: OpenedSum, largest: int) -> list[OpaqueNumber]:
    """The cells that a reader could read off a sum, knowing that none has over `largest` units.

    Elimination misses these: `1000000 * a + b` has both in plain sight.
    """
    counts = Counter(map(abs, one.weights.values()))
    if len(counts) == 1:
        return []
    room = 2 * max(largest, _LEAST_GUESS)  # how many values each cell could have
    sizes = list(counts)
    weight = sum([size * count for size, count in counts.items()])
    before = list(accumulate(sizes, gcd, initial=0))
    after = list(accumulate(reversed(sizes), gcd, initial=0))[::-1]
    unit = before[-1]
    has_room_for_all = (len(one.weights) - 1) * log(room) < log(weight // unit)
    telling = {
        size
        for at, size in enumerate(sizes)
        if counts[size] == 1
        and (
            has_room_for_all
            or size > room * (weight - size)  # it is the total's leading digits
            or gcd(before[at], after[at + 1]) > room * unit  # or its last ones
        )
    }
    return [cell for cell, own in one.weights.items() if abs(own) in telling]
