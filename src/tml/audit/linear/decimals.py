"""Arithmetic on reals as they are printed, with so many digits that it is as good as exact."""

from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction

EXACT_ENOUGH = Context(prec=60, Emin=-9999, Emax=MAX_EMAX, traps=[])


def decimal(number: float | Decimal | Fraction) -> Decimal:
    if isinstance(number, Fraction):
        return Decimal(number.numerator) / number.denominator
    return Decimal(repr(number) if isinstance(number, float) else number)
