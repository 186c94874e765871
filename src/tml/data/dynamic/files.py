"""Files as dynamic values, read just as CPython's `open`, `csv` and `json` read them."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from tml.data.dynamic.csv_files import CsvFile
from tml.data.origin import Loaded, Origin
from tml.data.reading.source import line_after, stored_bytes
from tml.errors import Error
from tml.machine.values import Value, make_list


class Opening(NamedTuple):
    """The arguments of `open`."""

    encoding: str | None = None
    newline: str | None = None
    errors: str | None = None
    is_split: bool = False  # a CSV parser is given `read().splitlines()`, and not the file


def read_file(
    source: str | os.PathLike[str],
    form: str,
    opening: Opening,
    options: Mapping[str, Any],
    needs_header: bool = False,
) -> Loaded:
    """`form` is "dicts", "rows", "json", "lines" or "text". `options` are for `csv`."""
    with stored_bytes(source, os.fsdecode(source)) as (name, stream):
        try:
            file = io.TextIOWrapper(
                stream, opening.encoding or "utf-8", opening.errors, opening.newline
            )
            value, lines = _contents(file, name, form, opening, options, needs_header)
        except UnicodeError:
            stream.seek(0)
            raise _undecodable(stream.read(), name, opening) from None
        except LookupError as error:
            if type(error) is not LookupError:
                raise
            raise Error(f"cannot read {name}: {str(error).partition(';')[0]}") from None
    return Loaded(value, Origin(name, lines, "line", {}))


def _contents(
    file: io.TextIOWrapper,
    name: str,
    form: str,
    opening: Opening,
    options: Mapping[str, Any],
    needs_header: bool,
) -> tuple[Value, Sequence[int]]:
    if form == "text":
        return file.read(), ()
    if form == "lines":
        lines = list(file)
        return make_list(lines), range(1, len(lines) + 1)
    if form == "json":
        from tml.data.dynamic.json_files import json_value

        return json_value(file.read(), name)
    if opening.is_split:
        text = file.read()
        _check_split(text, name, options)
        file = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    table = CsvFile(file, name, "" if opening.is_split else opening.newline, options)
    rows = table.dicts(needs_header) if form == "dicts" else table.lists()
    return make_list(rows), table.lines


def _check_split(text: str, name: str, options: Mapping[str, Any]) -> None:
    """Splitting changes nothing, unless a cell has a line break or the like in it."""
    import csv

    settings = {
        key: value for key, value in options.items() if key not in ("fieldnames", "restval")
    }
    with suppress(csv.Error):  # which the reading below reports
        whole = csv.reader(io.StringIO(text, newline=""), **settings)
        for row, split in zip(whole, csv.reader(text.splitlines(), **settings), strict=False):
            if row != split:
                hint = "Give the open file itself to the reader."
                message = f"{name}:{whole.line_num}: splitlines would break this row"
                raise Error(message, hint=hint)


def _undecodable(data: bytes, name: str, opening: Opening) -> Error:
    encoding, line = opening.encoding or "UTF-8", 1
    try:
        data.decode(encoding, opening.errors or "strict")
    except UnicodeDecodeError as error:
        line = line_after(error.object[: error.start].decode(encoding, "replace"))
    except UnicodeError:
        pass
    return Error(
        f"{name}:{line}: this is not {encoding} text, so Python could not read it either",
        hint=f"Save the file as {encoding} text, or give open() the encoding that it has.",
    )
