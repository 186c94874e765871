"""The sums that a slice file opens: writing them, and checking them against its commitments."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import lt

from tml.core.opaque import (
    CELL_DIGITS,
    SUM_PLACES,
    WEIGHT_DIGITS,
    OpaqueNumber,
    OpenedSum,
    number_text,
)
from tml.errors import Refused
from tml.slicefile.seals import pedersen
from tml.slicefile.seals.hash_tree import POINT, Opening, Term, WrittenSum

_NUMBER = re.compile(r"(-?(?:0|[1-9][0-9]*))(?:\.([0-9]+))?")
_LONGEST_NUMBER = 200  # characters: past the bounds, and still quick to convert

Cells = dict[str, list[OpaqueNumber]]  # by input, in pre-order


def written_sums(
    sums: Sequence[OpenedSum], cells: Cells, blinding: Callable[[OpenedSum], int]
) -> list[WrittenSum]:
    places = {cell: (name, at) for name, own in cells.items() for at, cell in enumerate(own)}
    written = []
    for one in sums:
        texts: dict[tuple[int, int], str] = {}
        terms: dict[tuple[str, str], list[int]] = {}
        for cell, weight in one.weights.items():
            if (times := texts.get((weight, cell.places))) is None:
                times = texts[weight, cell.places] = number_text(one.multiple(cell))
            name, at = places[cell]
            terms.setdefault((name, times), []).append(at)
        listed = [Term(name, times, sorted(own)) for (name, times), own in terms.items()]
        mask = blinding(one) % pedersen.ORDER
        written.append(WrittenSum(number_text(one.value), mask.to_bytes(32), listed))
    return written


def checked_sums(
    written: Sequence[WrittenSum], cells: Cells, openings: dict[str, Opening]
) -> tuple[list[OpenedSum], dict[Fraction, int]]:
    """The sums, if each is true of the commitments; and by its probe, each one's blinding."""
    points: dict[OpaqueNumber, pedersen.Point] = {}
    for name, opening in openings.items():
        data = opening.commitments
        found = pedersen.parsed([data[at : at + POINT] for at in range(0, len(data), POINT)])
        if found is None:
            raise Refused(f"a commitment for {name} is not a point of the curve")
        points |= dict(zip(cells[name], found, strict=True))
    assert len(points) == sum(map(len, cells.values())), "each cell is an object of its own"
    sums, blindings = [], {}
    for count, claim in enumerate(written, 1):
        try:
            one = _read(claim, cells)
            by_weight: dict[int, list[pedersen.Point]] = {}
            for cell, weight in one.weights.items():
                by_weight.setdefault(weight, []).append(points[cell])
            blinding = int.from_bytes(claim.blinding)
            if blinding >= pedersen.ORDER or not pedersen.opens(by_weight, one.total, blinding):
                raise Refused("is not what its sealed cells come to")
            if (probe := one.probe) in blindings:
                raise Refused("repeats an earlier one")
        except Refused as refusal:
            raise Refused(f"its sum {count} {refusal.message}") from None
        sums.append(one)
        blindings[probe] = blinding
    return sums, blindings


def _read(claim: WrittenSum, cells: Cells) -> OpenedSum:
    total, places = _number(claim.total)
    if places > SUM_PLACES or abs(total) >= 10 ** (CELL_DIGITS + WEIGHT_DIGITS):
        raise Refused("has a total that is too long for any sum of summable cells")
    weights: dict[OpaqueNumber, int] = {}
    listed = needed = 0
    for name, text, positions in claim.terms:
        times, own_places = _number(text)
        if not times or (own_places and times % 10 == 0):
            raise Refused(f"has the multiplier {text}, which is zero or has a needless zero")
        own = cells.get(name, [])
        is_rising = all(map(lt, [-1, *positions], [*positions, len(own)]))
        if not positions or not is_rising:
            raise Refused("does not list cells that the file has, in order")
        chosen = [own[at] for at in positions]
        spare = {cell.places: places - own_places - cell.places for cell in chosen}
        needed = max(needed, own_places + max(spare))
        if needed > places:
            break
        scaled = {cell_places: times * 10**more for cell_places, more in spare.items()}
        weights |= {cell: scaled[cell.places] for cell in chosen}
        listed += len(chosen)
    if needed != places:
        raise Refused("has a total with other places than its terms")
    if not weights or listed > len(weights):
        raise Refused("has no cell, or has one twice")
    if sum(map(abs, weights.values())) >= 10**WEIGHT_DIGITS:
        raise Refused("has multipliers that are too long")
    return OpenedSum(weights, total, places)


def _number(text: str) -> tuple[int, int]:
    """Its units and its places."""
    found = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if found is None or (text[0] == "-" and not text.strip("-0.")):
        raise Refused("has a number that is too long, or is not written as a decimal")
    return int(found[1] + (found[2] or "")), len(found[2] or "")
