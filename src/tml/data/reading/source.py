"""A data file: its name, the reading options after `#`, its format and its bytes."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

from tml.core.files import GZIP, is_gzipped
from tml.errors import Error, LimitExceeded, system_reason
from tml.limits import exceeded, limit
from tml.machine.memory import OverCeiling

WORKBOOKS = ("xlsx", "xls", "ods")
_TEXT_TABLE = ("encoding", "decimal", "dates", "missing", "totals")
_WORKBOOK = ("sheet", "decimal", "dates", "missing", "totals")
_OPTIONS_OF = {
    "csv": _TEXT_TABLE,
    "tsv": _TEXT_TABLE,
    "json": ("encoding", "dates"),
    "jsonl": ("encoding", "dates"),
    "xlsx": _WORKBOOK,
    "xls": _WORKBOOK,
    "ods": _WORKBOOK,
    "parquet": ("dates",),
}
_OPTIONS = ("sheet", "format", *_TEXT_TABLE)
_CHOICES = {
    "format": tuple(_OPTIONS_OF),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy", "ymd"),
    "totals": ("skip", "keep"),
}
_EXTENSIONS = {name: name for name in _OPTIONS_OF} | {"tab": "tsv", "ndjson": "jsonl"}
_UNREADABLE = {
    GZIP: "compressed twice; unpack it first",
    **dict.fromkeys(
        (b"BZh91AY&SY", b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"),
        "compressed, but not with gzip; unpack it first",
    ),
    b"%PDF-": "a PDF document, not data",
}


class DataFile(NamedTuple):
    name: str  # for display
    spelled: str  # as the user wrote it, options included
    stream: BinaryIO  # can seek
    size: int
    format: str | None  # None for text of an unknown kind
    options: dict[str, str]

    def with_option(self, option: str) -> str:
        """How to write this file's name with `option` added or changed."""
        key, _, value = option.partition("=")
        path = path_and_options(self.spelled)[0]
        return f'"{path}#{",".join(map("=".join, (self.options | {key: value}).items()))}"'


class PinnedFile(os.PathLike[str]):
    """A file that gives the same bytes each time it is opened, or else an error.

    Its name starts at `folder`. `digest` is that of the bytes, once they have been read.
    """

    def __init__(
        self, spelled: str | os.PathLike[str], folder: str = "", digest: bytes | None = None
    ) -> None:
        self.spelled = os.fspath(spelled)
        self.digest = digest
        self._folder = folder
        self._members: dict[str, PinnedFile] = {}
        self._piped: bytes | None = None  # a pipe can be read only once

    def __fspath__(self) -> str:
        return self.spelled

    def member(self, spelled: str) -> "PinnedFile":
        """One of the files that this names, if it is a pattern."""
        return self._members.setdefault(spelled, PinnedFile(spelled, self._folder))

    def stream(self, path: str, name: str) -> BinaryIO:
        from hashlib import sha256

        if self._piped is not None:
            return io.BytesIO(self._piped)
        with _stream(os.path.join(self._folder, path), name) as stream:
            if isinstance(stream, io.BytesIO):
                self._piped = stream.getvalue()
                return io.BytesIO(self._piped)
            data = in_memory(stream, name).getvalue()
        digest = sha256(data).digest()
        if self.digest not in (None, digest):
            raise Error(f"{name} has changed since the program read it", hint="Try again.")
        self.digest = digest
        return io.BytesIO(data)


def over_limit(name: str, place: str) -> LimitExceeded:
    error = exceeded(name)
    return LimitExceeded(f"{place}: {error.message}", hint=error.hint)


def line_after(text: str) -> int:
    """The number of the line that a file has reached after `text`."""
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1


def check_size(size: int, place: str) -> None:
    if size > limit("file") * 1_000_000:
        raise over_limit("file", place)


def unpacked(stream: BinaryIO, name: str) -> BinaryIO:
    """What `stream` holds if it is gzipped, and otherwise itself, at its start.

    `stream` can seek. The file limit applies to both sizes, and stops the unpacking early.
    """
    check_size(stream.seek(0, os.SEEK_END), name)
    stream.seek(0)
    start = stream.read(len(GZIP))
    stream.seek(0)
    if not is_gzipped(start):
        return stream
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=stream, mode="rb") as contents:
            return in_memory(contents, f"{name}, once unpacked")
    except EOFError:
        problem = "is cut short"
    except (gzip.BadGzipFile, zlib.error):
        problem = "is damaged"
    raise Error(f"{name} is a gzip file that {problem}", hint="Copy or download it again.")


@contextmanager
def opened(source: str | os.PathLike[str]) -> Iterator[DataFile]:
    spelled = os.fsdecode(source)
    path, options = path_and_options(spelled)
    with stored_bytes(source, path) as (name, stored), unpacked(stored, name) as stream:
        size = stream.seek(0, os.SEEK_END)
        stream.seek(0)
        format_ = _format(name, stream.read(512), options)
        stream.seek(0)
        if not size and format_ in (*WORKBOOKS, "parquet"):
            raise Error(f"{name} is empty")
        for option in options:
            if option not in ("format", *_OPTIONS_OF[format_ or "csv"]):
                raise Error(f"{spelled}: a {format_ or 'text'} file has no {option} to set")
        yield DataFile(name, spelled, stream, size, format_, options)


@contextmanager
def stored_bytes(source: str | os.PathLike[str], path: str) -> Iterator[tuple[str, BinaryIO]]:
    """The name to show for the file at `path`, and its bytes as they are."""
    stream_of = source.stream if isinstance(source, PinnedFile) else _stream
    name = "standard input" if path == "-" else path
    try:
        with stream_of(path, name) as stored:
            check_size(stored.seek(0, os.SEEK_END), name)
            stored.seek(0)
            yield name, stored
    except FileNotFoundError:
        raise _not_found(path) from None
    except OSError as error:
        raise Error(f"cannot read {name}: {system_reason(error)}") from None


@contextmanager
def failures_of_library(file: DataFile, kind: str) -> Iterator[None]:
    """A damaged file makes a library raise anything at all, a Rust panic included."""
    try:
        yield
    except (Error, KeyboardInterrupt, SystemExit, MemoryError, OverCeiling):
        raise
    except BaseException as error:
        # A workbook with a password is kept in the same container as an old one.
        causes = "damaged, cut short or locked by a password"
        raise Error(
            f"{file.name} is not a readable {kind}: {system_reason(error)[:200]}",
            hint=f"It may be {causes if file.format == 'xls' else 'damaged or cut short'}."
            f" If it is in another format, name that, as in {file.with_option('format=csv')}.",
        ) from None


def path_and_options(spelled: str) -> tuple[str, dict[str, str]]:
    """Splits a name such as `a.csv#decimal=comma`. The longest path that exists wins."""
    ends = [len(spelled), *[at for at in range(len(spelled) - 1, 0, -1) if spelled[at] == "#"]]
    found = (end for end in ends if spelled[:end] == "-" or os.path.lexists(spelled[:end]))
    # For a file that is missing, report the name up to its extension.
    named = (end for end in reversed(ends) if os.path.splitext(spelled[:end])[1])
    end = next(found, None) or next(named, len(spelled))
    suffix = spelled[end + 1 :]
    options: dict[str, str] = {}
    for part in re.split(r", *(?=\w+=)", suffix) if suffix else ():
        key, value = part.split("=", 1) if re.match(r"\w+=", part) else ("sheet", part)
        if key not in _OPTIONS:
            raise Error(
                f"{spelled}: there is no reading option called {key}",
                hint=f"The options are {', '.join(_OPTIONS)}.",
            )
        if key in options:
            raise Error(f"{spelled}: {key} is given twice")
        if value not in _CHOICES.get(key, (value,)):
            raise Error(f"{spelled}: {key} must be one of {', '.join(_CHOICES[key])}")
        options[key] = value
    return spelled[:end], options


def _stream(path: str, name: str) -> BinaryIO:
    if path == "-":
        if sys.stdin is None or not hasattr(sys.stdin, "buffer"):
            raise Error("there is no standard input to read")
        return in_memory(sys.stdin.buffer, name)
    try:
        regular = stat.S_ISREG(os.stat(path).st_mode)
    except ValueError:  # a name that no file can have
        raise FileNotFoundError from None
    if regular:
        return open(path, "rb")
    with open(path, "rb") as pipe:
        return in_memory(pipe, name)


def in_memory(pipe: BinaryIO | io.BufferedIOBase, name: str) -> io.BytesIO:
    """The rest of `pipe`, read within the file limit."""
    copy = io.BytesIO()
    while block := pipe.read(1 << 20):
        copy.write(block)
        check_size(copy.tell(), name)
    copy.seek(0)
    return copy


def _format(path: str, start: bytes, options: dict[str, str]) -> str | None:
    """A binary format is known by its first bytes, whatever the file is called."""
    for mark, kind in _UNREADABLE.items():
        if start.startswith(mark):
            raise Error(f"{path} is {kind}")
    if start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start:
        raise Error(f"{path} is a tar archive; unpack it first")
    if start.startswith(b"PK\x03\x04"):
        return "ods" if b"opendocument" in start[:100] else "xlsx"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if start.startswith(b"PAR1\x15"):
        return "parquet"
    named = _EXTENSIONS.get(os.path.splitext(re.sub(r"\.gz(ip)?$", "", path.lower()))[1][1:])
    if named == "xls" and start and bytes(4) not in start:
        named = None  # many programs export delimited text under this extension
    return options.get("format") or named


def _not_found(path: str) -> Error:
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    try:
        near = get_close_matches(name, os.listdir(folder or "."), 1, 0.75)
    except (OSError, ValueError):
        near = []
    hint = f"Did you mean {os.path.join(folder, near[0])}?" if near and near != [name] else None
    return Error(f"there is no file {path or 'with an empty name'}", hint=hint)
