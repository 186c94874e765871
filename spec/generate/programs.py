"""Builds a term of a given type, favouring variables that nothing has used yet."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from spec.generate import assignments, dynamic, functions, handlers, marks, tables
from spec.generate.scope import Rest, Route, Scope, Typed, routes
from spec.generate.signature import (
    CONSTANTS,
    OOPS,
    OPERATIONS,
    SIGNATURE,
    random_type,
    related_type,
)
from spec.types import (
    BASE,
    BOOL,
    INT,
    Type,
    admits,
    constructors,
    instantiate,
    primitive_type,
    unrolled,
)
from spec.values import Fields
from tml.core import terms
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Term

_COMPARABLE = Type("''a")
_ORDERINGS = "<", "<=", ">", ">="
_SIGNATURES = [(primitive, *primitive_type(primitive)) for primitive in OPERATIONS]


class Builder:
    def __init__(self, random: Random, holes: bool = False, may_declare: bool = True) -> None:
        self.random = random
        self.holes = holes
        self.may_declare = may_declare  # local exceptions, whose stamps no pattern can name
        self.handlers = 0  # around the term being built
        self.stamps: list[terms.Variable] = []  # of the local exceptions in scope
        self._named = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def variable(self, stem: str, type_: Type) -> Typed:
        self._named += 1
        return Typed(f"{stem}{self._named}", type_)

    def term(self, type_: Type, scope: Scope, size: int) -> Term:
        def rest(inner: Scope, size: int) -> Term:
            return self.term(type_, inner, size)

        for recursion in scope.recursions:
            if recursion.type == type_ and recursion.left > 0 and self.chance(0.5):
                recursion.left -= 1
                return recursion.call(scope, size)
        kinds = ("use", "build", "primitive", "inspect", "let", "define", "recurse", "share")
        weights = (1, 4, 4, 6, 1, 3, 3, 1) if size > 5 else (8, 1, 3 * (size > 1), size, 0, 0, 0, 0)
        kind = self.random.choices(kinds, weights)[0]
        if size > 1 and self.handlers and self.chance(0.3):
            kind = "risk"
        elif size > 8 and self.chance(0.25 if self.handlers else 0.08):
            kind = "handle"
        elif size > 12 and self.chance(0.12):
            kind = "table"
        elif size > 8 and self.chance(0.06):
            kind = "dynamic"
        elif size > 12 and self.chance(0.07):
            kind = "assign"
        made = None
        match kind:
            case "build":
                made = self.build(type_, scope, size)
            case "primitive":
                made = self.primitive(type_, scope, size)
            case "inspect":
                made = self.inspect(scope, size, rest)
            case "let":
                bound_type = related_type(self.random, [type_, *scope.types])
                bound = self.term(bound_type, scope, size // 3)
                made = self.bind(bound, bound_type, scope, size * 2 // 3, rest)
            case "define":
                made = functions.define(self, type_, scope, size)
            case "recurse":
                made = functions.define_recursive(self, type_, scope, size)
            case "handle":
                made = handlers.handle(self, type_, scope, size)
            case "risk":
                made = handlers.risk(self, type_, scope, size)
            case "table":
                made = tables.fill_and_read(self, scope, size, rest)
            case "dynamic":
                form = dynamic.call if self.chance(0.75) else dynamic.match_anything
                made = form(self, scope, size, rest)
            case "assign":
                made = assignments.assign(self, scope, size, rest)
            case "share":
                made = self.share(scope, size, rest)
            case "use" if size > 5 and self.chance(0.7):
                made = rest(scope, size)
        made = made or self.use(type_, scope, size) or self.build(type_, scope, size)
        return marks.marked(self, made, type_, scope) if self.chance(marks.SHARE) else made

    def each(self, types: Sequence[Type], scope: Scope, size: int) -> tuple[Term, ...]:
        return tuple(self.term(type_, scope, max(0, size - 1) // len(types)) for type_ in types)

    def build(self, type_: Type, scope: Scope, size: int) -> Term:
        """The type's own introduction form."""
        match type_.head:
            case Fields(labels):
                order = list(range(len(labels)))
                if self.chance(0.3):
                    self.random.shuffle(order)
                fields = self.each([type_.parts[n] for n in order], scope, size)
                return terms.Record(tuple(labels[n] for n in order), fields)
            case "->":
                parameter = self.variable("x", type_.parts[0])
                body = self.term(type_.parts[1], scope.plus(parameter), max(0, size - 1))
                return terms.Fun(self.variable("f", type_), parameter, body)
            case "mu":
                return terms.Roll(self.build(unrolled(type_), scope, size))
            case _ if type_ in BASE:
                return terms.Const(self.random.choice(CONSTANTS[type_]))
        choices = list(constructors(SIGNATURE, type_).items())
        if size > 0 or self.chance(0.3):
            choices = self.random.choices(choices, [1 + 3 * len(parts) for _, parts in choices])
        constructor, field_types = choices[0]
        return terms.Con(constructor, self.each(field_types, scope, size))

    def primitive(self, type_: Type, scope: Scope, size: int) -> Term | None:
        fitting = [
            (primitive, parameters, result)
            for primitive, parameters, result in _SIGNATURES
            if result == type_ or (result.head == "'num" and admits(result, type_))
        ]
        if not fitting:
            return None
        primitive, parameters, result = self.random.choice(fitting)
        instance = type_ if result != type_ else related_type(self.random, scope.types)
        if not admits(parameters[0], instance):
            instance = random_type(self.random, 1, False) if parameters[0] == _COMPARABLE else INT
        types = [instantiate(parameter, lambda _: instance) for parameter in parameters]
        return terms.Prim(primitive, self.each(types, scope, size))

    def use(self, type_: Type, scope: Scope, size: int) -> Term | None:
        """A variable, taken apart or applied until it has the type."""
        ways = [
            (variable, route)
            for variable in scope.variables
            for route in routes(variable.type)
            if route.end == type_ and (size > 0 or not route.calls)
        ]
        if not ways:
            return None
        weights = [(1 + 2 * route.calls) / (0.3 + variable.uses) for variable, route in ways]
        return self.follow(*self.random.choices(ways, weights)[0], scope, size)

    def follow(self, variable: Typed, route: Route, scope: Scope, size: int) -> Term:
        variable.uses += 1
        made: Term = terms.Var(variable)
        for step in route.steps:
            if isinstance(step, Type):
                made = terms.App(made, self.term(step, scope, size // (route.calls + 1)))
            else:
                made = terms.Unroll(made) if step is None else terms.Field(step, made)
        return made

    def inspect(self, scope: Scope, size: int, rest: Rest, variable: Typed | None = None) -> Term:
        """Takes a variable apart and goes on with what it finds, whatever type that has."""
        if variable is None:
            weights = [1 / (0.2 + variable.uses) for variable in scope.variables]
            variable = self.random.choices(scope.variables, weights)[0]
        ways = routes(variable.type)
        route = self.random.choices(ways, [0.3 + len(way.steps) + way.calls for way in ways])[0]
        subject = self.follow(variable, route, scope, size // 3)
        return self.examine(subject, route.end, scope, size, rest)

    def examine(self, subject: Term, type_: Type, scope: Scope, size: int, rest: Rest) -> Term:
        """Branches on `subject`, or names it."""
        if type_.head in SIGNATURE and self.chance(0.85):
            return self.case(subject, type_, scope, size // 2, rest)
        if type_ != BOOL:
            if not admits(_COMPARABLE, type_) or self.chance(0.5):
                return self.bind(subject, type_, scope, size * 3 // 4, rest)
            ordered = admits(Type("'ord"), type_) and self.chance(0.5)
            test = PRIMITIVES[self.random.choice(_ORDERINGS if ordered else ("=", "<>"))]
            subject = terms.Prim(test, (subject, self.term(type_, scope, size // 4)))
        if self.chance(0.05):
            subject = terms.Prim(PRIMITIVES["not"], (subject,))
        return terms.If(subject, rest(scope, size // 2), rest(scope, size // 2))

    def case(self, subject: Term, type_: Type, scope: Scope, size: int, rest: Rest) -> Term:
        choices = list(constructors(SIGNATURE, type_).items())
        self.random.shuffle(choices)
        count = self.random.randrange(1, len(choices)) if self.chance(0.35) else len(choices)
        arms = []
        for constructor, field_types in choices[:count]:
            variables = tuple(self.variable("p", field) for field in field_types)
            arms.append(terms.Arm(constructor, variables, rest(scope.plus(*variables), size)))
        default = None
        if count < len(choices):
            default = terms.Raise(terms.Con(OOPS, ())) if self.chance(0.1) else rest(scope, size)
        return terms.Case(subject, tuple(arms), default)

    def bind(self, bound: Term, type_: Type, scope: Scope, size: int, rest: Rest) -> Term:
        variable = self.variable("v", type_)
        if self.holes and self.chance(0.05):
            bound = terms.Hole()
        return terms.Let(variable, bound, rest(scope.plus(variable), size))

    def share(self, scope: Scope, size: int, rest: Rest) -> Term:
        """Nested tests that fall back on the same clauses, as a compiled match does."""

        def tests(fallback: Term) -> Term:
            def outcome(inner: Scope, left: int) -> Term:
                if self.chance(0.55):
                    return fallback
                return self.inspect(inner, left, outcome) if left > 3 else rest(inner, left)

            return self.inspect(scope, size * 2 // 3, outcome)

        fallback = terms.Shared(rest(scope, size // 3))
        return tests(terms.Shared(tests(fallback)) if self.chance(0.3) else fallback)
