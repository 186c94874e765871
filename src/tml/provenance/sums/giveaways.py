"""The hidden cells that follow from opened sums, alone or together."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.errors import Refused
from tml.linear.elimination import Equation, System
from tml.linear.facts import Fact
from tml.machine.parts import ELEMENT, Column
from tml.provenance.inputs import NumberedInputs
from tml.provenance.same_file import read_again, sharing_pairs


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


def rows_given_away(
    sums: Sequence[OpenedSum], row_of: Callable[[OpaqueNumber], Hashable]
) -> list[OpaqueNumber]:
    """A cell of each row whose own sum follows, as a salary plus its bonus may.

    Cells of one row that are always added in the same proportion count as one.
    """
    weights: dict[OpaqueNumber, list[tuple[int, int]]] = {}
    for position, one in enumerate(sums):
        for cell, weight in one.weights.items():
            weights.setdefault(cell, []).append((position, weight))
    firsts: dict[Hashable, OpaqueNumber] = {}
    for cell, own in weights.items():
        scale = gcd(*[weight for _, weight in own]) * (1 if own[0][1] > 0 else -1)
        firsts.setdefault((row_of(cell), *[(at, weight // scale) for at, weight in own]), cell)
    kept = set(firsts.values())
    fewer = [
        one._replace(weights={cell: k for cell, k in one.weights.items() if cell in kept})
        for one in sums
    ]
    return list(given_away(fewer, {}))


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
        _check_lined_up(alike[column])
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


def _check_lined_up(group: set[Column]) -> None:
    """Twins go by their positions, so their columns must pair off."""
    routes = [column.route() for column in group]
    names = sorted({str(route[0]) for route in routes})
    if len(names) < len(routes) or len({route.count(ELEMENT) for route in routes}) > 1:
        raise Refused(
            f"{' and '.join(names)} read the same data in different ways,"
            " so their sums cannot be checked for what they give away",
            hint="Take the hidden cells from one input, or declare the inputs alike.",
        )
