"""The scalar types. Each is one entry in `SCALARS`, which everything else consults."""

import re
from collections.abc import Callable
from functools import cached_property
from math import copysign, isfinite
from typing import TYPE_CHECKING, Any

from tml.core.opaque import OpaqueNumber
from tml.limits import exceeded, limit
from tml.text import integer_text, parse_integer

if TYPE_CHECKING:
    from datetime import date
    from decimal import Decimal

    Scalar = int | float | bool | str | Decimal | date
else:
    Scalar = object  # start-up does without those modules

EXACT_INTEGERS = 2**53 - 1  # many JSON parsers round larger ones


class Char(str):
    """A value of type `char`. Strings are plain `str`."""

    __slots__ = ()


class ScalarType:
    """By default, a value is its `text` in a table, in a JSON string and in a seal.

    What `json_text` and `sealed` give is part of the file format.
    """

    name: str
    python_class: Any  # exactly that of its values; a property, if its module is slow to import
    seal_letter: bytes  # tells the types apart in a seal; k, n, r and u are taken too
    is_number = False  # it has arithmetic, and is read with a decimal mark and a currency's sign
    is_ordered = True
    is_text = False  # any text could be a value, so a `str` is never taken for a file's name
    is_quoted = True  # JSON has it as a string, and a path may put it in quotes
    text: Callable[[Any], str] = str  # a value's plain text

    def parse(self, text: str) -> Any:
        """The inverse of `text`, or None. `data.reading.cells` reads what people write."""
        raise NotImplementedError

    def is_same(self, one: Any, other: Any) -> bool:
        """Whether nothing tells two values apart, which can be more than being equal."""
        return bool(one == other)

    def json_text(self, value: Any) -> str:
        """As a slice file has it, for a type that is not quoted."""
        return self.text(value)

    def from_json(self, obj: Any) -> Any:
        """The value that parsed JSON from a slice file spells, or None. Each has one spelling."""
        value = self.parse(obj) if type(obj) is str else None
        return value if value is not None and self.text(value) == obj else None

    def sealed(self, value: Any) -> bytes:
        return self.seal_letter + self.text(value).encode("utf-8", "surrogatepass")


class _Int(ScalarType):
    name, python_class, seal_letter = "int", int, b"i"
    is_number, is_quoted = True, False
    text = staticmethod(integer_text)

    def parse(self, text: str) -> int | None:
        return parse_integer(text) if re.fullmatch("-?[0-9]+", text) else None

    def json_text(self, value: int) -> str:
        return str(value) if abs(value) <= EXACT_INTEGERS else f'{{"$int": "{self.text(value)}"}}'

    def from_json(self, obj: Any) -> int | None:
        if type(obj) is int:
            return obj if abs(obj) <= EXACT_INTEGERS else None
        text = only_member(obj, "$int")
        if type(text) is not str or not re.fullmatch("-?[1-9][0-9]*", text):
            return None
        if len(text.removeprefix("-")) > limit("integer"):
            raise exceeded("integer")
        number = parse_integer(text)
        return number if abs(number) > EXACT_INTEGERS else None


class _Real(ScalarType):
    name, python_class, seal_letter = "real", float, b"f"
    is_number, is_quoted = True, False

    def parse(self, text: str) -> float | None:
        try:
            return float(text)
        except ValueError:
            return None

    def is_same(self, one: float, other: float) -> bool:
        return one.hex() == other.hex()  # NaN is itself, and the two zeros differ

    def json_text(self, value: float) -> str:
        is_plain = isfinite(value) and (value or copysign(1, value) > 0)
        return repr(value) if is_plain else f'{{"$real": "{value}"}}'

    def from_json(self, obj: Any) -> float | None:
        if type(obj) is float:
            return obj
        if type(obj) is int:  # some JSON tools write 2.0 as 2
            return float(obj) if abs(obj) <= EXACT_INTEGERS else None
        text = only_member(obj, "$real")
        return float(text) if text in ("inf", "-inf", "nan", "-0.0") else None

    def sealed(self, value: float) -> bytes:
        return self.seal_letter + self._packed(value) if value == value else b"n"

    @cached_property
    def _packed(self) -> Callable[[float], bytes]:
        from struct import Struct  # only seals need it, so start-up does without

        return Struct(">d").pack


class _Bool(ScalarType):
    name, python_class, seal_letter = "bool", bool, b"b"
    is_ordered = is_quoted = False

    def text(self, value: bool) -> str:
        return "true" if value else "false"

    def parse(self, text: str) -> bool | None:
        return {"true": True, "false": False}.get(text)

    def from_json(self, obj: Any) -> bool | None:
        return obj if type(obj) is bool else None

    def sealed(self, value: bool) -> bytes:
        return self.seal_letter + (b"1" if value else b"0")


class _String(ScalarType):
    name, python_class, seal_letter = "string", str, b"s"
    is_text = True

    def parse(self, text: str) -> str:
        return text

    def from_json(self, obj: Any) -> str | None:
        return obj if type(obj) is str else None


class _Char(ScalarType):
    name, python_class, seal_letter = "char", Char, b"c"
    is_text = True

    def parse(self, text: str) -> Char | None:
        return Char(text) if len(text) == 1 else None


class _Decimal(ScalarType):
    name, seal_letter = "decimal", b"d"
    is_number = True

    @cached_property
    def python_class(self) -> Any:
        from decimal import Decimal

        return Decimal

    def text(self, value: "Decimal") -> str:
        return f"{value:f}"

    def parse(self, text: str) -> "Decimal | None":
        from tml.core.decimals import from_digits

        return from_digits(text) if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) else None

    def is_same(self, one: "Decimal", other: "Decimal") -> bool:
        return not one.compare_total(other)  # 10.5 and 10.50 print differently

    def sealed(self, value: "Decimal") -> bytes:
        text = self.text(value)
        if "." not in text and not value.same_quantum(1):  # Python has 1E+2 as well as 100
            text = str(value).replace("e", "E")
        return self.seal_letter + text.encode()


class _Date(ScalarType):
    name, seal_letter = "date", b"D"
    form = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    @cached_property
    def python_class(self) -> Any:
        import datetime

        return getattr(datetime, self.name)

    def text(self, value: "date") -> str:
        return value.isoformat()

    def parse(self, text: str) -> Any:
        try:
            return self.python_class.fromisoformat(text) if re.fullmatch(self.form, text) else None
        except ValueError:  # no such day
            return None


class _DateTime(_Date):
    """A day and a time, to the microsecond, in no time zone."""

    name, seal_letter = "datetime", b"T"
    form = _Date.form + r"([T ]([01][0-9]|2[0-3]):[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?)?"


class _Opaque(ScalarType):
    """Stands in for an int or a decimal. No program can name it, and people see it as a hole."""

    name, python_class = "opaque", OpaqueNumber
    is_number, is_quoted = True, False

    def text(self, value: OpaqueNumber) -> str:
        return "_"

    def parse(self, text: str) -> None:
        return None


SCALARS: dict[str, ScalarType] = {
    scalar.name: scalar
    for scalar in (_Int(), _Real(), _Bool(), _String(), _Char(), _Decimal(), _Date(), _DateTime())
}
# Filled on demand, so that no class is imported unused.
_by_class: dict[type, ScalarType] = {OpaqueNumber: _Opaque()}


def scalar_type(value: object) -> ScalarType:
    """The entry for the type of `value`, which must be a scalar."""
    try:
        return _by_class[type(value)]
    except KeyError:
        for scalar in SCALARS.values():
            if type(value) is scalar.python_class:
                return _by_class.setdefault(type(value), scalar)
        raise TypeError(f"a {type(value).__name__} is not a scalar") from None


def only_member(obj: Any, key: str) -> Any:
    """`x`, if the parsed JSON `obj` is just `{key: x}`; and otherwise None."""
    return obj.get(key) if type(obj) is dict and len(obj) == 1 else None
