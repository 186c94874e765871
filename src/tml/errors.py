"""The errors that users see, and the places in a program that they point at."""

from collections.abc import Sequence
from typing import NamedTuple

from tml.text import printable, printable_lines, width

_EXCERPT_WIDTH = 100


class Written(NamedTuple):
    """Where a line was written. There it began `shift` columns further right."""

    file: str
    line: int
    shift: int = 0


class Source:
    """A program's text. `library` marks our own code, which errors never point into.

    A text that is put together from several places has the place of each line in `written`.
    """

    __slots__ = ("library", "name", "text", "written")

    def __init__(
        self, name: str, text: str, library: bool = False, written: Sequence[Written] = ()
    ) -> None:
        self.name = name
        self.text = text
        self.library = library
        self.written = written


class Span(NamedTuple):
    """The characters `source.text[start:end]`."""

    source: Source
    start: int
    end: int

    @property
    def _written(self) -> Written:
        before, places = self.source.text.count("\n", 0, self.start), self.source.written
        return places[min(before, len(places) - 1)] if places else Written(self.file, before + 1)

    @property
    def file(self) -> str:
        return self._written.file if self.source.written else self.source.name

    @property
    def line(self) -> int:
        return self._written.line

    @property
    def column(self) -> int:
        shift = self._written.shift if self.source.written else 0
        return max(1, self.start - self.source.text.rfind("\n", 0, self.start) + shift)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        return f"{printable(self.file)}:{self.line}:{self.column}"

    @property
    def line_and_file(self) -> str:
        return f"line {self.line} of {self.file}"

    def holds(self, inner: "Span | None") -> bool:
        if inner is None or inner.source is not self.source:
            return False
        return self.start <= inner.start and inner.end <= self.end

    def excerpt(self) -> str:
        """The span's first line, with carets under the span."""
        text = self.source.text
        line_start = text.rfind("\n", 0, self.start) + 1
        line_end = text.find("\n", self.start)
        line_end = len(text) if line_end < 0 else line_end
        line_end -= text.endswith("\r", self.start, line_end)
        left = max(line_start, self.start - _EXCERPT_WIDTH // 2)
        left = line_start if line_end - line_start <= _EXCERPT_WIDTH else left
        right = min(line_end, left + _EXCERPT_WIDTH)
        stop = max(self.start, min(self.end, right))
        before, marked, after = (
            printable(part.replace("\t", "    "))
            for part in (text[left : self.start], text[self.start : stop], text[stop:right])
        )
        before = "..." * (left > line_start) + before
        after += "..." * (right < line_end)
        number = str(self.line)
        carets = " " * width(before) + "^" * max(1, width(marked))
        return f"  {number} | {before}{marked}{after}\n  {' ' * len(number)} | {carets}"


def report(message: str, span: Span | None = None, hint: str | None = None) -> str:
    """A message as users read it: place and cause, the line with carets, what to try."""
    lines = [printable(line) for line in message.split("\n")]
    if span is not None:
        lines[0] = f"{span.place}: {lines[0]}"
        lines.insert(1, span.excerpt())
    if hint is not None:
        lines.append(printable_lines(hint))
    return "\n".join(lines)


class Error(Exception):
    """A fault in a program, its data or a file. Every error that tml raises is one."""

    def __init__(self, message: str, span: Span | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.hint = hint

    def __str__(self) -> str:
        return report(self.message, self.span, self.hint)


class Refused(Error):
    """The answer is no: a replay diverged, a slice does not verify, a hidden cell is needed."""


class LimitExceeded(Error):
    """The work is larger than the limit called `name` allows."""

    name = ""


def own_fault(error: Exception, hint: str) -> str:
    """The report of an exception that no input should cause."""
    return report(f"a fault in tml itself: {error!r:.300}", hint=hint)


def how_to_install(extra: str) -> str:
    return f'pip install ".[{extra}]" in a clone of tml'


def system_reason(error: BaseException) -> str:
    """Why the system refused, to follow a colon."""
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]
