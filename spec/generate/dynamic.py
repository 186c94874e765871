"""Builds the terms that a language without static types adds: they take values of any type."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from spec.generate.scope import Rest, Scope
from spec.generate.signature import related_type
from spec.types import BOOL, INT, REAL, STRING, primitive_type
from tml.core import dynamic, terms
from tml.core.constructors import SOME
from tml.core.dynamic import Built, Opaque
from tml.core.primitives import Failure, Primitive
from tml.core.terms import Term

if TYPE_CHECKING:
    from spec.generate.programs import Builder


def _described(value: Any) -> Any:
    if isinstance(value, list):
        return [_described(item) for item in value]
    return f"<{value.name}>" if isinstance(value, Opaque) else value


def _describe(*values: Any) -> str:
    return repr(_described(list(values)))


def _wrap(*values: Any) -> Any:
    text = _describe(*values)
    return [(None if n % 2 else Built(SOME, (text,)), [n]) for n in range(len(text) % 3)]


def _like(value: Any) -> Any:
    """Values of several types, of which some are equal and many are not."""
    choices = (1, 1.0, True, "1", None, 0, -0.0, (1, 2), (1.0, 2), [1], [True], 2**70, 2.0**70)
    return choices[sum(map(ord, _describe(value))) % len(choices)]


def _primitive(name: str, result: str, function: Callable[..., Any]) -> Primitive:
    def checked(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except ArithmeticError:
            raise Failure("Div", "division by zero") from None

    can_fail = name in ("py./", "py.//", "py.%")
    return Primitive(name, 1, f"'a -> {result}", checked, can_fail=can_fail, dynamic=True)


DESCRIBE = _primitive("describe", "string", _describe)
WRAP = _primitive("wrap", "(string option * int list) list", _wrap)
LIKE = _primitive("like", "'b", _like)
# These have fast paths in the machine, by their names.
_TRUTHS = [_primitive("py.bool", "bool", bool), _primitive("py.not", "bool", operator.not_)]
_SIGNS = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod"}
_ARITHMETIC = [_primitive(f"py.{s}", "'b", getattr(operator, f)) for s, f in _SIGNS.items()]
_SIGNS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}
_TESTS = [_primitive(f"py.{s}", "bool", getattr(operator, f)) for s, f in _SIGNS.items()]
PRIMITIVES = {one.name: one for one in (DESCRIBE, WRAP, LIKE, *_TRUTHS, *_ARITHMETIC, *_TESTS)}


def anything(builder: Builder, scope: Scope, size: int) -> Term:
    return builder.term(related_type(builder.random, scope.types), scope, size)


def call(builder: Builder, scope: Scope, size: int, rest: Rest) -> Term:
    """A dynamic primitive's result, and what follows it."""
    random = builder.random

    def operation(among: list[Primitive]) -> Term:
        numbers = builder.each(random.choices((INT, INT, REAL), k=2), scope, size // 8)
        return terms.Prim(random.choice(among), numbers)

    def argument() -> Term:
        if builder.chance(0.5):
            return anything(builder, scope, size // 8)
        return operation(random.choice((_ARITHMETIC, _TESTS)))

    if builder.chance(0.15):
        return builder.examine(operation(_TESTS), BOOL, scope, size, rest)
    if builder.chance(0.35):
        several = tuple(operation([one]) for one in random.sample(_ARITHMETIC + _TESTS, 6))
        return builder.examine(terms.Prim(DESCRIBE, several), STRING, scope, size, rest)
    primitive = random.choice((DESCRIBE, DESCRIBE, WRAP, WRAP, *_TRUTHS))
    count = 1 if primitive in _TRUTHS else random.randint(1, 3)
    made = terms.Prim(primitive, tuple(argument() for _ in range(count)))
    return builder.examine(made, primitive_type(primitive)[1], scope, size, rest)


def match_anything(builder: Builder, scope: Scope, size: int, rest: Rest) -> Term:
    """A default arm, which takes whatever is not the one constructor."""
    subject = anything(builder, scope, size // 8)
    if builder.chance(0.5):
        other = terms.Con(dynamic.OTHER, (terms.Const("other"),))
        otherwise = terms.Prim(LIKE, (subject,)) if builder.chance(0.5) else subject
        subject = terms.If(builder.term(BOOL, scope, 2), other, otherwise)
    arm = terms.Arm(dynamic.OTHER, (terms.Variable("_"),), rest(scope, size // 4))
    return terms.Case(subject, (arm,), rest(scope, size // 2))
