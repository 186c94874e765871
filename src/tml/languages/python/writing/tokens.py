"""Python's tokens, as far as colours and patterns need them, and alike in every version."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# An unclosed string runs to the end of its line or of the text, so that nothing is read twice.
_STRING = "|".join(
    [rf"{q * 3}(?:[^{q}\\]|\\.|{q}(?!{q * 2}))*+(?:{q * 3})?" for q in "\"'"]
    + [rf"{q}(?:[^{q}\\\n]|\\\r?.)*+{q}?" for q in "\"'"]
)
_TOKEN = re.compile(
    rf"(?P<comment>#[^\r\n]*+)|(?P<string>(?i:r[bf]?|[bf]r?|u)?(?:{_STRING}))"
    r"|(?P<number>0[xX]\w*+|\.?[0-9](?:[eE][-+]|[\w.])*+)"
    r"|(?P<name>(?:\w|[^\s\0-\x7f])++)|(?P<sign>\S)",
    re.DOTALL,
)


class Token(NamedTuple):
    kind: str  # comment, string, number, name or sign
    text: str
    start: int
    end: int


def tokens(text: str, start: int, end: int) -> Iterator[Token]:
    for found in _TOKEN.finditer(text, start, end):
        yield Token(found.lastgroup or "", found[0], *found.span())
