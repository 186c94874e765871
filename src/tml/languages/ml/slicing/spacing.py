"""The white space that a slice's program may have: any that keeps all of its code in sight.

These rules are part of the file format, and owe nothing to the printer's layout.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from tml.errors import Source, Span
from tml.languages.ml.syntax.lexer import tokens

_WIDTH = 100  # the last column in which a space may stand
_DEEPEST_INDENT = 60
_GAP = rf" ?|\n\n? {{0,{_DEEPEST_INDENT}}}"


def _gaps(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of the white space before each token, and after the last."""
    end = 0
    for token in tokens(Source("program", text)):
        yield end, token.start
        end = token.end


def out_of_sight(text: str) -> Span | None:
    """The first white space that could push code out of a reader's sight."""
    line_start = 0
    for start, end in _gaps(text):
        gap = text[start:end]
        is_too_far = gap == " " and end - line_start > _WIDTH
        if is_too_far or not re.fullmatch(_GAP, gap if start else "\n" + gap):
            return Span(Source("program", text), start, end)
        if "\n" in gap:
            line_start = start + gap.rindex("\n") + 1
    return None


def wrapped(text: str) -> str:
    """The printer's `text`, with a line break for each space that stands too far to the right."""
    pieces: list[str] = []
    column = indent = done = 0
    for start, end in _gaps(text):
        gap = text[start:end]
        column += start - done
        if "\n" in gap:
            column = indent = len(gap.rpartition("\n")[2])
        elif gap and column >= _WIDTH:
            column = min(indent + 2, _DEEPEST_INDENT)
            gap = "\n" + " " * column
        else:
            column += len(gap)
        pieces += (text[done:start], gap)
        done = end
    return "".join(pieces)
