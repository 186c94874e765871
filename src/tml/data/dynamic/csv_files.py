"""CSV as a dynamic value, just as CPython's `csv` reads it.

Blocks of plain lines are split without it, which is several times as fast.
"""

from __future__ import annotations

import io
from array import array
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from typing import Any

from tml import progress
from tml.data.dynamic.forms import NOTHING, fit_a_record, make_dict
from tml.data.dynamic.plain_rows import IS_COMPILED, Splitter
from tml.errors import Error
from tml.machine.values import Tag, Value, make_list, node, ordered_tag

_OWN_OPTIONS = ("fieldnames", "restkey", "restval")  # the others are those of `csv.reader`
_BLOCK = 1 << 15  # characters
_FIELDNAMES = "and a script that uses `fieldnames` is not supported on such a file"


class CsvFile:
    """`newline` is what `file` was opened with. `lines` has the line on which each row starts."""

    def __init__(
        self, file: io.TextIOWrapper, name: str, newline: str | None, options: Mapping[str, Any]
    ) -> None:
        import csv

        self.file, self.name, self.newline, self.options = file, name, newline, options
        self.lines = array("i")
        self.line = 1  # the next to be read
        self.shared: dict[Any, Value] = {}  # one object for equal cells
        with self.placing_errors():
            given = {key: value for key, value in options.items() if key not in _OWN_OPTIONS}
            self.dialect = dialect = csv.reader((), **given).dialect
        self.is_text = dialect.quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONE)
        is_quoting = dialect.quoting != csv.QUOTE_NONE
        quote = ord(dialect.quotechar) if is_quoting and dialect.quotechar else -1
        self.splitter = Splitter(ord(dialect.delimiter), quote)
        self.longest = csv.field_size_limit()
        self.is_plain = (
            IS_COMPILED
            and self.is_text
            and not (dialect.escapechar or dialect.skipinitialspace)
            and len({dialect.delimiter, dialect.quotechar, "\r", "\n"}) == 4
            and newline in (None, "", "\n")
        )

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        import csv

        try:
            yield
        except UnicodeError:
            raise
        except (csv.Error, ValueError, TypeError) as error:
            message = f"{self.name}:{self.line}: Python's csv cannot read this: {error}"
            raise Error(message) from None

    def blocks(self) -> Iterator[str | None]:
        """Whole lines; or just None, if only `csv` can read them."""
        if not self.is_plain:
            yield None
        while block := self.file.read(_BLOCK) + self.file.readline():
            progress.tick(f"reading {self.name}", self.line)
            yield block

    def rows(self, block: str | None) -> Iterator[tuple[int, list[Value]]]:
        """Those that start in `block`, with their lines. With no block, the rest of the file."""
        import csv

        own = list(io.StringIO(block, newline="" if self.newline == "" else "\n"))
        reader = csv.reader(chain(own, self.file), self.dialect)
        first, share = self.line, self.shared.setdefault
        with self.placing_errors():
            for row in reader:
                line, self.line = self.line, first + reader.line_num
                # 0.0 and -0.0 are equal, so numbers are not shared.
                yield line, list(map(share, row, row) if self.is_text else map(_value, row))
                if own and reader.line_num >= len(own):
                    return

    def split(self, block: str | None, tag: Tag | None) -> list[Value] | None:
        """The rows of a block, if they are plain."""
        if block is None or len(block) > self.longest:
            return None
        if "\r" in block and "\r" in (block := block.replace("\r\n", "\n")):
            return None
        block += "\n" * (block[-1] != "\n")
        found = self.splitter.rows(block, tag)
        if found is not None:
            self.lines.extend(range(self.line, self.line + len(found)))
            self.line += len(found)
        return found

    def lists(self) -> list[Value]:
        found: list[Value] = []
        for block in self.blocks():
            if plain := self.split(block, None):
                found += plain
                continue
            for line, row in self.rows(block):
                self.lines.append(line)
                found.append(make_list(row))
        return found

    def dicts(self, needs_header: bool) -> list[Value]:
        names = self.options.get("fieldnames")
        if names is None:
            names = next(self.rows(None), (0, []))[1]
        names = list(map(_value, names))
        is_record = fit_a_record(names) and len(set(names)) == len(names)
        tag = ordered_tag(tuple(names), "dict") if is_record else None
        found: list[Value] = []
        for block in self.blocks():
            if tag and (plain := self.split(block, tag)):
                found += plain
                continue
            for line, row in self.rows(block):
                if not row:
                    continue
                if needs_header and not found:
                    self.check_header(names, row, line)
                self.lines.append(line)
                fits = len(row) == len(names)
                found.append(node(tag, row) if tag and fits else self.odd(names, row))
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


def _value(constant: Any) -> Value:
    return NOTHING if constant is None else constant
