"""Arithmetic on integers, which have no bound but the `integer` limit."""

import operator
from math import log10
from typing import Any

from tml.core.primitives.base import FIXED, LINEAR, QUADRATIC, Failure, Primitive, allow_integer

_WORD_BITS = 64  # products this small are never refused, so the machine need not check them
_PAST_ANY_LIMIT = 10**100  # keeps an exponent within the range of floats


def multiply(left: Any, right: Any) -> Any:
    if type(left) is int and left and right and left.bit_length() + right.bit_length() > _WORD_BITS:
        allow_integer(log10(abs(left)) + log10(abs(right)))
    return left * right


def _divisor(number: int) -> int:
    if number == 0:
        raise Failure("Div", "division by zero")
    return number


def _quot(left: int, right: int) -> int:
    quotient = abs(left) // abs(_divisor(right))
    return quotient if (left < 0) == (right < 0) else -quotient


def _rem(left: int, right: int) -> int:
    remainder = abs(left) % abs(_divisor(right))
    return -remainder if left < 0 else remainder


def _power(base: int, exponent: int) -> int:
    if abs(base) == 1:
        return base if exponent & 1 else 1
    if exponent < 0:
        return 0 // _divisor(base)
    if base == 0:
        return int(exponent == 0)
    allow_integer(log10(abs(base)) * min(exponent, _PAST_ANY_LIMIT))
    power: int = base**exponent
    return power


def _log2(number: int) -> int:
    if number <= 0:
        raise Failure("Domain", "the logarithm of a number that is not above zero")
    return number.bit_length() - 1


def _distance(bits: int) -> int:
    if bits < 0:
        raise Failure("Domain", "a shift by a negative number of bits")
    return bits


def _shift_left(number: int, bits: int) -> int:
    if _distance(bits) == 0 or number == 0:
        return number
    allow_integer(log10(abs(number)) + log10(2) * min(bits, _PAST_ANY_LIMIT))
    return number << bits


_BINARY = "int * int -> int"

PRIMITIVES = (
    Primitive("div", 2, _BINARY, lambda a, b: a // _divisor(b), QUADRATIC, can_fail=True),
    Primitive("mod", 2, _BINARY, lambda a, b: a % _divisor(b), QUADRATIC, can_fail=True),
    Primitive("Int.quot", 2, _BINARY, _quot, QUADRATIC, can_fail=True),
    Primitive("Int.rem", 2, _BINARY, _rem, QUADRATIC, can_fail=True),
    Primitive("Int.sign", 1, "int -> int", lambda number: (number > 0) - (number < 0), FIXED),
    Primitive("IntInf.pow", 2, _BINARY, _power, QUADRATIC, can_fail=True),
    Primitive("IntInf.log2", 1, "int -> int", _log2, FIXED, can_fail=True),
    Primitive("IntInf.andb", 2, _BINARY, operator.and_, LINEAR),
    Primitive("IntInf.orb", 2, _BINARY, operator.or_, LINEAR),
    Primitive("IntInf.xorb", 2, _BINARY, operator.xor, LINEAR),
    Primitive("IntInf.notb", 1, "int -> int", operator.invert, LINEAR),
    Primitive("IntInf.<<", 2, _BINARY, _shift_left, LINEAR, can_fail=True),
    Primitive("IntInf.~>>", 2, _BINARY, lambda n, by: n >> _distance(by), LINEAR, can_fail=True),
)
