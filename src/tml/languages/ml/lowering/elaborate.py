"""Turns checked expressions into core terms."""

from __future__ import annotations

from collections.abc import Callable

from tml.core import terms
from tml.core.constructors import BIND, CONS, MATCH, NIL, Constructor
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Term, Variable
from tml.errors import Span
from tml.languages.ml.lowering.matching import Binding, Body, Occurrence, compile_match
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import tuple_items, unannotated
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.typecheck.environment import CheckedPattern, Definition, Function, Symbol
from tml.languages.ml.typecheck.types import Applied, resolve

_PROJECTIONS = {builtins.FST: "1", builtins.SND: "2"}


def _is_operation(value: Symbol) -> bool:
    """Whether applying `value` is one step of the calculus, and no call."""
    if value.constructor is not None:
        return value.constructor.arity > 0
    is_form = value in _PROJECTIONS or value is builtins.ROLL or value is builtins.UNROLL
    return is_form or value.primitive is not None


class Elaborator:
    """Elaborates parts of one definition."""

    def __init__(self, definition: Definition) -> None:
        self._facts = definition.facts
        self._literals = definition.literals
        self._locals: dict[Symbol, Variable] = {}
        self.needs: dict[Symbol, None] = {}  # the top-level values and inputs used so far
        self.labelled: list[tuple[tree.Labelled, Term]] = []

    def expression(self, syntax: tree.Expression) -> Term:
        if syntax in self._literals:
            return self._variable(self._literals[syntax].value, syntax.span)
        return self.written(syntax)

    def written(self, syntax: tree.Expression) -> Term:
        """As `expression`, but an input's literal gives its data, and not the input's variable."""
        lower, span = self.expression, syntax.span
        match syntax:
            case tree.Constant():
                return terms.Const(syntax.value, span)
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
        assert isinstance(syntax, tree.Hole)
        return terms.Hole(span)

    def function(self, function: Function) -> terms.Fun:
        return self._curried(function.value.variable, function.rules, function.span)

    def _variable(self, value: Symbol, span: Span) -> Term:
        if value in self._locals:
            return terms.Var(self._locals[value], span)
        self.needs[value] = None
        return terms.Var(value.variable, span)

    def _meaning(self, name: tree.Name) -> Symbol:
        value = self._facts.references[name]
        if value.alternatives is not None:
            choice = resolve(self._facts.overloads[name][0])
            assert isinstance(choice, Applied)
            value = value.alternatives[choice.constructor]
        return value.alias or value

    # Names and operations

    def _name(self, syntax: tree.Name) -> Term:
        value, span = self._meaning(syntax), syntax.span
        if _is_operation(value):
            parameter = Variable("arg")
            body = self._operation(value, terms.Var(parameter, span), span)
            return terms.Fun(Variable(syntax.name), parameter, body, span)
        if value.constructor is not None:
            return terms.Con(value.constructor, (), span)
        term = self._variable(value, span)
        for label in self._facts.selections.get(syntax, ()):
            term = terms.Field(label, term, span)
        return term

    def _apply(self, syntax: tree.Apply) -> Term:
        head = unannotated(syntax.function)
        if isinstance(head, tree.Selector):
            return terms.Field(head.label, self.expression(syntax.argument), syntax.span)
        if isinstance(head, tree.Name) and _is_operation(value := self._meaning(head)):
            items = self._written_tuple(syntax.argument) if _arity(value) > 1 else None
            if items is None:
                return self._operation(value, self.expression(syntax.argument), syntax.span)
            return _saturated(value, [self.expression(item) for item in items], syntax.span)
        function = self.expression(syntax.function)
        return terms.App(function, self.expression(syntax.argument), syntax.span)

    def _written_tuple(self, syntax: tree.Expression) -> list[tree.Expression] | None:
        return None if syntax in self._literals else tuple_items(syntax)

    def _operation(self, value: Symbol, argument: Term, span: Span) -> Term:
        if _arity(value) == 1:
            return _saturated(value, [argument], span)
        whole = argument.variable if isinstance(argument, terms.Var) else Variable("arg")
        fields: list[Term] = [
            terms.Field(str(position + 1), terms.Var(whole, argument.span), span)
            for position in range(_arity(value))
        ]
        term = _saturated(value, fields, span)
        return term if isinstance(argument, terms.Var) else terms.Let(whole, argument, term, span)

    # Functions and matches

    def _functions(self, syntax: tree.Syntax) -> tuple[terms.Fun, ...]:
        functions = self._facts.functions[syntax]
        self._locals |= {function.value: function.value.variable for function in functions}
        return tuple([self.function(function) for function in functions])

    def _curried(self, name: Variable, rules: list[tree.Rule], span: Span) -> terms.Fun:
        parameters = [Variable("arg") for _ in rules[0].patterns]
        places = [Occurrence(parameter) for parameter in parameters]
        term = compile_match(places, self._clauses(rules), self._bodies(rules), MATCH, span)
        for parameter in reversed(parameters[1:]):
            term = terms.Fun(Variable(name.name), parameter, term, span)
        return terms.Fun(name, parameters[0], term, span)

    def _clauses(self, rules: list[tree.Rule]) -> list[list[CheckedPattern]]:
        return [[self._facts.patterns[each] for each in rule.patterns] for rule in rules]

    def _bodies(self, rules: list[tree.Rule]) -> Body:
        return lambda row, bound: self._binding(bound, lambda: self.expression(rules[row].body))

    def _binding(self, bindings: list[Binding], body: Callable[[], Term]) -> Term:
        lets = []
        for value, place, span in bindings:
            if value.used:
                same = place.stands_for(value)
                self._locals[value] = variable = same or Variable(value.name)
                if same is None:
                    lets.append((variable, place.read(span), span))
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
        items = None if any(each.values for [each] in clauses) else self._written_tuple(subject)
        subjects = [self.expression(item) for item in items or [subject]]
        places = [
            Occurrence(each.variable, each.span)
            if isinstance(each, terms.Var)
            else Occurrence(Variable("value"))
            for each in subjects
        ]
        whole = Occurrence() if items else places[0]
        if items:
            whole.parts = dict(tree.numbered(places))
        term = compile_match([whole], clauses, body, failure, span)
        for each, place in zip(reversed(subjects), reversed(places), strict=True):
            term = _with_subject(each, place, term, span)
        return term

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
                    case tree.Local(_, private, public):
                        waiting.extend(reversed(private + public))
                    case tree.Structure(_, _, list(members)):
                        waiting.extend(reversed(members))
            return self.expression(syntax.body)

        def bound(_: int, bindings: list[Binding]) -> Term:
            return self._binding(bindings, rest)

        return rest()


def _arity(operation: Symbol) -> int:
    if operation.primitive is not None:
        return PRIMITIVES[operation.primitive].arity
    return 1 if operation.constructor is None else operation.constructor.arity


def _saturated(operation: Symbol, arguments: list[Term], span: Span) -> Term:
    if operation.primitive is not None:
        return terms.Prim(PRIMITIVES[operation.primitive], tuple(arguments), span)
    if operation.constructor is not None:
        return terms.Con(operation.constructor, tuple(arguments), span)
    if operation in _PROJECTIONS:
        return terms.Field(_PROJECTIONS[operation], arguments[0], span)
    return (terms.Roll if operation is builtins.ROLL else terms.Unroll)(arguments[0], span)


def _with_subject(subject: Term, place: Occurrence, match: Term, span: Span) -> Term:
    """`match` after `subject` is evaluated into `place`: in its first test, if only that looks."""
    assert place.variable is not None
    if isinstance(subject, terms.Var):
        return match if place.reads else terms.Let(Variable("_"), subject, match, span)
    if place.reads == 1 and not place.is_shared and isinstance(match, terms.Case | terms.If):
        tested = match.subject if isinstance(match, terms.Case) else match.condition
        if isinstance(tested, terms.Var) and tested.variable is place.variable:
            if isinstance(match, terms.Case):
                return terms.Case(subject, match.arms, match.default, match.span)
            return terms.If(subject, match.then, match.otherwise, match.span)
    return terms.Let(place.variable, subject, match, span)
