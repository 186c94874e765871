"""Builds terms that raise exceptions and handle them."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from spec.generate.scope import Scope
from spec.generate.signature import CODE, LOCAL, OOPS
from spec.types import INT, Type
from tml.core import terms
from tml.core.constructors import FAILURES
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Term, Variable

if TYPE_CHECKING:
    from spec.generate.programs import Builder


def handle(builder: Builder, type_: Type, scope: Scope, size: int) -> Term:
    """It may declare a local exception, which no handler further out can catch by name."""
    random, outer = builder.random, builder.stamps
    # No scope has these variables: nothing but a handler can look at an exception.
    own, caught = Variable("stamp"), Variable("caught")
    declares = builder.may_declare and builder.chance(0.5)
    stamps = builder.stamps = [*outer, own] if declares else outer
    builder.handlers += 1
    room = size * 2 // 3
    is_risky = builder.chance(0.3)
    body = risk(builder, type_, scope, room) if is_risky else builder.term(type_, scope, room)
    builder.handlers -= 1
    default = terms.Raise(terms.Var(caught))
    if not builder.handlers or builder.chance(0.5):
        default = builder.term(type_, scope, random.choice((0, size // 4)))
    default = terms.Shared(default)
    arms = []
    for constructor in random.sample((OOPS, CODE, LOCAL, FAILURES["Div"]), random.randint(0, 4)):
        variables = tuple(builder.variable("p", INT) for _ in range(constructor.arity))
        arm = builder.term(type_, scope.plus(*variables), size // 4)
        if constructor == LOCAL and stamps:
            test = terms.Stamp("same", (terms.Var(caught), terms.Var(random.choice(stamps))))
            arm = terms.If(test, arm, default)
        arms.append(terms.Arm(constructor, variables, arm))
    builder.stamps = outer
    handler = terms.Case(terms.Var(caught), tuple(arms), default) if arms else default
    made = terms.Handle(body, caught, handler)
    return terms.Let(own, terms.Stamp("new", ()), made) if declares else made


def risk(builder: Builder, type_: Type, scope: Scope, size: int) -> Term:
    """A term that raises on some inputs."""
    random = builder.random
    number = builder.term(INT, scope, 2)
    if builder.chance(0.35):
        less = terms.Prim(PRIMITIVES["-"], (number, terms.Const(random.randint(1, 2))))
        quotient = terms.Prim(PRIMITIVES["div"], (terms.Const(6), less))
        return builder.bind(quotient, INT, scope, max(0, size - 3), partial(builder.term, type_))
    constructor = random.choice((OOPS, CODE, LOCAL, LOCAL))
    exception = terms.Con(constructor, builder.each([INT] * constructor.arity, scope, 3))
    if constructor == LOCAL and builder.stamps:
        exception = terms.Stamp("copy", (exception, terms.Var(random.choice(builder.stamps))))
    test = terms.Prim(PRIMITIVES[random.choice(("<", "<=", ">="))], (number, terms.Const(2)))
    made = terms.If(test, terms.Raise(exception), builder.term(type_, scope, max(0, size - 3)))
    if builder.chance(0.25):
        function = terms.Fun(Variable("check"), Variable("_"), made)
        return terms.App(function, terms.Record((), ()))
    return made
