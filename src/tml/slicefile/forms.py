"""What the readers of values share: the explicit JSON forms, and the parts of a deep value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from tml.data.reading.cells import quoted
from tml.data.rest import REST
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, Value
from tml.slicefile.value_text import DEEPEST, EXACT_INTEGERS, scalar_text
from tml.text import parse_integer

_Guide = TypeVar("_Guide")


class Inexact(str):
    """A JSON number that says something else than the real that it would be read as."""


class Misfit(Exception):
    """JSON that is not what was expected. Each level that it passes adds its step of the path."""

    def __init__(self, problem: str) -> None:
        self.problem = problem
        self._steps: list[str] = []

    def under(self, step: str) -> Misfit:
        self._steps.append(step)
        return self

    def path(self, root: str) -> str:
        return root + "".join(reversed(self._steps))


def described(obj: Any) -> str:
    """Parsed JSON in a few words."""
    if obj is HOLE or obj is REST:
        return "a hole" if obj is HOLE else "the mark of a hidden tail"
    if type(obj) is dict:
        return f"an object with {', '.join(map(quoted, list(obj)[:8])) or 'no members'}"
    if type(obj) is list:
        return f"an array of {len(obj):,}"
    if type(obj) is Inexact:
        return f"{obj[:40]}, which is not the shortest spelling of any real"
    if type(obj) is int and abs(obj) > EXACT_INTEGERS:
        return 'a number so large that it must be written as {"$int": "..."}'
    return quoted(obj) if type(obj) is str else "null" if obj is None else scalar_text(obj)


def is_form(obj: Any, key: str) -> bool:
    return type(obj) is dict and len(obj) == 1 and key in obj


def unwrapped(obj: Any, key: str) -> Any:
    """The inside of a `$some` or a `$roll`, which is written only where it is needed."""
    if not is_form(obj, key):
        return obj
    inner = obj[key]
    if not (inner is HOLE or is_form(inner, key) or (inner is None and key == "$some")):
        raise Misfit(f"expected {described(inner)} without {key} around it")
    return inner


def integer_of(obj: Any) -> int | None:
    if type(obj) is int:
        return obj if abs(obj) <= EXACT_INTEGERS else None
    if not is_form(obj, "$int") or type(text := obj["$int"]) is not str:
        return None
    digits = text.removeprefix("-")
    if not (digits.isascii() and digits.isdecimal()) or digits[0] == "0":
        return None
    if len(digits) > limit("integer"):
        raise exceeded("integer")
    number = parse_integer(text)
    return number if abs(number) > EXACT_INTEGERS else None


def real_of(obj: Any) -> float | None:
    """Some JSON tools write 2.0 as 2."""
    if type(obj) is float:
        return obj
    if type(obj) is int:
        return float(obj) if abs(obj) <= EXACT_INTEGERS else None
    if is_form(obj, "$real") and obj["$real"] in ("inf", "-inf", "nan", "-0.0"):
        return float(obj["$real"])
    return None


def split_list(obj: list[Any]) -> tuple[list[Any], bool]:
    """A list's items, and whether they are all of it."""
    if not obj or obj[-1] is not REST:
        return obj, True
    if len(obj) == 1:
        raise Misfit("expected a hole for a list of which nothing is shown")
    return obj[:-1], False


class PartReader(Generic[_Guide]):
    """Reads a value by a guide, which is its type or what it should be.

    `part` recurses, but only to DEEPEST: there the value goes on in a part of its own.
    """

    def __init__(self) -> None:
        self._follow: Callable[[int, _Guide], Value]

    def part(self, obj: Any, guide: _Guide, depth: int) -> Value:
        raise NotImplementedError

    def reference(self, obj: Any, guide: _Guide) -> Value:
        if not is_form(obj, "$part") or type(obj["$part"]) is not int:
            raise Misfit(f"expected a $part at {DEEPEST} levels deep, but found {described(obj)}")
        return self._follow(obj["$part"], guide)

    def whole(self, obj: Any, guide: _Guide) -> Value:
        is_split = is_form(obj, "$parts") and type(obj["$parts"]) is list and obj["$parts"][1:]
        parts = obj["$parts"] if is_split else [obj]
        guides = {0: guide}
        values: list[Value] = []

        def discover(number: int, inner: _Guide) -> Value:
            if number in guides or not len(values) < number < len(parts):
                raise Misfit("expected the parts of a deep value to be used once each")
            guides[number] = inner
            return HOLE

        # Guides are found from the top down, and then values are built from the bottom up.
        self._follow = discover
        for number, part in enumerate(parts):
            if number not in guides:
                raise Misfit("expected every part of a deep value to be used by an earlier one")
            try:
                values.append(self.part(part, guides[number], 0))
            except Misfit as misfit:
                raise misfit.under(f", in its part {number} at _" if number else "") from None
        self._follow = lambda number, _: values[number]
        for number in reversed(range(len(parts) - 1)):
            values[number] = self.part(parts[number], guides[number], 0)
        return values[0]
