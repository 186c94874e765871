"""Judges the cells that a slice sums unseen. All that it shows of them is its opened sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from tml.audit.inference.cells import HiddenCell
from tml.core.opaque import OpaqueNumber, OpenedSum, of_units
from tml.linear.facts import Fact, figures_behind, following
from tml.machine.values import Value
from tml.provenance.sums.giveaways import given_away


def sum_name(position: int | str) -> str:
    """As `Run.sums` and `verify --json` list it."""
    return f"sums[{position}]"


def fixed_by_sums(
    cells: Iterable[HiddenCell], sums: Sequence[OpenedSum]
) -> Iterator[tuple[HiddenCell, Value, Fact]]:
    """Any other opaque cell can change, with others, and leave every sum as it is."""
    found = given_away(sums, {})
    for cell in cells:
        if type(cell.value) is OpaqueNumber and (fixed := found.get(cell.value)):
            units = int(fixed.value * 10**cell.value.places)
            value = (
                units if type(cell.value.constant) is int else of_units(units, cell.value.places)
            )
            figures = [Fact(figure=sum_name(at)) for at in figures_behind(fixed.fact, ())]
            yield cell, value, following(figures)
