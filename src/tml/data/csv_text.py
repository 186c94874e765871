"""A result as CSV or TSV that is safe to open in a spreadsheet."""

import re

from tml.core.shapes import Shape
from tml.data.columns import column_of, converted, plain_text, present
from tml.data.json_text import json_text
from tml.data.printed_size import check_printable
from tml.data.python_values import to_python
from tml.errors import Error
from tml.machine.values import HOLE, Node, Value, list_items

# Spreadsheets also take the full-width forms of these signs.
_FORMULA = re.compile(r"[\t\r\n]|[\s\0]*[-=+@－＝＋＠]")
# Every common separator, since the spreadsheet picks one by its own language.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(value: Value, shape: Shape, separator: str) -> str:
    """A row for each item of a list, or one row for any other value. Records get a header."""
    check_printable(value)
    rows, whole = list_items(value) if shape.kind == "list" else ([value], value is not HOLE)
    if not whole:
        raise Error(
            "the number of rows in this result is hidden, which a table cannot say",
            hint="Write it to a .json file instead.",
        )
    row = shape.item if shape.kind == "list" else shape
    columns = [_cells(column_of(rows, row, label), field) for label, field in row.fields.items()]
    columns = columns or [_cells(rows, row)]
    # A reader would skip a row of empty cells.
    blank = separator * (len(columns) - 1)
    missing = separator.join(["NA" if f.kind == "option" else '""' for f in row.fields.values()])
    missing = missing or ("NA" if row.kind == "option" else '""')
    lines = [separator.join(map(text_cell, row.fields))] if row.has_headers else []
    lines += [
        missing if line == blank else line
        for line in map(separator.join, zip(*columns, strict=True))
    ]
    return "\n".join([*lines, ""])


def _cells(column: list[Value], field: Shape) -> list[str]:
    def text(cell: Value) -> str:
        if type(cell) is Node:
            plain = to_python(cell, field.required)
            cell = plain if type(plain) is str else json_text(plain)
        return text_cell(cell) if isinstance(cell, str) else plain_text(cell)

    return converted(present(column), text)


def text_cell(text: str) -> str:
    if _FORMULA.match(text):
        text = "'" + text
    return quoted_cell(text)


def quoted_cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
