"""The rows that are in a figure, as tables to read or to save."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tml.data.json_text import json_text
from tml.data.raw_objects import distinct_names, plain
from tml.data.raw_text import raw_csv_text, raw_table_lines
from tml.data.reading.cells import loosely
from tml.errors import Error
from tml.provenance.row_tables import RowTable
from tml.text import counted, printable

_FIRST, _LAST = 30, 10  # the rows of a long table that a screen shows


def tables_text(tables: Iterable[RowTable], shorten: bool) -> Iterator[str]:
    """A piece for each table, as for the other forms: many files' rows need not fit in memory."""
    for at, table in enumerate(tables):
        yield "\n" * bool(at) + _table_text(table, shorten) + "\n"


def _table_text(table: RowTable, shorten: bool) -> str:
    headers, columns = _with_places(table)
    count = len(table.paths)
    is_long = shorten and count > _FIRST + 2 * _LAST
    if is_long:
        columns = [column[:_FIRST] + column[-_LAST:] for column in columns]
    lines = raw_table_lines(headers, columns)
    if is_long:
        left_out = counted(count - _FIRST - _LAST, "more row")
        lines.insert(-_LAST, f"... {left_out}. To see them all, add -o FILE or | less")
    file = f", in {table.origin.file}" if table.origin else ""
    return "\n".join([printable(f"{counted(count, 'row')} of {table.name}{file}:"), *lines])


def tables_csv(tables: Iterable[RowTable], separator: str) -> Iterator[str]:
    """One table; or the same table in many files, under the header of the first."""
    header: list[str] | None = None
    first = ""
    for table in tables:
        names, columns = _with_places(table, table.is_one_of_many)
        file = table.origin.file if table.origin else ""
        if header is not None and names != header:
            ours, theirs = [distinct_names(list(map(loosely, each))) for each in (names, header)]
            if set(ours) != set(theirs):
                raise Error(
                    f"{file} has other columns than {first}, and a CSV or TSV file has one header",
                    hint="Save the rows in a .json file.",
                )
            columns = [columns[ours.index(name)] for name in theirs]
        text = raw_csv_text(header or names, columns, separator)
        if header is None:
            header, first = names, file
            yield text
        else:
            yield text.removeprefix(raw_csv_text(header, [[]] * len(header), separator))


def _with_places(table: RowTable, with_file: bool = False) -> tuple[list[str], list[list[Any]]]:
    """Each row's line comes first; and its path, where the line does not say which row it is."""
    places: dict[str, list[Any]] = {}
    origin = table.origin
    lines = origin.lines if origin else ()
    if origin and (table.lines or not table.paths):
        places["line" if with_file else origin.unit] = table.lines
    if not places or not table.is_whole_file or len(set(lines)) < len(lines):
        places["path"] = table.paths
    if origin and with_file:
        places = {"file": [origin.file] * len(table.paths)} | places
    taken = set(map(loosely, table.headers))
    names = []
    for name in places:
        while loosely(name) in taken:
            name = f"source_{name}"
        names.append(name)
    return [*names, *table.headers], [*places.values(), *table.columns]


def tables_json(tables: Iterable[RowTable]) -> Iterator[str]:
    start = '{"tables": ['
    for table in tables:
        yield start + json_text(_table_json(table))
        start = ", "
    yield start * (start != ", ") + "]}\n"


def _table_json(table: RowTable) -> dict[str, Any]:
    keys = distinct_names([name or f"column {at}" for at, name in enumerate(table.headers, 1)])
    columns = [c if set(map(type, c)) == {str} else plain(c) for c in table.columns]
    lines: Sequence[int | None] = table.lines or [None] * len(table.paths)
    return {
        "input": table.input,
        "path": table.name,
        "file": table.origin.file if table.origin else None,
        "columns": keys,
        "rows": [
            {"path": path, "line": line, "cells": dict(zip(keys, cells, strict=True))}
            for path, line, *cells in zip(table.paths, lines, *columns, strict=True)
        ],
    }
