"""Where a table starts, and whether it starts with a header, when no type names its columns."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from tml.data.reading.grid_column import USUAL_FOR_MISSING
from tml.data.reading.row import Row
from tml.data.reading.totals import is_number
from tml.data.reading.trial import options_to_read

_TYPED = ("number", "date", "bool")
_SAMPLE = 20  # rows that a header is compared with


def first_row(readings: Iterable[Sequence[Row]]) -> Row | None:
    """The first row below any titles. Each item of `readings` has the ways to split one line."""
    rows = _split_alike([ways for ways in readings if any(way.filled for way in ways)])
    if not rows:
        return None
    fullest = max([row.filled for row in rows])
    if fullest == 1:
        is_title = len(rows) > 2 and rows[0].line + 1 < rows[1].line == rows[2].line - 1
        return rows[is_title and is_header(rows[1].cells, [row.cells for row in rows[2:]])]
    reach = sorted(map(_reach, rows))[(len(rows) - 1) // 2]
    best = None
    for index, row in enumerate(rows):
        is_lone = row.filled == 1 and (fullest > 2 or row.cells[0].strip())
        if row.filled < fullest and (is_lone or len(row.cells) < reach):
            continue
        if best is None or (row.filled > rows[best].filled and _displaces(rows, index, best)):
            best = index
        if row.filled == fullest:
            break
    return rows[best or 0]


def _reach(row: Row) -> int:
    return max([at for at, cell in enumerate(row.cells, 1) if cell.strip()])


def _displaces(rows: list[Row], later: int, earlier: int) -> bool:
    """Whether a row is a remark above the table, and not a header with some blank cells."""
    cells, below = rows[later].cells, [row.cells for row in rows[later + 1 :]]
    is_apart = rows[later].line - rows[earlier].line > later - earlier
    if is_apart or 2 * rows[earlier].filled < rows[later].filled:
        return is_header(cells, below)
    return _stands_out(cells, below) and "number" not in map(_form, cells)


def _split_alike(lines: list[Sequence[Row]]) -> list[Row]:
    """The lines, split by the delimiter that gives the most of them one width."""
    splits: dict[str, list[Row]] = {}
    for ways in lines:
        for way in ways:
            if way.filled:
                splits.setdefault(way.delimiter, []).append(way)
    if len(splits) < 2:
        return next(iter(splits.values()), [])

    def agreement(delimiter: str) -> tuple[int, bool]:
        widths = Counter([len(row.cells) for row in splits[delimiter] if len(row.cells) > 1])
        return max(widths.values(), default=0), delimiter != ","  # cells often have commas

    best = max(splits, key=agreement)
    rows = splits[best]
    start = next((at for at, row in enumerate(rows) if len(row.cells) > 1), None)
    if start is None:
        return next(iter(splits.values()))
    split = [row for row in rows if len(row.cells) > 1]
    are_numbers = best == "," and all(is_number(best.join(row.cells)) for row in split)
    if start and (are_numbers or 2 * len(split) <= len(rows) - start):
        return splits[min(splits, key=lambda delimiter: agreement(delimiter)[0])]  # one column
    return rows


def is_header(cells: Sequence[str], below: Sequence[Sequence[Any]]) -> bool:
    """Whether `cells` name the columns, and are not just the first of the rows `below`."""
    if _stands_out(cells, below) or list(cells) in map(list, below):
        return True
    numbers = [cell.strip() for cell in cells if _form(cell) == "number"]
    if len(numbers) > 1 and all(re.fullmatch("(19|20)[0-9][0-9]", each) for each in numbers):
        steps = {int(after) - int(before) for before, after in pairwise(numbers)}
        if len(steps) == 1 and steps <= {1, -1, 5, 10}:
            return True  # a column for each year
    for position, cell in enumerate(cells):
        form, others = _form(cell), _column(below, position)
        if form in _TYPED or (form and cell.strip() in others):
            return False
        if "0" in form and others and set(map(_form, others)) == {form}:
            return False  # one of a series, such as A-17
    return True


def _stands_out(cells: Sequence[str], below: Sequence[Sequence[Any]]) -> bool:
    """Whether some cell is of another sort than the numbers, dates or bools under it."""
    for position, cell in enumerate(cells):
        own = _form(cell)
        forms = [form for other in _column(below[:_SAMPLE], position) if (form := _form(other))]
        is_typed = any(2 * forms.count(form) >= len(forms) > 0 for form in _TYPED if form != own)
        if own and own != "number" and is_typed and 4 * forms.count(own) <= len(forms):
            return True
    return False


def _column(rows: Sequence[Sequence[Any]], position: int) -> list[str]:
    return [str(row[position]).strip() for row in rows if position < len(row)]


def _form(cell: str) -> str:
    """One of `_TYPED`, nothing for a gap, or else the text in brackets, with its numbers as 0."""
    text = cell.strip()
    if not text or text.lower() in USUAL_FOR_MISSING or text.lower() == "nan":
        return ""
    if text.lower() in ("true", "false"):
        return "bool"
    if not re.search("[0-9]", text):
        return f"({text})"
    if is_number(text):
        return "number"
    if options_to_read([text], "datetime") is not None:
        return "date"
    return f"({re.sub('[0-9]+', '0', text)})"
