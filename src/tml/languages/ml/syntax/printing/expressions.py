"""Expressions."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.fixities import FixityScope
from tml.languages.ml.syntax.layout import Break, Document, group, joined
from tml.languages.ml.syntax.printing.patterns import (
    ANDALSO,
    APPLIED,
    ATOM,
    OPEN,
    ORELSE,
    TYPED,
    Patterns,
    constant,
    operand_levels,
    operator_level,
    pair,
)
from tml.languages.ml.syntax.printing.types import (
    FILL,
    INDENT,
    LINE,
    annotation,
    bracketed,
    parenthesised,
)
from tml.languages.ml.syntax.tree import Expression, Fixity

Omit = Callable[[Expression], bool]

# As OPEN, but a `|` follows, which a `case` or `fn` would take for its own.
BEFORE_BAR = OPEN - 1
# Above ATOM: what `.field` or `@Label` can touch without reading as something else.
_SELECTED, _LABELLED = ATOM + 1, ATOM + 2
_ARGUMENT = Break(2, fill=True)


class Expressions(Patterns, ABC):
    def __init__(self, scope: FixityScope, omit: Omit | None) -> None:
        super().__init__(scope)
        self._omit = omit

    @abstractmethod
    def declarations(self, declarations: list[tree.Declaration], gap: Break) -> Document: ...

    def omitted(self, expression: Expression) -> bool:
        return self._omit is not None and self._omit(expression)

    def expression(self, expression: Expression, level: int = OPEN) -> Document:
        if self.omitted(expression):
            return "_"
        own, document = self._unbracketed(expression, level)
        if own < ATOM and not (own == level and own > OPEN):  # else a link in its parent's chain
            document = group(document)
        return parenthesised(_needs_parentheses(expression, own, level), document)

    def _unbracketed(self, expression: Expression, level: int) -> tuple[int, Document]:
        """The expression's own level, and its parts."""
        tail = BEFORE_BAR if level == BEFORE_BAR else OPEN
        match expression:
            case tree.Name():
                return ATOM, self.name(expression.name)
            case tree.Constant(value=float(value)) if value != value:
                return ATOM, "(op / (0.0, 0.0))"
            case tree.Constant():
                return ATOM, constant(expression.value)
            case tree.Apply():
                return self._application(expression)
            case tree.Record():
                return ATOM, self._record(expression)
            case tree.List():
                items = [self.expression(item) for item in expression.items]
                return ATOM, bracketed("[]", items, _gap(expression.items))
            case tree.Selector():
                return ATOM, "#" + " " * tree.is_symbolic(expression.label) + expression.label
            case tree.Select():
                return ATOM, [self.expression(expression.record, _SELECTED), ".", expression.label]
            case tree.Labelled():
                inner = self.expression(expression.expression, _LABELLED)
                return ATOM, [inner, "@", expression.label]
            case tree.Typed():
                inner = self.expression(expression.expression, TYPED)
                return TYPED, [inner, annotation(expression.type)]
            case tree.AndAlso() | tree.OrElse():
                is_and = isinstance(expression, tree.AndAlso)
                own, word = (ANDALSO, "andalso ") if is_and else (ORELSE, "orelse ")
                left = self.expression(expression.left, own)
                return own, [left, LINE, word, self.expression(expression.right, own + 1)]
            case tree.If():
                return OPEN, self._if(expression, tail)
            case tree.Case():
                subject = self.expression(expression.subject)
                return OPEN, ["case ", subject, " of", INDENT, self._rules(expression.rules, LINE)]
            case tree.Fn(name=str(name), rules=[rule]):
                [parameter] = rule.patterns
                inner = parenthesised(not pair(parameter), self.pattern(parameter))
                head: Document = ["fun ", self.name(name), inner, "."]
                return OPEN, [head, INDENT, self.expression(rule.body, tail)]
            case tree.Fn(name=None, rules=[rule]):
                head = ["fn ", self.pattern(rule.patterns[0]), " =>"]
                return OPEN, [head, INDENT, self.expression(rule.body)]
            case tree.Fn(name=None):
                return OPEN, ["fn ", self._rules(expression.rules, Break(1))]
            case tree.Raise():
                return OPEN, ["raise ", self.expression(expression.exception, tail)]
            case tree.Handle():
                body = self.expression(expression.body, ORELSE)
                return OPEN, [group(body), LINE, "handle ", self._rules(expression.rules, Break(5))]
            case tree.Let():
                return ATOM, self._let(expression)
            case tree.Sequence():
                items = [self.expression(item) for item in expression.items]
                return ATOM, ["(", group(joined([";", LINE], items)), ")"]
        assert isinstance(expression, tree.Hole | tree.Keep)
        return ATOM, "_" if isinstance(expression, tree.Hole) else "?"

    def _application(self, apply: tree.Apply) -> tuple[int, Document]:
        fixity = self._fixity(apply)
        if fixity is None:
            function = self.expression(apply.function, APPLIED)
            return APPLIED, [function, _ARGUMENT, self.expression(apply.argument, ATOM)]
        assert isinstance(apply.function, tree.Name) and isinstance(apply.argument, tree.Record)
        (_, left), (_, right) = apply.argument.fields
        levels = operand_levels(fixity, self._fixity(left), self._fixity(right))
        parts = [self.expression(left, levels[0]), FILL, apply.function.name, " "]
        parts.append(self.expression(right, levels[1]))
        return operator_level(fixity), parts

    def _fixity(self, expression: Expression) -> Fixity | None:
        """The fixity to print with, if the expression was infix and can still be."""
        match expression:
            case tree.Apply(
                fixity=Fixity(),
                function=tree.Name(name=name),
                argument=tree.Record(fields=[("1", _), ("2", _)]),
            ):
                return self.scope.infix.get(name)
        return None

    def _record(self, record: tree.Record) -> Document:
        items = tree.unnumbered(record.fields)
        if items is not None:
            return bracketed("()", [self.expression(item) for item in items], _gap(items))
        fields: list[Document] = [
            group(label, " =", INDENT, self.expression(part)) for label, part in record.fields
        ]
        return bracketed("{}", fields)

    def _if(self, branch: tree.If, tail: int) -> Document:
        """A whole `else if` chain is one group."""
        condition, then = self.expression(branch.condition), self.expression(branch.then)
        rest = branch.otherwise
        first: Document = ["if ", condition, " then", _ARGUMENT, then, LINE, "else"]
        if isinstance(rest, tree.If) and not self.omitted(rest):
            return [first, " ", self._if(rest, tail)]
        return [first, _ARGUMENT, self.expression(rest, tail)]

    def _rules(self, rules: list[tree.Rule], gap: Break) -> Document:
        documents: list[Document] = []
        for number, rule in enumerate(rules, 1):
            body = self.expression(rule.body, OPEN if number == len(rules) else BEFORE_BAR)
            documents.append(group(self.pattern(rule.patterns[0]), " =>", INDENT, body))
        return joined([gap, "| "], documents)

    def _let(self, let: tree.Let) -> Document:
        mark = self.scope.mark()
        gap = Break(2, forced=len(let.declarations) > 1)
        declarations = self.declarations(let.declarations, gap)
        body = self.expression(let.body)
        self.scope.restore(mark)
        return group("let", declarations, LINE, "in", INDENT, body, LINE, "end")


def _gap(items: list[Expression]) -> Break:
    """Short items fill their lines; others get a line each."""
    short = (tree.Constant, tree.Name, tree.Hole, tree.Keep, tree.Labelled)
    return FILL if all(isinstance(item, short) for item in items) else LINE


def _needs_parentheses(expression: Expression, own: int, level: int) -> bool:
    if level == BEFORE_BAR:
        is_fn = isinstance(expression, tree.Fn) and expression.name is None
        return is_fn or isinstance(expression, tree.Case | tree.Handle)
    if level <= ATOM or own < ATOM:
        return own < level
    if isinstance(expression, tree.Name):
        return level == _SELECTED or tree.is_symbolic(expression.name)
    if isinstance(expression, tree.Constant | tree.Labelled):
        return level == _SELECTED
    return isinstance(expression, tree.Selector | tree.Let)
