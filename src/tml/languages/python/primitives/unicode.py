"""The characters on which supported Pythons disagree, as they have Unicode 14.0, 15.0 and 15.1."""

import re
from functools import cache

from tml.languages.python.primitives.entries import refuse

_CHANGED = """cf3 ece 10fc 2ffc-2fff 31ef a7f2-a7f4 ab69 10efd-10eff 1123f-11241 11b00-11b09
    11f00-11f10 11f12-11f3a 11f3e-11f59 1342f 13439-13455 1b132 1b155 1d2c0-1d2d3 1df25-1df2a
    1e030-1e06d 1e08f 1e4d0-1e4f9 1f6dc 1f774-1f776 1f77b-1f77f 1f7d9 1fa75-1fa77 1fa87-1fa88
    1faad-1faaf 1fabb-1fabd 1fabf 1face-1facf 1fada-1fadb 1fae8 1faf7-1faf8 2b739 2ebf0-2ee5d
    31350-323af"""
# These are common, and differ for one method only.
_ALSO = {
    "isnumeric": "4e24 4eac 4fe9 5006 62d0 6d1e 7695 79ed 920e 94a9",
    "isidentifier": "200c-200d 30fb ff65",
}


@cache
def _changed(also: str) -> re.Pattern[str]:
    ranges = re.sub(r"\w+", lambda code: chr(int(code[0], 16)), f"{_CHANGED} {also}")
    return re.compile(f"[{''.join(ranges.split())}]")


def settled(text: str, method: str = "") -> None:
    """Refuses text whose classes or cases depend on the version. Callers skip it for ASCII."""
    if len(text) > 100:  # the search is slow for each character
        text = "".join(dict.fromkeys(text))
    if found := _changed(_ALSO.get(method, "")).search(text):
        refuse(
            f"versions of Python disagree about the character U+{ord(found[0]):04X};"
            " take it out with `replace` first"
        )
