"""A file's bytes as text."""

import codecs
import io
import re
from typing import NamedTuple

from tml.core.shapes import Shape
from tml.data.reading.source import DataFile, line_after, over_limit
from tml.errors import Error
from tml.limits import limit

_BLOCK = 1 << 20
_MARKS = {  # the longer marks first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Text(NamedTuple):
    """Text in which every line ends in a line feed.

    Where the code page is unknown, bytes past ASCII are lone surrogates and `doubt` is the error
    to raise if one of them is used.
    """

    name: str
    stream: io.TextIOWrapper
    doubt: Error | None

    def whole(self, within: str | None = None) -> str:
        """All of it, refused if it is longer than the limit called `within`."""
        if self.doubt:
            raise self.doubt
        text = self.stream.read()
        if within and len(text) > limit(within):
            raise over_limit(within, self.name)
        return text

    def opens_like_json(self) -> bool:
        position = self.stream.tell()
        start = self.stream.read(4096)
        self.stream.seek(position)
        return re.match(r'\s*(\{|\[\s*([-\d"{\[\]]|true|false|null))', start) is not None


def decoded(file: DataFile) -> Text:
    start = file.stream.read(4096)
    mark = next((mark for mark in _MARKS if start.startswith(mark)), b"")
    stated = _MARKS.get(mark) or _named_encoding(file) or _unmarked_utf16(start)
    encoding, doubt = stated or "utf-8", None
    line = _first_bad_line(file, encoding, len(mark))
    if line is not None and stated:
        raise Error(
            f"{file.name}:{line}: this line is not {encoding} text",
            hint="The file starts with that encoding's mark, so it is damaged or cut short."
            if mark
            else f"Name the file's encoding, as in {file.with_option('encoding=cp1252')}.",
        )
    if line is not None:
        from tml.data.reading.code_pages import code_page

        try:
            encoding = code_page(file)
        except Error as error:
            encoding, doubt = "ascii", error
    skipped = len(mark)
    while mark and start.startswith(mark, skipped):  # some programs add a second mark
        skipped += len(mark)
    file.stream.seek(skipped)
    errors = "surrogateescape" if doubt else "strict"
    return Text(file.name, io.TextIOWrapper(file.stream, encoding, errors), doubt)


def _named_encoding(file: DataFile) -> str | None:
    name = file.options.get("encoding")
    if name is None:
        return None
    try:
        b"\xff".decode(name, "replace")  # refuses codecs that are not for text files
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise Error(
            f"{file.spelled}: there is no encoding called {name}",
            hint="Some that there are: utf-8, utf-16-le, cp1252, cp1250, cp1251, mac-roman.",
        ) from None
    return codec + "-le" if codec in ("utf-16", "utf-32") else codec


def _unmarked_utf16(start: bytes) -> str | None:
    """Separators and line ends in UTF-16 leave zero bytes, nearly all at odd or at even places."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(start) // 50, 1):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _first_bad_line(file: DataFile, encoding: str, start: int) -> int | None:
    """The first line that is not in `encoding`, if any. Refuses a file that is not text at all."""
    file.stream.seek(start)
    decoder = codecs.getincrementaldecoder(encoding)()
    while True:
        block = file.stream.read(_BLOCK)
        if encoding == "utf-8" and block.isascii() and block and not decoder.getstate()[0]:
            if b"\0" in block:
                break
            continue
        try:
            if "\0" in decoder.decode(block, final=not block):
                break
        except UnicodeError as error:
            if encoding == "utf-8" and b"\0" in block:
                break
            unread = len(error.object) - error.start if isinstance(error, UnicodeDecodeError) else 0
            return line_after(_text_up_to(file, file.stream.tell() - unread, encoding))
        if not block:
            return None
    line = line_after(_text_up_to(file, file.stream.tell(), encoding).partition("\0")[0])
    raise Error(
        f"{file.name}:{line}: this line has a zero byte, so the file is damaged or is not text",
        hint="tml reads CSV, TSV, JSON, JSON Lines, xlsx, xls, ods and Parquet files.",
    )


def _text_up_to(file: DataFile, end: int, encoding: str) -> str:
    file.stream.seek(0)
    return file.stream.read(end).decode(encoding, "replace")


def is_json(file: DataFile, text: Text, shape: Shape) -> bool:
    if file.format is None:
        return shape.kind != "list" or text.opens_like_json()
    return file.format in ("json", "jsonl")
