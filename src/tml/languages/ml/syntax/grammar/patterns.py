"""Patterns. From loosest to tightest: `as`, `: type`, infix constructors, `C p`."""

from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar.types import Types
from tml.languages.ml.syntax.lexer import Token

_STARTS = frozenset({"_", "constant", "op", "(", "[", "{"})


class Patterns(Types):
    def pattern(self) -> tree.Pattern:
        self.descend()
        start = self.token.start
        result = self._qualified(start, self.infixed(self._applied_pattern, _join, equals=False))
        self.room += 1
        return result

    def _qualified(self, start: int, pattern: tree.Pattern) -> tree.Pattern:
        """`pattern` with any `: type` and `as p` that follow it."""
        while self.accept(":"):
            annotation = self.type()
            pattern = tree.TypedPattern(self.span(start), pattern, annotation)
        if not self.accept("as"):
            return pattern
        name = pattern.pattern if isinstance(pattern, tree.TypedPattern) else pattern
        if not isinstance(name, tree.NamePattern) or "." in name.name:
            hint = "The name comes first, in parentheses if need be: `x :: (rest as y :: _)`."
            raise Error("only a name can stand before `as`", pattern.span, hint)
        inner = self.pattern()
        if isinstance(pattern, tree.TypedPattern):
            inner = tree.TypedPattern(self.span(start), inner, pattern.type)
        return tree.LayeredPattern(self.span(start), name.name, inner)

    def _applied_pattern(self) -> tree.Pattern:
        first = self.token
        head = self.atomic_pattern()
        if isinstance(head, tree.NamePattern) and first.kind != "(" and self.at_pattern():
            argument = self.atomic_pattern()
            return tree.ConstructorPattern(self.span(first.start), head.name, argument)
        return head

    def at_pattern(self) -> bool:
        """Whether an argument starts here. Nothing is subtracted in a pattern, so `f -1` is one."""
        token = self.token
        if token.kind == "name":
            return token.text not in self.infix or (token.start > self.end and self.at_negative())
        return token.kind in _STARTS

    def atomic_pattern(self) -> tree.Pattern:
        token = self.token
        start = token.start
        if token.kind == "name" and token.text not in self.infix:
            return self._name_pattern(start)
        if token.kind == "_":
            return tree.Wildcard(self.at(self.take()))
        if token.kind == "constant":
            return tree.ConstantPattern(self.at(token), self.take().value)
        if token.kind == "(":
            items = self.bracketed(")", self.pattern)
            return (
                items[0]
                if len(items) == 1
                else tree.RecordPattern(self.span(start), tree.numbered(items))
            )
        if token.kind == "[":
            items = self.bracketed("]", self.pattern)
            return tree.ListPattern(self.span(start), items)
        if token.kind == "{":
            fields, flexible = self.record(self._field_pattern)
            return tree.RecordPattern(self.span(start), fields, flexible)
        if self.accept("op"):
            is_truth = self.token.text in ("true", "false")
            return self.atomic_pattern() if is_truth else self._name_pattern(start)
        if self.at_negative():
            value = self.negative()
            return tree.ConstantPattern(self.span(start), value)
        raise self.expected_name("a name or pattern")

    def _name_pattern(self, start: int) -> tree.Pattern:
        name = self.name("a name", qualified=True)
        self.defined.add(name)
        return tree.NamePattern(self.span(start), name)

    def _field_pattern(self, label: Token) -> tree.Pattern:
        if label.kind != "name" or self.token.kind == "=":
            self.expect("=", f"`{label.text}` cannot be a variable: write `{label.text} = x`.")
            return self.pattern()
        self.defined.add(label.text)
        return self._qualified(label.start, tree.NamePattern(self.at(label), label.text))


def _join(
    span: Span, operator: Token, fixity: tree.Fixity, left: tree.Pattern, right: tree.Pattern
) -> tree.Pattern:
    pair = tree.RecordPattern(span, tree.numbered([left, right]))
    return tree.ConstructorPattern(span, operator.text, pair, fixity)
