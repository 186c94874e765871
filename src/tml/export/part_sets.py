"""Sets of the result's parts, which are numbered from 0. Similar sets share their memory."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

# Up to this many parts, a set is a bit mask. Past that, it is an index into a table of halves.
_MASK_WIDTH = 1024

PartSet = int  # 0 is empty, and equal sets are equal numbers


class Block(NamedTuple):
    """A set among the `width` numbers from `start`."""

    parts: PartSet
    start: int
    width: int


class PartSets:
    def __init__(self, count: int) -> None:
        self._width = width = 1 << max(count - 1, 0).bit_length()
        self._pairs = [(0, 0)]
        self._indexes = {(0, 0): 0}
        self._sizes: dict[tuple[PartSet, int], int] = {}
        self.union: Callable[[PartSet, PartSet], PartSet] = int.__or__
        if width > _MASK_WIDTH:
            self.union = cache(lambda one, other: self._union(one, other, width))

    def single(self, number: int) -> PartSet:
        parts = 1 << number % _MASK_WIDTH
        width = _MASK_WIDTH
        while width < self._width:
            parts = self._joined(0, parts) if number & width else self._joined(parts, 0)
            width *= 2
        return parts

    def without(self, one: PartSet, other: PartSet) -> PartSet:
        return self._without(one, other, self._width)

    def size(self, parts: PartSet) -> int:
        return self._size(parts, self._width)

    def block(self, parts: PartSet) -> Block:
        """The narrowest block that holds a set, which is not empty."""
        return self._narrowed(parts, 0, self._width)

    def halves(self, block: Block) -> tuple[Block, Block]:
        """Splits a block that `block` or `halves` gave, and that has more than one number."""
        low, high = self._split(block.parts, block.width)
        half = block.width // 2
        return self._narrowed(low, block.start, half), self._narrowed(
            high, block.start + half, half
        )

    def _narrowed(self, parts: PartSet, start: int, width: int) -> Block:
        while width > 1:
            low, high = self._split(parts, width)
            if low and high:
                break
            width //= 2
            parts, start = (low, start) if low else (high, start + width)
        return Block(parts, start, width)

    def _split(self, parts: PartSet, width: int) -> tuple[PartSet, PartSet]:
        if width > _MASK_WIDTH:
            return self._pairs[parts]
        return parts & ((1 << width // 2) - 1), parts >> width // 2

    def _joined(self, low: PartSet, high: PartSet) -> PartSet:
        pair = low, high
        index = self._indexes.setdefault(pair, len(self._pairs))
        if index == len(self._pairs):
            self._pairs.append(pair)
        return index

    def _union(self, one: PartSet, other: PartSet, width: int) -> PartSet:
        if not one or not other or one == other:
            return one or other
        if width <= _MASK_WIDTH:
            return one | other
        (a, b), (c, d) = self._pairs[one], self._pairs[other]
        return self._joined(self._union(a, c, width // 2), self._union(b, d, width // 2))

    def _without(self, one: PartSet, other: PartSet, width: int) -> PartSet:
        if not one or not other or one == other:
            return 0 if one == other else one
        if width <= _MASK_WIDTH:
            return one & ~other
        (a, b), (c, d) = self._pairs[one], self._pairs[other]
        return self._joined(self._without(a, c, width // 2), self._without(b, d, width // 2))

    def _size(self, parts: PartSet, width: int) -> int:
        if width <= _MASK_WIDTH:
            return parts.bit_count()
        if (parts, width) not in self._sizes:
            low, high = self._pairs[parts]
            self._sizes[parts, width] = self._size(low, width // 2) + self._size(high, width // 2)
        return self._sizes[parts, width]
