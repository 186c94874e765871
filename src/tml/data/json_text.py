"""Python data as JSON text, whatever its depth and however long its integers."""

import json
from collections.abc import Iterator
from itertools import chain, repeat
from math import isfinite
from typing import Any

from tml.core.scalars import scalar_type
from tml.data.printed_size import check_printable
from tml.data.rest import REST
from tml.limits import exceeded, limit
from tml.machine.values import HOLE
from tml.text import integer_text, visible_json

SAFE_DEPTH = 200  # the `json` module recurses on the C stack


def json_text(obj: Any) -> str:
    """One line of valid JSON. Reals that JSON lacks are `{"$real": "inf"}`, `"-inf"`, `"nan"`."""
    if check_printable(obj) > SAFE_DEPTH:
        text = _write_by_loop(obj)
    else:
        try:
            text = _ENCODER.encode(obj)
        except (ValueError, RecursionError, TypeError):  # such as NaN, or a tuple as a key
            text = _write_by_loop(obj)
    if len(text) > limit("print"):
        raise exceeded("print")
    return visible_json(text)


def _stand_in(obj: Any) -> object:
    """What is written for an object that the `json` module does not know."""
    if obj is HOLE or obj is REST:
        return {"$hole" if obj is HOLE else "$rest": True}
    if isinstance(obj, set | frozenset):
        return in_order(obj)
    return scalar_type(obj).text(obj)


def in_order(obj: set[Any] | frozenset[Any]) -> list[Any]:
    """In an order that is the same each time."""
    try:
        return sorted(obj) if frozenset not in map(type, obj) else sorted(obj, key=json_text)
    except (TypeError, ArithmeticError):
        return sorted(obj, key=json_text)


def key_text(key: Any) -> str:
    """JSON has only text for keys, so any other is its own JSON."""
    if isinstance(key, str):
        return key
    is_plain = key is None or isinstance(key, int | float | tuple | frozenset)
    return json_text(key) if is_plain else scalar_type(key).text(key)


_ENCODER = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, check_circular=False, default=_stand_in
)


def _write_by_loop(root: Any) -> str:
    out: list[str] = []
    # For each open container: its remaining parts, each with the text before it, and its closer.
    stack: list[tuple[Iterator[tuple[str, Any]], str]] = [(iter([("", root)]), "")]
    while stack:
        parts, closer = stack[-1]
        for before, part in parts:
            out.append(before)
            if isinstance(part, dict):
                keys = [f", {_ENCODER.encode(key_text(key))}: " for key in part]
                keys[:1] = [key[2:] for key in keys[:1]]
                out.append("{")
                stack.append((zip(keys, part.values(), strict=True), "}"))
                break
            if isinstance(part, list | tuple | set | frozenset):
                out.append("[")
                items = part if isinstance(part, list | tuple) else in_order(part)
                stack.append((zip(chain([""], repeat(", ")), items, strict=False), "]"))
                break
            if type(part) is int:
                out.append(integer_text(part))
            elif isinstance(part, float):
                out.append(float.__repr__(part) if isfinite(part) else f'{{"$real": "{part}"}}')
            else:
                out.append(_ENCODER.encode(part))
        else:
            out.append(closer)
            stack.pop()
    return "".join(out)
