"""Scalars as text: `str`, `repr`, `format`, `%` and `str.format`."""

import re
from collections.abc import Callable
from typing import Any

from tml.core.primitives.base import allow_string
from tml.languages.python.primitives.entries import (
    SHORT,
    Entry,
    home,
    is_decimal,
    need_default_digits,
    only_scalars,
    refuse,
    sibling,
)
from tml.languages.python.primitives.failures import Raised
from tml.languages.python.primitives.shortcuts import vetted
from tml.languages.python.primitives.unicode import settled
from tml.limits import limit

_LONGEST_ESCAPE = 10
_LONGEST_NUMBER = 6_000  # an integer of the most digits that Python writes, with separators
_SMALL_WIDTH = 1_000
# Formats that ask for little, and need no locale or attribute.
_SPEC = r"(?:[^\0-\x1f0-9{}z#]|[0-9]{1,2}+(?![0-9]))*+(?<![nN])"
_PLAIN_SPEC = re.compile(_SPEC)
_PLAIN_TEMPLATE = re.compile(rf"(?:[^{{}}]|{{\w*(?:![rs])?(?::{_SPEC})?}})*+")


def _check(value: Any, what: str) -> None:
    if type(value) is int:
        if not -SHORT < value < SHORT:
            need_default_digits()
    else:
        only_scalars((value,), what, "turn it into text with `str` first")


def _written(write: Callable[[Any], str], value: Any) -> str:
    _check(value, f"`{write.__name__}`")
    text: str = sibling("decimals").run(write, value) if is_decimal(value) else write(value)
    return text


def as_str(value: Any = "", /) -> str:
    if type(value) is str:
        return value
    if type(value) is float or (type(value) is int and -SHORT < value < SHORT):
        return repr(value)
    return _written(str, value)


def as_repr(value: Any, /) -> str:
    if type(value) is not str:
        return _written(repr, value)
    if not value.isascii():
        settled(value)
    return _quoted(repr, value)


def _as_ascii(value: Any, /) -> str:
    return _quoted(ascii, value) if type(value) is str else _written(ascii, value)


def _quoted(write: Callable[[str], str], text: str) -> str:
    if len(text) > _SMALL_WIDTH:
        allow_string(len(text) * (2 if text.isascii() and text.isprintable() else _LONGEST_ESCAPE))
    return write(text)


def _widths(spec: str) -> int:
    """At least the sum of the widths and precisions in `spec`."""
    return sum(int(digits.lstrip("0")[:20] or 0) for digits in re.findall(r"\d+", spec))


def _check_spec(spec: str) -> None:
    if not spec.isascii():
        settled(spec)
    if spec.endswith(("n", "N")):
        refuse("the format `n` depends on the machine's locale; write `,`, `d` or `g`")
    if _has_long_number(spec):
        allow_string(_widths(spec))


def formatted(value: Any, spec: Any = "", /) -> str:
    _check(value, "formatting")
    if type(spec) is not str:
        raise TypeError("a format must be text")
    if spec and home(type(value)) == "datetime" and hasattr(value, "strftime"):
        return str(sibling("date_text").strftime(value, spec))
    _check_spec(spec)
    if is_decimal(value):
        return str(sibling("decimals").formatted(value, spec))
    return format(value, spec)


def percent(text: Any, values: list[Any], /) -> str:
    size, has_decimal = len(text), False
    for value in values:
        if type(value) is str:
            size += len(value)
            if not value.isascii() and "r" in text:
                settled(value)
        elif type(value) is not float:
            _check(value, "formatting with `%`")
            has_decimal = has_decimal or is_decimal(value)
            if type(value) is int and "*" in text:
                size += abs(value)
    if size > _SMALL_WIDTH or len(values) > _SMALL_WIDTH or _has_long_number(text):
        if "r" in text or "a" in text:
            size *= _LONGEST_ESCAPE
        wide = re.findall(r"%[-+ #0-9.*]*[0-9]{4}", text)
        allow_string(size + sum(map(_widths, wide)) + len(values) * _LONGEST_NUMBER)
    written: str
    if has_decimal:
        written = sibling("decimals").run(str.__mod__, text, tuple(values))
    else:
        written = str.__mod__(text, tuple(values))
    return written


_has_long_number = re.compile(r"\d{4}").search
_CONVERSIONS = {"s": as_str, "r": as_repr, "a": _as_ascii}


def fill(text: str, /, *values: Any, **named: Any) -> str:
    """`str.format`. The host's own would look up attributes."""
    from _string import formatter_parser  # type: ignore[import-not-found]

    automatic, is_manual = 0, False

    def lookup(name: str) -> Any:
        nonlocal automatic, is_manual
        if "." in name or "[" in name:
            refuse(f"the field {{{name}}} is not supported in `format`; write an f-string")
        if not name.isascii():
            settled(name)
        if name and not name.isdecimal():
            if name not in named:
                raise Raised("KeyError", name)
            return named[name]
        if len(name) > 9:
            refuse("this field's number is too large for `format`")
        if automatic if name else is_manual:
            raise ValueError("cannot mix automatic and manual field numbers")
        position = int(name) if name else automatic
        automatic, is_manual = automatic + (not name), bool(name)
        if position >= len(values):
            message = f"Replacement index {position} out of range for positional args tuple"
            raise Raised("IndexError", message)
        return values[position]

    def expand(text: str, depth: int) -> str:
        if depth > 1:
            raise ValueError("Max string recursion exceeded")
        pieces, size = [], 0
        for literal, name, spec, conversion in formatter_parser(text):
            pieces.append(literal)
            if name is None:
                continue
            value = lookup(name)
            if conversion is not None:
                if conversion not in _CONVERSIONS:
                    raise ValueError(f"Unknown conversion specifier {conversion}")
                value = _CONVERSIONS[conversion](value)
            pieces.append(formatted(value, expand(spec, depth + 1) if "{" in spec else spec))
            size += len(pieces[-1])
            if size > _SMALL_WIDTH:
                allow_string(size + len(text))
        return "".join(pieces)

    return expand(text, 0)


def fill_steps(arguments: list[Any]) -> int:
    """Each field may take the longest argument, and one inside a format may be its width."""
    if type(text := arguments[0]) is not str:
        return 0
    is_nested = re.search(":[^{}:]*+{", text)
    longest = 0
    for each in arguments[1:]:
        if type(each) is str:
            longest = max(longest, len(each) + (_widths(each) if is_nested else 0))
        elif type(each) is int:
            longest = max(longest, abs(each) if is_nested else 0, each.bit_length())
    size = text.count("{") * longest + _widths(text)
    return 100 * text.count("{") + len(text) + (min(size, limit("string")) >> 2)


bare_fill = vetted(str.format, 0, _PLAIN_TEMPLATE.fullmatch)
FORMAT_ERRORS = "TypeError ValueError OverflowError"

ENTRIES = {
    "str": Entry(as_str, "", "str", bare=str),
    "repr": Entry(as_repr, "", "str", bare=repr),
    "ascii": Entry(_as_ascii, "", "str"),
    "format": Entry(formatted, FORMAT_ERRORS, "str", bare=vetted(format, 1, _PLAIN_SPEC.fullmatch)),
    "percent": Entry(percent, FORMAT_ERRORS, "str"),
}
