"""The functions of `statistics` that work in exact fractions, and so agree on every version."""

import statistics
from collections.abc import Callable
from decimal import MAX_PREC, Decimal, localcontext
from typing import Any

from tml.core.primitives.base import LINEAR, QUADRATIC
from tml.languages.python.primitives import decimals
from tml.languages.python.primitives.entries import Entry, kind, long_steps, refuse, words
from tml.languages.python.primitives.failures import Raised

_NUMBERS = frozenset({int, float, bool, Decimal})
_STEPS, _STEPS_PER_NUMBER = 2_000, 100


def _average(function: Callable[..., Any]) -> Entry:
    def average(numbers: list[Any], /, *centre: Any) -> Any:
        classes = set(map(type, numbers)).union(type(each) for each in centre if each is not None)
        if not classes <= _NUMBERS:
            other = next(each for each in (*numbers, *centre) if type(each) not in _NUMBERS)
            raise TypeError(f"`{function.__name__}` takes numbers, not {kind(other)}")
        if Decimal in classes:
            decimals.allow_operands([*numbers, *centre])
        if function is statistics.geometric_mean and not all(
            each > 0 for each in map(float, numbers)
        ):
            refuse("versions of Python differ on a geometric mean unless every number is positive")
        try:
            return decimals.apply(function, numbers, *centre)
        except statistics.StatisticsError as error:
            raise Raised("StatisticsError", *error.args) from None

    return Entry(average, "TypeError OverflowError StatisticsError", "number", _steps)


def _steps(arguments: list[Any]) -> int:
    numbers = [*arguments[0], *arguments[1:]]
    longest = max(map(words, numbers), default=0)
    return _STEPS + len(numbers) * (_STEPS_PER_NUMBER + 8 * long_steps(longest))


def _add(total: Any, number: Any, /) -> Any:
    """With no rounding."""
    if type(total) is type(number) is int:
        return total + number
    return decimals.apply(_exact_sum, total, number)


def _exact_sum(total: Any, number: Any) -> Any:
    with localcontext(prec=MAX_PREC):
        return total + number


def _divide(total: Any, count: int, /) -> Any:
    """What `mean` makes of its exact total."""
    if type(total) is int:
        return total / count if total % count else total // count
    if not total.is_finite():
        return total
    top, bottom = total.as_integer_ratio()
    return decimals.apply(lambda: Decimal(top) / Decimal(bottom * count))


_NAMES = "mean variance pvariance stdev pstdev geometric_mean harmonic_mean"
ENTRIES = {f"statistics.{name}": _average(getattr(statistics, name)) for name in _NAMES.split()}
ENTRIES["statistics.add"] = Entry(_add, "", "number", LINEAR)
ENTRIES["statistics.divide"] = Entry(_divide, "OverflowError", "number", QUADRATIC)
