"""Numbers to text and back, as the Basis writes and reads them.

A reader gives the number at the start of a text, with the count of characters that it took.
"""

import re
from collections.abc import Callable
from math import isfinite, log10

from tml.core.primitives.base import (
    DIGITS,
    READING,
    Failure,
    Primitive,
    allow_integer,
    allow_string,
)
from tml.core.primitives.strings import SPACES
from tml.text import integer_text, parse_integer

_SIGN = f"[{SPACES}]*+([-~+]?)"
_DIGITS = {2: "([01]+)", 8: "([0-7]+)", 10: "([0-9]+)", 16: "(?:0[xX])?([0-9a-fA-F]+)"}
_REAL = r"(?ai:((?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:e[-~+]?[0-9]+)?|infinity|inf|nan))"
_RADIX_FORMATS = {2: "b", 8: "o", 16: "X"}
_MOST_PLACES = 200
_SMALLEST_PLAIN_EXPONENT = -6


def _integer(radix: int, number: int) -> str:
    allow_string(int(log10(abs(number) or 1) / log10(radix)) + (number < 0))
    text = integer_text(number) if radix == 10 else format(number, _RADIX_FORMATS[radix])
    allow_string(len(text))
    return text.replace("-", "~")


def _read_integer(radix: int, text: str) -> list[tuple[int, int]]:
    found = re.match(_SIGN + _DIGITS[radix], text)
    if found is None:
        return []
    digits = found[2].lstrip("0") or "0"
    allow_integer((len(digits) - 1) * log10(radix))
    number = parse_integer(digits) if radix == 10 else int(digits, radix)
    return [(-number if found[1] in ("-", "~") else number, found.end())]


def _read_real(text: str) -> list[tuple[float, int]]:
    found = re.match(_SIGN + _REAL, text)
    return [(float((found[1] + found[2]).replace("~", "-")), found.end())] if found else []


def _fixed(places: int, size: float) -> str:
    return f"{size:.{places}f}"


def _scientific(places: int, size: float) -> str:
    mantissa, exponent = f"{size:.{places}e}".split("e")
    return f"{mantissa}E{int(exponent)}"


def _general(precision: int, size: float) -> str:
    mantissa, power = _scientific(precision - 1, size).split("E")
    digits, exponent = mantissa.replace(".", "").rstrip("0"), int(power)
    if not _SMALLEST_PLAIN_EXPONENT <= exponent < precision:
        return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"E{exponent}"
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + digits
    return digits[: exponent + 1].ljust(exponent + 1, "0") + "." + (digits[exponent + 1 :] or "0")


def _exact(_: int, size: float) -> str:
    mantissa, _e, power = repr(size).partition("e")
    whole, _point, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    exponent = int(power or 0) + len(digits) - len(fraction)
    return f"0.{digits.rstrip('0')}" + f"E{exponent}" * (exponent != 0) if digits else "0.0"


def _style(write: Callable[[int, float], str], least: int) -> Callable[[int, float], str]:
    """Adds signs, infinities and checks to `write`, which takes a count of digits and a size."""

    def styled(digits: int, number: float) -> str:
        if not least <= digits <= _MOST_PLACES:
            raise Failure("Size", f"the number of digits must be from {least} to {_MOST_PLACES}")
        text = repr(number)
        if isfinite(number):
            text = "-" * text.startswith("-") + write(digits, abs(number))
        allow_string(len(text))
        return text.replace("-", "~")

    return styled


_write_general, _write_exact = _style(_general, 1), _style(_exact, 0)


def real_text(number: float) -> str:
    """`Real.toString`: twelve significant digits at most."""
    return _write_general(12, number)


_STYLE = "int * real -> string"

PRIMITIVES = (
    Primitive("Int.toString", 1, "int -> string", lambda number: _integer(10, number), DIGITS),
    Primitive("Real.toString", 1, "real -> string", real_text, DIGITS),
    Primitive("Prim.inRadix", 2, "int * int -> string", _integer, DIGITS),
    Primitive("Prim.fixed", 2, _STYLE, _style(_fixed, 0), DIGITS, can_fail=True),
    Primitive("Prim.scientific", 2, _STYLE, _style(_scientific, 0), DIGITS, can_fail=True),
    Primitive("Prim.general", 2, _STYLE, _write_general, DIGITS, can_fail=True),
    Primitive("Prim.exact", 1, "real -> string", lambda number: _write_exact(0, number), DIGITS),
    Primitive("Prim.readInt", 2, "int * string -> (int * int) list", _read_integer, READING),
    Primitive("Prim.readReal", 1, "string -> (real * int) list", _read_real, READING),
)
