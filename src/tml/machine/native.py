"""What `native.pxd` gives the compiled modules as inline C, for when they run uncompiled."""

from array import array
from typing import Any

NOT_SMALL = -(2**63)


def small(value: Any) -> int:
    """`value` if it is an integer that C can add without overflow, or else NOT_SMALL."""
    return value if type(value) is int and -(2**62) < value < 2**62 else NOT_SMALL


def cells_of(store: "array[int]") -> "array[int]":
    """In C, a pointer to the items, good until the next `resize`."""
    return store


def bytes_of(store: bytearray) -> bytearray:
    return store


def resize(store: "array[int]", size: int) -> None:
    """Only grows. In C the new items are undefined, and take no memory until they are written."""
    store.frombytes(bytes(store.itemsize * (size - len(store))))


def check_signals() -> None:
    """Lets Ctrl-C through. The interpreter does so by itself."""
