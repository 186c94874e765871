"""Arithmetic on reals as they are printed, with so many digits that it is as good as exact."""

from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction

EXACT_ENOUGH = Context(prec=60, Emin=-9999, Emax=MAX_EMAX, traps=[])


def decimal(number: float | Decimal | Fraction) -> Decimal:
    if isinstance(number, Fraction):
        return Decimal(number.numerator) / number.denominator
    return Decimal(repr(number) if isinstance(number, float) else number)


def last_place(number: Decimal) -> Decimal:
    """What one in its last digit is worth: 0.01 for 10.50."""
    return Decimal((0, (1,), int(number.as_tuple().exponent)))


def is_moderate(number: Decimal) -> bool:
    """Whether its size, and so an error in it, is well within the range of reals."""
    return number.is_finite() and abs(number.adjusted()) < 250
