"""Where in a file an input's parts are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tml.machine.values import Value


class Origin(NamedTuple):
    file: str  # for display
    lines: Sequence[int]  # the file's own line or row of each list element; empty if unknown
    unit: str  # "line" or "row"
    headers: dict[str, str]  # each field's header, as the file spells it
    # For a sheet or a CSV file: each field's column, and the character between columns.
    positions: dict[str, int] | None = None
    delimiter: str | None = None
    # For an input of many files, `file` is their pattern, and each has its own origin and lines.
    files: Sequence[Origin] = ()
    starts: Sequence[int] = ()  # if their rows are one list: where each file's start, and the end

    @property
    def is_one_table_each(self) -> bool:
        return bool(self.files) and not self.starts

    def place(self, line: int) -> str:
        return f"{self.file}:{line}" if self.unit == "line" else f"{self.file}, row {line}"


class Loaded(NamedTuple):
    value: Value
    origin: Origin | None
