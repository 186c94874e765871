"""Built-in functions that turn one scalar into another, and questions about a value's class."""

import operator
from typing import Any

from tml.core.dynamic import Opaque
from tml.core.primitives.base import FIXED, LINEAR, allow_integer, allow_string
from tml.languages.python.primitives.entries import (
    SHORT_DIGITS,
    Entry,
    allow_steps,
    kind,
    long_steps,
    need_default_digits,
    refuse,
    words,
)
from tml.languages.python.primitives.operators import apply
from tml.languages.python.primitives.unicode import settled

_ABSENT: Any = object()


def _int(value: Any = 0, /, base: Any = _ABSENT) -> int:
    if type(value) is str:
        if not value.isascii():
            settled(value)
        if len(value) > SHORT_DIGITS:
            need_default_digits()
            if base in (0, 2, 4, 8, 16, 32):  # the host bounds the digits of the other bases
                allow_integer(len(value) * 0.3 * ((base or 16).bit_length() - 1))
    return int(value) if base is _ABSENT else int(value, base)


def _float(value: Any = 0.0, /) -> float:
    if type(value) is str and not value.isascii():
        settled(value)
    return float(value)


def _complex(real: Any = 0, imag: Any = _ABSENT) -> complex:
    if type(real) is str and not real.isascii():
        settled(real)
    return complex(real) if imag is _ABSENT else complex(real, imag)


def _round(number: Any, ndigits: Any = None) -> Any:
    if type(number) is float:
        return round(number, ndigits)
    if isinstance(number, int) and type(ndigits) is int and ndigits < 0:
        if -ndigits > number.bit_length() // 3 + 2:  # the host would work out 10 ** -ndigits
            return 0
        allow_steps(long_steps(words(number)))
    return apply(round, number, ndigits)


def _chr(code: Any, /) -> str:
    if type(code) is int and abs(code) >= 2**31:  # versions raise different errors
        refuse("no character has this code")
    return chr(code)


def _radix(write: Any) -> Entry:
    def text(number: Any, /) -> str:
        written: str = write(number)
        allow_string(len(written))
        return written

    return Entry(text, "TypeError", "str")


_DATA = {"NoneType", "bool", "int", "float", "str", "Decimal", "date", "datetime"}
_BUILT_IN = [
    "NoneType",
    "bool",
    "int",
    "float",
    "complex",
    "str",
    "list",
    "tuple",
    "dict",
    "set",
    "frozenset",
    "range",
]


def _class_text(name: str, /) -> str:
    """Empty for a class whose module is not known."""
    return f"<class '{name}'>" if name in _BUILT_IN or name.startswith("__main__.") else ""


ENTRIES = {
    "int": Entry(_int, "TypeError ValueError OverflowError", "int", bare=int),
    "float": Entry(_float, "TypeError ValueError OverflowError", "float", bare=float),
    "complex": Entry(_complex, "TypeError ValueError OverflowError", "number"),
    "round": Entry(_round, "TypeError ValueError OverflowError InvalidOperation", "number"),
    "index": Entry(lambda value, /: int(operator.index(value)), "TypeError", "int", FIXED),
    "ord": Entry(ord, "TypeError", "int", FIXED),
    "chr": Entry(_chr, "TypeError ValueError", "str", FIXED),
    "bin": _radix(bin),
    "oct": _radix(oct),
    "hex": _radix(hex),
    "kind": Entry(kind, "", "str", FIXED),
    "is_record": Entry(lambda value, /: type(value) is Opaque, "", "bool", FIXED),
    "is_data": Entry(lambda value, /: kind(value) in _DATA, "", "bool", FIXED),
    "class_text": Entry(_class_text, "", "str", LINEAR),
    "among": Entry(lambda name, names: f" {name} " in f" {names} ", "", "bool", LINEAR),
    "refuse": Entry(refuse, "", None, FIXED),
}
