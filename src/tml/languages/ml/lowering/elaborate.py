"""Turns checked expressions into core terms."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from tml.core import terms
from tml.core.constructors import BIND, CONS, MATCH, NIL, Constructor
from tml.core.primitives import PRIMITIVES
from tml.core.tables import OPERATIONS
from tml.core.terms import Term, Variable
from tml.errors import Span
from tml.languages.ml.lowering.matching import (
    Body,
    MatchedVariable,
    Occurrence,
    Stamps,
    compile_match,
)
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import tuple_items, unannotated
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.typecheck.constants import constant_value, spelt_constant
from tml.languages.ml.typecheck.environment import CheckedPattern, Definition, Function, Symbol
from tml.languages.ml.typecheck.types import EXN, Applied, resolve

_PROJECTIONS = {builtins.FST: "1", builtins.SND: "2"}


def _is_operation(symbol: Symbol) -> bool:
    """Whether applying `symbol` is one step of the calculus, and no call."""
    if symbol.constructor is not None:
        return symbol.constructor.arity > 0
    is_form = symbol in _PROJECTIONS or symbol is builtins.ROLL or symbol is builtins.UNROLL
    return is_form or symbol.primitive is not None


class Elaborator:
    """Elaborates parts of one definition."""

    def __init__(self, definition: Definition) -> None:
        self._facts = definition.facts
        self._literals = definition.literals
        self._locals: dict[Symbol, Variable] = {}
        self._stamps: Stamps = {}
        self.needs: dict[Symbol, None] = {}  # the top-level values and inputs used so far
        self.labelled: list[tuple[tree.Labelled, Term]] = []

    def expression(self, syntax: tree.Expression) -> Term:
        if syntax in self._literals:
            return self._variable(self._literals[syntax].symbol, syntax.span)
        return self.written(syntax)

    def written(self, syntax: tree.Expression) -> Term:
        """As `expression`, but an input's literal gives its data, and not the input's variable."""
        lower, span = self.expression, syntax.span
        match syntax:
            case tree.Constant():
                return terms.Const(constant_value(syntax, self._facts), span)
            case tree.Name():
                return self._name(syntax)
            case tree.Record(_, fields):
                labels = tuple([label for label, _ in fields])
                return terms.Record(labels, tuple([lower(field) for _, field in fields]), span)
            case tree.Apply():
                return self._apply(syntax)
            case tree.List(_, items):
                term: Term = terms.Con(NIL, (), span)
                for item in reversed([lower(each) for each in items]):
                    term = terms.Con(CONS, (item, term), span)
                return term
            case tree.Labelled(_, inner):
                term = lower(inner)
                self.labelled.append((syntax, term))
                return term
            case tree.Typed(_, inner):
                return lower(inner)
            case tree.Selector(_, label):
                record = Variable("record")
                field = terms.Field(label, terms.Var(record, span), span)
                return terms.Fun(Variable("#" + label), record, field, span)
            case tree.Select(_, inner, label):
                return terms.Field(label, lower(inner), span)
            case tree.AndAlso(_, left, right):
                return terms.If(lower(left), lower(right), terms.Const(False, span), span)
            case tree.OrElse(_, left, right):
                return terms.If(lower(left), terms.Const(True, span), lower(right), span)
            case tree.If(_, condition, then, otherwise):
                return terms.If(lower(condition), lower(then), lower(otherwise), span)
            case tree.Case(_, subject, rules):
                return self._match(subject, self._clauses(rules), self._bodies(rules), MATCH, span)
            case tree.Fn(_, rules, None):
                return self._curried(Variable("fn"), rules, span)
            case tree.Fn():
                return self._functions(syntax)[0]
            case tree.Let():
                return self._let(syntax)
            case tree.Sequence(_, items):
                *effects, term = [lower(each) for each in items]
                for effect in reversed(effects):
                    term = terms.Let(Variable("_"), effect, term, span)
                return term
            case tree.Raise(_, exception):
                return terms.Raise(lower(exception), span)
            case tree.Handle(_, body, rules):
                caught, tried = Variable("exception"), lower(body)
                handler = self._rules([caught], rules, terms.Var(caught, span))
                return terms.Handle(tried, caught, handler, span)
        assert isinstance(syntax, tree.Hole)
        return terms.Hole(span)

    def function(self, function: Function) -> terms.Fun:
        return self._curried(function.symbol.variable, function.rules, function.span)

    def _variable(self, symbol: Symbol, span: Span) -> Term:
        if symbol in self._locals:
            return terms.Var(self._locals[symbol], span)
        self.needs[symbol] = None
        return terms.Var(symbol.variable, span)

    def _meaning(self, name: tree.Name) -> Symbol:
        symbol = self._facts.references[name]
        if symbol.alternatives is not None:
            choice = resolve(self._facts.overloads[name][0])
            assert isinstance(choice, Applied)
            symbol = symbol.alternatives[choice.constructor]
        return symbol.alias or symbol

    # Names and operations

    def _name(self, syntax: tree.Name) -> Term:
        symbol, span = self._meaning(syntax), syntax.span
        if _is_operation(symbol):
            parameter = Variable("arg")
            body = self._operation(symbol, terms.Var(parameter, span), span)
            return terms.Fun(Variable(syntax.name), parameter, body, span)
        if symbol.constructor is not None:
            return self._saturated(symbol, [], span)
        term = self._variable(symbol, span)
        for label in self._facts.selections.get(syntax, ()):
            term = terms.Field(label, term, span)
        return term

    def _apply(self, syntax: tree.Apply) -> Term:
        head = unannotated(syntax.function)
        if isinstance(head, tree.Selector):
            return terms.Field(head.label, self.expression(syntax.argument), syntax.span)
        if (constant := spelt_constant(syntax, self._facts)) is not None:
            return terms.Const(constant, syntax.span)
        if isinstance(head, tree.Name) and (mark := self._meaning(head)) in builtins.MARKS:
            return self._mark(mark.name, syntax.argument)
        if isinstance(head, tree.Name) and _is_operation(symbol := self._meaning(head)):
            items = self._written_tuple(syntax.argument) if _arity(symbol) > 1 else None
            if items is None:
                return self._operation(symbol, self.expression(syntax.argument), syntax.span)
            return self._saturated(symbol, [self.expression(item) for item in items], syntax.span)
        function = self.expression(syntax.function)
        return terms.App(function, self.expression(syntax.argument), syntax.span)

    def _mark(self, kind: str, argument: tree.Expression) -> Term:
        """`Prim.for (x, e)`, where `x` is a variable or a tuple of them."""
        named, marked = tuple_items(argument) or []
        names = tuple_items(named)
        sources = [self.expression(name) for name in ([named] if names is None else names)]
        term = self.expression(marked)
        return terms.Mark(kind, tuple(sources), term, term.span)

    def _written_tuple(self, syntax: tree.Expression) -> list[tree.Expression] | None:
        return None if syntax in self._literals else tuple_items(syntax)

    def _operation(self, symbol: Symbol, argument: Term, span: Span) -> Term:
        if _arity(symbol) == 1:
            return self._saturated(symbol, [argument], span)
        whole = argument.variable if isinstance(argument, terms.Var) else Variable("arg")
        fields: list[Term] = [
            terms.Field(str(position + 1), terms.Var(whole, argument.span), span)
            for position in range(_arity(symbol))
        ]
        term = self._saturated(symbol, fields, span)
        return term if isinstance(argument, terms.Var) else terms.Let(whole, argument, term, span)

    def _saturated(self, operation: Symbol, arguments: list[Term], span: Span) -> Term:
        term = _saturated(operation, arguments, span)
        if operation.datatype is EXN and (stamp := self._stamps.get(operation.constructor)):
            return terms.Stamp("copy", (term, terms.Var(stamp, span)), span)
        return term

    # Functions and matches

    def _functions(self, syntax: tree.Syntax) -> tuple[terms.Fun, ...]:
        functions = self._facts.functions[syntax]
        self._locals |= {function.symbol: function.symbol.variable for function in functions}
        return tuple([self.function(function) for function in functions])

    def _curried(self, name: Variable, rules: list[tree.Rule], span: Span) -> terms.Fun:
        parameters = [Variable("arg") for _ in rules[0].patterns]
        term = self._rules(parameters, rules, terms.Con(MATCH, (), span))
        for parameter in reversed(parameters[1:]):
            term = terms.Fun(Variable(name.name), parameter, term, span)
        return terms.Fun(name, parameters[0], term, span)

    def _rules(self, subjects: list[Variable], rules: list[tree.Rule], failure: Term) -> Term:
        occurrences = [Occurrence(subject) for subject in subjects]
        clauses = self._clauses(rules)
        return compile_match(occurrences, clauses, self._bodies(rules), failure, self._stamps)

    def _clauses(self, rules: list[tree.Rule]) -> list[list[CheckedPattern]]:
        return [[self._facts.patterns[each] for each in rule.patterns] for rule in rules]

    def _bodies(self, rules: list[tree.Rule]) -> Body:
        return lambda row, bound: self._binding(bound, lambda: self.expression(rules[row].body))

    def _binding(self, bindings: list[MatchedVariable], body: Callable[[], Term]) -> Term:
        lets = []
        for symbol, occurrence, span in bindings:
            if symbol.used:
                same = occurrence.stands_for(symbol)
                self._locals[symbol] = variable = same or Variable(symbol.name)
                if same is None:
                    lets.append((variable, occurrence.read(span), span))
        term = body()
        for variable, part, span in reversed(lets):
            term = terms.Let(variable, part, term, span)
        return term

    def _match(
        self,
        subject: tree.Expression,
        clauses: list[list[CheckedPattern]],
        body: Body,
        failure: Constructor,
        span: Span,
    ) -> Term:
        # A tuple that is written only to be taken apart is not built.
        items = None if any(each.symbols for [each] in clauses) else self._written_tuple(subject)
        subjects = [self.expression(item) for item in items or [subject]]
        occurrences = [
            Occurrence(each.variable, each.span)
            if isinstance(each, terms.Var)
            else Occurrence(Variable("value"))
            for each in subjects
        ]
        whole = Occurrence() if items else occurrences[0]
        if items:
            whole.parts = dict(tree.numbered(occurrences))
        term = compile_match([whole], clauses, body, terms.Con(failure, (), span), self._stamps)
        for each, occurrence in zip(reversed(subjects), reversed(occurrences), strict=True):
            term = _with_subject(each, occurrence, term, span)
        return term

    def _needs_stamp(self, exception: tree.ConstructorBinding) -> bool:
        """Only a pattern can tell a local exception from its namesake in another call."""
        return self._facts.made_afresh.get(exception) in self._tested

    @cached_property
    def _tested(self) -> set[object]:
        found: set[object] = set()
        waiting = list(self._facts.patterns.values())
        while waiting:
            pattern = waiting.pop()
            found.update([pattern.test] if pattern.datatype is EXN else [])
            waiting += [*pattern.fields.values(), *filter(None, [pattern.argument])]
        return found

    def _let(self, syntax: tree.Let) -> Term:
        waiting: list[tree.Syntax | tuple[tree.Pattern, tree.Expression, Span]] = []
        waiting += reversed(syntax.declarations)

        def rest() -> Term:
            while waiting:
                match part := waiting.pop():
                    case (pattern, expression, span):
                        clause = [self._facts.patterns[pattern]]
                        return self._match(expression, [clause], bound, BIND, span)
                    case tree.Val(span, _, pairs, False):
                        waiting.extend([(p, e, span) for p, e in reversed(pairs)])
                    case tree.Val() | tree.Fun():
                        return terms.LetRec(self._functions(part), rest(), part.span)
                    case tree.Exceptions(_, bindings):
                        waiting.extend(reversed(bindings))
                    case tree.ConstructorBinding() if self._needs_stamp(part):
                        stamp = self._stamps[self._facts.made_afresh[part]] = Variable(part.name)
                        return terms.Let(
                            stamp, terms.Stamp("new", (), part.span), rest(), part.span
                        )
                    case tree.Local(_, private, public):
                        waiting.extend(reversed(private + public))
                    case tree.Structure(_, _, list(members)):
                        waiting.extend(reversed(members))
            return self.expression(syntax.body)

        def bound(_: int, bindings: list[MatchedVariable]) -> Term:
            return self._binding(bindings, rest)

        return rest()


def _arity(operation: Symbol) -> int:
    if operation.primitive is not None:
        return max(
            1, (OPERATIONS.get(operation.primitive) or PRIMITIVES[operation.primitive]).arity
        )
    return 1 if operation.constructor is None else operation.constructor.arity


def _saturated(operation: Symbol, arguments: list[Term], span: Span) -> Term:
    if access := OPERATIONS.get(operation.primitive or ""):
        return terms.Access(access, tuple(arguments[: access.arity]), span)
    if operation.primitive is not None:
        return terms.Prim(PRIMITIVES[operation.primitive], tuple(arguments), span)
    if operation.constructor is not None:
        return terms.Con(operation.constructor, tuple(arguments), span)
    if operation in _PROJECTIONS:
        return terms.Field(_PROJECTIONS[operation], arguments[0], span)
    return (terms.Roll if operation is builtins.ROLL else terms.Unroll)(arguments[0], span)


def _with_subject(subject: Term, occurrence: Occurrence, match: Term, span: Span) -> Term:
    """Binds `subject` around `match`; or puts it in the first test, if nothing else reads it."""
    assert occurrence.variable is not None
    if isinstance(subject, terms.Var):
        return match if occurrence.reads else terms.Let(Variable("_"), subject, match, span)
    if (
        occurrence.reads == 1
        and not occurrence.is_shared
        and isinstance(match, terms.Case | terms.If)
    ):
        tested = match.subject if isinstance(match, terms.Case) else match.condition
        if isinstance(tested, terms.Var) and tested.variable is occurrence.variable:
            if isinstance(match, terms.Case):
                return terms.Case(subject, match.arms, match.default, match.span)
            return terms.If(subject, match.then, match.otherwise, match.span)
    return terms.Let(occurrence.variable, subject, match, span)
