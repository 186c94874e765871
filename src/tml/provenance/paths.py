"""The syntax of paths, such as `staff[3].salary` and `it[dept="Sales"].total`."""

from __future__ import annotations

import re
from typing import NamedTuple

from tml.core.language import Notation
from tml.errors import Error, Source, Span
from tml.text import is_invisible, parse_integer


class Into(NamedTuple):
    """`.name`: a field, a tuple's component, or a constructor's argument."""

    span: Span
    name: str


class At(NamedTuple):
    """`[3]`"""

    span: Span
    position: int


class From(NamedTuple):
    """`[3:]`"""

    span: Span
    position: int


class Every(NamedTuple):
    """`[*]`"""

    span: Span


class Having(NamedTuple):
    """`[dept="Sales"]`. A shell eats quotes, so a `wanted` that is not `quoted` may be text too."""

    span: Span
    field: str
    wanted: str
    quoted: bool


Step = Into | At | From | Every | Having


class Path(NamedTuple):
    span: Span  # of the root
    root: str
    steps: tuple[Step, ...]
    notation: Notation  # of its strings, and of the values in messages about it

    @property
    def text(self) -> str:
        return self.span.source.text.strip()


_NAME = r'[^\s.\[\]",]+'
_STEP = (
    rf"\.(?P<name>{_NAME})"
    r"|\[\s*(?:(?P<position>[0-9]+)\s*(?P<rest>:)?|(?P<every>\*)"
    r"|(?P<field>(?:[\w'\\]|[^\s\0-\x7f])+)"
    r'\s*=\s*+(?:#?(?P<string>"(?:[^"\\]|\\.)*+")|(?P<word>[^\]"]++)))\s*\]'
)
_FORMS = 'Paths look like staff[3].salary, staff[*].name, xs[2:], p.1 or it[dept="Sales"].total.'


def parse_path(text: str, notation: Notation) -> Path:
    if not isinstance(text, str):
        raise Error(f"a path is a string, not {type(text).__name__}", hint=_FORMS)
    source = Source("path", text)
    end = len(text.rstrip())
    root = re.compile(rf"\s*({_NAME})").match(text)
    if root is None:
        raise Error("expected a name to start the path", Span(source, 0, end), _FORMS)
    steps = []
    position = root.end()
    step = re.compile(_STEP, re.DOTALL)
    while position < end:
        found = step.match(text, position)
        if found is None:
            message = "expected .name, [position], [position:], [*] or [field=value]"
            raise Error(message, Span(source, position, end), _FORMS)
        steps.append(_step(found, source, notation))
        position = found.end()
    return Path(Span(source, *root.span(1)), _name(root[1]), tuple(steps), notation)


def _name(written: str) -> str:
    """Reads the escapes of invisible characters, so that a path works as it is printed."""

    def character(found: re.Match[str]) -> str:
        meant = chr(int(found[0][2:], 16))
        return meant if is_invisible(meant) else found[0]

    return re.sub(r"\\u[0-9a-f]{4}|\\U000[0-9a-f]{5}", character, written)


def _step(found: re.Match[str], source: Source, notation: Notation) -> Step:
    span = Span(source, *found.span())
    if found["name"]:
        return Into(span, _name(found["name"]))
    if found["position"]:
        return (From if found["rest"] else At)(span, parse_integer(found["position"]))
    if found["every"]:
        return Every(span)
    field = _name(found["field"])
    if found["word"]:
        word = found["word"].strip()
        if len(word) > 1 and word[0] == word[-1] == "'":
            return Having(span, field, word[1:-1], quoted=True)
        return Having(span, field, word, quoted=False)
    string = notation.read_string(Span(source, *found.span("string")))
    return Having(span, field, string, quoted=True)


def tail_path(whole: str, start: int) -> str:
    """The path of the list at `whole` without its first `start` elements."""
    return f"{whole}[{start}:]" if start else whole
