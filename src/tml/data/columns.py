"""A list of rows taken apart into columns, for tables on a screen or in a file."""

from collections.abc import Callable
from itertools import repeat
from operator import attrgetter
from typing import Any

from tml.core.scalars import scalar_type
from tml.core.shapes import Shape
from tml.machine.values import CONSTRUCTOR, HOLE, NIL, NONE, RECORD, SOME, Node, Value, child

_WORTH_SPLITTING = 16  # rows


def column_of(rows: list[Value], row: Shape, label: str) -> list[Value]:
    """One field of every row. A hidden row's fields are hidden."""
    position = row.labels.index(label)
    return [HOLE if record is HOLE else child(record, position) for record in rows]


def flat_columns(rows: list[Value]) -> list[list[Value]] | None:
    """The fields of many like records, in the tag's order, if each is a scalar or an option of one.

    A table's cells are quicker to convert a column at a time than in a walk over each row.
    """
    if len(rows) < _WORTH_SPLITTING or set(map(type, rows)) != {Node}:
        return None
    tag = rows[0].tag
    if tag.kind != RECORD or not tag.size or set(map(attrgetter("tag"), rows)) != {tag}:
        return None
    columns = []
    for position in range(tag.size):
        column = list(map(child, rows, repeat(position)))
        if Node in set(map(type, column)) and not all(map(_is_flat, set(column))):
            return None
        columns.append(column)
    return columns


def _is_flat(cell: Value) -> bool:
    if type(cell) is not Node:
        return True
    if cell.tag is SOME:
        return type(cell.first) is not Node
    return cell.tag.kind == CONSTRUCTOR and not cell.tag.size and cell.tag is not NIL


def converted(column: list[Value], convert: Callable[[Value], Any]) -> list[Any]:
    """`convert` of each cell, called once for each object. Equal cells, as 0.0 and ~0.0, differ."""
    keys = list(map(id, column))
    results = {key: convert(cell) for key, cell in dict(zip(keys, column, strict=True)).items()}
    return list(map(results.__getitem__, keys))


def present(column: list[Value]) -> list[Value]:
    """A column of options without `SOME`, and with None for `NONE`."""
    return [
        cell if type(cell) is not Node else cell.first if cell.tag is SOME else None
        if cell.tag is NONE else cell
        for cell in column
    ]  # fmt: skip


def plain_text(cell: Value) -> str:
    """A scalar, a hole or None as tables write it."""
    return "" if cell is None else "_" if cell is HOLE else scalar_type(cell).text(cell)
