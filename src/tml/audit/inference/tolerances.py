"""How closely a reader must know a number for that to count."""

from decimal import Decimal
from typing import Any

# All are fractions of a number's size.
SHARP = 1e-9  # a real known this well counts as a constant from then on
DETERMINED = 1e-4  # a cell known this well has leaked
SAFE = 1e-2  # a cell that could be off by more has not


def tidy(estimate: Any, error: float) -> Any:
    """`estimate`, a real or a decimal, without the digits that are only rounding error."""
    reach = 1.9 * error  # under a whole unit of a rounded figure, whose last digit is right
    kind = type(estimate)
    if abs(estimate) <= reach:
        return kind(0)
    digits = len(estimate.as_tuple().digits) if kind is Decimal else 17
    roundings = (kind(f"{estimate:.{places}e}") for places in range(digits))
    return next(short for short in roundings if abs(short - estimate) <= reach)
