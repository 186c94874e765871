"""All of a file's headers and cells as it has them, declared or not.

    with raw_file("staff.csv") as file:
        table = file.table
        first_column = table.cells(0, range(table.height))

A cell of a text table or a sheet is trimmed text. JSON and Parquet give Python data in the JSON
forms, except that a cell which is a real in JSON is a `Numeral`.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from tml.core.shapes import Shape
from tml.data.origin import Origin
from tml.data.raw_objects import RawTable, plain_cells, table_of_objects
from tml.data.reading.decoding import decoded, is_json
from tml.data.reading.grid import ANY_ROW, Grid
from tml.data.reading.python_scalars import Pairs
from tml.data.reading.source import WORKBOOKS, DataFile, opened
from tml.errors import Error

ANY_TABLE = Shape("list", ANY_ROW)


class RawFile(NamedTuple):
    origin: Origin  # its lines are those of the table's rows, totals included
    table: RawTable  # a JSON document that is no list is one row
    document: Callable[[], Any] | None  # the nested data of JSON or Parquet; None for a grid


@contextmanager
def raw_file(source: str | os.PathLike[str], shape: Shape = ANY_TABLE) -> Iterator[RawFile]:
    """With an input's `shape`, finds the sheet, the header and the rows that `load` does."""
    with opened(source) as file:
        if file.format == "parquet":
            yield _parquet(file, shape.item)
        elif file.format in WORKBOOKS:
            from tml.data.reading.workbook import raw_sheet

            yield _from_grid(raw_sheet(file, shape.item), None)
        else:
            yield _text(file, shape)


def _text(file: DataFile, shape: Shape) -> RawFile:
    from tml.data.reading.delimited import delimited_grid
    from tml.data.reading.json_input import raw_json

    text = decoded(file)
    with text.stream:
        if not is_json(file, text, shape):
            return _from_grid(delimited_grid(file, text, shape.item, raw=True), text.doubt)
        document, origin = raw_json(file, text, shape)
    is_list = shape.kind == "list" and type(document) is list
    table = table_of_objects(document if is_list else [document], shape.item)
    return RawFile(origin, table, lambda: document)


def _from_grid(grid: Grid, doubt: Error | None) -> RawFile:
    columns = list(grid.columns.values())

    def trimmed(cells: list[str]) -> list[str]:
        if doubt and not all(map(str.isascii, cells)):
            raise doubt
        return list(map(str.strip, cells))

    def cells(position: int, rows: Sequence[int]) -> list[Any]:
        return trimmed(list(map(columns[position].cells.__getitem__, rows)))

    headers = trimmed(grid.header.cells) if grid.header else list(grid.row.fields) or ["value"]
    # A spare delimiter or a long title leaves columns with nothing in them.
    while not headers[-1] and not any(columns[len(headers) - 1].texts()):
        headers.pop()
    return RawFile(grid.origin, RawTable(headers, len(grid.lines), cells), None)


def _parquet(file: DataFile, row: Shape) -> RawFile:
    from tml.data.reading.parquet import parquet_frame

    frame, origin = parquet_frame(file)
    # The last choice leaves out an unnamed index.
    shown = frame.choices[-1] if frame.choices else range(len(frame.names))
    if not row.has_headers:
        shown = frame.in_order(len(row.fields) or 1) or shown
    headers = [frame.names[position] for position in shown]

    def cells(position: int, rows: Sequence[int]) -> list[Any]:
        return plain_cells(list(map(frame.column(shown[position]).__getitem__, rows)))

    @cache
    def document() -> list[Any]:
        rows = zip(*map(frame.column, shown), strict=True)
        if row.has_headers:
            return [Pairs(zip(headers, each, strict=True)) for each in rows]
        return [each if row.fields else each[0] for each in rows]

    return RawFile(origin, RawTable(headers, len(origin.lines), cells), document)
