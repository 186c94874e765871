"""The syntax of paths, such as `staff[3].salary` and `it[dept="Sales"].total`."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from tml.core.language import Notation
from tml.core.shapes import DYNAMIC
from tml.errors import Error, Source, Span
from tml.machine.names import ITEMS
from tml.text import is_invisible, parse_integer


class Into(NamedTuple):
    """`.name`: a field, a tuple's component, or a constructor's argument."""

    span: Span
    name: str


class At(NamedTuple):
    """`[3]`; in dynamic data also `[-1]`, and a key."""

    span: Span
    position: int


class Key(NamedTuple):
    """`["Sales"]`: a dict's key, or text in a line. A shell eats quotes, so `word` may be text."""

    span: Span
    value: Any  # None unless it is written as a value
    word: str | None  # as written, if that has no quotes


class From(NamedTuple):
    """`[3:]`"""

    span: Span
    position: int


class Every(NamedTuple):
    """`[*]`"""

    span: Span


class Having(NamedTuple):
    """`dept="Sales"`. A shell eats quotes, so a `wanted` that is not `quoted` may be text too."""

    span: Span
    field: str
    wanted: str
    quoted: bool


class Choice(NamedTuple):
    """`[flag="N",status="F"]`. Without quotes, all that follows the first `=` could be one value.

    That reading is `as_one`, and it holds if any element has that value.
    """

    span: Span
    tests: tuple[Having, ...]
    as_one: Having | None = None


Step = Into | At | Key | From | Every | Choice


class Path(NamedTuple):
    span: Span  # of the root
    root: str
    steps: tuple[Step, ...]
    notation: Notation  # of its strings, and of the values in messages about it

    @property
    def text(self) -> str:
        return self.span.source.text.strip()

    def names(self) -> list[str]:
        """What it may start with, longest first: `Q1.totals`, and then `Q1`."""
        names = [self.root]
        for step in self.steps:
            if not isinstance(step, Into):
                break
            names.append(f"{names[-1]}.{step.name}")
        return names[::-1]


_NAME = r'[^\s.\[\]",]+'
_STEP = rf"\.(?P<name>{_NAME})|\[\s*(?:(?P<position>[0-9]+)\s*(?P<rest>:)?|(?P<every>\*))\s*\]"
_FIELD = r"(?:[\w'\\]|[^\s\0-\x7f])++"
_STRING = r'#?(?P<string>"(?:[^"\\]|\\.)*+")'
_ONLY_TEST = rf'\[\s*(?P<field>{_FIELD})\s*=\s*+(?:{_STRING}|(?P<word>[^\]"]++))\s*\]'
_TEST_END = rf"\s*+(?=\]|,\s*+{_FIELD}\s*+=)"
_TEST = (
    rf"[\[,]\s*(?P<field>{_FIELD})\s*=\s*+"
    rf"""(?:{_STRING}|(?P<word>'[^\]"']*+'|[^\]"]*?[^\]"\s])){_TEST_END}"""
)
_FORMS = 'Paths look like staff[3].salary, staff[*].name, xs[2:], p.1 or it[dept="Sales"].total.'
# In dynamic data a field may have spaces or quotes, and any value may be a key.
_QUOTED = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')"""
_ANY_FIELD = rf"""(?:{_QUOTED}|[^][=,"'\s()]++(?: ++[^][=,"'\s()]++)*+)"""
_KEY = rf"""\[\s*+(?P<key>(?:{_QUOTED}|[^]["'])++|[^]["]++)\]"""
_DYNAMIC_FORMS = (
    'Paths look like it[2], it["some text"], totals["Sales"], staff[3].salary,'
    ' staff[*]["Unit Price"] or staff[name="Ann"].'
)


def parse_path(text: str, notation: Notation) -> Path:
    forms = _DYNAMIC_FORMS if notation.is_dynamic else _FORMS
    if not isinstance(text, str):
        raise Error(f"a path is a string, not {type(text).__name__}", hint=forms)
    source = Source("path", text)
    end = len(text.rstrip())
    root = re.compile(rf"\s*({_NAME})").match(text)
    if root is None:
        raise Error("expected a name to start the path", Span(source, 0, end), forms)
    steps: list[Step] = []
    position = root.end()
    step = re.compile(_STEP, re.DOTALL)
    while position < end:
        found = step.match(text, position)
        next_ = _step(found, source) if found else _choice(source, position, notation)
        if next_ is None and notation.is_dynamic:
            next_ = _key(source, position, notation)
        if next_ is None:
            message = "expected .name, [position], [position:], [*] or [field=value]"
            message = message.replace("[*]", "[key], [*]") if notation.is_dynamic else message
            raise Error(message, Span(source, position, end), forms)
        steps.append(next_)
        position = next_.span.end
        if notation.is_dynamic:
            steps[-2:] = _by_items(steps[-2:])
    return Path(Span(source, *root.span(1)), _name(root[1]), tuple(steps), notation)


def _name(written: str) -> str:
    """Reads the escapes of invisible characters, so that a path works as it is printed."""

    def character(found: re.Match[str]) -> str:
        meant = chr(int(found[0][2:], 16))
        return meant if is_invisible(meant) else found[0]

    return re.sub(r"\\u[0-9a-f]{4}|\\U000[0-9a-f]{5}", character, written)


def _step(found: re.Match[str], source: Source) -> Step:
    span = Span(source, *found.span())
    if found["name"]:
        return Into(span, _name(found["name"]))
    if found["position"]:
        return (From if found["rest"] else At)(span, parse_integer(found["position"]))
    return Every(span)


def _key(source: Source, start: int, notation: Notation) -> At | Key | None:
    found = re.compile(_KEY, re.DOTALL).match(source.text, start)
    if found is None:
        return None
    span, written = Span(source, *found.span()), found["key"].rstrip()
    if re.fullmatch("-[0-9]+", written):
        return At(span, parse_integer(written))
    is_bare = '"' not in written and not re.search(r"(^|[(,]\s*)'", written)
    try:
        value = notation.read_pattern(Span(source, *found.span("key")), DYNAMIC)
    except Error as error:
        if not is_bare:
            raise Error(error.message, error.span, _DYNAMIC_FORMS) from None
        value = None
    return Key(span, value, written if is_bare else None)


def _by_items(steps: list[Step]) -> list[Step]:
    """`.keys()[3]` is `.items()[3][0]`, and `.values()[*]` is what `[*]` means for any dict."""
    match steps:
        case [Into(_, "values()"), Every() as every]:
            return [every]
        case [Into(span, "keys()" | "values()" as name), At() | Every() as index]:
            return [Into(span, ITEMS), index, At(span, int(name == "values()"))]
    return steps


def _choice(source: Source, start: int, notation: Notation) -> Choice | None:
    field = _ANY_FIELD if notation.is_dynamic else _FIELD
    text, test = source.text, re.compile(_TEST.replace(_FIELD, field), re.DOTALL)
    only = re.compile(_ONLY_TEST.replace(_FIELD, field), re.DOTALL).match(text, start)
    one = only and _having(only, Span(source, *only.span()), notation)
    tests = []
    position = start
    while text[start] == "[" and (found := test.match(text, position)):
        position = found.end()
        tests.append(_having(found, Span(source, found.start("field"), position), notation))
    if len(tests) > 1 and text[position] == "]":
        return Choice(Span(source, start, position + 1), tuple(tests), one)
    return one and Choice(one.span, (one,))


def _having(found: re.Match[str], span: Span, notation: Notation) -> Having:
    field = _name(found["field"])
    if notation.is_dynamic and field[0] in "\"'":
        field = notation.read_string(Span(span.source, *found.span("field")))
    if found["word"]:
        word = found["word"].strip()
        if len(word) > 1 and word[0] == word[-1] == "'":
            return Having(span, field, word[1:-1], quoted=True)
        return Having(span, field, word, quoted=False)
    string = notation.read_string(Span(span.source, *found.span("string")))
    return Having(span, field, string, quoted=True)


def tail_path(whole: str, start: int) -> str:
    """The path of the list at `whole` without its first `start` elements."""
    return f"{whole}[{start}:]" if start else whole
