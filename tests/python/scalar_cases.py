"""Calls of each primitive on awkward scalars, beside what the running CPython does.

It needs nothing but tml, so that other versions of Python can run it: it prints each outcome.
"""

import builtins
import itertools
import operator
import random
import warnings
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal

from tml.core.dynamic import Built
from tml.core.primitives import Failure
from tml.errors import LimitExceeded
from tml.languages.python import objects
from tml.languages.python.primitives import ATTRIBUTES, METHODS, primitive

NAN, INF = float("nan"), float("inf")
NUMBERS = [0, 1, -1, 2, 7, -3, 10, True, False, 10**400, 0.0, -0.0, 2.5, -0.125, 1e308, NAN, INF]
NUMBERS += [1 + 2j, *map(Decimal, ("0", "1.50", "-2.675", "1E+3", "NaN", "-Infinity"))]
TEXTS = ["", "a", " 12 ", "-1.5e3", "a,b,,c", "Straße İ", "x\ty\r\nz", "١٢", "%s", "%5.1f%%", "{}"]
TEXTS += ["{0!r:>{1}}", "{x}", ",.2f", "+08.3e", "^7", "%Y-%m-%d", "ROUND_HALF_UP", "\U0001fae8"]
MOMENTS = [date(2024, 2, 29), datetime(1999, 12, 31, 23, 5, 7, 80), time(9, 30), timedelta(1.5)]
MOMENTS += [datetime(2021, 1, 3, tzinfo=timezone(timedelta(hours=-5.5))), UTC, date.max]
VALUES = [None, *NUMBERS, *TEXTS, *MOMENTS]

_BINARY = "add sub mul truediv floordiv mod pow lshift rshift and_ or_ xor lt le eq ne ge gt"
_SIGNS = "+ - * / // % ** << >> & | ^ < <= == != >= >"
_BUILT_IN = """bool len str repr ascii int float complex abs round ord chr bin hex oct format divmod
    pow"""
# Each primitive's meaning, and the numbers of arguments to try.
MEANINGS = {
    **{
        sign: (getattr(operator, name), [2])
        for sign, name in zip(_SIGNS.split(), _BINARY.split(), strict=True)
    },
    **{name: (getattr(operator, name), [1]) for name in ("neg", "pos", "invert", "index")},
    **{name: (getattr(builtins, name), [1]) for name in _BUILT_IN.split()},
    **{name: (getattr(builtins, name), [1, 2]) for name in ("int", "complex", "round", "format")},
    "divmod": (divmod, [2]),
    "pow": (pow, [2, 3]),
    "not": (operator.not_, [1]),
    "in": (lambda item, text: item in text, [2]),
    "getitem": (operator.getitem, [2]),
    "slice": (lambda text, *bounds: text[slice(*bounds)], [4]),
    "chars": (list, [1]),
    "decimal.Decimal": (Decimal, [1]),
    **{f"@{name}": (operator.attrgetter(name), [1]) for name in sorted(ATTRIBUTES)},
    **{
        f".{name}": (lambda value, *rest, name=name: getattr(value, name)(*rest), [1, 2, 3])
        for name in sorted(METHODS - {"as_tuple", "isocalendar"})  # the library finishes those
    },
}


def calls(name, most):
    """All the calls of each length, or `most` of them."""
    chance = random.Random(name)
    owners = [value for value in VALUES if name[0] == "." and hasattr(value, name[1:])]
    if name == ".is_integer":
        owners = NUMBERS
    for length in MEANINGS[name][1]:
        pools = [owners if owners and length > 1 else VALUES] + [VALUES] * (length - 1)
        if len(pools[0]) * len(VALUES) ** (length - 1) <= most:
            yield from itertools.product(*pools)
        else:
            for _ in range(most):
                yield tuple(map(chance.choice, pools))


def ours(name, arguments):
    """The result's `ascii`; or an exception's class and arguments; or None for a refusal."""
    found = primitive(name, soft=True)
    try:
        if callable(found.cost):
            assert found.cost(list(arguments)) >= 0
        result = found.function(*arguments)
    except Failure as failure:
        assert failure.name == "refused"
        return None
    except LimitExceeded:
        return None
    if type(result) is Built:
        return (
            result.fields if result.constructor is objects.FAILED else ascii((*result.fields[0],))
        )
    return ascii(result)


def cpython(function, arguments):
    try:
        with warnings.catch_warnings(action="ignore"):
            return ascii(function(*arguments))
    except Exception as error:
        return type(error).__name__, list(error.args)


if __name__ == "__main__":
    for name in MEANINGS:
        for arguments in calls(name, 4000):
            print(ascii((name, arguments)), ascii(ours(name, arguments)))
