"""Cuts program text into tokens."""

import re
from collections.abc import Container, Iterator
from functools import cache

from tml.core.nodes import node
from tml.core.primitives.escapes import NAMED_ESCAPES
from tml.core.scalars import Char, Scalar
from tml.errors import Error, Source, Span
from tml.limits import exceeded, limit
from tml.text import parse_integer

KEYWORDS = frozenset(
    {"abstype", "and", "andalso", "as", "case", "datatype", "do", "else", "end", "exception"}
    | {"fn", "fun", "handle", "if", "in", "infix", "infixr", "let", "local", "nonfix", "of", "op"}
    | {"open", "orelse", "raise", "rec", "struct", "structure", "then", "type", "val", "while"}
    | {"with", "withtype"}
)
_RESERVED_SYMBOLS = frozenset({":", "|", "=", "=>", "->", "#"})
# These are compiled when first needed.
_STRING_PART = r'[^"\\\n\ud800-\udfff]*'
_ESCAPE = r"\\(?:\^([@-_])|([0-9]{3})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|\s+\\)"
_UNFINISHED_ESCAPE = r"\\(?:\s*|\^|[0-9]{1,2}|u[0-9a-fA-F]{0,3}|U[0-9a-fA-F]{0,7})"
# These words are names, unless what follows shows that a module is meant.
_MODULES = {
    "signature": r"\s+\w+\s*=\s*sig\b",
    "functor": r"(?<!fun functor)(?<!and functor)\s+[A-Z]\w*\s*\(",
}
_LOOKALIKES = {"−": "-", "–": "-", "—": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"}
_LOOKALIKES |= {"→": "->", "⇒": "=>", "…": "...", "□": "_", "◇": "?"}


class Incomplete(Error):
    """The text ended too soon: more of it could put the error right."""


@node
class Token:
    """`kind` is a keyword or punctuation itself, or else one of these:

    `name` (`x`, `+`, `List.map`), `tyvar`, `constant` (with a `value`), `comment`, `eof`, and
    `error` (with an `error`). `text` is the source from `start` to `end`; names are in NFC.
    """

    kind: str
    text: str
    start: int
    end: int
    value: Scalar = False
    error: Error | None = None


@cache
def _token_pattern(keeps: bool) -> re.Pattern[str]:
    symbols = rf"[-!%&$#+/:<=>@\\~`^|*{'' if keeps else '?'}]+"
    # Names take in all that is not ASCII, and `_name_length` gives back what is no letter.
    first = r"[^\s\x00-@\[-`{-\x7f]"
    rest = r"[^\s\x00-&(-/:-@\[-^`{-\x7f]*"
    return re.compile(
        r"[\s\ufeff]*(?:(?P<comment>\(\*)"
        rf"|(?P<punctuation>[()\[\]{{}},;_{'?' * keeps}]|\.\.\.|\.)"
        rf"|(?P<name>{first}{rest}(?:\.{first}{rest})*(?:\.{symbols})?)"
        r"|(?P<word>0w(?:[0-9]|x[0-9a-fA-F]))"
        r"|(?P<number>~?(?:0x[0-9a-fA-F]+|[0-9]+(?:\.[0-9]+)?(?:[eE][-+~]?[0-9]+)?))"
        rf"""|(?P<string>#?")|(?P<symbol>{symbols})|(?P<tyvar>'{rest})|(?P<other>.)|(?P<eof>))"""
    )


def tokens(
    source: Source,
    start: int = 0,
    end: int | None = None,
    *,
    keeps: bool = False,
    defined: Container[str] = (),
) -> Iterator[Token]:
    """The tokens of `source.text[start:end]`, then `eof`. Bad text is a token, not an exception.

    `keeps` makes each `?` a token. `x*-1` is cut before its sign unless `*-` is in `defined`.
    """
    text = source.text
    end = len(text) if end is None else min(end, len(text))
    position = min(start, end)
    pattern = _token_pattern(keeps)
    while True:
        found = pattern.match(text, position, end)
        assert found and found.lastgroup
        kind = found.lastgroup
        start, position = found.span(kind)
        word = found[kind]
        if kind == "punctuation":
            token = Token(word, word, start, position)
        elif kind == "name" or kind == "tyvar":
            if not word.isascii():
                token = _unicode_name(kind, Span(source, start, position))
            elif word in KEYWORDS or (
                word in _MODULES and word not in defined and _follows(_MODULES[word], found)
            ):
                token = Token(word, word, start, position)
            elif word == "true" or word == "false":
                token = Token("constant", word, start, position, word == "true")
            else:
                token = Token(kind, word, start, position)
        elif kind == "symbol":
            if len(word) > 1 and word[-1] in "-~" and word not in defined:
                word = word[:-1] if _follows("[0-9]", found) else word
            kind = word if word in _RESERVED_SYMBOLS else "name"
            token = Token(kind, word, start, start + len(word))
        elif kind == "number":
            token = _number(word, Span(source, start, position), end)
        elif kind == "string":
            token = _string(Span(source, start, position), end)
        elif kind == "comment":
            token = _comment(Span(source, start, position), end)
        elif kind == "word":
            span = Span(source, start, position)
            token = _bad(span, Error("words are not supported: use int, which has no bound", span))
        elif kind == "other":
            token = _stray(source, start)
        else:
            yield Token("eof", "", end, end)
            return
        position = token.end
        yield token


def _follows(pattern: str, found: re.Match[str]) -> bool:
    return re.compile(pattern).match(found.string, found.end(), found.endpos) is not None


def _bad(span: Span, error: Error) -> Token:
    return Token("error", span.text, span.start, span.end, error=error)


def _stray(source: Source, position: int) -> Token:
    from unicodedata import name

    span = Span(source, position, position + 1)
    character = span.text
    hint = None
    if character in "“”„‘’«»":
        hint = 'Write text between straight double quotes: "text".'
    elif character in _LOOKALIKES:
        hint = f"Write `{_LOOKALIKES[character]}` in its place."
    described = f"U+{ord(character):04X} {name(character, '').lower()}".strip()
    return _bad(span, Error(f"unexpected character `{character}` ({described})", span, hint))


def _unicode_name(kind: str, span: Span) -> Token:
    from unicodedata import normalize

    length = _name_length(span)
    if length == 0:
        return _stray(span.source, span.start)
    end = span.start + length
    word = span.source.text[span.start : end]
    if word.isascii():  # a keyword, perhaps, before a stray character
        return next(tokens(span.source, span.start, end))
    return Token(kind, normalize("NFC", word), span.start, end)


def _name_length(span: Span) -> int:
    text = span.source.text
    for position in range(span.start, span.end):
        character = text[position]
        if not character.isascii():
            after_dot = position > span.start and text[position - 1] == "."
            first = after_dot or position == span.start
            if not (character if first else "a" + character).isidentifier():
                return position - span.start - after_dot
    return span.end - span.start


def _number(word: str, span: Span, end: int) -> Token:
    after = span.source.text[span.end : min(span.end + 2, end)]
    if after[:1] == "_" and after[1:].isdigit():
        return _bad(span, Error("a number cannot contain `_`", span, "Write the digits together."))
    plain = word.replace("~", "-")
    digits = plain.lstrip("-")
    hexadecimal = digits.startswith("0x")
    value: int | float
    if hexadecimal or digits.isdigit():
        length = len(digits[2:]) * 1.2041 if hexadecimal else len(digits)
        if length > limit("integer") and not span.source.library:
            return _bad(span, exceeded("integer", span))
        value = int(plain, 16) if hexadecimal else parse_integer(plain)
    else:
        value = float(plain)
    return Token("constant", word, span.start, span.end, value)


def _comment(opening: Span, end: int) -> Token:
    source, start, position = opening
    depth = 1
    for bracket in re.compile(r"\(\*|\*\)").finditer(source.text, position, end):
        depth += 1 if bracket[0] == "(*" else -1
        if depth == 0:
            return Token("comment", source.text[start : bracket.end()], start, bracket.end())
    hint = "Comments nest, so each `(*` needs its own `*)`."
    if source.text.startswith("(*)", start):
        hint = "`(*` opens a comment. Multiplication as a function is `op *`."
    return _bad(Span(source, start, end), Incomplete("this comment is never closed", opening, hint))


def _string(opening: Span, end: int) -> Token:
    source, start, position = opening
    text = source.text
    plain = re.compile(_STRING_PART)
    parts = []
    error = None
    while True:
        run = plain.match(text, position, end)
        assert run
        parts.append(run[0])
        position = run.end()
        if position == end or text[position] == "\n":
            hint = 'Close it with `"` on the same line. A line break in a string is written `\\n`.'
            fault = Incomplete if position == end else Error
            error = error or fault("this string is never closed", opening, hint)
            break
        if text[position] == '"':
            position += 1
            break
        try:
            character, position = _escape(source, position, end)
            parts.append(character)
        except Error as bad_escape:
            error = error or bad_escape
            position += 1
    span = Span(source, start, position)
    value = "".join(parts)
    if error is not None:
        return _bad(span, error)
    if len(value) > limit("string") and not source.library:
        return _bad(span, exceeded("string", span))
    if text[start] == '"':
        return Token("constant", span.text, start, position, value)
    if len(value) != 1:
        hint = "For a string, leave out the `#`."
        return _bad(span, Error(f"a char holds one character, not {len(value)}", span, hint))
    return Token("constant", span.text, start, position, Char(value))


def _escape(source: Source, position: int, end: int) -> tuple[str, int]:
    """What the escape at `position` stands for, and where it ends."""
    text = source.text
    span = Span(source, position, min(position + 2, end))
    if text[position] != "\\":
        raise Error("this is not valid Unicode text", Span(source, position, position + 1))
    if span.text[1:] in NAMED_ESCAPES:
        return NAMED_ESCAPES[span.text[1]], span.end
    found = re.compile(_ESCAPE).match(text, position, end)
    if found is None:
        if re.compile(_UNFINISHED_ESCAPE).fullmatch(text, position, end):
            raise Incomplete("the text ends inside this escape", span)
        hint = r"A backslash is written `\\`. Other escapes: \n \t \" \^C \065 \u00e9 \U0001F600."
        raise Error(f"`{span.text}` does not start a valid escape", span, hint)
    control, decimal, short, long = found.groups()
    if found.lastindex is None:  # a gap
        return "", found.end()
    code = ord(control) - 64 if control else int(decimal) if decimal else int(short or long, 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        hint = r"A character above \uFFFF is one escape with eight digits: \U0001F600."
        span = Span(source, position, found.end())
        raise Error(f"`{found[0]}` is not a Unicode character", span, hint)
    return chr(code), found.end()
