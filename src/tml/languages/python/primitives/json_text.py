"""Reading JSON, and writing its scalars. The library writes arrays and objects."""

import json
import re
from itertools import accumulate
from typing import Any

from tml.core.constructors import SOME
from tml.core.dynamic import MAPPING, Built
from tml.core.primitives.base import allow_string
from tml.languages.python.primitives.entries import (
    SHORT_DIGITS,
    Entry,
    allow_items,
    kind,
    need_default_digits,
    refuse,
)
from tml.languages.python.primitives.failures import Raised
from tml.languages.python.primitives.formatting import as_repr

_DEEPEST = 100  # how deep the host can go depends on its stack
_LONGEST_ESCAPE = 12
_ALL_BUT_BRACKETS = re.compile(r'(?s)(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++')
_DEPTHS = {"[": 1, "{": 1, "]": -1, "}": -1}


def _mapping(pairs: list[tuple[str, Any]]) -> Built:
    return Built(MAPPING, (list(dict(pairs).items()),))


_READER = json.JSONDecoder(object_pairs_hook=_mapping)
_UNCONVERTED = json.JSONDecoder(
    object_pairs_hook=lambda pairs: Built(MAPPING, (pairs,)),
    parse_float=lambda text: Built(SOME, (text,)),
    parse_int=lambda text: Built(SOME, (text,)),
    parse_constant=lambda text: Built(SOME, (text,)),
)


def _read(reader: json.JSONDecoder, text: Any) -> Any:
    if type(text) is not str:
        message = f"the JSON object must be str, bytes or bytearray, not {kind(text)}"
        raise Raised("TypeError", message)
    openings = text.count("[") + text.count("{")
    if len(text) > SHORT_DIGITS:
        need_default_digits()
        allow_items(openings + text.count(",") + 2 * text.count(":"))
    if openings > _DEEPEST:
        brackets = _ALL_BUT_BRACKETS.sub("", text)
        if max(accumulate(map(_DEPTHS.__getitem__, brackets)), default=0) > _DEEPEST:
            refuse(f"JSON that is nested over {_DEEPEST} deep is not supported in `loads`")
    try:
        return reader.decode(text)
    except json.JSONDecodeError as error:
        # Python 3.13 reworded the message for a trailing comma.
        after_comma = text[: error.pos + 1].rstrip("]}").rstrip().endswith(",")
        if after_comma or text.startswith("\ufeff") or "escape" in error.msg:
            raise
        raise Raised("JSONDecodeError", str(error)) from None


def _scalar(value: Any, ensure_ascii: bool, allow_nan: bool, /) -> str | None:
    """None for a value that JSON does not have."""
    if type(value) is str:
        if len(value) > SHORT_DIGITS:
            allow_string(len(value) * _LONGEST_ESCAPE)
        return _quoted_ascii(value) if ensure_ascii else _quoted(value)
    if type(value) not in (int, float, bool, type(None)):
        return None
    text = as_repr(value)
    if not allow_nan and text in ("nan", "inf", "-inf"):
        raise ValueError("JSON has no NaN or infinity")
    return _WORDS.get(text, text)


_quoted_ascii = json.JSONEncoder().encode
_quoted = json.JSONEncoder(ensure_ascii=False).encode
_WORDS = {"None": "null", "True": "true", "False": "false"}
_WORDS |= {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def _reading(reader: json.JSONDecoder) -> Entry:
    def steps(arguments: list[Any]) -> int:
        return 100 + 10 * len(arguments[0]) if type(arguments[0]) is str else 0

    return Entry(lambda text, /: _read(reader, text), "TypeError JSONDecodeError", None, steps)


ENTRIES = {
    "json.loads": _reading(_READER),
    # Each number is left as SOME of its text, and repeated keys stay, for a script's own hooks.
    "json.parse": _reading(_UNCONVERTED),
    "json.scalar": Entry(_scalar, "ValueError"),
}
