"""The rows that are in a figure, as tables to read or to save."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tml.data.raw_objects import distinct_names, plain
from tml.data.raw_text import raw_csv_text, raw_table_lines
from tml.data.reading.cells import loosely
from tml.provenance.row_tables import RowTable
from tml.text import counted, printable

_FIRST, _LAST = 30, 10  # the rows of a long table that a screen shows


def tables_text(tables: list[RowTable], shorten: bool) -> str:
    return "\n\n".join([_table_text(table, shorten) for table in tables])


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


def table_csv(table: RowTable, separator: str) -> str:
    return raw_csv_text(*_with_places(table), separator)


def _with_places(table: RowTable) -> tuple[list[str], list[list[Any]]]:
    """Each row's line comes first; and its path, where the line does not say which row it is."""
    places: dict[str, list[Any]] = {}
    origin = table.origin
    lines = origin.lines if origin else ()
    if origin and (table.lines or not table.paths):
        places[origin.unit] = table.lines
    if not places or table.name != table.input or len(set(lines)) < len(lines):
        places["path"] = table.paths
    taken = set(map(loosely, table.headers))
    names = []
    for name in places:
        while loosely(name) in taken:
            name = f"source_{name}"
        names.append(name)
    return [*names, *table.headers], [*places.values(), *table.columns]


def tables_json(tables: list[RowTable]) -> dict[str, Any]:
    return {"tables": list(map(_table_json, tables))}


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
