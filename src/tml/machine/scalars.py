"""The fast paths for reals, short texts and truth values. The loop has those for integers."""

from __future__ import annotations

import cython

from tml.machine.values import Value

if not cython.compiled:
    from tml.machine.instructions import ADD, EQUAL, GREATER, LESS, MULTIPLY, RATIO, UNORDERED
    from tml.machine.native import compare_texts, small, text_length

_SHORT_TEXT = 256
_EXACT = 2**53  # a real can hold any integer up to this


def order(left: Value, right: Value) -> int:
    """How two short scalars compare, or 0 for anything else.

    Above the outcome's four bits are the further steps that the comparison counts for.
    """
    if isinstance(left, str) and isinstance(right, str) and text_length(left) <= _SHORT_TEXT:
        if left is right:
            return EQUAL
        side = compare_texts(left, right)
        return (LESS if side < 0 else GREATER if side else EQUAL) | text_length(left) >> 6 << 4
    if _is_real(left) and _is_real(right):
        first: float = left
        second: float = right
        if first == second:
            return EQUAL
        return LESS if first < second else GREATER if first > second else UNORDERED
    if type(left) is bool and type(right) is bool:
        return EQUAL if left is right else GREATER if left is True else LESS
    return 0


def real_arithmetic(instruction: int, left: Value, right: Value) -> Value:
    """The result, or None if it takes the primitive itself to tell."""
    if instruction > RATIO or not _is_real(left) or not _is_real(right):
        return None
    first: float = left
    second: float = right
    if instruction == RATIO:
        return first / second if second != 0 else None
    if instruction == MULTIPLY:
        return first * second
    return first + second if instruction == ADD else first - second


def _is_real(value: Value) -> bool:
    """Whether C's reals can hold it."""
    return type(value) is float or -_EXACT <= small(value) <= _EXACT
