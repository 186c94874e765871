"""Builds what assignment lowers to: a branch or a loop whose record is only taken apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from spec.generate import handlers
from spec.generate.scope import Rest, Scope, Typed
from spec.generate.signature import related_type
from spec.types import list_type, tuple_type
from spec.values import tuple_labels
from tml.core import terms
from tml.core.constructors import CONS, NIL
from tml.core.terms import Term, Var

if TYPE_CHECKING:
    from spec.generate.programs import Builder


def _record(fields: Sequence[Term]) -> Term:
    return terms.Record(tuple_labels(len(fields)), tuple(fields))


def _unpacked(record: terms.Variable, variables: Sequence[Typed], body: Term) -> Term:
    for position, variable in enumerate(variables, 1):
        body = terms.Let(variable, terms.Field(str(position), Var(record)), body)
    return body


def assign(builder: Builder, scope: Scope, size: int, rest: Rest) -> Term:
    random = builder.random
    types = random.choices([related_type(random, scope.types) for _ in range(2)], k=3)
    outer = Scope(scope.variables)  # a loop could make a recursive call many times

    def assigned(inside: Scope, size: int) -> Term:
        if builder.chance(0.2):
            return builder.term(tuple_type(*types), inside, size)
        made = _record(builder.each(types, inside, size))
        return (
            terms.Mark("during", (Var(inside.variables[-1]),), made)
            if builder.chance(0.2)
            else made
        )

    def loop() -> Term:
        name, state = terms.Variable("loop"), terms.Variable("state")
        item = builder.variable("h", related_type(random, scope.types))
        items, left = (builder.variable("r", list_type(item.type)) for _ in range(2))
        before, after = ([builder.variable("x", type_) for type_ in types] for _ in range(2))
        inside = outer.plus(*before, item)
        # Handing variables on in another order makes the machine swap them.
        kept = [random.choice([x for x in before + after if x.type == type_]) for type_ in types]
        if builder.chance(0.3) and types[0] == types[1]:
            kept[:2] = before[1], before[0]
        again = terms.App(Var(name), _record([*map(Var, kept), Var(left)]))
        turn = terms.Variable("turn")
        body = terms.Mark("during", (Var(item),), builder.inspect(inside, size // 4, assigned))
        more = terms.Arm(CONS, (item, left), terms.Let(turn, body, _unpacked(turn, after, again)))
        done = terms.Arm(NIL, (), _record([Var(x) for x in before]))
        step = _unpacked(state, [*before, items], terms.Case(Var(items), (done, more), None))
        start = builder.each([*types, items.type], outer, size // 3)
        return terms.LetRec((terms.Fun(name, state, step),), terms.App(Var(name), _record(start)))

    match random.choice(("branch", "branch", "loop", "loop", "handle")):
        case "branch":
            bound = builder.inspect(outer, size // 2, assigned)
        case "loop":
            bound = loop()
        case _:
            bound = terms.Shared(handlers.handle(builder, tuple_type(*types), outer, size // 3))
    record = terms.Variable("values")
    variables = [builder.variable("v", type_) for type_ in types[: random.randint(2, 3)]]
    return terms.Let(
        record, bound, _unpacked(record, variables, rest(scope.plus(*variables), size // 2))
    )
