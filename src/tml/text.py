"""Text helpers that every layer needs: safe display, and integers of any length."""

import re

_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)
_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t"}
# Python refuses to convert longer integers in one go, and its own method is quadratic.
_DIGITS_AT_ONCE = 600
_BITS_AT_ONCE = 1900


def printable(text: str) -> str:
    """`text` on one line, with whatever could steer a terminal written as an escape."""
    return _CONTROLS.sub(lambda m: _ESCAPES.get(m[0]) or f"\\u{ord(m[0]):04x}", text)


def printable_lines(text: str) -> str:
    """The same, but line breaks stay."""
    return "\n".join(map(printable, text.split("\n")))


def width(text: str) -> int:
    """How many columns of a terminal `text` takes."""
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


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
