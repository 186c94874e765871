"""Builds named functions, curried or over a tuple, and recursion that always ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from spec.generate.scope import Recursion, Rest, Scope, Typed, routes
from spec.generate.signature import BRANCH, LEAF, related_type, rolled_list_type, tree_type
from spec.types import INT, Type, arrow, list_type, tuple_type, unrolled
from spec.values import tuple_labels
from tml.core import terms
from tml.core.constructors import CONS, INL, INR, NIL
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Term

if TYPE_CHECKING:
    from spec.generate.programs import Builder


class Header(NamedTuple):
    name: Typed
    parameters: Sequence[Type]
    tupled: bool
    result: Type


def header(builder: Builder, parameters: Sequence[Type], result: Type) -> Header:
    tupled = len(parameters) > 1 and builder.chance(0.4)
    taken = [tuple_type(*parameters)] if tupled else parameters
    type_ = reduce(lambda rest, parameter: arrow(parameter, rest), reversed(taken), result)
    return Header(builder.variable("f", type_), parameters, tupled, result)


def define(builder: Builder, type_: Type, scope: Scope, size: int) -> Term:
    """Functions that are not recursive, though they may be a group, then a use of the last."""
    headers = [
        header(builder, _parameters(builder, scope, 1), _result(builder, type_, scope))
        for _ in range(builder.random.choice((1, 1, 1, 2)))
    ]
    group = layered_group(builder, headers, scope, size // 2)
    return _declare(builder, group, headers, type_, scope, size // 2)


def layered_group(
    builder: Builder, headers: Sequence[Header], scope: Scope, size: int
) -> tuple[terms.Fun, ...]:
    """Each function may do anything with those before it, returning them included."""

    def one(head: Header, scope: Scope) -> terms.Fun:
        return _function(
            builder, head, scope, lambda inside, _: builder.term(head.result, inside, size)
        )

    names = [head.name for head in headers]
    return tuple(one(head, scope.plus(*names[:count])) for count, head in enumerate(headers))


def define_recursive(builder: Builder, type_: Type, scope: Scope, size: int) -> Term:
    """A group in which every call makes one argument, the measure, smaller."""
    random = builder.random
    at_hand = [way.end for known in scope.types for way in routes(known)]
    at_hand = [known for known in at_hand if known.head in ("list", "tree", "mu")]
    item = related_type(random, scope.types)
    made_up = (INT, INT, INT, list_type(item), tree_type(item), rolled_list_type(item))
    measure = random.choice(at_hand if at_hand and builder.chance(0.8) else made_up)
    result = _result(builder, type_, scope)
    members = []
    for _ in range(random.choice((1, 1, 1, 2, 2, 3))):
        parameters = _parameters(builder, scope, 0)
        position = random.randint(0, len(parameters))
        parameters.insert(position, measure)
        members.append((header(builder, parameters, result), position))

    def one(number: int) -> terms.Fun:
        head, position = members[number]
        callee, callee_position = members[(number + 1) % len(members)]

        def smaller(argument: Term) -> Recursion:
            return _recursion(builder, callee, callee_position, argument)

        def body(inside: Scope, arguments: Sequence[Typed]) -> Term:
            share = size // (1 + len(members))
            return _descend(builder, arguments[position], smaller, result, inside, share)

        return _function(builder, head, scope, body)

    group = tuple(map(one, range(len(members))))
    return _declare(builder, group, [head for head, _ in members], type_, scope, size // 2)


def _parameters(builder: Builder, scope: Scope, fewest: int) -> list[Type]:
    count = fewest + builder.random.choice((0, 0, 1, 1, 2, 3))
    return [related_type(builder.random, scope.types) for _ in range(count)]


def _result(builder: Builder, type_: Type, scope: Scope) -> Type:
    result = type_ if builder.chance(0.6) else related_type(builder.random, [type_, *scope.types])
    if builder.chance(0.15):  # so that a call can have more arguments than the function
        return arrow(related_type(builder.random, scope.types), result)
    return result


def _function(
    builder: Builder, head: Header, scope: Scope, body: Callable[[Scope, Sequence[Typed]], Term]
) -> terms.Fun:
    arguments = [builder.variable("x", parameter) for parameter in head.parameters]
    inside = scope.plus(*arguments)
    if head.tupled:
        whole = builder.variable("t", tuple_type(*head.parameters))
        made = body(inside.plus(whole) if builder.chance(0.3) else inside, arguments)
        for position, argument in reversed(list(enumerate(arguments, 1))):
            made = terms.Let(argument, terms.Field(str(position), terms.Var(whole)), made)
        return terms.Fun(head.name, whole, made)
    made = body(inside, arguments)
    for argument in reversed(arguments[1:]):
        made = terms.Fun(terms.Variable("curried"), argument, made)
    return terms.Fun(head.name, arguments[0], made)


def _declare(
    builder: Builder,
    group: tuple[terms.Fun, ...],
    headers: Sequence[Header],
    type_: Type,
    scope: Scope,
    size: int,
) -> Term:
    by_let = len(group) == 1 and builder.chance(0.5)
    names = [builder.variable("g", head.name.type) if by_let else head.name for head in headers]
    scope = scope.plus(*names)
    direct = [route for route in routes(names[-1].type) if route.end == type_]
    if direct and builder.chance(0.7):
        body = builder.follow(names[-1], builder.random.choice(direct), scope, size)
    else:
        body = builder.inspect(scope, size, _making(builder, type_), names[-1])
    return terms.Let(names[0], group[0], body) if by_let else terms.LetRec(group, body)


def _making(builder: Builder, type_: Type) -> Rest:
    return lambda scope, size: builder.term(type_, scope, size)


def _recursion(builder: Builder, callee: Header, position: int, smaller: Term) -> Recursion:
    def call(scope: Scope, size: int) -> Term:
        others = [*callee.parameters[:position], *callee.parameters[position + 1 :]]
        arguments = list(builder.each(others, scope, size))
        arguments.insert(position, smaller)
        if callee.tupled:
            arguments = [terms.Record(tuple_labels(len(arguments)), tuple(arguments))]
        if builder.chance(0.85):
            return reduce(terms.App, [terms.Var(callee.name), *arguments])
        alias = terms.Variable("alias")
        made = reduce(terms.App, [terms.Var(alias), *arguments])
        return terms.Let(alias, terms.Var(callee.name), made)

    return Recursion(callee.result, call)


def _descend(
    builder: Builder,
    measure: Typed,
    smaller: Callable[[Term], Recursion],
    type_: Type,
    scope: Scope,
    size: int,
) -> Term:
    """Tests the measure: a base case, or a step that recurs on its parts."""

    def step(bound: Sequence[Typed], *parts: Term) -> Term:
        recursions = tuple(map(smaller, parts))
        inside = Scope(scope.plus(*bound).variables, recursions)
        if builder.chance(0.25):
            return builder.term(type_, inside, size)
        recursions[0].left = 0
        if builder.chance(0.35):
            return recursions[0].call(inside, size)
        call = recursions[0].call(inside, size // 2)
        return builder.bind(call, type_, inside, size, _making(builder, type_))

    def operation(name: str, number: int) -> Term:
        return terms.Prim(PRIMITIVES[name], (terms.Var(measure), terms.Const(number)))

    base, subject = builder.term(type_, scope, size // 3), terms.Var(measure)
    match measure.type.head:
        case "list":
            item = builder.variable("h", measure.type.parts[0])
            rest = builder.variable("r", measure.type)
            more = terms.Arm(CONS, (item, rest), step((item, rest), terms.Var(rest)))
            return terms.Case(subject, (terms.Arm(NIL, (), base), more), None)
        case "tree":
            node = builder.variable(
                "n", tuple_type(measure.type, *measure.type.parts, measure.type)
            )
            sides = [terms.Field(side, terms.Var(node)) for side in "13"]
            more = terms.Arm(BRANCH, (node,), step((node,), *sides))
            return terms.Case(subject, (terms.Arm(LEAF, (), base), more), None)
        case "mu":
            cell = builder.variable("c", unrolled(measure.type).parts[1])
            more = terms.Arm(INR, (cell,), step((cell,), terms.Field("2", terms.Var(cell))))
            empty = terms.Arm(INL, (terms.Variable("_"),), base)
            return terms.Case(terms.Unroll(subject), (empty, more), None)
    in_range = terms.If(operation(">", 0), operation("<", 6), terms.Const(False))
    return terms.If(in_range, step((), operation("-", 1)), base)
