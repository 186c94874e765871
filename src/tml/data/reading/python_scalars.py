"""Python's, NumPy's and pandas' scalars as values of the declared type."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from enum import Enum
from math import isinf
from typing import Any

from tml.core.scalars import only_member
from tml.core.shapes import Shape
from tml.data.reading.arrays import by_own_digits, scalar_cell
from tml.data.reading.cells import (
    DATES,
    NOTHING,
    from_real,
    from_text,
    plain_decimals,
    within_limit,
)
from tml.data.reading.mismatches import Mismatch, TooLong, absent, expected, listed, quoted
from tml.data.reading.numbers import COMMA, POINT, plain_number
from tml.data.reading.times import UNITS, duration_text, numpy_text
from tml.data.rest import REST
from tml.limits import limit
from tml.machine.values import SOME, Value, node
from tml.text import counted, integer_text

_BUILT_IN = frozenset((int, float, str, bool, type(None), dict, list, tuple))
_PLAIN = frozenset((int, float, str, bytes, bool, type(None)))
_BITS_IN_A_DIGIT = 3.321928094887362


class Pairs(list[tuple[str, Any]]):
    """A JSON object in which some key comes twice."""


class Unreadable(str):
    """A JSON number that no value can hold: why not, or the name of the limit that it passes."""


TOO_LARGE = Unreadable("a number that is too large for a real")


class Spelled(float):
    """A JSON number with the file's own digits, which a decimal keeps."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


# Reads the text of a date as one of its column. Without one, a date has to be clear by itself.
DateReader = Callable[[str, Shape], Value] | None


def is_marker(obj: Any, key: str) -> bool:
    """Whether `obj` is `{"$hole": true}` or `{"$rest": true}`."""
    return only_member(obj, key) is True


def is_missing(obj: Any) -> bool:
    """Whether `obj` is None, NaN, or one of pandas' and NumPy's marks for a gap."""
    if type(obj) in _BUILT_IN:
        return obj is None or (type(obj) is float and obj != obj)
    if type(obj).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    if type(obj).__name__ == "Decimal":
        return bool(obj.is_nan())
    return getattr(obj, "ndim", None) == 0 and bool(obj != obj)


def native(obj: Any, shape: Shape) -> Any:
    """A library's scalar as the built-in one that says the same. Dates become ISO text."""
    if type(obj) in _BUILT_IN or type(obj) is Unreadable:
        return obj
    if type(obj) is Spelled:
        return obj.text if shape.kind == "decimal" else TOO_LARGE if isinf(obj) else float(obj)
    takes_dates = shape.kind == "string" or shape.kind in DATES
    if isinstance(obj, Enum):
        return obj.name if shape.kind == "datatype" else native(obj.value, shape)
    if getattr(obj, "ndim", None) == 0 and hasattr(obj, "item"):
        if obj.dtype.kind in "mM":
            return numpy_text(obj) if takes_dates else obj
        stored_as = obj.dtype
        obj = float(obj) if stored_as.kind == "f" else obj.item()
        if shape.kind == "decimal":
            [obj] = by_own_digits([obj], stored_as)
    elif hasattr(obj, "as_py"):
        obj = scalar_cell(obj)
    if isinstance(obj, bytes | bytearray) and _takes_bytes(shape):
        with suppress(UnicodeDecodeError):  # many writers of Parquet do not mark their text
            return obj.decode()
    if type(obj) is bool:
        return obj
    if isinstance(obj, str):
        return str.__str__(obj)
    if isinstance(obj, int | float):
        return int(obj) if isinstance(obj, int) else float(obj)
    if type(obj).__name__ == "Decimal" and shape.is_number:
        return str(obj)
    if shape.kind == "decimal":
        return _exact(obj)
    if type(obj).__name__ == "Fraction" and abs(obj) < sys.float_info.max:
        return obj.numerator if obj.denominator == 1 else float(obj)
    if takes_dates and hasattr(obj, "isoformat"):
        return iso_text(obj)
    if shape.kind == "string" and isinstance(obj, timedelta):
        return duration_text(obj // timedelta(microseconds=1) * UNITS["us"])
    is_text = shape.kind == "string" and type(obj).__name__ in ("UUID", "Period")
    return str(obj) if is_text else obj


def _takes_bytes(shape: Shape) -> bool:
    return shape.is_text or shape.kind in ("datatype", *DATES)


def _exact(obj: Any) -> Any:
    """The digits of a subclass of `Decimal`, or of a fraction that has a last digit."""
    from decimal import Decimal

    if isinstance(obj, Decimal):
        return Decimal.__str__(obj)
    if type(obj).__name__ == "Fraction":
        for places in range(min(obj.denominator.bit_length(), limit("decimal"))):
            if 10**places % obj.denominator == 0:
                return f"{integer_text(int(obj * 10**places))}e-{places}"
    return obj


def iso_text(moment: Any) -> str:
    """A date or time. Midnight in no time zone is how most programs store a plain date."""
    return str(moment.isoformat()).removesuffix("T00:00:00")


def scalar(given: Any, shape: Shape, dates: DateReader = None) -> Value:
    """The value of a type that fits one cell."""
    obj = native(given, shape.required)
    if shape.kind == "option":
        gap = type(obj) is str and shape.item.kind != "string" and obj.strip() in ("", "NA")
        if gap and not shape.item.arm(obj) and (shape.item.kind != "char" or len(obj) != 1):
            return NOTHING
        missing = is_missing(given) or is_missing(obj)
        return NOTHING if missing else node(SOME, (scalar(obj, shape.item, dates),))
    kind = type(obj)
    if kind is float and shape.kind == "real":
        return obj
    if is_missing(given) or is_missing(obj):
        raise absent(shape, describe(given))
    if kind is str:
        return _from_string(obj, shape, dates)
    if shape.scalar and kind is shape.scalar.python_class:
        if kind is int and _may_be_too_long(obj) and abs(obj) >= 10 ** limit("integer"):
            raise TooLong("integer")
        return obj
    if kind is Unreadable:
        raise TooLong(obj) if obj == "integer" else expected(shape, obj)
    if kind is int and shape.kind == "decimal":
        from tml.core.decimals import from_integer

        return within_limit(from_integer, obj)
    if kind is int and shape.kind in ("real", "bool") and abs(obj) <= sys.float_info.max:
        return from_real(float(obj), shape)
    if kind is float and shape.kind != "string":
        return from_real(obj, shape)
    if kind is dict and shape.kind == "real" and list(obj) == ["$real"]:
        return from_text(str(obj["$real"]), shape)
    if isinstance(obj, bytes | bytearray) and _takes_bytes(shape):
        raise expected(shape, "bytes that are not UTF-8 text")
    hint = (
        "Store it as text, or declare it as a number." if shape.kind in ("string", *DATES) else None
    )
    raise expected(shape, describe(obj), hint if kind in (int, float) else None)


def _from_string(text: str, shape: Shape, dates: DateReader) -> Value:
    if shape.is_text:
        return from_text(text, shape)
    text = text.strip()
    if text in ("", "NA") and not shape.arm(text):
        raise absent(shape, quoted(text))
    if shape.is_number and COMMA in text and plain_number(text, COMMA):
        hint = f"Write it with {quoted(POINT)} before its decimals and no other separator."
        raise expected(shape, quoted(text), hint)
    return dates(text, shape) if dates else from_text(text, shape)


def _may_be_too_long(number: int) -> bool:
    return number.bit_length() > limit("integer") * _BITS_IN_A_DIGIT


def plain_column(cells: list[Any], shape: Shape, dates: DateReader = None) -> list[Value] | None:
    """The values of `cells`, made in bulk, or None if some cell needs a closer look."""
    kinds = set(map(type, cells))
    if shape.is_cell and not kinds <= _PLAIN:
        cells = _made_plain(cells, kinds - _PLAIN, shape.required)
        kinds = set(map(type, cells))
    if not shape.is_cell or not kinds <= _PLAIN:
        return None
    if shape.scalar and not shape.is_text and kinds == {shape.scalar.python_class}:
        return None if int in kinds and _may_be_too_long(max(max(cells), -min(cells))) else cells
    if shape.required.kind == "real" and shape.kind == "option" and kinds <= {float, type(None)}:
        return [NOTHING if cell is None or cell != cell else node(SOME, (cell,)) for cell in cells]
    # Equal cells of different kinds, such as 1 and True or 0 and -0.0, must not be read as one.
    if (bool in kinds and kinds & {int, float}) or (float in kinds and shape.required.is_number):
        distinct = None
    else:
        distinct = dict.fromkeys(cells)  # in order, so that a fault is always the same cell's
    try:
        if distinct is None:
            return [scalar(cell, shape, dates) for cell in cells]
        meanings = _decimals_in_bulk(distinct, shape) if shape.required.kind == "decimal" else {}
        meanings |= {cell: scalar(cell, shape, dates) for cell in distinct if cell not in meanings}
    except Mismatch:
        return None
    return list(map(meanings.__getitem__, cells))


def _made_plain(cells: list[Any], others: set[type], shape: Shape) -> list[Any]:
    """Decimals and dates become text, as equal ones may differ in their places or their zone."""
    if others == {Spelled} and shape.kind == "decimal":
        return [cell.text if type(cell) is Spelled else cell for cell in cells]
    if shape.kind == "decimal" and shape.scalar and others == {shape.scalar.python_class}:
        return [str(cell) if type(cell) in others else cell for cell in cells]
    if others == {Spelled} or shape.kind in ("decimal", *DATES):
        return [
            c if type(c) in _PLAIN else None if is_missing(c) else native(c, shape) for c in cells
        ]
    return cells


def _decimals_in_bulk(cells: Iterable[Any], shape: Shape) -> dict[Any, Value]:
    texts = [cell for cell in cells if type(cell) is str]
    numbers = plain_decimals(texts) or []
    if shape.kind == "option":
        numbers = [node(SOME, (number,)) for number in numbers]
    return dict(zip(texts, numbers, strict=False))


def describe(obj: Any) -> str:
    """`obj` in a few words, for an error."""
    if obj is REST or is_marker(obj, "$rest"):
        return "the mark of a hidden tail, which can only end a list"
    if is_missing(obj):
        return "null" if obj is None else str(obj)
    if type(obj) is Unreadable:
        return "a very large number"
    if isinstance(obj, str):
        return f"the text {quoted(obj)}"
    if isinstance(obj, bool):
        return str(obj).lower()
    if isinstance(obj, int | float):
        return f"the number {quoted(integer_text(obj) if type(obj) is int else str(obj))[1:-1]}"
    if isinstance(obj, Mapping | Pairs):
        keys = [str(key) for key in dict(obj)]
        return f"an object with the key{'s' * (len(keys) > 1)} {listed(keys)}" if keys else "{}"
    if isinstance(obj, list | tuple):
        return f"a list of {counted(len(obj), 'item')}"
    return f"an object of class {type(obj).__name__}"
