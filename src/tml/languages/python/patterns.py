"""Reads the values that users type, as Python's repr writes them, and patterns of them."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from tml.core.scalars import SCALARS
from tml.data.dynamic.forms import NOTHING, make_dict, make_set, make_tuple
from tml.errors import Error, Span
from tml.languages.python.writing.tokens import Token, tokens
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, Value, make_list, node, ordered_tag
from tml.provenance.patterns import KEEP, Pattern
from tml.recursion import deep_recursion
from tml.text import parse_integer

_NAMED = {"None": NOTHING, "True": True, "False": False, "inf": float("inf"), "nan": float("nan")}
_WILD = {"_": HOLE, "?": KEEP}
_SCALAR_CLASSES = ("Decimal", "date", "datetime")


def read_string(span: Span) -> str:
    text = _literal(span)
    if type(text) is not str:
        raise Error("expected a string", span)
    return text


def read_pattern(span: Span) -> Pattern:
    hint = "A pattern is literal data, with _ for a part to leave out and ? for a part to keep."
    return _Reader(span, _NAMED | _WILD, hint).whole()


def read_value(span: Span) -> Value:
    return _Reader(span, _NAMED, "Write it as Python does: 2.5, 'text', None or [1, 2].").whole()


def _literal(span: Span) -> Any:
    """What one token means, or None if it is malformed."""
    if len(span.text) > limit("source"):
        raise exceeded("source", span)
    if span.text.isascii() and span.text.isdigit():
        return parse_integer(span.text)
    if span.text.lstrip("rR")[:1] in ("f", "F") or len(list(tokens(span.text, 0, span.end))) != 1:
        return None
    with warnings.catch_warnings(action="ignore"):  # of an unknown escape
        try:
            found = ast.parse(span.text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            return None
    return found.value if isinstance(found, ast.Constant) else None


class _Reader:
    def __init__(self, span: Span, named: dict[str, Value], hint: str) -> None:
        self.source, self.named, self.hint = span.source, named, hint
        found = tokens(span.source.text, span.start, span.end)
        self.waiting = [*found, Token("end", "", span.end, span.end)][::-1]
        self.depth = 0

    def whole(self) -> Value:
        with deep_recursion():
            value = self.value()
            if self.takes(","):
                return make_tuple([value, *self.until("", self.value)])
        if self.waiting[-1].kind != "end":
            self.fail("expected the end of the value")
        return value

    def span(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def fail(self, message: str, token: Token | None = None) -> NoReturn:
        raise Error(message, self.span(token or self.waiting[-1]), self.hint)

    def takes(self, text: str) -> bool:
        return self.waiting[-1].text == text and bool(self.waiting.pop())

    def expect(self, text: str) -> None:
        if not self.takes(text):
            self.fail(f"expected {text}")

    def until(self, closer: str, item: Callable[[], Any]) -> list[Any]:
        items = []
        while not self.takes(closer):
            items.append(item())
            if self.waiting[-1].text != closer and not self.takes(","):
                self.fail(f"expected a comma or {closer or 'the end'}")
        return items

    def value(self) -> Value:
        self.depth += 1
        if self.depth > limit("nesting"):
            raise exceeded("nesting", self.span(self.waiting[-1]))
        token = self.waiting.pop()
        if token.text in self.named:
            value = self.named[token.text]
        elif token.kind in ("string", "number"):
            value = _literal(self.span(token))
        elif token.text == "-":
            value = self.value()
            value = -value if type(value) in (int, float) else None
        elif token.kind == "name":
            value = self.call(token)
        else:
            opened = {"[": self.list_, "(": self.tuple_, "{": self.braces}.get(token.text)
            value = opened() if opened else None
        if value is None or type(value) in (bytes, complex):
            self.fail("expected a value", token)
        self.depth -= 1
        return value

    def list_(self) -> Value:
        rest: list[Value] = []

        def item() -> Value:
            if "_" not in self.named or not self.takes("*"):
                return self.value()
            if self.waiting[-1].text not in _WILD or self.waiting[-2].text != "]":
                self.fail("only *_ or *? can stand for the rest of a list, at its end")
            rest.append(self.value())
            return None

        items = self.until("]", item)
        return make_list(items[: len(items) - len(rest)], *rest)

    def tuple_(self) -> Value:
        if self.takes(")"):
            return make_tuple([])
        first = self.value()
        if self.takes(")"):
            return first
        self.expect(",")
        return make_tuple([first, *self.until(")", self.value)])

    def braces(self) -> Value:
        start = self.waiting[-1]
        items = self.until("}", lambda: (self.value(), self.value() if self.takes(":") else None))
        keys, values = [key for key, _ in items], [value for _, value in items]
        given = sum(value is not None for value in values)
        if 0 < given < len(items):
            self.fail("expected a value after each key", start)
        if not any(key is HOLE or key is KEEP for key in keys):
            self.check_keys(keys, start)
        return make_set(keys) if items and not given else make_dict(keys, values)

    def check_keys(self, keys: list[Value], start: Token) -> None:
        from tml.data.python_values import to_python

        try:
            distinct = set(map(to_python, keys))
        except TypeError:
            self.fail("a list, dict or set cannot be a key or a set's member", start)
        if len(distinct) < len(keys):
            self.fail("a key or member is given twice", start)

    def call(self, token: Token) -> Value:
        while self.takes(".") and self.waiting[-1].kind == "name":
            token = self.waiting.pop()
        if not self.takes("("):
            return None
        if token.text == "set":
            self.expect(")")
            return make_set([])
        if token.text in _SCALAR_CLASSES:
            arguments = self.until(")", self.value)
            try:
                is_plain = set(map(type, arguments)) <= {int, str}
                return SCALARS[token.text.lower()].python_class(*arguments) if is_plain else None
            except (TypeError, ValueError, ArithmeticError):
                self.fail(f"this is not a valid {token.text}", token)
        given = self.until(")", self.field)
        fields = dict(given)
        if len(fields) < len(given) or token.text == "tuple":
            return None
        return node(ordered_tag(tuple(fields), token.text), list(fields.values()))

    def field(self) -> tuple[str, Value]:
        if self.waiting[-1].kind != "name" or self.waiting[-2].text != "=":
            self.fail("expected a field, as in name=value")
        name = self.waiting.pop().text
        self.waiting.pop()
        return name, self.value()
