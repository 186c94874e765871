"""Primitives on decimals. Each loads Python's `decimal` when it is first applied."""

import operator
from collections.abc import Callable
from functools import cache
from math import isfinite
from types import ModuleType
from typing import Any

from tml.core.primitives import integers
from tml.core.primitives.base import CONVERSION, DIGITS, LINEAR, QUADRATIC, Failure, Primitive
from tml.core.scalars import SCALARS

_HALF_EVEN, _HALF_UP = "ROUND_HALF_EVEN", "ROUND_HALF_UP"
_ROUNDINGS = {
    "floor": "ROUND_FLOOR",
    "ceil": "ROUND_CEILING",
    "trunc": "ROUND_DOWN",
    "round": _HALF_EVEN,
}


@cache
def _exact() -> ModuleType:
    from tml.core import decimals

    return decimals


def _on_any_number(plain: Callable[[Any, Any], Any], name: str) -> Callable[[Any, Any], Any]:
    def apply(left: Any, right: Any) -> Any:
        if type(left) is int or type(left) is float:
            return plain(left, right)
        return getattr(_exact(), name)(left, right)

    return apply


# Python's own operators would round decimals in the host's context.
add = _on_any_number(operator.add, "add")
subtract = _on_any_number(operator.sub, "subtract")
multiply = _on_any_number(integers.multiply, "multiply")


def negate(number: Any) -> Any:
    return -number if isinstance(number, int | float) else _exact().negate(number)


def absolute(number: Any) -> Any:
    return abs(number) if isinstance(number, int | float) else number.copy_abs()


def _divide(left: Any, right: Any) -> Any:
    if not right:
        raise Failure("Div", "division by zero")
    return _exact().divide(left, right)


def _from_real(number: float) -> Any:
    if not isfinite(number):
        name = "Overflow" if number == number else "Domain"
        raise Failure(name, "an infinite real or nan has no decimal value")
    return _exact().from_real(number)


def _read(text: str) -> list[Any]:
    number = SCALARS["decimal"].parse("-" + text[1:] if text.startswith("~") else text)
    return [] if number is None else [number]


def _parse(text: str) -> Any:
    for number in _read(text):
        return number
    raise Failure("Domain", 'a decimal is written like "10.50" or "-3"')


def _rounding(how: str) -> Callable[[Any, int], Any]:
    return lambda number, places: _exact().rounded(number, places, how)


def _to_integer(how: str) -> Callable[[Any], int]:
    return lambda number: int(_exact().rounded(number, 0, how))


def _real_half_up(number: float, places: int) -> float:
    """By the digits that the real prints with, so 2.675 goes up though it is stored as less."""
    if not isfinite(number):
        return number
    digits = _exact().from_real(number)
    is_exact = places >= -digits.as_tuple().exponent
    return number if is_exact else float(_exact().rounded(digits, places, _HALF_UP))


_PLACES = "decimal * int -> decimal"

PRIMITIVES = (
    Primitive("Decimal./", 2, "decimal * decimal -> decimal", _divide, QUADRATIC, can_fail=True),
    Primitive(
        "Decimal.fromInt",
        1,
        "int -> decimal",
        lambda n: _exact().from_integer(n),
        QUADRATIC,
        linear=CONVERSION,
    ),
    Primitive("Decimal.fromReal", 1, "real -> decimal", _from_real, DIGITS, can_fail=True),
    Primitive("Decimal.toReal", 1, "decimal -> real", float, DIGITS),
    Primitive("Decimal.toString", 1, "decimal -> string", SCALARS["decimal"].text, LINEAR),
    Primitive("Decimal.roundTo", 2, _PLACES, _rounding(_HALF_EVEN), LINEAR),
    Primitive("Decimal.roundHalfUp", 2, _PLACES, _rounding(_HALF_UP), LINEAR),
    *[
        Primitive(f"Decimal.{name}", 1, "decimal -> int", _to_integer(how), QUADRATIC)
        for name, how in _ROUNDINGS.items()
    ],
    Primitive("Prim.roundHalfUp", 2, "real * int -> real", _real_half_up, DIGITS),
    Primitive("Prim.decimal", 1, "string -> decimal", _parse, DIGITS, can_fail=True),
    Primitive("Prim.readDecimal", 1, "string -> decimal list", _read, DIGITS),
)
