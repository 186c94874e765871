"""A result as CSV or TSV that is safe to open in a spreadsheet."""

import re
from typing import Any

from tml.core.shapes import Shape
from tml.data.columns import column_of, converted, plain_text, present
from tml.data.dynamic.forms import is_dict, make_tuple
from tml.data.json_text import json_text
from tml.data.printed_size import check_printable
from tml.data.python_values import to_python
from tml.errors import Error
from tml.machine.values import CONS, HOLE, MAPPING, NIL, SET, Node, Value, list_items

# Spreadsheets also take the full-width forms of these signs.
_FORMULA = re.compile(r"[\t\r\n]|[\s\0]*[-=+@－＝＋＠]")
# Every common separator, since the spreadsheet picks one by its own language.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_text(value: Value, shape: Shape, separator: str) -> str:
    """A row for each item of a list, or one row for any other value. Records get a header."""
    check_printable(value)
    if shape.is_dynamic:
        rows, whole = _dynamic_rows(value)
    else:
        rows, whole = list_items(value) if shape.kind == "list" else ([value], value is not HOLE)
    if not whole:
        raise Error(
            "the number of rows in this result is hidden, which a table cannot say",
            hint="Write it to a .json file instead.",
        )
    if shape.is_dynamic:
        return _dynamic_text(value, rows, separator)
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


def _dynamic_rows(value: Value) -> tuple[list[Value], bool]:
    """A dict has a row for each key."""
    if type(value) is not Node:
        return [value], value is not HOLE
    if is_dict(value.tag):
        return list(map(make_tuple, zip(value.tag.labels, value.children(), strict=True))), True
    if value.tag in (CONS, NIL, MAPPING, SET):
        return list_items(value.first if value.tag in (MAPPING, SET) else value)
    return [value], True


def _dynamic_text(value: Value, rows: list[Value], separator: str) -> str:
    from tml.data.dynamic.tables import table_of

    is_keyed = type(value) is Node and (value.tag is MAPPING or is_dict(value.tag))
    table, has_headers = table_of(rows, ("key", "value") if is_keyed else ())
    columns = [table.cells(at, range(table.height)) for at in range(len(table.headers))]

    def text(cell: Any) -> str:
        cell = json_text(cell) if isinstance(cell, list | dict) else cell
        is_number = type(cell) is not str or re.fullmatch(r"-[0-9]+(\.[0-9]+)?", cell)
        return plain_text(cell) if is_number else text_cell(cell)

    lines = [map(text_cell, table.headers)] if rows and (has_headers or is_keyed) else []
    lines += [map(text, cells) for cells in zip(*columns, strict=True)]
    return "".join([(separator.join(line) or '""') + "\n" for line in lines])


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
