"""A list of rows taken apart into columns, for tables on a screen or in a file."""

from collections.abc import Callable
from typing import Any

from tml.core.scalars import scalar_type
from tml.core.shapes import Shape
from tml.machine.values import CONSTRUCTOR, HOLE, NIL, NONE, RECORD, SOME, Node, Value
from tml.machine.walks import all_have_tag, children_at, distinct_objects, nodes_among

_WORTH_SPLITTING = 16  # rows


def column_of(rows: list[Value], row: Shape, label: str) -> list[Value]:
    """One field of every row. A hidden row's fields are hidden."""
    return children_at(rows, row.labels.index(label))


def flat_columns(rows: list[Value], uses: int = 0) -> list[list[Value]] | None:
    """The fields of many like records, in the tag's order, if each is a scalar or an option of one.

    A table's cells are quicker to convert a column at a time than in a walk over each row.
    `uses` is how many rows these stand for, if they are only the distinct ones.
    """
    if not rows or max(len(rows), uses) < _WORTH_SPLITTING or type(rows[0]) is not Node:
        return None
    tag = rows[0].tag
    if tag.kind != RECORD or not tag.size or not all_have_tag(rows, tag):
        return None
    columns = []
    for position in range(tag.size):
        column = children_at(rows, position)
        if not all(map(_is_flat, nodes_among(column))):
            return None
        columns.append(column)
    return columns


def _is_flat(cell: Node) -> bool:
    if cell.tag is SOME:
        return type(cell.first) is not Node
    return cell.tag.kind == CONSTRUCTOR and not cell.tag.size and cell.tag is not NIL


def converted(column: list[Value], convert: Callable[[Value], Any]) -> list[Any]:
    """`convert` of each cell, called once for each object. Equal cells, as 0.0 and ~0.0, differ."""
    cells, positions = distinct_objects(column)
    return list(map(list(map(convert, cells)).__getitem__, positions))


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
