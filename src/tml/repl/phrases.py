"""Cuts text into phrases at its top-level `;`s. A phrase with a fault in it is still one phrase."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from tml.errors import Source
from tml.languages.ml.syntax.grammar.atoms import DECLARES
from tml.languages.ml.syntax.lexer import Incomplete, Token, tokens

_CLOSERS = {"(": ")", "[": "]", "{": "}", "local": "end", "struct": "end", "abstype": "end"}
_WIDEST_INDENT = 1000  # a phrase keeps its column, unless that would make a long line quadratic


class _Excerpt(str):
    """Text whose lines are numbered as in the longer text that it was cut from."""

    lines_before = 0

    def count(self, part: str, *bounds: Any) -> int:
        return super().count(part, *bounds) + self.lines_before * (part == "\n")


def words(source: Source, start: int = 0) -> Iterator[Token]:
    """The tokens of `source` but for its comments."""
    return (token for token in tokens(source, start) if token.kind != "comment")


def with_depths(found: Iterable[Token]) -> Iterator[tuple[Token, int]]:
    """Each token before the last, with how many brackets and blocks are open after it."""
    waiting: list[str] = []
    for token, following in pairwise(found):
        if token.kind in _CLOSERS:
            waiting.append(_CLOSERS[token.kind])
        elif token.kind == "let" and (following.kind in DECLARES or following.kind in (";", "in")):
            waiting.append("end")  # the paper's `let` has none
        elif token.kind in _CLOSERS.values() and token.kind in waiting:
            while waiting.pop() != token.kind:
                pass
        elif token.kind in (")", "]", "}") and waiting and waiting[-1] != "end":
            waiting.pop()  # the wrong bracket, which the parser will point out
        yield token, len(waiting)


def is_command(token: Token) -> bool:
    return token.kind == ":"


def is_finished(text: str) -> bool:
    """Whether `text` ends where a phrase does."""
    reader = Reader()
    reader.feed(text + "\n")
    return next(words(Source("", reader.pending))).kind == "eof"


def phrases(whole: Source) -> list[Source]:
    reader = Reader(whole)
    return reader.feed(whole.text, last=True)


class Reader:
    """Takes text as it comes, and gives the phrases, without their `;`, as they are finished."""

    def __init__(self, like: Source | None = None) -> None:
        self._like = like or Source("toplevel", "")
        self._lines_before = 0
        self._column = 0
        self.pending = ""

    def feed(self, text: str, last: bool = False) -> list[Source]:
        self.pending += text
        ready = self.pending if last else self.pending[: self.pending.rfind("\n") + 1]
        source = Source("", ready)
        found = []
        position = 0
        while (cut := _next_phrase(source, position, last)) is not None:
            start, end, following = cut
            self._pass(ready[position:start])
            if start < end:
                indent = self._column if self._column <= _WIDEST_INDENT else 0
                excerpt = _Excerpt(" " * indent + ready[start:end])
                excerpt.lines_before = self._lines_before
                found.append(type(self._like)(self._like.name, excerpt))
            self._pass(ready[start:following])
            position = following
        self.pending = self.pending[position:]
        return found

    def _pass(self, text: str) -> None:
        self._lines_before += text.count("\n")
        _, line_break, line = text.rpartition("\n")
        self._column = len(line) + (0 if line_break else self._column)


def _next_phrase(source: Source, position: int, last: bool) -> tuple[int, int, int] | None:
    """Where it starts and ends, and where the text after it starts."""
    text = source.text
    first = next(words(source, position))
    if first.kind == "eof":
        return None
    if is_command(first):
        end = text.find("\n", first.start)
        end = len(text) if end < 0 else end
        return first.start, first.start + len(text[first.start : end].rstrip("; \t\r")), end
    likely_end = None
    for token, depth in with_depths(words(source, first.start)):
        if token.kind == ";" or _swallows_semicolon(token):
            cut = first.start, token.start if token.kind == ";" else token.end, token.end
            if depth == 0:
                return cut
            if likely_end is None and _ends_paragraph(text, token.end):
                likely_end = cut
    if not last:
        return None
    # What is never closed would otherwise take all the phrases after it.
    is_unclosed = depth > 0
    return likely_end if likely_end and is_unclosed else (first.start, len(text), len(text))


def _swallows_semicolon(token: Token) -> bool:
    """A string that is never closed runs to the end of its line."""
    is_bad = token.error is not None and not isinstance(token.error, Incomplete)
    return is_bad and token.text.rstrip().endswith(";")


def _ends_paragraph(text: str, position: int) -> bool:
    """Whether the next line starts at the margin."""
    end = text.find("\n", position)
    return end >= 0 and not text.startswith((" ", "\t"), end + 1)
