"""Text that holds a number, as each cell of a CSV file does for a Python script.

Whoever learns the number knows the cell, so another spelling of it is no other value.
"""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from tml.audit.inference.tolerances import SAFE

_NUMERAL = r"(\D*?)(-?(?:0|[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]*)(?:\.[0-9]+)?)(\D*)"
_DATE = r"[0-9]+([-/.])[0-9]+\1[0-9]{2}"
_LONGEST = 60


class Numeral(NamedTuple):
    """How a number is written, such as `$1,200.50`."""

    before: str
    has_commas: bool
    after: str

    def text(self, number: int | Decimal) -> str:
        return f"{self.before}{Decimal(number):{',' * self.has_commas}f}{self.after}"


def numeral_in(text: str) -> tuple[Decimal, Numeral] | None:
    """Its only number, if it has one, and how that is written."""
    found = len(text) <= _LONGEST and re.fullmatch(_NUMERAL, text)
    if not found or re.fullmatch(r"-0[.0]*", found[2]):
        return None
    return Decimal(found[2].replace(",", "")), Numeral(found[1], "," in found[2], found[3])


def has_far_digits(text: str, other: str) -> bool:
    """For text that is no plain numeral: whether `other` could not mean much the same number."""
    digits, others = (re.sub("[^0-9]", "", each) for each in (text, other))
    if not digits or not others or len(text) > _LONGEST:
        return True
    if re.search(_DATE, text):
        return digits != others
    return abs(int(digits) - int(others[: 2 * _LONGEST])) > SAFE * int(digits)


def with_other_digit(text: str, first: bool) -> str:
    """With its first or its last digit changed."""
    places = [found.start() for found in re.finditer("[0-9]", text)]
    at = places[0 if first else -1]
    return text[:at] + ("2" if text[at] == "1" else "1") + text[at + 1 :]
