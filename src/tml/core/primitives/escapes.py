"""Text written with the escapes of ML or of C, and read back."""

import re
from collections.abc import Callable

from tml.core.primitives.base import ESCAPING, Primitive, allow_string
from tml.core.primitives.strings import SPACES, is_character
from tml.limits import limit

NAMED_ESCAPES = dict(zip('abtnvfr"\\', '\a\b\t\n\v\f\r"\\', strict=True))

_CHARACTERS_AT_ONCE = 1 << 13  # Ctrl-C waits for one call of `translate`
_LONGEST_ESCAPE = 10
_C_NAMES = NAMED_ESCAPES | {"?": "?", "'": "'"}
# Each group's name says how to read it. Plain text is anything but controls and backslashes.
_COMMON = r"(?P<plain>[^\x00-\x1f\x7f\\]+)|\\(?P<wide>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|"
_ML_PIECE = _COMMON + (
    rf'\\(?:(?P<name>[abtnvfr\\"])|(?P<decimal>[0-9]{{3}})|\^(?P<control>[@-_])|[{SPACES}]++\\)'
)
_C_PIECE = _COMMON + (
    r"""\\(?:(?P<name>[abtnvfr\\"?'])|(?P<octal>[0-7]{1,3})|(?P<hex>x[0-9a-fA-F]+))"""
)


def _writer(names: dict[str, str], narrow: Callable[[int], str]) -> Callable[[str], str]:
    letters = {character: letter for letter, character in names.items()}

    def escape(character: str) -> str:
        code = ord(character)
        if character in letters:
            return "\\" + letters[character]
        if " " <= character <= "~":
            return character
        if code < 256:
            return "\\" + narrow(code)
        return f"\\u{code:04X}" if code < 0x10000 else f"\\U{code:08X}"

    def write(text: str) -> str:
        table: dict[int, str] = {}

        def written(start: int) -> str:
            piece = text[start : start + _CHARACTERS_AT_ONCE]
            table.update({ord(each): escape(each) for each in set(piece) if ord(each) not in table})
            return piece.translate(table)

        starts = range(0, len(text), _CHARACTERS_AT_ONCE)
        if len(text) * _LONGEST_ESCAPE > limit("string"):
            allow_string(sum(len(written(start)) for start in starts))
        return "".join([written(start) for start in starts])

    return write


def _meaning(piece: re.Match[str]) -> str | None:
    """None for a code that is no character's."""
    kind = piece.lastgroup
    if kind is None:
        return ""
    text = piece[kind]
    if kind == "plain":
        return text
    if kind == "name":
        return _C_NAMES[text]
    if kind == "control":
        return chr(ord(text) - 64)
    if kind in ("wide", "hex"):
        code = int(text[1:], 16)
        return chr(code) if is_character(code) else None
    code = int(text, 8 if kind == "octal" else 10)
    return chr(code) if code < 256 else None


def _reader(pattern: str) -> Callable[[str], list[str]]:
    def read(text: str) -> list[str]:
        """As much as can be read; nothing if the text goes wrong at its very start."""
        next_piece = re.compile(pattern).match
        parts, position = [], 0
        while (piece := next_piece(text, position)) and (part := _meaning(piece)) is not None:
            parts.append(part)
            position = piece.end()
        return ["".join(parts)] if parts or not text else []

    return read


_ml = _writer(NAMED_ESCAPES, lambda code: f"^{chr(code + 64)}" if code < 32 else f"{code:03}")
_c = _writer(_C_NAMES, lambda code: f"{code:03o}")

PRIMITIVES = (
    Primitive("String.toString", 1, "string -> string", _ml, ESCAPING),
    Primitive("String.toCString", 1, "string -> string", _c, ESCAPING),
    Primitive("Char.toString", 1, "char -> string", _ml),
    Primitive("Char.toCString", 1, "char -> string", _c),
    Primitive("Prim.readString", 1, "string -> string list", _reader(_ML_PIECE), ESCAPING),
    Primitive("Prim.readCString", 1, "string -> string list", _reader(_C_PIECE), ESCAPING),
)
