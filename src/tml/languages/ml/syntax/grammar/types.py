"""Types. From loosest to tightest: `->`, `+`, `*`, then a constructor such as `list`."""

from collections.abc import Callable

from tml.errors import Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar.cursor import Cursor
from tml.languages.ml.syntax.lexer import Token


class Types(Cursor):
    def type(self) -> tree.Type:
        self.descend()
        result = self._grouped_right("->", self._sum, tree.ArrowType)
        self.room += 1
        return result

    def type_variable(self, hint: str | None = None) -> str:
        if self.token.kind != "tyvar":
            raise self.expected("a type variable, such as 'a", hint)
        return self.take().text

    def _sum(self) -> tree.Type:
        return self._grouped_right("+", self._product, tree.SumType)

    def _grouped_right(
        self,
        operator: str,
        operand: Callable[[], tree.Type],
        join: Callable[[Span, tree.Type, tree.Type], tree.Type],
    ) -> tree.Type:
        operands = [(self.token.start, operand())]
        while self.token.text == operator:
            self.take()
            operands.append((self.token.start, operand()))
        result = operands.pop()[1]
        for start, left in reversed(operands):
            result = join(self.span(start), left, result)
        return result

    def _product(self) -> tree.Type:
        start = self.token.start
        parts = [self._applied_type()]
        while self.token.text == "*":
            self.take()
            parts.append(self._applied_type())
        return (
            parts[0] if len(parts) == 1 else tree.RecordType(self.span(start), tree.numbered(parts))
        )

    def _applied_type(self) -> tree.Type:
        start = self.token.start
        if self.token.kind == "(":
            self.open(")")
            arguments = self.separated(",", self.type)
            self.close(in_list=True)
        else:
            arguments = [self._atomic_type()]
        if len(arguments) > 1 and (self.token.kind != "name" or self.token.text == "*"):
            hint = "The type of a pair is written `int * string`."
            raise self.expected("the name of the type that takes these arguments", hint)
        while len(arguments) > 1 or self._at_type_name():
            name = self.take().text
            arguments = [tree.NamedType(self.span(start), name, arguments)]
        return arguments[0]

    def _at_type_name(self) -> bool:
        return self.token.kind == "name" and self.token.text not in ("*", "+")

    def _atomic_type(self) -> tree.Type:
        token = self.token
        if token.kind == "tyvar":
            return tree.TypeVariable(self.at(token), self.take().text)
        if token.kind == "{":
            fields, flexible = self.record(self._field_type)
            return tree.RecordType(self.span(token.start), fields, flexible)
        if not self._at_type_name():
            hint = "The type of a list is written `int list`." if token.kind == "[" else None
            raise self.expected("a type", hint)
        self.take()
        if token.text == "mu" and (self.token.kind == "tyvar" or self._at_name_and_dot()):
            hint = "A recursive type is written `mu 'a. unit + int * 'a`."
            variable = self.type_variable(hint)
            self.expect(".", hint)
            body = self.type()
            return tree.MuType(self.span(token.start), variable, body)
        return tree.NamedType(self.at(token), token.text, [])

    def _at_name_and_dot(self) -> bool:
        return self.token.kind == "name" and self.peek().kind == "."

    def _field_type(self, label: Token) -> tree.Type:
        self.expect(":", f"A record's type is written {{{label.text}: int, ...}}.")
        return self.type()
