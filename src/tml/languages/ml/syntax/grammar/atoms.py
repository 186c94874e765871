"""Atomic expressions: those that can be a function's argument as they stand."""

from abc import ABC, abstractmethod
from functools import cached_property

from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.grammar.cursor import is_label
from tml.languages.ml.syntax.grammar.patterns import Patterns
from tml.languages.ml.syntax.lexer import Token, tokens
from tml.languages.ml.syntax.walk import descendants

DECLARES = frozenset(
    {"val", "fun", "type", "datatype", "exception", "local", "structure", "open"}
    | {"infix", "infixr", "nonfix"}
)
OPEN_ENDED = frozenset({"if", "case", "fn", "raise"})
_STARTS = frozenset({"constant", "op", "(", "[", "{", "#", "let", "_", "?"})
_DATA = (tree.Constant, tree.Record, tree.List, tree.Apply, tree.Labelled, tree.Typed, tree.Hole)


class Atoms(Patterns, ABC):
    holes = False

    @abstractmethod
    def expression(self) -> tree.Expression: ...

    @abstractmethod
    def let(self) -> tree.Expression: ...

    def at_atom(self) -> bool:
        token = self.token
        return token.text not in self.infix if token.kind == "name" else token.kind in _STARTS

    def atom(self) -> tree.Expression:
        """An atomic expression, with each `.field` and `@Label` that touches it."""
        first = self.token
        result = self._bare_atom()
        while self.token.start == self.end:
            if self.token.kind == "." and first.kind != "constant":
                result = self._selected(first.start, result)
            elif self.token.text == "@" and self._at_label() and not self._appends(result):
                self.take()
                label = self.take().text
                result = tree.Labelled(self.span(first.start), result, label)
            else:
                break
        return result

    def sequence(self, start: int, first: tree.Expression) -> tree.Expression:
        """`first`, and each `; e` after it."""
        items = [first]
        while self.accept(";"):
            token = self.token
            starts_line = self.source.text[token.start - 1] == "\n"
            if token.kind == "eof" or (
                token.kind in DECLARES and (starts_line or token.kind != "fun")
            ):
                self.close()  # fails: what was left open is the likelier fault
            items.append(self.expression())
        return first if len(items) == 1 else tree.Sequence(self.span(start), items)

    def _bare_atom(self) -> tree.Expression:
        token = self.token
        kind = token.kind
        if kind == "name" and token.text not in self.infix:
            if token.text in common_mistakes.COMMENT_SIGNS:
                self.refuse_foreign(common_mistakes.COMMENT)
            elif (
                token.text == "def"
                and "def" not in self.defined
                and common_mistakes.is_def(self.at(token))
            ):
                raise Error("there is no keyword `def`", self.at(token), common_mistakes.DEF)
            return tree.Name(self.at(token), self.take().text)
        if kind == "constant":
            return tree.Constant(self.at(token), self.take().value)
        if kind == "(":
            return self._parenthesised()
        if kind == "[":
            items = self.bracketed("]", self.expression)
            return tree.List(self.span(token.start), items)
        if kind == "{":
            fields, _ = self.record(self._field, may_be_flexible=self.keeps)
            return tree.Record(self.span(token.start), fields)
        if kind == "let":
            return self.let()
        if kind == "#":
            return self._selector()
        if self.accept("op"):
            if self.token.text in ("true", "false"):
                return self._bare_atom()
            name = "=" if self.accept("=") else self.name("a name after `op`", qualified=True)
            return tree.Name(self.span(token.start), name)
        if kind == "_" and self.holes:
            return tree.Hole(self.at(self.take()))
        if kind == "?":
            return tree.Keep(self.at(self.take()))
        if self.at_negative():
            value = self.negative()
            return tree.Constant(self.span(token.start), value)
        raise self._no_expression()

    def refuse_foreign(self, hint: str) -> None:
        """Refuse the symbol here, which is another language's, unless the program defines it."""
        if self.token.text not in self.defined:
            raise Error(f"there is no operator `{self.token.text}`", self.at(self.token), hint)

    def _no_expression(self) -> Error:
        token = self.token
        if token.kind in OPEN_ENDED:
            return self.needs_parentheses()
        if token.text == "-":
            return self.expected("an expression", "To negate, write `~x`. `op -` subtracts a pair.")
        if token.kind == "_":
            return self.expected("an expression", "`_` is for patterns, and cannot start a name.")
        if self.fixity(token):
            return self.expected_name("an expression")
        return self.expected("an expression")

    def needs_parentheses(self) -> Error:
        keyword = self.token.kind
        span = self.at(self.token)
        hint = f"Write `({keyword} ...)`."
        if span.column == 1 and not self.unclosed:
            hint = common_mistakes.SEMICOLON
        message = f"`{keyword}` needs parentheses to be an argument or an operand"
        return Error(message, span, common_mistakes.on_the_line(span) or hint)

    def _parenthesised(self) -> tree.Expression:
        start = self.open(")").start
        inner_start = self.token.start
        items = [] if self.token.kind == ")" else [self.expression()]
        if self.accept(","):
            items += self.separated(",", self.expression)
        elif items:
            items = [self.sequence(inner_start, items[0])]
        self.close(in_list=len(items) > 1)
        return items[0] if len(items) == 1 else tree.Record(self.span(start), tree.numbered(items))

    def _field(self, label: Token) -> tree.Expression:
        self.expect("=", f"A record is written {{{label.text} = value, ...}}.")
        return self.expression()

    def _selector(self) -> tree.Expression:
        sign = self.take()
        label = self.token
        if label.start > sign.end and label.kind != "eof" and not self._is_field(label):
            hint = f"{common_mistakes.COMMENT} To select a field, write `#name` with no space."
            raise Error("`#` does not start a comment", self.at(sign), hint)
        self.label()
        return tree.Selector(self.span(sign.start), label.text)

    def _is_field(self, label: Token) -> bool:
        text = label.text
        return is_label(label) and (
            text.isdigit() or tree.is_symbolic(text) or text in self._fields
        )

    @cached_property
    def _fields(self) -> set[str]:
        return common_mistakes.field_names(self.source.text)

    def _at_label(self) -> bool:
        label = self.peek()
        return (
            label.kind == "name"
            and label.start == self.token.end
            and label.text[0].isupper()
            and "." not in label.text
            and not self.source.text.startswith(".", label.end)
        )

    def _appends(self, left: tree.Expression) -> bool:
        """Whether this is SML's `[x]@L`: a variable after something that no label can go on."""
        if not self._is_variable(self.peek().text):
            return False
        for part in descendants(left):
            if isinstance(part, tree.Name):
                is_lower = not part.name.rpartition(".")[2][:1].isupper()
                if self._is_variable(part.name) or (
                    is_lower and part.name not in self.constructors
                ):
                    return True
            elif isinstance(part, tree.Expression) and not isinstance(part, _DATA):
                return True
        return False

    def _is_variable(self, name: str) -> bool:
        return name in self.defined and name not in self.constructors

    def _selected(self, start: int, record: tree.Expression) -> tree.Expression:
        """The fields after a dot. `a.b` and `1.2` are single tokens, and two fields each."""
        self.take()
        token = self.token
        labels = [
            next(tokens(self.source, span.start, span.end)) for span in _parts(self.at(token))
        ]
        if (
            token.start != self.end
            or not all(is_label(label) and not tree.is_symbolic(label.text) for label in labels)
            or labels[-1].end != token.end
        ):
            raise self.expected("a field's name, or a position from 1, straight after `.`")
        self.take()
        for label in labels:
            record = tree.Select(Span(self.source, start, label.end), record, label.text)
        return record


def _parts(span: Span) -> list[Span]:
    """`span` cut at its dots."""
    parts = []
    start = span.start
    for part in span.text.split("."):
        parts.append(Span(span.source, start, start + len(part)))
        start += len(part) + 1
    return parts
