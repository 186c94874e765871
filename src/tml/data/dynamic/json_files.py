"""JSON as a dynamic value, just as CPython's `json` reads it."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from tml.data.dynamic.objects import from_python
from tml.data.json_text import SAFE_DEPTH
from tml.data.reading.json_parser import bracket_depth
from tml.errors import Error
from tml.machine.values import Value

_BETWEEN_ITEMS = re.compile(r"[ \t\n\r]*[,\[][ \t\n\r]*")


def json_value(text: str, name: str) -> tuple[Value, Sequence[int]]:
    """Also gives the line of each item, if it is a list."""
    with _reading(text, name, 0):
        document = json.loads(text)
    lines = _item_lines(text, len(document)) if type(document) is list else []
    return from_python(document, name), lines


def json_lines_value(text: str, name: str) -> tuple[Value, Sequence[int]]:
    documents: list[Any] = []
    lines = []
    for before, line in enumerate(text.split("\n")):
        if line.strip():
            with _reading(line, name, before):
                documents.append(json.loads(line))
            lines.append(before + 1)
    return from_python(documents, name), lines


@contextmanager
def _reading(text: str, name: str, lines_before: int) -> Iterator[None]:
    if len(text) > SAFE_DEPTH and bracket_depth(text.encode(errors="replace")) > SAFE_DEPTH:
        raise Error(f"{name}: JSON that nests over {SAFE_DEPTH} levels deep is not supported")
    try:
        yield
    except json.JSONDecodeError as error:
        place = f"{name}:{lines_before + error.lineno}:{error.colno}"
        raise Error(f"{place}: Python's json cannot read this: {error.msg}") from None
    except ValueError:
        line = lines_before + text.count("\n", 0, max(_long_number(text), 0)) + 1
        raise Error(f"{name}:{line}: Python's json cannot read so long an integer") from None


def _long_number(text: str) -> int:
    longest = max(re.findall("[0-9]+", text), key=len, default="")
    return text.find(longest)


def _item_lines(text: str, count: int) -> list[int]:
    """`text` is a valid list of `count` items."""
    if "\n" not in text.rstrip():
        return [1] * count
    decode = json.JSONDecoder().raw_decode
    lines = []
    line, start, end = 1, 0, 0
    for _ in range(count):
        between = _BETWEEN_ITEMS.match(text, end)
        assert between
        line += text.count("\n", start, between.end())
        start = between.end()
        lines.append(line)
        end = decode(text, start)[1]
    return lines
