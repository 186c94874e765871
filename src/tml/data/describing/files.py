"""A description of each table or document in a file of any format."""

import os
from collections.abc import Container
from itertools import chain

from tml.core.shapes import ANY, Shape
from tml.data.describing.description import Description
from tml.data.describing.grids import describe_grid, has_header
from tml.data.describing.nested import Nested, NoType
from tml.data.reading.decoding import Text, decoded, is_json
from tml.data.reading.delimited import delimited_grid
from tml.data.reading.grid import ANY_ROW, Grid
from tml.data.reading.json_input import raw_json
from tml.data.reading.source import WORKBOOKS, DataFile, opened
from tml.errors import Error

_ANY_LIST = Shape("list", ANY)
_LARGE = 5_000_000  # bytes


def describe_file(source: os.PathLike[str], reserved: Container[str]) -> list[Description]:
    """One, or for a workbook one for each visible sheet in use. No label is a `reserved` word."""
    with opened(source) as file:
        if file.format in WORKBOOKS:
            return _sheets(file, reserved)
        if file.format == "parquet":
            return [_parquet(file, reserved)]
        text = decoded(file)
        with text.stream:
            if is_json(file, text, _ANY_LIST):
                return [_json(file, text, reserved)]
            return [_delimited(file, text, reserved)]


def _tuple_for(grid: Grid) -> Shape:
    labels = map(str, range(1, len(grid.columns) + 1))
    return Shape("record", fields=dict.fromkeys(labels, ANY)) if len(grid.columns) > 1 else ANY


def _delimited(file: DataFile, text: Text, reserved: Container[str]) -> Description:
    start = text.stream.tell()
    grid = delimited_grid(file, text, ANY_ROW, raw=True)
    assert grid.header
    cells = chain(grid.header.cells, *[column.distinct for column in grid.columns.values()])
    if text.doubt and not all(map(str.isascii, cells)):
        raise text.doubt
    if not has_header(grid):
        text.stream.seek(start)
        delimiter = grid.origin.delimiter
        grid = delimited_grid(file, text, _tuple_for(grid), raw=True)
        if grid.origin.delimiter != delimiter and len(grid.columns) > 1:
            stated = "\\t" if delimiter == "\t" else delimiter
            raise Error(
                f"{file.name} has no header, and its rows can be split in two ways",
                hint=f"Add a header, or a first line such as sep={stated}",
            )
    found = describe_grid(grid, reserved)
    # The readers have now split every row and tried every cell, and a trial would double the wait.
    return found._replace(needs_trial=file.size < _LARGE or "totals" in found.options)


def _sheets(file: DataFile, reserved: Container[str]) -> list[Description]:
    from tml.data.reading.workbook import raw_sheet, whole_sheets

    found = []
    for name, grid in whole_sheets(file):
        sheet = file if name is None else file._replace(options=file.options | {"sheet": name})
        grid.file = sheet
        whole = grid if has_header(grid) else raw_sheet(sheet, _tuple_for(grid))
        found.append(describe_grid(whole, reserved))
    if not found:
        raise Error(f"{file.spelled} is empty")
    return found


def _json(file: DataFile, text: Text, reserved: Container[str]) -> Description:
    document, _ = raw_json(file, text, _ANY_LIST)
    if file.format == "jsonl" and len(document) == 1 and type(document[0]) is list:
        [items] = document
        if items and all(type(item) is dict for item in items):  # an array, under the wrong name
            document = items
    try:
        return Description(Nested(file.options, reserved).type_of([document]), file.options)
    except NoType as reason:
        raise Error(f"no type can hold {file.name}: {reason}") from None


def _parquet(file: DataFile, reserved: Container[str]) -> Description:
    from tml.data.reading.parquet import parquet_frame

    frame, _ = parquet_frame(file)
    shown = frame.choices[-1] if frame.choices else range(len(frame.names))  # no unnamed index
    keys = [frame.names[position] for position in shown]
    row = Nested(file.options, reserved).record(keys, lambda at: frame.column(shown[at]))
    return Description(row.within("list"), file.options)
