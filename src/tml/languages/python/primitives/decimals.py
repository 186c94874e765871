"""`decimal.Decimal`, always in Python's default context and never in the host's.

A value's digits and exponent stay within the `decimal` limit, so no operation on one takes long.
"""

import decimal
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from contextvars import Context
from decimal import Decimal, DivisionByZero, InvalidOperation, Overflow
from typing import Any

from tml.languages.python.primitives.entries import Entry, as_tuple, only_scalars, refuse
from tml.languages.python.primitives.shortcuts import SMALL_EXPONENT, admit_decimals
from tml.languages.python.primitives.unicode import settled
from tml.limits import exceeded, limit

# Every field is given, as `decimal.Context` takes the others from the host's `DefaultContext`.
_DEFAULT = decimal.Context(
    28,
    decimal.ROUND_HALF_EVEN,
    -999_999,
    999_999,
    1,
    0,
    [],
    [InvalidOperation, DivisionByZero, Overflow],
)
_VARIABLES = Context()
_VARIABLES.run(decimal.setcontext, _DEFAULT)
admit_decimals(Decimal, _VARIABLES)


def run(function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Any:
    """Calls a function of the host, which must not consult our limits: it would not find them."""
    return _VARIABLES.copy().run(function, *arguments, **named)


def allow_operands(operands: Iterable[Any]) -> None:
    """A long integer takes long to convert."""
    for operand in operands:
        if type(operand) is int and operand.bit_length() > 4 * limit("decimal"):
            raise exceeded("decimal")


def apply(function: Callable[..., Any], /, *operands: Any, **named: Any) -> Any:
    for operand in (*operands, *named.values()) if named else operands:
        if type(operand) is int and operand.bit_length() > 64:
            allow_operands((operand,))
    result = _VARIABLES.copy().run(function, *operands, **named)
    if type(result) is Decimal and SMALL_EXPONENT < abs(result.adjusted()) > limit("decimal"):
        raise exceeded("decimal")
    return result


def digits(values: list[Any]) -> int:
    """About how many the numbers among `values` have."""
    return sum(
        len(each.as_tuple().digits) if type(each) is Decimal else each.bit_length() // 3
        for each in values
        if type(each) in (Decimal, int)
    )


def _short(value: Any, /) -> Decimal:
    number: Decimal = run(Decimal, value)
    if not number.is_finite() or abs(number.adjusted()) > SMALL_EXPONENT:
        raise LookupError
    return number


def _decimal(value: Any = "0") -> Decimal:
    if type(value) is str:
        if not value.isascii():
            settled(value)
    else:
        only_scalars((value,), "`Decimal`", "give it text or a number")
    number: Decimal = apply(Decimal, value)
    if not number.is_finite() and number.is_snan():
        refuse("a signalling NaN is not supported")
    if type(value) is str and SMALL_EXPONENT < len(value) > limit("decimal") < digits([number]):
        raise exceeded("decimal")
    return number


def formatted(number: Decimal, spec: str) -> str:
    """Versions differ in which unusual formats they take, so none is an error to catch."""
    text = ""
    if not re.search("[z#]|[^ -~]", spec[2:] if spec[1:2] in ("<", ">", "^", "=") else spec):
        with suppress(ValueError):
            text = run(format, number, spec)
    if not text:
        refuse(f"the format {spec!a} is not supported for a Decimal")
    return text


def method(name: str, number: Decimal, /, *arguments: Any, **named: Any) -> Any:
    only_scalars((*arguments, *named.values()), f"this argument of `{name}`")
    if name == "as_tuple":
        sign, figures, exponent = number.as_tuple(*arguments, **named)
        return as_tuple([sign, as_tuple(figures), exponent])
    result = apply(getattr(Decimal, name), number, *arguments, **named)
    return as_tuple(result) if type(result) is tuple else result


ENTRIES = {
    "decimal.Decimal": Entry(_decimal, "TypeError InvalidOperation", "number", bare=_short),
}
