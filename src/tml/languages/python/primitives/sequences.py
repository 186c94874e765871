"""The arithmetic behind slices, ranges, sets and `sum`."""

from math import isfinite
from typing import Any

from tml.core.primitives.base import QUADRATIC
from tml.languages.python.primitives.entries import Entry, kind, refuse, words
from tml.languages.python.primitives.operators import add

_WORD = 2**63
_STEADY_HASHES = ("int", "float", "bool", "complex", "Decimal", "timedelta")
_NEARBY = 9  # the slots after its own that a member tries before it jumps
_PROBES_PER_MEMBER = 200


def _count(span: range) -> int:
    """`len`, which overflows."""
    return max(0, -((span.start - span.stop) // span.step))


def _indices(start: Any, stop: Any, step: Any, length: int, /) -> list[int]:
    span = range(*slice(start, stop, step).indices(length))
    return [span.start, span.step, _count(span)]


def _key(item: Any) -> Any:
    """The member that `item` stands for, if its hash is the same in every process."""
    if type(item) is list:
        return tuple(map(_key, item))
    if kind(item) not in _STEADY_HASHES or item != item:
        raise LookupError
    return item


def _set_order(items: list[Any], /) -> list[int]:
    """Follows CPython's table. The host's own set could be made to take quadratic time."""
    try:
        hashes = [hash(_key(item)) % (2 * _WORD) for item in items]
    except LookupError:
        return list(range(len(items)))
    probes_left = _PROBES_PER_MEMBER * len(items)

    def insert(member: int) -> None:
        nonlocal probes_left
        mask = len(slots) - 1
        perturbation = place = hashes[member]
        while probes_left >= 0:
            place &= mask
            for slot in range(place, place + (_NEARBY if place + _NEARBY <= mask else 0) + 1):
                if slots[slot] < 0:
                    slots[slot] = member
                    return
            probes_left -= _NEARBY + 1
            perturbation >>= 5
            place = place * 5 + 1 + perturbation
        refuse("this set's members collide too often to put them in order; use `sorted`")

    slots = [-1] * 8
    for member in range(len(items)):
        insert(member)
        used = member + 1
        if used * 5 >= (len(slots) - 1) * 3:
            old, slots = slots, [-1] * (1 << (used * (2 if used > 50_000 else 4)).bit_length())
            for each in old:
                if each >= 0:
                    insert(each)
    return [member for member in slots if member >= 0]


def _size(items: Any) -> int:
    """The number of parts in nested lists, and of words in their integers."""
    size, waiting = 0, [items]
    while waiting:
        item = waiting.pop()
        size += 1 + words(item)
        if type(item) is list:
            waiting += item
    return size


def _compensated(numbers: list[Any], /) -> Any:
    """CPython adds small integers exactly, and from the first float on keeps what rounding lost."""
    total: Any = 0
    rest = iter(numbers)
    for number in rest:
        total = add(total, number)
        if not isinstance(number, int) or not (-_WORD <= number < _WORD > total >= -_WORD):
            break
    if type(total) is float:
        lost = 0.0
        for number in rest:
            if type(number) is float:
                new = total + number
                big, small = (total, number) if abs(total) >= abs(number) else (number, total)
                lost += (big - new) + small
                total = new
            elif isinstance(number, int) and -_WORD <= number < _WORD:
                total += number
            else:
                total, lost = add(_corrected(total, lost), number), 0.0
                break
        total = _corrected(total, lost)
    for number in rest:
        total = add(total, number)
    return total


def _corrected(total: Any, lost: float) -> Any:
    return total + lost if lost and isfinite(lost) else total


def _sum_steps(arguments: list[Any]) -> int:
    numbers = arguments[0]
    return len(numbers) * (10 + max(map(words, numbers), default=0))


ENTRIES = {
    "indices": Entry(_indices, "TypeError ValueError", None, QUADRATIC),
    "range_len": Entry(
        lambda *bounds: _count(range(*bounds)), "TypeError ValueError", "int", QUADRATIC
    ),
    "set_order": Entry(_set_order, "", None, lambda arguments: 200 * _size(arguments[0])),
    "compensated": Entry(
        _compensated, "TypeError OverflowError InvalidOperation", "scalar", _sum_steps
    ),
}
