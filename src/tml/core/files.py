"""Reads the files of programs."""

from __future__ import annotations

import codecs
import os

from tml.errors import Error, Source, Span
from tml.limits import exceeded, limit

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTES_PER_CHARACTER = 4
_BYTES_AT_ONCE = 1 << 20

GZIP = b"\x1f\x8b"  # how such a file starts


def is_gzipped(data: bytes) -> bool:
    return data.startswith(GZIP)


def read_source(path: str | os.PathLike[str], span: Span | None = None) -> Source:
    """The text of a program, in UTF-8 or with a byte-order mark. `span` is what named the file."""
    name = os.fspath(path)
    return decoded_source(name, source_bytes(name, span), span)


def source_bytes(name: str, span: Span | None = None) -> bytes:
    data = bytearray()
    try:
        with open(name, "rb") as file:
            while chunk := file.read(_BYTES_AT_ONCE):
                data += chunk
                if len(data) > (limit("source") + 1) * _BYTES_PER_CHARACTER:
                    raise exceeded("source", span)
    except FileNotFoundError:
        raise Error(f"there is no file {name}", span) from None
    except IsADirectoryError:
        raise Error(f"{name} is a folder, not a program", span) from None
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else "no file can have that name"
        raise Error(f"cannot read {name}: {cause}", span) from None
    return bytes(data)


def decoded_source(name: str, data: bytes, span: Span | None = None) -> Source:
    encoding = next((each for mark, each in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        return Source(name, data.decode(encoding))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        message = f"line {line} of {name} is not {error.encoding.upper()} text"
        raise Error(message, span, "Save the program as UTF-8.") from None
