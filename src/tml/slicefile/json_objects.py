"""Builds the objects of a slice file. It is compiled, as every row and every hole is one."""

from typing import Any

import cython

from tml.data.reading.mismatches import quoted
from tml.data.rest import REST
from tml.errors import Error
from tml.machine.values import HOLE

if not cython.compiled:
    from tml.machine.native import check_signals

_MARKS = {"$hole": HOLE, "$rest": REST}


def json_object(pairs: list[tuple[str, Any]]) -> Any:
    check_signals()  # the parser would not, until it had read the whole file
    if len(pairs) == 1:
        key, value = pairs[0]
        return _MARKS[key] if value is True and key in _MARKS else {key: value}
    members = {}
    for key, value in pairs:
        members[key] = value  # compiled, this is quicker than `dict`
    if len(members) < len(pairs):
        keys = sorted([key for key, _ in pairs])
        twice = [key for key, other in zip(keys, keys[1:], strict=False) if key == other]
        raise Error(f"an object has the member {quoted(twice[0])} twice")
    return members
