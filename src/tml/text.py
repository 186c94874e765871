"""Text helpers that every layer needs: safe display, and integers of any length."""

import re
from functools import cache

# The code points past ASCII that show as nothing or as a blank, or that change how others show.
# Python's own tables lack the default-ignorable ones, and grow with each version of Unicode.
INVISIBLE = (
    # Controls, and the separators of lines and paragraphs.
    (0x80, 0x9F), (0x2028, 0x2029),
    # Spaces, and other characters that are drawn blank.
    (0xA0, 0xA0), (0x1680, 0x1680), (0x2000, 0x200A), (0x202F, 0x202F), (0x205F, 0x205F),
    (0x2800, 0x2800), (0x3000, 0x3000), (0x303F, 0x303F), (0xFFFC, 0xFFFC), (0x13441, 0x13442),
    (0x16FE4, 0x16FE4), (0x1D159, 0x1D159),
    # Default-ignorable: joiners, marks of direction, fillers, variation selectors and tags.
    (0xAD, 0xAD), (0x34F, 0x34F), (0x61C, 0x61C), (0x115F, 0x1160), (0x17B4, 0x17B5),
    (0x180B, 0x180F), (0x200B, 0x200F), (0x202A, 0x202E), (0x2060, 0x206F), (0x3164, 0x3164),
    (0xFE00, 0xFE0F), (0xFEFF, 0xFEFF), (0xFFA0, 0xFFA0), (0xFFF0, 0xFFF8), (0x1BCA0, 0x1BCA3),
    (0x1D173, 0x1D17A), (0xE0000, 0xE0FFF),
    # The other format characters.
    (0x600, 0x605), (0x6DD, 0x6DD), (0x70F, 0x70F), (0x890, 0x891), (0x8E2, 0x8E2),
    (0xFFF9, 0xFFFB), (0x110BD, 0x110BD), (0x110CD, 0x110CD), (0x13430, 0x13440),
    # Surrogates, private use and noncharacters, which have no agreed look.
    (0xD800, 0xF8FF), (0xFDD0, 0xFDEF), (0xF0000, 0x10FFFF),
    *[(plane + 0xFFFE, plane + 0xFFFF) for plane in range(0, 0xF0000, 0x10000)],
)  # fmt: skip
_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t"}
# Python refuses to convert longer integers in one go, and its own method is quadratic.
_DIGITS_AT_ONCE = 600
_BITS_AT_ONCE = 1900


@cache
def _invisible() -> re.Pattern[str]:
    # Ranges above U+FFFF are tried one by one, so the first class lets most text pass them by.
    basic = "".join([f"{chr(low)}-{chr(high)}" for low, high in INVISIBLE if high <= 0xFFFF])
    astral = "".join([f"{chr(low)}-{chr(high)}" for low, high in INVISIBLE if high > 0xFFFF])
    return re.compile(f"[{basic}\U00010000-\U0010ffff](?<=[{basic}{astral}])")


def is_invisible(character: str) -> bool:
    return _invisible().match(character) is not None


def escape(character: str) -> str:
    """As both ML and Python read it."""
    code = ord(character)
    return _ESCAPES.get(character) or (f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}")


def visible(text: str) -> str:
    """`text` with an escape for each `INVISIBLE` character. Its line breaks and tabs stay."""
    return text if text.isascii() else _invisible().sub(lambda found: escape(found[0]), text)


def printable(text: str) -> str:
    """`text` on one line, with an escape for whatever is invisible or could steer a terminal."""
    text = visible(text)
    if text.isprintable():
        return text
    return re.sub("[\0-\x1f\x7f]", lambda found: escape(found[0]), text)


def printable_lines(text: str) -> str:
    """The same, but line breaks stay."""
    return "\n".join(map(printable, text.split("\n")))


def visible_json(text: str) -> str:
    """The same JSON value, with JSON's own escapes, which have four digits."""
    text = text.replace("\x7f", "\\u007f")
    return text if text.isascii() else _invisible().sub(_json_escape, text)


def _json_escape(found: re.Match[str]) -> str:
    units = found[0].encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
    return "".join([f"\\u{unit}" for unit in units])


def width(text: str) -> int:
    """How many columns of a terminal a `printable` text takes."""
    # All before the combining marks takes one column, and wcwidth is slow to import.
    if text.isascii() or max(text) < "\u0300":
        return len(text)
    from wcwidth import wcswidth  # type: ignore[import-untyped,unused-ignore]

    return int(wcswidth(text))


def counted(count: int, noun: str) -> str:
    """`1 cell`, `1,200 cells`."""
    return f"{count:,} {noun if count == 1 else noun + 's'}"


def integer_text(number: int) -> str:
    """The decimal digits of `number`, after `-` if it is negative."""
    if number.bit_length() <= _BITS_AT_ONCE:
        return str(number)
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _BITS_AT_ONCE:
            return decimal.Decimal(part)
        half = bits // 2
        high = part >> half
        low = convert(part - (high << half), half)
        return exact.fma(convert(high, bits - half), exact.power(2, half), low)

    return "-" * (number < 0) + str(convert(abs(number), number.bit_length()))


def parse_integer(digits: str) -> int:
    """The integer that decimal `digits` spell, after an optional `-`."""
    if len(digits) <= _DIGITS_AT_ONCE:
        return int(digits)
    if digits[0] == "-":
        return -parse_integer(digits[1:])
    half = len(digits) // 2
    scale: int = 10**half
    return parse_integer(digits[:-half]) * scale + parse_integer(digits[-half:])
