"""Columns of raw cells as an aligned table, or as CSV that is safe to open in a spreadsheet."""

import re
from itertools import filterfalse
from typing import Any

from tml.data.columns import converted, plain_text
from tml.data.csv_text import quoted_cell, text_cell
from tml.data.json_text import json_text
from tml.data.reading.amounts import amount_of
from tml.data.reading.numbers import COMMA, POINT, plain_number
from tml.data.tables import aligned, side_by_side
from tml.limits import exceeded, limit
from tml.text import integer_text, printable

_AS_IT_IS = re.compile(r'-[0-9]+(?:\.[0-9]+)?|\w[^",;\t\r\n]*|')  # most cells
_SAMPLE = 200  # cells that decide a column's alignment


def raw_table_lines(headers: list[str], columns: list[list[Any]]) -> list[str]:
    """The header, a rule, and a line for each row."""
    room = limit("print")
    padded = []
    for header, column in zip(headers, columns, strict=True):
        texts = _texts(column)
        filled = [text for text in texts[:_SAMPLE] if text not in ("", "_", "NA")]
        is_number = bool(filled) and all(map(_is_amount, filled))
        padded.append(aligned(header, texts, printable, is_number, room))
        room -= sum(map(len, padded[-1]))
    return side_by_side(padded)


def raw_csv_text(headers: list[str], columns: list[list[Any]], separator: str) -> str:
    room = limit("print")
    written = []
    for header, column in zip(headers, columns, strict=True):
        written.append([_csv_cell(header), *_csv_cells(_texts(column))])
        room -= sum(map(len, written[-1]))
        if room < 0:
            raise exceeded("print")
    return "\n".join([*map(separator.join, zip(*written, strict=True)), ""])


def _texts(column: list[Any]) -> list[str]:
    kinds = set(map(type, column))
    if kinds == {int}:
        return list(map(integer_text, column))
    return column if kinds == {str} else converted(column, _text)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return str(cell)
    return json_text(cell) if isinstance(cell, dict | list) else plain_text(cell)


def _csv_cells(texts: list[str]) -> list[str]:
    changed = {text: _csv_cell(text) for text in set(filterfalse(_AS_IT_IS.fullmatch, texts))}
    return list(map(changed.get, texts, texts)) if changed else texts


def _csv_cell(text: str) -> str:
    """A signed amount starts like a formula, but a spreadsheet can only take it for a number."""
    return (
        quoted_cell(text) if text.startswith(("-", "+")) and _is_amount(text) else text_cell(text)
    )


def _is_amount(text: str) -> bool:
    number = amount_of(text).number
    return any(plain_number(number, mark) for mark in (POINT, COMMA))
