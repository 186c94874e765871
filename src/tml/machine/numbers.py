"""Loops over long arrays of positions and line numbers, which make no object for each."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

if not cython.compiled:
    from tml.machine.native import cells_of, resize


def zeros(count: int) -> array[int]:
    """In large pages, if it is long."""
    found = array("i", [0])
    resize(found, count)
    cells = cells_of(found)
    for at in range(count):
        cells[at] = 0
    return found


def flagged(numbers: Sequence[int], flags: bytearray, wanted: int) -> array[int]:
    """Those of `numbers` whose flag is `wanted`."""
    found = array("i", [0]) * flags.count(wanted)
    cells = cells_of(found)
    count = 0
    is_identity = type(numbers) is range and numbers == range(len(flags))
    for at in range(len(flags)):
        if flags[at] == wanted:
            if is_identity:
                cells[count] = at
            else:
                cells[count] = numbers[at]
            count += 1
    return found


def looked_up(lines: Sequence[int], positions: Sequence[int]) -> array[int]:
    """The one of `lines` at each position."""
    found = array("i", positions)
    cells = cells_of(found)
    if type(lines) is not array or lines.itemsize != found.itemsize:
        return array("i", map(lines.__getitem__, found))
    known = cells_of(lines)
    size = len(lines)
    for at in range(len(found)):
        if not 0 <= cells[at] < size:
            raise IndexError(cells[at])
        cells[at] = known[cells[at]]
    return found


def run_end(numbers: array[int], start: int, direction: int) -> int:
    """The last position, going from `start`, up to which each number is next to the one before."""
    cells = cells_of(numbers)
    size = len(numbers)
    while 0 <= start + direction < size and -1 <= cells[start + direction] - cells[start] <= 1:
        start += direction
    return start
