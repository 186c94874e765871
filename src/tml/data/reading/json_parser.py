"""JSON text as Python objects, whatever its depth and however long its numbers."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from math import isinf
from typing import Any

from tml.data.json_text import SAFE_DEPTH
from tml.data.reading.python_scalars import TOO_LARGE, Pairs, Spelled, Unreadable
from tml.limits import limit
from tml.text import parse_integer

_SPACE = re.compile(r"[ \t\n\r]*")
_LONG_NUMBER = b"0" * 600
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEPS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


class Numeral(str):
    """A real, or an integer past the limit, as the file spells it."""

    __slots__ = ()


class Parser:
    """Methods take and give offsets into `text`, and raise `json.JSONDecodeError`.

    A `raw` parser gives `Numeral`s, and one that `keeps_digits` gives `Spelled` floats.
    """

    def __init__(self, text: str, raw: bool = False, keeps_digits: bool = False) -> None:
        self.text = text
        data = text.encode(errors="replace")
        self._shallow = bracket_depth(data) <= SAFE_DEPTH
        has_long_number = _LONG_NUMBER in data.translate(_DIGITS_AS_ZERO)
        self._decode = json.JSONDecoder(
            object_pairs_hook=_object,
            parse_float=Numeral if raw else lru_cache(1000)(Spelled) if keeps_digits else _real,
            parse_int=(_raw_integer if raw else _integer) if has_long_number else None,
        ).raw_decode

    def skip(self, at: int) -> int:
        """Past any white space."""
        space = _SPACE.match(self.text, at)
        return space.end() if space else at

    def expect_end(self, at: int) -> None:
        if self.skip(at) < len(self.text):
            raise json.JSONDecodeError("Extra data", self.text, self.skip(at))

    def value(self, at: int) -> tuple[Any, int]:
        """The value that starts at `at`, and where it ends."""
        if self._shallow:
            try:
                return self._decode(self.text, at)
            except RecursionError:  # the caller had little room left
                pass
        return self._value_by_loop(at)

    def document(self, at: int) -> Any:
        """The value that is the rest of the text."""
        obj, end = self.value(at)
        self.expect_end(end)
        return obj

    def sequence(self, at: int) -> Iterator[tuple[Any, int]]:
        """Each value from here to the end, one to a line, with its start."""
        while at < len(self.text):
            obj, end = self.value(at)
            yield obj, at
            at = self.skip(end)
            if at < len(self.text) and "\n" not in self.text[end:at]:
                raise json.JSONDecodeError("Expecting the end of the line", self.text, at)

    def array(self, at: int) -> Iterator[tuple[Any, int]]:
        """Each item of the array that is the rest of the text, with its start."""
        at = self.skip(at + 1)
        more = not self.text.startswith("]", at)
        while more:
            obj, end = self.value(at)
            yield obj, at
            at, more = self._after_item(end, "]")
        self.expect_end(at + 1)

    def _after_item(self, at: int, closer: str) -> tuple[int, bool]:
        """The start of the next item and True, or the place of `closer` and False."""
        at = self.skip(at)
        if self.text.startswith(",", at):
            return self.skip(at + 1), True
        if self.text.startswith(closer, at):
            return at, False
        raise json.JSONDecodeError(f"Expecting ',' or '{closer}'", self.text, at)

    def _value_by_loop(self, at: int) -> tuple[Any, int]:
        text = self.text
        stack: list[tuple[list[Any], str]] = []  # an object's parts are its keys and values in turn
        while True:
            if stack and stack[-1][1] == "}":
                at = self._key(at, stack[-1][0])
            if closer := {"[": "]", "{": "}"}.get(text[at : at + 1]):
                at = self.skip(at + 1)
                if not text.startswith(closer, at):
                    stack.append(([], closer))
                    continue
                obj: Any = [] if closer == "]" else {}
                at += 1
            else:
                obj, at = self._decode(text, at)
            while stack:
                parts, closer = stack[-1]
                parts.append(obj)
                at, more = self._after_item(at, closer)
                if more:
                    break
                stack.pop()
                at += 1
                obj = (
                    parts
                    if closer == "]"
                    else _object(list(zip(parts[::2], parts[1::2], strict=True)))
                )
            else:
                return obj, at

    def _key(self, at: int, parts: list[Any]) -> int:
        if not self.text.startswith('"', at):
            raise json.JSONDecodeError("Expecting a key in double quotes", self.text, at)
        key, at = self._decode(self.text, at)
        parts.append(key)
        at = self.skip(at)
        if not self.text.startswith(":", at):
            raise json.JSONDecodeError("Expecting ':'", self.text, at)
        return self.skip(at + 1)


def bracket_depth(data: bytes) -> int:
    """How deeply the brackets outside strings nest."""
    structure = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    brackets = b"".join(structure.replace(b'""', b"").split(b'"')[::2])
    # A bracket that closes and one that then opens reach no new depth, and tables are full of them.
    square = brackets.translate(bytes.maketrans(b"{}", b"[]"))
    brackets = square.replace(b"][", b"").replace(b"][", b"")
    return max(accumulate(map(_STEPS.__getitem__, brackets), initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | Pairs:
    members = dict(pairs)
    return members if len(members) == len(pairs) else Pairs(pairs)


def _real(text: str) -> float | Unreadable:
    number = float(text)
    return TOO_LARGE if isinf(number) else number


def _raw_integer(text: str) -> int | Numeral:
    number = _integer(text)
    return number if isinstance(number, int) else Numeral(text)


def _integer(text: str) -> int | Unreadable:
    too_long = len(text.lstrip("-")) > limit("integer")
    return Unreadable("integer") if too_long else parse_integer(text)
