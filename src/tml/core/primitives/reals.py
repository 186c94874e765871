"""IEEE arithmetic. Where Python raises an exception, these give an infinity or NaN."""

import math
from collections.abc import Callable
from math import copysign, inf, isfinite, isnan, nan

from tml.core.primitives.base import DIGITS, LINEAR, Failure, Primitive


def _divide(left: float, right: float) -> float:
    return left / right if right else left * copysign(inf, right)


def _from_integer(number: int) -> float:
    try:
        return float(number)
    except OverflowError:
        return inf if number > 0 else -inf


def _to_integer(rounding: Callable[[float], int]) -> Callable[[float], int]:
    def convert(number: float) -> int:
        if isnan(number):
            raise Failure("Domain", "nan has no integer value")
        if not isfinite(number):
            raise Failure("Overflow", "an infinite real has no integer value")
        return rounding(number)

    return convert


def _to_whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    return lambda number: copysign(rounding(number), number) if isfinite(number) else number


def _sign(number: float) -> int:
    if isnan(number):
        raise Failure("Domain", "nan has no sign")
    return (number > 0) - (number < 0)


def _total(function: Callable[..., float]) -> Callable[..., float]:
    """`function`, but NaN outside its domain and positive infinity where it overflows."""

    def apply(*arguments: float) -> float:
        try:
            return function(*arguments)
        except ValueError:
            return nan
        except OverflowError:
            return inf

    return apply


def _logarithm(function: Callable[[float], float]) -> Callable[[float], float]:
    return lambda number: function(number) if number > 0 else -inf if number == 0 else nan


def _sinh(number: float) -> float:
    return copysign(_total(math.sinh)(number), number)


def _power(base: float, exponent: float) -> float:
    size = inf if base == 0 and exponent < 0 else _total(math.pow)(base, exponent)
    return copysign(size, base) if exponent % 2 == 1 else size


def _scale(mantissa: float, exponent: int) -> float:
    return copysign(_total(math.ldexp)(mantissa, exponent), mantissa)


def _round_to(number: float, places: int) -> float:
    try:
        return round(number, max(-400, min(places, 400)))  # no real has digits beyond those
    except OverflowError:
        return copysign(inf, number)


_UNARY, _BINARY, _TEST = "real -> real", "real * real -> real", "real -> bool"
_ROUNDINGS: dict[str, Callable[[float], int]] = {
    "floor": math.floor,
    "ceil": math.ceil,
    "trunc": math.trunc,
    "round": round,
}

PRIMITIVES = (
    Primitive("/", 2, _BINARY, _divide),
    Primitive("real", 1, "int -> real", _from_integer, LINEAR),
    *[
        Primitive(name, 1, "real -> int", _to_integer(how), can_fail=True)
        for name, how in _ROUNDINGS.items()
    ],
    *[
        Primitive(f"Real.real{name.title()}", 1, _UNARY, _to_whole(how))
        for name, how in _ROUNDINGS.items()
    ],
    Primitive("roundTo", 2, "real * int -> real", _round_to, DIGITS),
    Primitive("Real.realMod", 1, _UNARY, lambda number: math.modf(number)[0]),
    Primitive("Real.rem", 2, _BINARY, _total(math.fmod), DIGITS),
    Primitive("Real.sign", 1, "real -> int", _sign, can_fail=True),
    Primitive(
        "Real.signBit", 1, _TEST, lambda number: copysign(1, number) < 0 and number == number
    ),
    Primitive("Real.copySign", 2, _BINARY, lambda x, sign: copysign(x, 1 if isnan(sign) else sign)),
    Primitive("Real.nextAfter", 2, _BINARY, math.nextafter),
    Primitive("Real.isNan", 1, _TEST, isnan),
    Primitive("Real.isFinite", 1, _TEST, isfinite),
    Primitive("Prim.mantissa", 1, _UNARY, lambda number: math.frexp(number)[0]),
    Primitive("Prim.exponent", 1, "real -> int", lambda number: math.frexp(number)[1]),
    Primitive("Prim.scale", 2, "real * int -> real", _scale, LINEAR),
    *[
        Primitive(f"Math.{name}", 1, _UNARY, _total(getattr(math, name)))
        for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan", "cosh", "tanh")
    ],
    Primitive("Math.sinh", 1, _UNARY, _sinh),
    Primitive("Math.ln", 1, _UNARY, _logarithm(math.log)),
    Primitive("Math.log10", 1, _UNARY, _logarithm(math.log10)),
    Primitive("Math.atan2", 2, _BINARY, math.atan2),
    Primitive("Math.pow", 2, _BINARY, _power),
)
