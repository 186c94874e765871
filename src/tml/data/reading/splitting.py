"""Takes some columns from lines that have no quotes, and other loops over all of a table's cells.

Compiled, it makes no cell of another column, and seldom makes one that it has made before.
"""

from typing import Any

import cython

if not cython.compiled:
    from tml.machine.tape import Integers

_RECENT = 1 << 15  # a power of 2


def no_recent_cells() -> list[str]:
    """A cache for `split_columns` to use throughout one file."""
    return [""] * _RECENT


def split_columns(
    text: str, delimiter: str, width: int, wanted: list[int], recent: list[str]
) -> list[list[str]] | None:
    """The `wanted` columns, if every line has `width` cells. `text` ends in a line feed."""
    if not all([0 <= position < width for position in wanted]):  # noqa: C419
        raise IndexError(wanted)
    if len(recent) != _RECENT:
        raise ValueError("that is no cache of cells")
    if not cython.compiled:  # Python is too slow to look at each character
        rows = [line.split(delimiter) for line in text.split("\n")[:-1]]
        if any([len(row) != width for row in rows]):  # noqa: C419
            return None
        return [[row[position] for row in rows] for position in wanted]
    starts = Integers(len(text) + 2)
    lines = _find_starts(text, ord(delimiter), starts)
    if starts.size != lines * width:
        return None
    for line in range(1, lines + 1):
        if text[starts.cells[line * width] - 1] != "\n":
            return None
    columns = []
    for position in wanted:
        cells = []
        for line in range(lines):
            at = line * width + position
            cells.append(recent_cell(text, starts.cells[at], starts.cells[at + 1] - 1, recent))
        columns.append(cells)
    return columns


def _find_starts(text: str, delimiter: int, starts: Integers) -> int:
    """Notes where each cell starts, and then the end of the text. Gives the number of lines."""
    cells = starts.cells
    count = lines = at = 0
    for character in text:  # with no branch, as the processor cannot guess where cells end
        at += 1  # noqa: SIM113 - as a C integer
        cells[count + 1] = at
        count += (ord(character) == delimiter) | (character == "\n")
        lines += character == "\n"
    starts.size = count
    return lines


def recent_cell(text: str, start: int, end: int, recent: list[str]) -> str:
    """`text[start:end]`, which is in `recent` afterwards."""
    place = 0
    for at in range(start, end):
        place = (place + ord(text[at])) * 40503
    place = (place ^ place >> 15) & (_RECENT - 1)
    cell = recent[place]
    if len(cell) == end - start:
        at = start
        while at < end and cell[at - start] == text[at]:
            at += 1
        if at == end:
            return cell
    cell = recent[place] = text[start:end]
    return cell


def none_is_blank(cells: list[str]) -> bool:
    for cell in cells:  # noqa: SIM110 - a generator is slow in C
        if not cell or (cell[0].isspace() and cell.isspace()):
            return False
    return True


def add_cells(column: list[Any], distinct: dict[Any, Any], cells: list[Any]) -> None:
    """Adds `cells` to `column`, each as the equal one in `distinct`, which gains any new one."""
    last = shared = None
    for cell in cells:
        if cell is not last:
            last, shared = cell, distinct.setdefault(cell, cell)
        column.append(shared)
