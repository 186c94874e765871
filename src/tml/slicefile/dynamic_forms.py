"""How a slice file spells the parts of a dynamic value that plain JSON would not tell apart."""

from __future__ import annotations

import re
from collections.abc import Sequence
from math import isfinite
from typing import Any

from tml.core.opaque import OpaqueNumber
from tml.core.scalars import SCALARS, only_member, scalar_type
from tml.data.dynamic.forms import is_too_long
from tml.limits import exceeded
from tml.machine.values import HOLE, NONE, RECORD, Node, Tag, Value

_DEEPEST_KEY = 50
_DECIMAL = r"-?([0-9]+(\.[0-9]+)?(E[-+][0-9]{1,9})?|Infinity|s?NaN[0-9]*)"


def member_name(key: str) -> str:
    """A `$` at the start is doubled, so that no key can pass for one of the format's marks."""
    return "$" * key.startswith("$") + key


def keys_of(members: Sequence[str]) -> tuple[str, ...] | None:
    """The inverse of `member_name`. None if any is a mark."""
    keys = tuple([name.removeprefix("$") for name in members])
    return keys if list(map(member_name, keys)) == list(members) else None


def brackets(tag: Tag, name: str) -> tuple[str, str, int]:
    """What opens and closes a record whose class's `name` is given as JSON, and its levels."""
    if tag.is_tuple:
        return '{"$tuple": [', "]}", 2
    return ("{", "}", 1) if tag.name == "dict" else (f'{{"$class": [{name}, {{', "}]}", 3)


def marked_text(value: Value) -> tuple[str, str] | None:
    """The mark and the text of a scalar that has no plain form."""
    kind = type(value)
    if kind is str or kind is int or kind is bool:
        return None
    if kind is float:  # a JSON tool may write 2.0 as 2, which is an integer here
        return None if isfinite(value) and not value.is_integer() else ("$real", repr(value))
    scalar = scalar_type(value)
    if scalar.name == "decimal":  # unlike its text in a table, this keeps an exponent
        return "$decimal", str(value).replace("e", "E")
    return f"${scalar.name}", scalar.text(value)


def scalar_from(obj: Any) -> Value:
    """The scalar that parsed JSON spells, or None. Each has one spelling."""
    if type(obj) in (str, bool):
        return obj
    if type(obj) is int or only_member(obj, "$int") is not None:
        return SCALARS["int"].from_json(obj)
    if type(obj) is float:
        return None if marked_text(obj) else obj
    if type(obj) is not dict or len(obj) != 1:
        return None
    [(mark, text)] = obj.items()
    scalar = SCALARS.get(mark[1:])
    if scalar is None or scalar.is_text or mark == "$int" or type(text) is not str:
        return None
    value = _decimal(text) if scalar.name == "decimal" else scalar.parse(text)
    return value if value is not None and marked_text(value) == (mark, text) else None


def _decimal(text: str) -> Value:
    if not re.fullmatch(_DECIMAL, text):
        return None
    value = SCALARS["decimal"].python_class(text)
    if is_too_long(value):
        raise exceeded("decimal")
    return value


def key_identity(key: Value, depth: int = _DEEPEST_KEY) -> Any:
    """Equal for keys that are equal in Python. A `TypeError` for what cannot be a key."""
    if type(key) is OpaqueNumber:
        raise TypeError
    if type(key) is not Node:
        if not hasattr(key, "as_integer_ratio"):
            return object() if key is HOLE else key
        try:  # as bytes, since numbers can be chosen so that all have one hash
            return b"%x/%x" % key.as_integer_ratio()
        except OverflowError:
            return float(key)
        except ValueError:  # NaN equals nothing
            return object()
    if key.tag is NONE:
        return None
    if key.tag.kind != RECORD or key.tag.name == "dict" or not depth:
        raise TypeError
    return key.tag.name, *[key_identity(part, depth - 1) for part in key.children()]
