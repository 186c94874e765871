"""Takes some columns from lines that have no quotes. Compiled, it makes no other cell."""

import cython

if not cython.compiled:
    from tml.machine.tape import Integers


def split_columns(
    text: str, delimiter: str, width: int, wanted: list[int]
) -> list[list[str]] | None:
    """The `wanted` columns, if every line has `width` cells. `text` ends in a line feed."""
    if not all([0 <= position < width for position in wanted]):  # noqa: C419
        raise IndexError(wanted)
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
            cells.append(text[starts.cells[at] : starts.cells[at + 1] - 1])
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
