"""How closely a reader must know a number for that to count."""

# All are fractions of a number's size.
SHARP = 1e-9  # a real known this well counts as a constant from then on
DETERMINED = 1e-4  # a cell known this well has leaked
SAFE = 1e-2  # a cell that could be off by more has not


def tidy(estimate: float, error: float) -> float:
    """`estimate` without the digits that are only rounding error."""
    reach = 1.9 * error  # under a whole unit of a rounded figure, whose last digit is right
    if abs(estimate) <= reach:
        return 0.0
    roundings = (float(f"{estimate:.{places}e}") for places in range(17))
    return next(short for short in roundings if abs(short - estimate) <= reach)
