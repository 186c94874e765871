"""A sheet's number as text: its digits, and the leading zeros that its format shows."""

import operator
import re
from decimal import Decimal
from math import isfinite
from typing import NamedTuple

SHOWN_DIGITS = 15  # beyond these, a fraction has only the noise of binary arithmetic

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
_CONDITION = re.compile(r"\[([<>]=?|=|<>) *(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_NOT_PLAIN = frozenset("%/eEdDmMyYhHsS")  # percentages, fractions, exponents and dates


def digits_of(number: float, saved: str = "") -> str:
    """`saved` is the file's own spelling, which may have more digits than a float holds."""
    if not isfinite(number):
        return str(number)
    if not number:
        return "0"
    if abs(number) < 10 ** (SHOWN_DIGITS - 1):
        text = f"{number:.{SHOWN_DIGITS}g}"
        return f"{Decimal(text):f}" if "e" in text else text
    # An exponent marks a float written out, whose 17th digit may be one that nobody entered.
    exact = saved if re.fullmatch(r"-?\d+(\.0*)?", saved) else repr(number)
    text = f"{Decimal(exact):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def whole_part(digits: str) -> str:
    return digits.lstrip("-").partition(".")[0]


def with_zeros(digits: str, zeros: int) -> str:
    return digits.zfill(len(digits) + zeros)


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    literal_zeros: int  # as in "00"#
    places: str  # those before the decimal point


class NumberFormat:
    """An Excel format code, such as `00000` or `[<=99999]00000;00000-0000`."""

    def __init__(self, code: str) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        self.sections = [_section(tokens) for tokens in parts[:3] if "@" not in tokens]
        self.pads = any(part.literal_zeros or "0" in part.places[:-1] for part in self.sections)

    def padded(self, number: float, digits: str) -> str:
        if not self.pads:
            return digits
        section = self._section_for(number)
        spare = section.places[: -len(whole_part(digits))]
        return with_zeros(digits, section.literal_zeros + spare.count("0"))

    def _section_for(self, number: float) -> _Section:
        if not any(section.condition for section in self.sections):
            index = 0 if number > 0 else 1 if number < 0 else 2
            return self.sections[index if index < len(self.sections) else 0]
        for section in self.sections:
            sign, bound = section.condition or ("=", number)
            if _COMPARISONS[sign](number, bound):
                return section
        return _Section(None, 0, "")


def _section(tokens: list[str]) -> _Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], float(found[2])) if found else None
    bare = "".join([token for token in tokens if len(token) == 1]).replace("General", "#")
    if _NOT_PLAIN.intersection(bare) or re.search("[0#?],+(?![0#?,])", bare):  # or in thousands
        return _Section(condition, 0, "")
    first = next((at for at, token in enumerate(tokens) if token in (*_PLACES, "G")), 0)
    prefix = "".join([token for token in tokens[:first] if token[0] not in "[_*"])
    literal = re.sub(r"\D", "", prefix)
    places = "".join([place for place in bare.partition(".")[0] if place in _PLACES])
    return _Section(condition, 0 if literal.strip("0") else len(literal), places)
