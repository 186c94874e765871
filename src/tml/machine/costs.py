"""What work on large data counts for, so that the step limit bounds time.

`python -m bench steps` measures these rates. To raise one is to refuse slices that used to open.
"""

from __future__ import annotations

from math import frexp
from typing import Any

import cython

from tml.core.primitives import base, like, strings
from tml.machine.stops import Watch

if not cython.compiled:
    from tml.machine.native import check_signals, count_character

# Copies that C can compare.
_FIXED, _LINEAR, _READING = base.FIXED, base.LINEAR, base.READING
_DIGITS, _ESCAPING, _SEARCHING = base.DIGITS, base.ESCAPING, base.SEARCHING
_EXPLODING, _MATCHING, _LONG_NEEDLE = base.EXPLODING, base.MATCHING, strings.LONG_NEEDLE


@cython.final
@cython.cclass
class Meter:
    """Holds the steps left in the machine's batch while a primitive is applied."""

    def __init__(self, watch: Watch) -> None:
        self.watch = watch
        self.fuel = 0

    def spend(self, steps: int) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            self.fuel = self.refuel(self.fuel)

    def refuel(self, fuel: int) -> int:
        """The next batch. This is where a limit or Ctrl-C stops a run."""
        check_signals()
        return self.watch.grant(fuel)


def call_cost(kind: int, arguments: list[Any], result: Any) -> int:
    """The steps for a call of a primitive with that kind of cost, apart from walking structures."""
    if kind == _FIXED:
        return 0
    if kind == _ESCAPING:
        return _escaping_cost(arguments[0], result)
    if kind == _MATCHING:
        return like.steps(arguments[0], arguments[1])
    steps = _cost(kind, result)
    for argument in arguments:
        steps += _cost(kind, argument)
    if kind == _SEARCHING:
        steps += _searching_cost(arguments[0], arguments[1])
    elif kind == _EXPLODING and len(result) > 32 and not arguments[0].isascii():
        steps += 6 * len(set(arguments[0]))
    return steps


def dynamic_cost(kind: int, arguments: list[Any], result: Any) -> int:
    """The same where values have any types. A kind that needs certain types is then linear."""
    are_texts = len(arguments) > 1 and type(arguments[0]) is str and type(arguments[1]) is str
    if kind == _SEARCHING and are_texts:
        return call_cost(kind, arguments, result)
    if kind == _READING and type(result) is list:
        kind = _DIGITS
    elif kind >= _EXPLODING:
        kind = _LINEAR
    steps = _cost(kind, result)
    for argument in arguments:
        steps += _cost(_LINEAR if type(argument) is list else kind, argument)
    return steps


def _cost(kind: int, value: Any) -> int:
    if isinstance(value, str):
        size = len(value)
        if kind == _DIGITS:
            return size >> 2 if size > 32 else 0
        return size >> 3 if kind == _READING else size >> 6
    if type(value) is int:
        size = value.bit_length() >> 6
        return size if kind == _LINEAR else size + (size * size >> 7)
    if type(value) is float and kind == _DIGITS:
        size = abs(frexp(value)[1])
        return size >> 3 if size > 64 else 0
    if type(value) is list:
        return 4 * len(value) + (_cost(kind, value[0][0]) if value and kind == _READING else 0)
    return 0


def _escaping_cost(text: Any, result: Any) -> int:
    """Each escape makes a difference of a character or more between the two texts."""
    if type(result) is list:
        result = result[0] if result else text
    added = abs(len(result) - len(text))
    return len(text) + 4 * added if added else len(text) >> 2


def _searching_cost(part: Any, text: Any) -> int:
    """Python compares a short needle wherever its last character is found."""
    length = len(part)
    size = len(text)
    if length < 2 or length > size or length * size < 4096:
        return 0
    if length >= _LONG_NEEDLE:
        return 32 + (size >> 5) + (length >> 3)
    if length >= 6 and size >= 30_000:  # Python's search is then linear
        return 0
    tries = count_character(text, ord(part[length - 1]))
    return tries * (length + 8) >> 7


def comparison_cost(left: Any, right: Any) -> int:
    """For two scalars inside structures. It ends with the shorter, and at once for one object."""
    if left is right:
        return 0
    if isinstance(left, str):
        return min(len(left), len(right)) >> 6
    if type(left) is int:
        bits: int = left.bit_length()
        return bits >> 7
    return 0
