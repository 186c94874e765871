"""Numbers that a slice counts without showing them, and the sums of them that it opens.

A hidden cell is a whole number of *units*: 10.50 in a column of two places is 1050.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

NUMBERS = ("int", "decimal")  # the types that can be opaque

# The file format's bounds. They keep a true sum far below the order of the commitments' group.
CELL_PLACES, SUM_PLACES = 30, 70
CELL_DIGITS, WEIGHT_DIGITS = 30, 40  # of a cell's units, and of all the weights in one sum

_PROBE_BYTES = 16
_probes: list[int] = []  # drawn many at a time, and each used once

Route = tuple[str | int, ...]  # to a column: an input's name, then names, and 0 for each `[*]`
Summable = Mapping[Route, int]  # the columns that a seal can sum, each with its places


class OpaqueNumber:
    """A known `constant`, plus known multiples of hidden cells. An input's cell is one too.

    To list the multiples would make a long sum quadratic. Instead each cell draws a random `probe`,
    and any other number has what its multiples of those come to, over `10**places`. Numbers with
    other multiples agree in that with a chance of 2**-128, as no file can know the probes.
    """

    __slots__ = ("constant", "places", "probe", "reach")

    def __init__(self, constant: Any, probe: int, places: int, reach: int = 1) -> None:
        self.constant = constant  # has the number's type, and a decimal's places
        self.probe = probe
        self.places = places
        self.reach = reach  # the sizes of its multiples added up, as if none had cancelled

    def __repr__(self) -> str:
        return "<a number that is summed unseen>"


def opaque_cell(is_int: bool, places: int) -> OpaqueNumber:
    """A cell of a column of ints, or of decimals with that many places."""
    while True:
        try:
            return OpaqueNumber(column_zero(is_int, places), _probes.pop(), places)
        except IndexError:
            data = os.urandom(_PROBE_BYTES * 1024)
            cuts = range(0, len(data), _PROBE_BYTES)
            _probes.extend([1 + int.from_bytes(data[at : at + _PROBE_BYTES]) for at in cuts])


@cache
def column_zero(is_int: bool, places: int) -> Any:
    return 0 if is_int else of_units(0, places)


class OpenedSum(NamedTuple):
    """Each cell's units times its weight come to `total`. Both are over `10**places`."""

    weights: dict[OpaqueNumber, int]
    total: int
    places: int

    def multiple(self, cell: OpaqueNumber) -> Any:
        """What the cell's own value is multiplied by: an int, or a decimal in its fewest places."""
        units, places = fewest_places(self.weights[cell], self.places - cell.places)
        return of_units(units, places) if places else units

    @property
    def value(self) -> Any:
        return of_units(self.total, self.places) if self.places else self.total

    @property
    def probe(self) -> Fraction:
        """That of any opaque number with just these multiples."""
        from fractions import Fraction

        return Fraction(sum([k * cell.probe for cell, k in self.weights.items()]), 10**self.places)


def opened_sum(weights: dict[OpaqueNumber, int], total: int, places: int) -> OpenedSum:
    """The sum with the places that it has on paper: the most of any cell times its multiple."""
    kinds = {(weight, cell.places) for cell, weight in weights.items()}
    needed = max(own + fewest_places(weight, places - own)[1] for weight, own in kinds)
    if (excess := 10 ** (places - needed)) > 1:
        weights = {cell: weight // excess for cell, weight in weights.items()}
    return OpenedSum(weights, total // excess, needed)


def fewest_places(units: int, places: int) -> tuple[int, int]:
    while places and units % 10 == 0:
        units, places = units // 10, places - 1
    return units, places


def is_exact(value: Any) -> bool:
    """Whether it is an int, a boolean or a finite decimal."""
    return isinstance(value, int) or (type(value).__name__ == "Decimal" and value.is_finite())


def as_units(number: Any) -> tuple[int, int]:
    """An int or a decimal, as its units and its places."""
    if isinstance(number, int):
        return number, 0
    places = max(-number.as_tuple().exponent, 0)
    return units_in(number, places), places


def units_in(number: Any, places: int) -> int:
    """In a column with that many places, which are no fewer than its own."""
    top, bottom = number.as_integer_ratio()
    units: int = top * 10**places // bottom
    return units


def number_text(number: Any) -> str:
    return str(number) if type(number) is int else f"{number:f}"


def of_units(units: int, places: int) -> Decimal:
    from decimal import Decimal

    sign, digits, _ = Decimal(units).as_tuple()
    return Decimal((sign, digits, -places))
