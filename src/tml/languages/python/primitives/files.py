"""Lines of CSV, and the names of files. Nothing here touches a file."""

import csv
import io
import posixpath
from collections.abc import Iterator
from typing import Any

from tml.core.dynamic import Opaque
from tml.core.primitives.base import LINEAR
from tml.languages.python.primitives.entries import Entry, refuse

_DIALECTS = {"excel": csv.excel, "excel-tab": csv.excel_tab, "unix": csv.unix_dialect}
_ERRORS = "TypeError ValueError csv.Error"


class _Unfinished(Exception):
    """A quoted cell goes on in the next line."""


def _options(settings: list[Any]) -> dict[str, Any]:
    options = dict(zip(settings[::2], settings[1::2], strict=True))
    if options["dialect"] not in _DIALECTS or options.get("quoting", 0) not in range(4):
        refuse("this dialect of CSV is not supported; give delimiter and the like")
    return options | {"dialect": _DIALECTS[options["dialect"]]}


def _parse(lines: list[Any], settings: list[Any], is_last: bool) -> list[Any] | None:
    """The row that some lines, given last first, make. None if it needs more."""

    def source() -> Iterator[str]:
        yield from reversed(lines)
        if not is_last:
            raise _Unfinished

    try:
        return next(csv.reader(source(), **_options(settings)), [])
    except _Unfinished:
        return None


def _ending(settings: list[Any]) -> str:
    return csv.writer(io.StringIO(), **_options(settings)).dialect.lineterminator


def _line(cells: list[Any], settings: list[Any]) -> str:
    if any(isinstance(cell, Opaque) for cell in cells):
        refuse("this value cannot be written as a cell")
    text = io.StringIO()
    writer = csv.writer(text, **_options(settings))
    writer.writerow(cells)
    return text.getvalue().removesuffix(writer.dialect.lineterminator)


def _tidied(path: str) -> str:
    """As `PurePosixPath` writes it."""
    root = "//" if path.startswith("//") and path[2:3] != "/" else "/" * path.startswith("/")
    return root + "/".join([part for part in path.split("/") if part not in ("", ".")]) or "."


def _text_steps(arguments: list[Any]) -> int:
    return 300 + sum([10 + (len(each) if type(each) is str else 50) for each in arguments[0]])


def _path_steps(arguments: list[Any]) -> int:
    return 50 + sum([len(each) for each in arguments if type(each) is str])


ENTRIES = {
    "csv.parse": Entry(_parse, _ERRORS, None, _text_steps),
    "csv.line": Entry(_line, _ERRORS, "str", _text_steps),
    "csv.ending": Entry(_ending, _ERRORS, "str", LINEAR),
    "path.join": Entry(posixpath.join, "", "str", LINEAR),
    "path.dirname": Entry(posixpath.dirname, "", "str", LINEAR),
    "path.basename": Entry(posixpath.basename, "", "str", LINEAR),
    "path.splitext": Entry(posixpath.splitext, "", None, _path_steps),
    "path.normpath": Entry(posixpath.normpath, "", "str", _path_steps),
    "path.tidied": Entry(_tidied, "", "str", _path_steps),
}
