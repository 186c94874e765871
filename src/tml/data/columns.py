"""A list of rows taken apart into columns, for tables on a screen or in a file."""

from tml.data.shapes import Shape
from tml.machine.values import HOLE, NONE, SOME, Node, Value, child
from tml.text import integer_text


def column_of(rows: list[Value], row: Shape, label: str) -> list[Value]:
    """One field of every row. A hidden row's fields are hidden."""
    position = row.tag.labels.index(label)
    return [HOLE if record is HOLE else child(record, position) for record in rows]


def present(column: list[Value]) -> list[Value]:
    """A column of options without `SOME`, and with None for `NONE`."""
    return [
        cell if type(cell) is not Node else cell.first if cell.tag is SOME else None
        if cell.tag is NONE else cell
        for cell in column
    ]  # fmt: skip


def plain_text(cell: Value) -> str:
    """A number, boolean, hole or None as tables write it."""
    if type(cell) is int:
        return integer_text(cell)
    if type(cell) is bool:
        return "true" if cell else "false"
    return "" if cell is None else "_" if cell is HOLE else repr(cell)
