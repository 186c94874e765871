"""Operators. Each tries the common types first, and checks sizes only for the others."""

import operator
from collections.abc import Callable
from math import log10
from typing import Any

from tml.core.dynamic import Opaque
from tml.core.primitives import integers
from tml.core.primitives.base import FIXED, LINEAR, QUADRATIC, allow_integer, allow_string
from tml.languages.python.primitives import formatting
from tml.languages.python.primitives.entries import (
    Entry,
    allow_steps,
    home,
    is_decimal,
    kind,
    long_steps,
    only_scalars,
    refuse,
    sibling,
    words,
)
from tml.languages.python.primitives.shortcuts import times

_Binary = Callable[[Any, Any], Any]
_PLAIN = frozenset({int, float, bool, str, type(None)})
_INTEGERS = (int, bool)
_PAST_ANY_LIMIT = 10**100  # keeps an exponent within the range of floats
_DECIMAL_POWER_STEPS = 5_000


def apply(operation: Callable[..., Any], *operands: Any) -> Any:
    """Any operation that may meet a Decimal, which must not see the host's context."""
    for operand in operands:
        if home(type(operand)) == "decimal":
            return sibling("decimals").apply(operation, *operands)
        if type(operand) is list:
            refuse("this operation is not supported for a tuple")
    return operation(*operands)


def add(left: Any, right: Any, /) -> Any:
    if type(left) is str:
        if type(right) is str:
            allow_string(len(left) + len(right))
    elif type(left) not in _PLAIN or type(right) not in _PLAIN:
        return apply(operator.add, left, right)
    return left + right


def _multiply(left: Any, right: Any, /) -> Any:
    if type(left) in _INTEGERS and type(right) in _INTEGERS:
        return integers.multiply(left, right)
    if type(left) is str and type(right) is int:
        allow_string(len(left) * right)
    elif type(left) is int and type(right) is str:
        allow_string(left * len(right))
    elif type(left) not in _PLAIN or type(right) not in _PLAIN:
        return apply(operator.mul, left, right)
    return left * right


def _binary(operation: _Binary) -> _Binary:
    def binary(left: Any, right: Any, /) -> Any:
        if type(left) in _PLAIN and type(right) in _PLAIN:
            return operation(left, right)
        return apply(operation, left, right)

    return binary


def _dividing(operation: _Binary) -> _Binary:
    def divide(left: Any, right: Any, /) -> Any:
        if type(left) is int and left.bit_length() > 10_000:
            allow_steps(long_steps(words(left)))
        if type(left) in _PLAIN and type(right) in _PLAIN:
            return operation(left, right)
        return apply(operation, left, right)

    return divide


_remainder, _both = _dividing(operator.mod), _dividing(divmod)


def _modulo(left: Any, right: Any, /) -> Any:
    return formatting.percent(left, [right]) if type(left) is str else _remainder(left, right)


def _power(base: Any, exp: Any, mod: Any = None) -> Any:
    if mod is not None:
        if is_decimal(base) or is_decimal(exp) or is_decimal(mod):
            refuse("`pow` of three arguments is not supported for Decimals; use integers")
        return apply(pow, base, exp, mod)
    if type(base) is int and type(exp) is int and abs(base) > 1 and base.bit_length() * exp > 64:
        allow_integer(log10(abs(base)) * min(exp, _PAST_ANY_LIMIT))
    return base**exp if type(base) in _PLAIN and type(exp) in _PLAIN else apply(pow, base, exp)


def _power_steps(arguments: list[Any]) -> int:
    """With a modulus, keywords may put the arguments in any order."""
    if len(arguments) == 2 and type(base := arguments[0]) in _PLAIN:
        if type(exp := arguments[1]) is float or (type(base) is float and type(exp) is int):
            return 0
        if type(base) is type(exp) is int and 0 <= exp <= 64 >= base.bit_length():
            return exp
    if any(map(is_decimal, arguments)):
        digits: int = sibling("decimals").digits(arguments)
        return _DECIMAL_POWER_STEPS + digits * digits
    sizes = [each.bit_length() for each in arguments if type(each) is int]
    if len(sizes) < 2 or len(arguments) > 3:
        return sum(sizes) >> 6
    if len(arguments) == 3:
        return max(sizes) * (4 + (max(sizes) >> 6) ** 2 // 4)
    base, exp = arguments[:2]
    if abs(base) < 2 or exp < 0:
        return max(sizes)
    allow_integer(log10(abs(base)) * min(exp, _PAST_ANY_LIMIT))
    return long_steps(sizes[0] * exp >> 6)


def _shift_left(number: Any, bits: Any, /) -> Any:
    if type(number) in _INTEGERS and type(bits) is int and number and bits > 64:
        allow_integer(log10(abs(number)) + log10(2) * min(bits, _PAST_ANY_LIMIT))
    return number << bits


def _comparison(operation: _Binary) -> _Binary:
    def compare(left: Any, right: Any, /) -> Any:
        if type(left) in _PLAIN and type(right) in _PLAIN:
            return operation(left, right)
        if type(left) is Opaque and type(right) is Opaque:
            refuse(f"comparing values of type {left.name} and {right.name} is not supported")
        return apply(operation, left, right)

    return compare


_equal = _comparison(operator.eq)


def _same(left: Any, right: Any, /) -> Any:
    """A container takes an object to equal itself, and we do not know which NaN is which."""
    if _equal(left, right):
        return True
    if type(left) is type(right) and left != left and right != right:
        refuse("looking for a NaN in a container is not supported; test with `math.isnan`")
    return False


def _is(left: Any, right: Any, /) -> bool:
    if left is None or right is None or type(left) is bool or type(right) is bool:
        return left is right
    if kind(left) != kind(right):
        return False
    if type(left) is int and -5 <= left <= 256:  # CPython keeps one of each
        return bool(left == right)
    if type(left) in (Opaque, list) or left == right or (left != left and right != right):
        refuse(f"`is` is not supported between these values of type {kind(left)}; write `==`")
    return False


def _truth(value: Any = False, /) -> bool:
    if type(value) not in _PLAIN:
        only_scalars((value,), "a test of truth")
    return bool(value)


def _unary(operation: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value, /: operation(value) if type(value) in _PLAIN else apply(operation, value)


_ARITHMETIC = "TypeError OverflowError InvalidOperation"
_DIVISION = f"{_ARITHMETIC} ZeroDivisionError DivisionByZero"
_POWER = f"{_DIVISION} Overflow"
_ORDER = "TypeError InvalidOperation"

ENTRIES = {
    "+": Entry(add, _ARITHMETIC, "scalar", LINEAR, bare=operator.add),
    "-": Entry(_binary(operator.sub), _ARITHMETIC, "scalar", LINEAR, bare=operator.sub),
    "*": Entry(_multiply, _ARITHMETIC, "scalar", QUADRATIC, bare=times),
    "/": Entry(_binary(operator.truediv), _DIVISION, "scalar", LINEAR, bare=operator.truediv),
    "//": Entry(
        _dividing(operator.floordiv), _DIVISION, "scalar", QUADRATIC, bare=operator.floordiv
    ),
    "%": Entry(_modulo, _DIVISION, "scalar"),
    "divmod": Entry(_both, _DIVISION, None, QUADRATIC),
    "**": Entry(_power, _POWER, "number", _power_steps),
    "pow": Entry(_power, f"{_POWER} ValueError", "number", _power_steps),
    "<<": Entry(_shift_left, "TypeError ValueError", "int", LINEAR),
    ">>": Entry(operator.rshift, "TypeError ValueError", "int", LINEAR),
    "&": Entry(operator.and_, "TypeError", "number", LINEAR),
    "|": Entry(operator.or_, "TypeError", "number", LINEAR),
    "^": Entry(operator.xor, "TypeError", "number", LINEAR),
    "<": Entry(_comparison(operator.lt), _ORDER, "bool", LINEAR, bare=operator.lt),
    "<=": Entry(_comparison(operator.le), _ORDER, "bool", LINEAR, bare=operator.le),
    ">=": Entry(_comparison(operator.ge), _ORDER, "bool", LINEAR, bare=operator.ge),
    ">": Entry(_comparison(operator.gt), _ORDER, "bool", LINEAR, bare=operator.gt),
    "==": Entry(_equal, "", "bool", LINEAR, bare=operator.eq),
    "!=": Entry(_comparison(operator.ne), "", "bool", LINEAR, bare=operator.ne),
    "same": Entry(_same, "", "bool", LINEAR),
    "is": Entry(_is, "", "bool", LINEAR),
    "neg": Entry(_unary(operator.neg), "TypeError", "scalar", LINEAR, bare=operator.neg),
    "pos": Entry(_unary(operator.pos), "TypeError", "scalar", LINEAR),
    "abs": Entry(_unary(abs), "TypeError", "scalar", LINEAR, bare=abs),
    # The host warns of `~True` from 3.12 on.
    "invert": Entry(lambda n, /: ~(int(n) if type(n) is bool else n), "TypeError", "int", LINEAR),
    "bool": Entry(_truth, "", "bool", FIXED),
    "not": Entry(lambda value, /: not _truth(value), "", "bool", FIXED),
}
