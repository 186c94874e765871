"""The functions of `textwrap`."""

import textwrap
from typing import Any

from tml.core.primitives.base import allow_string
from tml.languages.python.primitives.entries import Entry, allow_items, refuse
from tml.languages.python.primitives.unicode import settled

_TAB = 8


def _check(text: Any, width: Any = 1, *margins: Any) -> None:
    if type(width) is not int or any(type(each) is not str for each in (text, *margins)):
        refuse("`textwrap` is supported only for text, and a width that is an int")
    settled(text)
    allow_items(_TAB * len(text))
    allow_string((_TAB * len(text) + 1) * max(map(len, margins), default=1))


def _wrap(text: Any, width: Any, first: Any, rest: Any, words: bool, hyphens: bool, /) -> list[str]:
    _check(text, width, first, rest)
    if 0 < width <= max(len(first), len(rest)):  # the host can then loop for ever
        refuse("an indent must be shorter than the width")
    return textwrap.wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=words,
        break_on_hyphens=hyphens,
    )


def _shorten(text: Any, width: Any, placeholder: Any, /) -> str:
    _check(text, width, placeholder)
    return textwrap.shorten(text, width, placeholder=placeholder)


def _dedent(text: Any, /) -> str:
    _check(text)
    return textwrap.dedent(text)


def _steps(arguments: list[Any]) -> int:
    """Finding and breaking a long word is quadratic."""
    size = sum(len(each) + _TAB * each.count("\t") for each in arguments if type(each) is str)
    return 1_000 + 100 * size + size * size // 4


ENTRIES = {
    "textwrap.wrap": Entry(_wrap, "ValueError", None, _steps),
    "textwrap.shorten": Entry(_shorten, "ValueError", "str", _steps),
    "textwrap.dedent": Entry(_dedent, "", "str", _steps),
}
