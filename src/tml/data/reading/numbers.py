"""Numbers as people write them: with either decimal mark, and with their digits in groups."""

import re
from collections.abc import Iterable
from functools import cache

POINT, COMMA = ".", ","
_FULL_WIDTH = str.maketrans("０１２３４５６７８９－＋．", "0123456789-+.")
_SIGNS = str.maketrans("~−–", "---", "+")


@cache
def _grammar(mark: str) -> re.Pattern[str]:
    separator = f"[{COMMA if mark == POINT else POINT} \xa0\u2009\u202f'’]"
    # Groups of three, or India's groups of two before the last three.
    grouped = rf"[1-9]\d{{0,2}}(?P<by>{separator})(?:(?:\d{{3}}(?P=by))*|(?:\d\d(?P=by))+)\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+~−–]?)(?=[{mark}]?\d)(?P<whole>\d*|{grouped})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?:[eE](?P<power>[-+~−]?\d+))?",
        re.ASCII,
    )


def plain_number(text: str, mark: str) -> str | None:
    """`text` as Python spells it, if it is a number with `mark` before its decimals."""
    match = _grammar(mark).fullmatch(text if text.isascii() else text.translate(_FULL_WIDTH))
    if match is None:
        return None
    sign, whole, separator, fraction, power = match.groups()
    plain = sign + (whole.replace(separator, "") if separator else whole or "0")
    plain += f".{fraction}" if fraction else ""
    plain += f"e{power}" if power else ""
    return plain.translate(_SIGNS)


def telling_text(texts: Iterable[str]) -> tuple[str, str] | None:
    """A decimal mark, and the first text that proves it, such as `1,5` or `1,234,567`."""
    for text in texts:
        if POINT in text or COMMA in text:
            marks = [mark for mark in (POINT, COMMA) if plain_number(text, mark)]
            if len(marks) == 1:
                return marks[0], text
    return None
