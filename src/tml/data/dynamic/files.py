"""Files as dynamic values, read just as CPython's `open`, `csv` and `json` read them."""

from __future__ import annotations

import io
import os
from array import array
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from tml.data.dynamic.forms import NOTHING, fit_a_record, make_dict
from tml.data.origin import Loaded, Origin
from tml.data.reading.source import line_after, stored_bytes
from tml.errors import Error
from tml.machine.values import Value, make_list, node, ordered_tag

_OWN_OPTIONS = ("fieldnames", "restkey", "restval")  # the others are those of `csv.reader`


class Opening(NamedTuple):
    """The arguments of `open`."""

    encoding: str | None = None
    newline: str | None = None
    errors: str | None = None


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
            value, lines = _contents(file, name, form, options, needs_header)
        except UnicodeError:
            stream.seek(0)
            raise _undecodable(stream.read(), name, opening) from None
        except LookupError as error:
            if type(error) is not LookupError:
                raise
            raise Error(f"cannot read {name}: {str(error).partition(';')[0]}") from None
    return Loaded(value, Origin(name, lines, "line", {}))


def _contents(
    file: io.TextIOWrapper, name: str, form: str, options: Mapping[str, Any], needs_header: bool
) -> tuple[Value, Sequence[int]]:
    if form == "text":
        return file.read(), ()
    if form == "lines":
        lines = list(file)
        return make_list(lines), range(1, len(lines) + 1)
    if form == "json":
        from tml.data.dynamic.json_files import json_value

        return json_value(file.read(), name)
    table = _Table(file, name, options)
    rows = table.dicts(needs_header) if form == "dicts" else table.lists()
    return make_list(rows), table.lines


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


class _Table:
    """A CSV file. `lines` has the line on which each row that was taken starts."""

    def __init__(self, file: io.TextIOWrapper, name: str, options: Mapping[str, Any]) -> None:
        self.file, self.name, self.options = file, name, options
        self.lines = array("i")
        self.shared: dict[Any, Value] = {None: NOTHING}  # one object for equal cells

    def rows(self) -> Iterator[tuple[int, list[Value]]]:
        import csv

        dialect = {key: value for key, value in self.options.items() if key not in _OWN_OPTIONS}
        line = 1
        try:
            reader = csv.reader(self.file, **dialect)
            has_reals = reader.dialect.quoting not in (0, 1, 3)  # 0.0 and -0.0 are equal
            for row in reader:
                if has_reals:
                    yield line, [NOTHING if cell is None else cell for cell in row]
                else:
                    yield line, list(map(self.shared.setdefault, row, row))
                line = reader.line_num + 1
        except UnicodeError:
            raise
        except (csv.Error, ValueError, TypeError) as error:
            raise Error(f"{self.name}:{line}: Python's csv cannot read this: {error}") from None

    def lists(self) -> list[Value]:
        found = []
        for line, row in self.rows():
            self.lines.append(line)
            found.append(make_list(row))
        return found

    def dicts(self, needs_header: bool) -> list[Value]:
        rows = self.rows()
        names = self.options.get("fieldnames")
        names = next(rows, (0, []))[1] if names is None else list(map(_value, names))
        is_plain = fit_a_record(names) and len(set(names)) == len(names)
        tag = ordered_tag(tuple(names), "dict") if is_plain else None
        found: list[Value] = []
        for line, row in rows:
            if not row:
                continue
            if needs_header and not found:
                self.check_header(names, row, line)
            self.lines.append(line)
            found.append(node(tag, row) if tag and len(row) == len(names) else self.odd(names, row))
        if needs_header and not found:
            raise Error(f"{self.name} has no rows, {_FIELDNAMES}")
        return found

    def odd(self, names: list[Value], row: list[Value]) -> Value:
        """A row that is too short or too long, or whose header repeats a name."""
        cells = dict(zip(names, row, strict=False))
        if len(row) > len(names):
            cells[_value(self.options.get("restkey"))] = make_list(row[len(names) :])
        cells |= dict.fromkeys(names[len(row) :], _value(self.options.get("restval")))
        return make_dict(list(cells), list(cells.values()))

    def check_header(self, names: list[Value], row: list[Value], line: int) -> None:
        if len(set(names)) < len(names):
            raise Error(f"{self.name} has two columns of one name, {_FIELDNAMES}")
        if len(row) > len(names):
            raise Error(
                f"{self.name}:{line}: the first row is longer than the header, {_FIELDNAMES}"
            )


_FIELDNAMES = "and a script that uses `fieldnames` is not supported on such a file"


def _value(constant: Any) -> Value:
    return NOTHING if constant is None else constant
