"""Exact decimal arithmetic, on Python's `decimal` but never in the host's context.

A value is finite, has no minus sign on zero, and has no positive exponent. So its plain text, such
as `10.50`, tells it from every other.
"""

from collections.abc import Callable
from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    DecimalException,
    InvalidOperation,
    Rounded,
    Subnormal,
)

from tml.limits import exceeded, limit

QUOTIENT_DIGITS = 28

_Operation = Callable[[Decimal, Decimal], Decimal]


def _context(digits: int) -> Context:
    """Every field is given, as `Context` takes the others from the host's `DefaultContext`."""
    return Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, 1, 0, [], [InvalidOperation])


_EXACT, _QUOTIENT = _context(MAX_PREC), _context(QUOTIENT_DIGITS)
_ONE = Decimal(1)

# It gives the exact result or raises. What it gives has at most `_SHORT_DIGITS` digits as a value.
_SHORT = Context(50, ROUND_HALF_EVEN, -50, 50, 1, 0, [], [Rounded, Subnormal, InvalidOperation])
_SHORT_DIGITS = 100


def normal(number: Decimal) -> Decimal:
    """A finite `number` as a value, if that is within the limit on digits."""
    exponent = number.as_tuple().exponent
    assert isinstance(exponent, int)
    whole_digits = max(number.adjusted() + 1, 1) if number else 1
    if whole_digits - min(exponent, 0) > limit("decimal"):
        raise exceeded("decimal")
    if exponent > 0:
        number = number.quantize(_ONE, context=_EXACT)
    return number if number else number.copy_abs()


def from_digits(text: str) -> Decimal:
    """`text` has ASCII digits, and may have a sign, a point and an exponent."""
    try:
        return normal(Decimal(text, _EXACT))
    except InvalidOperation:  # an exponent that no decimal can have
        raise exceeded("decimal") from None


def from_integer(number: int) -> Decimal:
    if number.bit_length() > 4 * limit("decimal"):  # converting it would take long
        raise exceeded("decimal")
    return normal(Decimal(number))


def from_real(number: float) -> Decimal:
    """A finite real, by the fewest digits that tell it from all others."""
    return from_digits(repr(number).removesuffix(".0"))


def _exactly(operation: Callable[[Context, Decimal, Decimal], Decimal]) -> _Operation:
    """Counting a result's digits takes longer than computing it, so a short one skips that."""

    def apply(left: Decimal, right: Decimal) -> Decimal:
        try:
            result = operation(_SHORT, left, right)
            if result and limit("decimal") >= _SHORT_DIGITS:
                return result
        except DecimalException:
            pass
        return normal(operation(_EXACT, left, right))

    return apply


add, subtract, multiply = map(_exactly, (Context.add, Context.subtract, Context.multiply))


def divide(left: Decimal, right: Decimal) -> Decimal:
    return normal(_QUOTIENT.divide(left, right))


def negate(number: Decimal) -> Decimal:
    return number.copy_negate() if number else number


def rounded(number: Decimal, places: int, rounding: str) -> Decimal:
    """With exactly that many places; or, for fewer than none, to tens, hundreds and so on."""
    if places > limit("decimal"):
        raise exceeded("decimal")
    places = max(places, -max(number.adjusted(), 0) - 2)  # any coarser gives the same
    return normal(number.quantize(Decimal((0, (1,), -places)), rounding, _EXACT))
