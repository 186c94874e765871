"""A list of records as an aligned table of plain text."""

from collections.abc import Callable
from typing import Any

from tml.core.language import Notation
from tml.core.shapes import Shape
from tml.data.columns import column_of, plain_text, present
from tml.data.printed_size import check_printable
from tml.limits import exceeded, limit
from tml.machine.values import CONS, HOLE, Node, Value, list_items
from tml.text import printable, width

_WIDEST = 200  # a longer cell overflows its column instead of widening every row


def table_text(value: Value, shape: Shape, notation: Notation) -> str | None:
    """The table, with no final line break, or None if `value` is not a list of records."""
    if shape.kind != "list" or not shape.item.has_headers or value is HOLE:
        return None
    rows, whole = list_items(value)
    room = limit("print")
    columns = []
    for label, field in shape.item.fields.items():
        cells = column_of(rows, shape.item, label)
        if field.kind == "option" and field.item.kind != "option":
            cells = present(cells)
        is_number = field.required.is_number
        columns.append(aligned(label, cells, lambda c: _cell_text(c, notation), is_number, room))
        room -= sum(map(len, columns[-1]))
    lines = side_by_side(columns)
    return "\n".join(lines if whole else [*lines, "(any further rows are hidden)"])


def lines_text(value: Node) -> str | None:
    """A list of strings, one to a line. None for any other value."""
    lines, whole = list_items(value)
    if value.tag is not CONS or not all(line is HOLE or type(line) is str for line in lines):
        return None
    check_printable(value)
    shown = ["_" if s is HOLE else "\t".join(map(printable, s.split("\t"))) for s in lines]
    return "\n".join(shown if whole else [*shown, "(any further lines are hidden)"])


def side_by_side(columns: list[list[str]]) -> list[str]:
    return [line.rstrip(" ") for line in map("  ".join, zip(*columns, strict=True))]


def aligned(
    label: str, cells: list[Any], text_of: Callable[[Any], str], is_number: bool, room: int
) -> list[str]:
    """A column's header, rule and cells, all of one width, and within `room` characters."""
    # Cells read from a file are mostly the same few objects.
    distinct = dict(zip(map(id, cells), cells, strict=True))
    check_printable(list(distinct.values()))
    texts = [printable(label), *map(text_of, distinct.values())]
    widths = list(map(width, texts))
    widest = min(max(widths), _WIDEST)
    pad = str.rjust if is_number else str.ljust
    header, *padded = [
        pad(text, widest + len(text) - taken) for text, taken in zip(texts, widths, strict=True)
    ]
    by_identity = dict(zip(distinct, padded, strict=True))
    column = [header, "-" * widest, *map(by_identity.__getitem__, map(id, cells))]
    if sum(map(len, column)) > room:
        raise exceeded("print")
    return column


def _cell_text(cell: Value, notation: Notation) -> str:
    if isinstance(cell, str):
        return printable(cell)
    return notation.text(cell) if type(cell) is Node else plain_text(cell)
