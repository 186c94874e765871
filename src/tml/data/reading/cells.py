"""One cell's text, or one number, as a value of the declared type."""

import re
from collections.abc import Callable
from math import isfinite, isinf
from typing import Any

from tml.core.shapes import Shape
from tml.data.reading.mismatches import (
    Mismatch,
    TooLong,
    expected,
    listed,
    quoted,
)
from tml.data.reading.numbers import POINT, plain_number
from tml.errors import LimitExceeded
from tml.limits import limit
from tml.machine.values import NONE, Value, constructor_tag, node
from tml.text import parse_integer

NOTHING = node(NONE)
DATES = ("date", "datetime")

_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1"), True)
_TRUTHS |= dict.fromkeys(("false", "f", "no", "n", "0"), False)
_NOT_FINITE = ("inf", "infinity", "nan")
_EXACT_IN_A_REAL = 2**53
_SHOWN_IN_FULL = 10**11  # a spreadsheet rounds longer numbers to the form 1.23457E+11
_PLAIN_DECIMALS = r"(?:-?[0-9]++(?:\.[0-9]++)?+,)*+"
_FINITE = "A decimal is finite. For infinities and NaN, declare it as real."


def loosely(name: str) -> str:
    """`name` without its case, spacing and punctuation."""
    if name.isascii():
        return re.sub("[^a-z0-9]+", "", name.lower()) or name.strip()
    from unicodedata import category, normalize

    folded = normalize("NFKC", normalize("NFKC", name).casefold())
    return "".join([c for c in folded if category(c)[0] in "LMN"]) or name.strip()


def from_text(text: str, shape: Shape, mark: str = POINT) -> Value:
    """The value of a scalar type, or the plain constructor, that `text` spells."""
    if parser := _PARSERS.get(shape.kind):
        value = parser(text, shape, mark)
    else:
        value = shape.scalar.parse(text) if shape.scalar else None
    if value is None:
        raise expected(shape, quoted(text))
    return value


def _string(text: str, shape: Shape, mark: str) -> str:
    if len(text) > limit("string"):
        raise TooLong("string")
    return text


def _bool(text: str, shape: Shape, mark: str) -> bool:
    if text.lower() not in _TRUTHS:
        hint = "A bool is true or false, yes or no, or 1 or 0, in any case."
        raise expected(shape, quoted(text), hint)
    return _TRUTHS[text.lower()]


def _integer(text: str, shape: Shape, mark: str) -> int | None:
    if (plain := plain_number(text, mark)) is None:
        return None
    digits, _, fraction = plain.partition(".")
    if "e" in plain:
        number = float(plain)
        if abs(number) >= _SHOWN_IN_FULL:
            hint = "This notation may have lost digits. Save the number in full, or declare real."
            raise expected(shape, quoted(text), hint)
        if number.is_integer() and (number or not plain.partition("e")[0].strip("-0.")):
            return int(number)
    elif not fraction.strip("0"):
        if len(digits.lstrip("-")) > limit("integer"):
            raise TooLong("integer")
        return parse_integer(digits)
    raise expected(shape, quoted(text), "For numbers with fractions, declare it as real.")


def _real(text: str, shape: Shape, mark: str) -> float | None:
    if (plain := plain_number(text, mark)) is None:
        is_named = text.lower().lstrip("-+~") in _NOT_FINITE and text[1] not in "-+~"
        return float(text.replace("~", "-")) if is_named else None
    number = float(plain)
    if isinf(number):
        raise expected(shape, f"{quoted(text)}, which is too large for one")
    return number


def _decimal(text: str, shape: Shape, mark: str) -> Value:
    from tml.core.decimals import from_digits

    if (plain := plain_number(text, mark)) is not None:
        return within_limit(from_digits, plain)
    if text.lower().lstrip("-+~") in _NOT_FINITE:
        raise expected(shape, quoted(text), _FINITE)
    return None


def plain_decimals(texts: list[str], mark: str | None = POINT) -> list[Value] | None:
    """The decimals, made in bulk, if every text is as plain as `-10.50`."""
    joined = ",".join(texts) + ","
    if joined.count(",") != len(texts) or (POINT in joined and mark != POINT):
        return None
    # Checked first, since what `Decimal` does with a bad text depends on the host's context.
    if max(map(len, texts)) > limit("decimal") or not re.fullmatch(_PLAIN_DECIMALS, joined):
        return None
    from decimal import Decimal

    return [number or number.copy_abs() for number in map(Decimal, texts)]


def within_limit(make: Callable[..., Value], *arguments: Any) -> Value:
    """The decimal that `make` gives. One with too many digits is refused with its place."""
    try:
        return make(*arguments)
    except LimitExceeded:
        raise TooLong("decimal") from None


def _date(text: str, shape: Shape, mark: str) -> Value:
    from tml.data.reading.date_column import lone_date

    return lone_date(text, shape)


def _constructor(text: str, shape: Shape, mark: str) -> Value:
    arm = shape.arm(text)
    if arm is None:
        names = [name for name in shape.constructors() if loosely(name) == loosely(text)]
        arm = shape.arm(names[0]) if len(names) == 1 else None
    if arm is None:
        raise expected(shape, quoted(text), f"Its constructors: {listed(shape.constructors())}.")
    if arm[1] is not None:
        raise Mismatch(f'{arm[0].name} needs an argument, as in {{"{arm[0].name}": ...}}')
    return node(constructor_tag(arm[0]))


# For the types that people write in more ways than `ScalarType.parse` reads. None means no value.
_PARSERS = {
    "int": _integer, "real": _real, "bool": _bool, "string": _string, "datatype": _constructor,
    "decimal": _decimal, "date": _date, "datetime": _date,
}  # fmt: skip


def from_real(number: float, shape: Shape) -> Value:
    """A floating-point number as the declared type, where that loses nothing."""
    if shape.kind == "real":
        return number
    if shape.kind == "bool" and number in (0, 1):
        return number == 1
    hint = None
    if shape.kind == "decimal":
        from tml.core import decimals

        if isfinite(number):
            return within_limit(decimals.from_real, number)
        hint = _FINITE
    if shape.kind == "int":
        if number.is_integer() and abs(number) < _EXACT_IN_A_REAL:
            return int(number)
        hint = "For numbers with fractions, declare it as real."
        if number.is_integer():
            hint = "A number this large loses digits in floating point. Store it as text."
    raise expected(shape, f"the number {number!r}", hint)
