"""Python's operations on scalars, as dynamic primitives.

Each gives CPython's answer, and the same one on every version that we support, or refuses. A slice
file from a stranger runs them, so none reaches the host's files, clock, locale, time zone or
decimal context, and each checks the limits before any work that is more than linear.

A name is an operator (`+`), a function (`float`), a method (`.strip`), an attribute (`@year`), or
something that a module of the library is built on (`math.sqrt`).
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from tml.core.primitives.base import CONVERSION, DIFFERENCE, NEGATION, PRODUCT, SUM, Primitive
from tml.languages.python.primitives import (
    conversions,
    formatting,
    members,
    operators,
    sequences,
    text,
)
from tml.languages.python.primitives.entries import Entry, sibling
from tml.languages.python.primitives.failures import EXCEPTIONS, fail
from tml.languages.python.primitives.members import ATTRIBUTES, METHODS
from tml.languages.python.primitives.shortcuts import counted, guarded

__all__ = ["ATTRIBUTES", "EXCEPTIONS", "METHODS", "gives", "primitive", "raises"]

_ENTRIES: dict[str, Entry] = {
    name: entry
    for module in (operators, conversions, formatting, text, sequences)
    for name, entry in module.ENTRIES.items()
}
_LINEAR = {"+": SUM, "-": DIFFERENCE, "*": PRODUCT, "neg": NEGATION, "statistics.add": SUM}
_LINEAR |= dict.fromkeys(["pos", "int", "decimal.Decimal"], CONVERSION)
_TYPE_TESTS = ("kind", "is_record", "is_data", "is", "==", "!=", "same")
# Where each module's primitives are. These are imported on demand, as some are slow to import.
_MODULES = {
    "decimal": "decimals",
    "datetime": "dates",
    "math": "maths",
    "cmath": "maths",
    "statistics": "averages",
    "json": "json_text",
    "re": "patterns",
    "textwrap": "wrapping",
    "csv": "files",
    "path": "files",
}


@cache
def _entry(name: str) -> Entry:
    if name in _ENTRIES:
        return _ENTRIES[name]
    if name.startswith((".", "@")):
        return members.entry(name)
    entries: dict[str, Entry] = sibling(_MODULES[name.partition(".")[0]]).ENTRIES
    return entries[name]


@cache
def primitive(name: str, keywords: tuple[str, ...] = (), soft: bool = False) -> Primitive:
    """The last arguments are passed as `keywords`. An unknown name is a `KeyError`.

    Where CPython raises, a soft primitive gives a `FAILED` value, and a plain one ends the run.
    """
    entry = _entry(name)
    function = _by_keyword(entry.function, keywords) if keywords else entry.function

    bare = None if keywords else entry.bare
    call = guarded(function, partial(fail, name, entry, soft), bare)
    cost = counted(entry.cost) if bare and callable(entry.cost) else entry.cost
    title = f"py.{name}" + (f"({','.join(keywords)})" if keywords else "") + "?" * soft
    return Primitive(
        title,
        0,
        "",
        call,
        cost,
        dynamic=True,
        linear=_LINEAR.get(name),
        rounds=name != "statistics.add",
        tests_type=name in _TYPE_TESTS,
    )


def _by_keyword(function: Callable[..., Any], keywords: tuple[str, ...]) -> Callable[..., Any]:
    count = len(keywords)

    def call(*arguments: Any) -> Any:
        named = dict(zip(keywords, arguments[-count:], strict=True))
        return function(*arguments[:-count], **named)

    return call


def raises(name: str) -> frozenset[str]:
    """The classes of the exceptions that a primitive can raise."""
    return frozenset(_entry(name).raises.split())


def gives(name: str) -> str | None:
    """`bool`, `int`, `float`, `str`, `number` or `scalar`, if all its results are of that kind."""
    return _entry(name).gives
