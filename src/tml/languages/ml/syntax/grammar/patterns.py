"""Patterns. From loosest to tightest: `as`, `: type`, infix constructors, `C p`."""

from tml.errors import Error, Span
from tml.languages.ml.syntax.grammar.types import Types
from tml.languages.ml.syntax.lexer import Token
from tml.languages.ml.syntax.tree import (
    ConstantPattern,
    ConstructorPattern,
    Fixity,
    LayeredPattern,
    ListPattern,
    NamePattern,
    Pattern,
    RecordPattern,
    TypedPattern,
    Wildcard,
    numbered,
)

_STARTS = frozenset({"_", "constant", "op", "(", "[", "{"})


class Patterns(Types):
    def pattern(self) -> Pattern:
        self.descend()
        start = self.token.start
        result = self._qualified(start, self.infixed(self._applied_pattern, _join, equals=False))
        self.room += 1
        return result

    def _qualified(self, start: int, pattern: Pattern) -> Pattern:
        """`pattern` with any `: type` and `as p` that follow it."""
        while self.accept(":"):
            annotation = self.type()
            pattern = TypedPattern(self.span(start), pattern, annotation)
        if not self.accept("as"):
            return pattern
        name = pattern.pattern if isinstance(pattern, TypedPattern) else pattern
        if not isinstance(name, NamePattern) or "." in name.name:
            hint = "The name comes first, in parentheses if need be: `x :: (rest as y :: _)`."
            raise Error("only a name can stand before `as`", pattern.span, hint)
        inner = self.pattern()
        if isinstance(pattern, TypedPattern):
            inner = TypedPattern(self.span(start), inner, pattern.type)
        return LayeredPattern(self.span(start), name.name, inner)

    def _applied_pattern(self) -> Pattern:
        first = self.token
        head = self.atomic_pattern()
        if isinstance(head, NamePattern) and first.kind != "(" and self.at_pattern():
            argument = self.atomic_pattern()
            return ConstructorPattern(self.span(first.start), head.name, argument)
        return head

    def at_pattern(self) -> bool:
        """Whether an argument starts here. Nothing is subtracted in a pattern, so `f -1` is one."""
        token = self.token
        if token.kind == "name":
            return token.text not in self.infix or (token.start > self.end and self.at_negative())
        return token.kind in _STARTS

    def atomic_pattern(self) -> Pattern:
        token = self.token
        start = token.start
        if token.kind == "name" and token.text not in self.infix:
            return self._name_pattern(start)
        if token.kind == "_":
            return Wildcard(self.at(self.take()))
        if token.kind == "constant":
            return ConstantPattern(self.at(token), self.take().value)
        if token.kind == "(":
            items = self.bracketed(")", self.pattern)
            return items[0] if len(items) == 1 else RecordPattern(self.span(start), numbered(items))
        if token.kind == "[":
            items = self.bracketed("]", self.pattern)
            return ListPattern(self.span(start), items)
        if token.kind == "{":
            fields, flexible = self.record(self._field_pattern)
            return RecordPattern(self.span(start), fields, flexible)
        if self.accept("op"):
            is_truth = self.token.text in ("true", "false")
            return self.atomic_pattern() if is_truth else self._name_pattern(start)
        if self.at_negative():
            value = self.negative()
            return ConstantPattern(self.span(start), value)
        raise self.expected_name("a name or pattern")

    def _name_pattern(self, start: int) -> Pattern:
        name = self.name("a name", qualified=True)
        self.defined.add(name)
        return NamePattern(self.span(start), name)

    def _field_pattern(self, label: Token) -> Pattern:
        if label.kind != "name" or self.token.kind == "=":
            self.expect("=", f"`{label.text}` cannot be a variable: write `{label.text} = x`.")
            return self.pattern()
        self.defined.add(label.text)
        return self._qualified(label.start, NamePattern(self.at(label), label.text))


def _join(span: Span, operator: Token, fixity: Fixity, left: Pattern, right: Pattern) -> Pattern:
    pair = RecordPattern(span, numbered([left, right]))
    return ConstructorPattern(span, operator.text, pair, fixity)
