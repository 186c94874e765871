"""What `native.pxd` gives the compiled modules as inline C, for when they run uncompiled."""

from array import array
from typing import Any

NOT_SMALL = -(2**63)


def slots_of(store: list[Any]) -> list[Any]:
    """In C, a pointer to the items, good until the list grows."""
    return store


def source_at(base: int, source: int) -> int:
    """The slot of an instruction's source operand, in the frame at `base`."""
    return base + source if source >= 0 else ~source


def zeros(like: "array[int]", size: int) -> "array[int]":
    return array(like.typecode, [0]) * size


def fetch(slots: list[Any], at: int) -> Any:
    return slots[at]


def holds(slots: list[Any], at: int, value: Any) -> bool:
    return slots[at] is value


def small(value: Any) -> int:
    """The value if it is an integer that C can add without overflow, or else NOT_SMALL."""
    return value if type(value) is int and -(2**62) < value < 2**62 else NOT_SMALL


def small_at(slots: list[Any], at: int) -> int:
    return small(slots[at])


def truth_at(slots: list[Any], at: int) -> int:
    """Whether Python counts the slot's value as true; -1 unless it is a plain number or text."""
    return bool(slots[at]) if type(slots[at]) in (bool, int, float, str) else -1


def put(slots: list[Any], steps: "array[int]", at: int, value: Any, step: int) -> None:
    slots[at] = value
    steps[at] = step


def move(slots: list[Any], steps: "array[int]", to: int, at: int) -> None:
    slots[to] = slots[at]
    steps[to] = steps[at]


def scrambled(number: int, seed: int) -> int:
    """31 bits that depend on both, and spread evenly where numbers are in a row."""
    return ((number ^ seed << 32) * 0x9E3779B97F4A7C15 % 2**64) >> 33


def text_length(text: str) -> int:
    return len(text)


def compare_texts(left: str, right: str) -> int:
    return (left > right) - (left < right)


def count_character(text: str, code: int) -> int:
    return text.count(chr(code))


def cells_of(store: "array[int]") -> "array[int]":
    """Likewise, until the next `resize`."""
    return store


def bytes_of(store: bytearray) -> bytearray:
    return store


def resize(store: "array[int]", size: int) -> None:
    """Only grows. In C the new items are undefined, and take no memory until they are written."""
    store.frombytes(bytes(store.itemsize * (size - len(store))))


def check_signals_at(count: int) -> None:
    """`check_signals`, once in many turns of a loop that counts by ones."""


def check_signals() -> None:
    """Lets Ctrl-C through. The interpreter does so by itself."""


def arm_deadline(message: bytes, status: int) -> None:
    """This and `hold_deadline` are in `interrupts.pxd`. Only C can act while C is running."""


def hold_deadline(change: int) -> None:
    pass
