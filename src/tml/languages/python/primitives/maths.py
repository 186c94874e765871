"""The functions of `math` and `cmath`."""

import cmath
import math
from collections.abc import Callable
from typing import Any

from tml.core.primitives.base import LINEAR, allow_integer
from tml.languages.python.primitives.entries import Entry, as_tuple, long_steps, words
from tml.languages.python.primitives.operators import apply

_CONVERSION = "TypeError OverflowError"  # of an argument to a float
_DOMAIN = f"{_CONVERSION} ValueError"
_TOTAL = "atan asinh tanh cbrt erf erfc fabs degrees radians copysign atan2 nextafter ulp"
_TOTAL += " exp exp2 expm1 sinh cosh ldexp"
_PARTIAL = "sqrt log2 log10 log1p sin cos tan asin acos acosh atanh gamma lgamma pow fmod remainder"
_COMPLEX = "sqrt exp log log10 sin cos tan phase rect"
_PAST_ANY_LIMIT = 10**100  # keeps a count within the range of floats


def _rounding(function: Callable[[Any], int]) -> Entry:
    def rounded(number: Any, /) -> Any:
        return function(number) if type(number) is float else apply(function, number)

    return Entry(rounded, _DOMAIN, "int", LINEAR, bare=function)


def _pair(function: Callable[[Any], tuple[Any, Any]]) -> Entry:
    return Entry(lambda number, /: as_tuple(function(number)), _CONVERSION, None, LINEAR)


def _factors(count: Any, largest: Any, divided: bool = False) -> int:
    """The steps for a product of `count` integers down from `largest`, if it is not too large."""
    if not (isinstance(count, int) and isinstance(largest, int) and 1 < count <= largest):
        return 0
    many = min(count, _PAST_ANY_LIMIT)
    digits = many * math.log10(largest)
    if divided:  # by the factorial of `count`
        digits -= many * math.log10(many / math.e)
    elif count == largest:
        digits -= (many - 1) * math.log10(math.e)
    allow_integer(digits)
    return 4 * count + 2 * long_steps(int(digits / 19))


def _comb_steps(arguments: list[Any]) -> int:
    match arguments:
        case [int(n), int(k)]:
            return _factors(min(k, n - k), n, divided=True) + words(n)
    return 0


def _perm_steps(arguments: list[Any]) -> int:
    n, k = (*arguments, None, None)[:2]
    return _factors(n if k is None else k, n)


def _divisor_steps(arguments: list[Any]) -> int:
    return 4 * len(arguments) + 4 * long_steps(sum(map(words, arguments)))


def _lcm(*numbers: Any) -> int:
    allow_integer(sum(n.bit_length() - 1 for n in numbers if type(n) is int) * math.log10(2))
    return math.lcm(*numbers)


def _lcm_steps(arguments: list[Any]) -> int:
    size = sum(n.bit_length() for n in arguments if type(n) is int) >> 6
    return len(arguments) * (4 + size) + 4 * long_steps(size)


def _list_steps(arguments: list[Any]) -> int:
    return sum(10 * len(each) for each in arguments if type(each) is list)


_WHOLE = "TypeError ValueError"

ENTRIES = {
    **{
        f"math.{name}": Entry(getattr(math, name), raises, gives, LINEAR)
        for names, raises, gives in (
            (_TOTAL, _CONVERSION, "float"),
            (_PARTIAL, _DOMAIN, "float"),
            ("log", f"{_DOMAIN} ZeroDivisionError", "float"),
            ("isnan isinf isfinite", _CONVERSION, "bool"),
            ("isclose", _DOMAIN, "bool"),
        )
        for name in names.split()
    },
    "math.floor": _rounding(math.floor),
    "math.ceil": _rounding(math.ceil),
    "math.trunc": _rounding(math.trunc),
    "math.modf": _pair(math.modf),
    "math.frexp": _pair(math.frexp),
    "math.factorial": Entry(math.factorial, _WHOLE, "int", _perm_steps),
    "math.perm": Entry(math.perm, _WHOLE, "int", _perm_steps),
    "math.comb": Entry(math.comb, _WHOLE, "int", _comb_steps),
    "math.isqrt": Entry(math.isqrt, _WHOLE, "int", _divisor_steps),
    "math.gcd": Entry(math.gcd, "TypeError", "int", _divisor_steps),
    "math.lcm": Entry(_lcm, "TypeError", "int", _lcm_steps),
    "math.hypot": Entry(lambda sides, /: math.hypot(*sides), _CONVERSION, "float", _list_steps),
    "math.fsum": Entry(math.fsum, _DOMAIN, "float", _list_steps),
    "math.dist": Entry(math.dist, _DOMAIN, "float", _list_steps),
    **{
        f"cmath.{name}": Entry(getattr(cmath, name), _DOMAIN, "number", LINEAR)
        for name in _COMPLEX.split()
    },
    "cmath.polar": _pair(cmath.polar),
}
