"""Strings and characters. Classes and cases are ASCII's, so no Unicode version changes them."""

from collections.abc import Callable

from tml.core.primitives.base import (
    EXPLODING,
    FIXED,
    LINEAR,
    SEARCHING,
    Failure,
    Primitive,
    allow_string,
)
from tml.core.scalars import Char
from tml.limits import exceeded, limit

SPACES = " \t\n\v\f\r"
LONG_NEEDLE = 100
_BYTES_PER_LINK = 80


def is_character(code: int) -> bool:
    """Surrogates are not: no file could hold them."""
    return 0 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF


def _character(code: int) -> Char:
    if not is_character(code):
        raise Failure("Chr", "no character has this code")
    return Char(chr(code))


def _append(left: str, right: str) -> str:
    allow_string(len(left) + len(right))
    return left + right


def _join(separator: str, parts: list[str]) -> str:
    allow_string(sum(map(len, parts)) + len(separator) * (len(parts) - 1))
    return str(separator.join(parts))


def _explode(text: str) -> list[Char]:
    if len(text) * _BYTES_PER_LINK > limit("memory") * 1_000_000:
        raise exceeded("memory")
    characters = {character: Char(character) for character in set(text)}
    return list(map(characters.__getitem__, text))


def _substring(text: str, start: int, length: int) -> str:
    if start < 0 or length < 0 or start + length > len(text):
        raise Failure("Subscript", "this reaches outside the string")
    return text[start : start + length]


def _character_at(text: str, position: int) -> Char:
    return Char(_substring(text, position, 1))


def _find(part: str, text: str) -> int:
    if LONG_NEEDLE <= len(part) <= len(text):
        # Python finds a long needle in linear time, but for the last 2,500 places of a text, where
        # it may compare the whole needle at each. So those become places where no match can end.
        text += ("a" if part[-1] != "a" else "b") * 2500
    return text.find(part)


def _pad(justify: Callable[[str, int, str], str]) -> Callable[[str, int, str], str]:
    def pad(filler: str, width: int, text: str) -> str:
        if width <= len(text):
            return text
        allow_string(width)
        return justify(text, width, filler)

    return pad


def _class(test: Callable[[str], bool]) -> Callable[[str], bool]:
    return lambda character: character.isascii() and test(character)


def _case(change: Callable[[str], str]) -> Callable[[Char], Char]:
    return lambda character: Char(change(character)) if character.isascii() else character


_CLASSES: dict[str, Callable[[str], bool]] = {
    "Ascii": str.isascii,
    "Alpha": str.isalpha,
    "AlphaNum": str.isalnum,
    "Digit": str.isdigit,
    "Lower": str.islower,
    "Upper": str.isupper,
    "Print": str.isprintable,
    "Cntrl": lambda character: not character.isprintable(),
    "Graph": lambda character: "!" <= character <= "~",
    "Punct": lambda character: "!" <= character <= "~" and not character.isalnum(),
    "HexDigit": lambda character: character in "0123456789abcdefABCDEF",
    "Space": lambda character: character in SPACES,
}
_TEST, _PAD = "string * string -> bool", "char * int * string -> string"

PRIMITIVES = (
    Primitive("^", 2, "string * string -> string", _append, LINEAR),
    Primitive("size", 1, "string -> int", len, FIXED),
    Primitive("str", 1, "char -> string", str),
    Primitive("ord", 1, "char -> int", ord),
    Primitive("chr", 1, "int -> char", _character, FIXED, can_fail=True),
    Primitive("explode", 1, "string -> char list", _explode, EXPLODING),
    Primitive("implode", 1, "char list -> string", lambda parts: _join("", parts), LINEAR),
    Primitive("concat", 1, "string list -> string", lambda parts: _join("", parts), LINEAR),
    Primitive("substring", 3, "string * int * int -> string", _substring, LINEAR, can_fail=True),
    Primitive("String.sub", 2, "string * int -> char", _character_at, FIXED, can_fail=True),
    Primitive("Prim.concatWith", 2, "string * string list -> string", _join, LINEAR),
    Primitive("Prim.isPrefix", 2, _TEST, lambda part, text: text.startswith(part), LINEAR),
    Primitive("Prim.isSuffix", 2, _TEST, lambda part, text: text.endswith(part), LINEAR),
    Primitive("Prim.isSubstring", 2, _TEST, lambda part, text: _find(part, text) >= 0, SEARCHING),
    Primitive("Prim.indexOf", 2, "string * string -> int", _find, SEARCHING),
    Primitive("Prim.padLeft", 3, _PAD, _pad(str.rjust), LINEAR),
    Primitive("Prim.padRight", 3, _PAD, _pad(str.ljust), LINEAR),
    Primitive("Char.toLower", 1, "char -> char", _case(str.lower)),
    Primitive("Char.toUpper", 1, "char -> char", _case(str.upper)),
    *[
        Primitive(f"Char.is{name}", 1, "char -> bool", _class(is_))
        for name, is_ in _CLASSES.items()
    ],
)
