"""Expressions.

From loosest to tightest: `handle`, `orelse`, `andalso`, `: type`, operators, application.
`if`, `case`, `fn`, `raise` and `fun f(x). e` reach as far to the right as they can.
"""

from tml.errors import Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.grammar.atoms import OPEN_ENDED, Atoms
from tml.languages.ml.syntax.lexer import Token

_PAPER_CASE = "This form is written `case e of {inl(x). a; inr(y). b}`."
_PAPER_FUN = "In an expression, write `fn x => e`, or `fun f(x). e` for a recursive function."


class Expressions(Atoms):
    def expression(self) -> tree.Expression:
        self.descend()
        start = self.token.start
        result = self._conjunction()
        while self.accept("orelse"):
            right = self._conjunction()
            result = tree.OrElse(self.span(start), result, right)
        if self.accept("handle"):
            rules = self.separated("|", self._rule)
            result = tree.Handle(self.span(start), result, rules)
        self.room += 1
        return result

    def _conjunction(self) -> tree.Expression:
        start = self.token.start
        result = self._condition()
        while self.accept("andalso"):
            right = self._condition()
            result = tree.AndAlso(self.span(start), result, right)
        return result

    def _condition(self) -> tree.Expression:
        start = self.token.start
        if self.token.kind in OPEN_ENDED or self.token.kind == "fun":
            return self._open_ended()
        result = self.infixed(self._application, _join, equals=True)
        while self.accept(":"):
            annotation = self.type()
            result = tree.Typed(self.span(start), result, annotation)
        return result

    def _application(self) -> tree.Expression:
        start = self.token.start
        result = self.atom()
        while self.at_atom():
            if self.token.text in common_mistakes.OPERATORS:
                self.refuse_foreign(common_mistakes.OPERATORS[self.token.text])
            argument = self.atom()
            result = tree.Apply(self.span(start), result, argument)
        if self.token.kind in OPEN_ENDED:
            raise self.needs_parentheses()
        return result

    def _open_ended(self) -> tree.Expression:
        start = self.token.start
        if self.token.kind == "if":
            return self._if()
        if self.accept("raise"):
            exception = self.expression()
            return tree.Raise(self.span(start), exception)
        if self.accept("fn"):
            rules = self.separated("|", self._rule)
            return tree.Fn(self.span(start), rules)
        if self.token.kind == "case":
            self.open("of")
            subject = self.expression()
            self.close()
            is_paper = self._at_paper_rules()
            rules = self._paper_rules() if is_paper else self.separated("|", self._rule)
            return tree.Case(self.span(start), subject, rules)
        self.take()
        self.accept("op")
        name = self.name("the function's name")
        self.defined.add(name)
        return self.paper_function(start, name, self.atomic_pattern())

    def _if(self) -> tree.Expression:
        """A whole `else if` chain at once, so that its length is not nesting."""
        branches = []
        while self.token.kind == "if":
            start = self.open("then").start
            condition = self.expression()
            self.close(then="else")
            branches.append((start, condition, self.expression()))
            self.close()
        result = self.expression()
        for start, condition, then in reversed(branches):
            result = tree.If(self.span(start), condition, then, result)
        return result

    def _rule(self, arrow: str = "=>", hint: str | None = None) -> tree.Rule:
        start = self.token.start
        pattern = self.pattern()
        self.expect(arrow, hint)
        body = self.expression()
        return tree.Rule(self.span(start), [pattern], body)

    def paper_function(self, start: int, name: str, parameter: tree.Pattern) -> tree.Fn:
        """The rest of `fun f(x). e`, from its dot."""
        self.expect(".", _PAPER_FUN)
        body = self.expression()
        span = self.span(start)
        return tree.Fn(span, [tree.Rule(span, [parameter], body)], name)

    def _at_paper_rules(self) -> bool:
        return (
            self.token.kind == "{"
            and self.peek().text in ("inl", "inr")
            and self.peek(2).kind not in (",", "}", "=", ":", "as")
        )

    def _paper_rules(self) -> list[tree.Rule]:
        self.open("}")
        rules = self.separated(";", lambda: self._rule(".", _PAPER_CASE))
        self.close()
        return rules


def _join(
    span: Span, operator: Token, fixity: tree.Fixity, left: tree.Expression, right: tree.Expression
) -> tree.Expression:
    name = tree.Name(Span(span.source, operator.start, operator.end), operator.text)
    return tree.Apply(span, name, tree.Record(span, tree.numbered([left, right])), fixity)
