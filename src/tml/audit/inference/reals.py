"""How reals are judged. Formulas are read as exact arithmetic, on reals as they are printed."""

from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction

# All are fractions of a value's size.
SHARP = 1e-9  # a value known this well counts as a constant from then on
DETERMINED = 1e-4  # a cell known this well has leaked
SAFE = 1e-2  # a cell that could be off by more has not

EXACT_ENOUGH = Context(prec=60, Emin=-9999, Emax=MAX_EMAX, traps=[])


def decimal(number: float | Decimal | Fraction) -> Decimal:
    if isinstance(number, Fraction):
        return Decimal(number.numerator) / number.denominator
    return Decimal(repr(number) if isinstance(number, float) else number)


def tidy(estimate: float, error: float) -> float:
    """`estimate` without the digits that are only rounding error."""
    reach = 1.9 * error  # under a whole unit of a rounded figure, whose last digit is right
    if abs(estimate) <= reach:
        return 0.0
    roundings = (float(f"{estimate:.{places}e}") for places in range(17))
    return next(short for short in roundings if abs(short - estimate) <= reach)
