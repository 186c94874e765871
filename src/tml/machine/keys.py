"""Reads a table's key: whether it is whole and allowed, its hash, and the step of all its parts."""

from __future__ import annotations

from decimal import Decimal

import cython

from tml.core.opaque import OpaqueNumber
from tml.errors import Error
from tml.machine.values import HOLE, NOTE, Value

if not cython.compiled:
    from tml.machine.costs import Meter, comparison_cost
    from tml.machine.native import scrambled
    from tml.machine.tables import Handle
    from tml.machine.tape import Tape
    from tml.machine.values import Node

_MOST_HASHED = 128  # nodes of one key. It may share its parts, and so be vast as a tree
_NODE_STEPS = 4


@cython.final
@cython.cclass
class KeyReader:
    """With a `tape`, it also joins the steps of a key's parts in one."""

    def __init__(self, tape: Tape | None, meter: Meter) -> None:
        self.tape = tape
        self.meter = meter
        self.waiting: list[Node] = []
        self.is_strict = False
        self.hash = 0  # 31 bits, the same for keys that are equal
        self.step = 0

    def read(self, key: Value, step: int, is_strict: bool) -> bool:
        """Whether it has no hole. If so, `hash` and `step` are set."""
        self.step = step
        if type(key) is str:
            self.hash = scrambled(hash(key), 0)
            return True
        self.hash = 0
        self.is_strict = is_strict
        is_whole = self.take(key, 0)
        seen: set[Node] | None = None
        count = hashed = 0
        while self.waiting:
            part = self.waiting.pop()
            count += 1
            if count == _MOST_HASHED:
                hashed = self.hash
                seen = set()
            if is_whole and (seen is None or part not in seen):
                is_whole = self.open(part)
                if seen is not None:
                    seen.add(part)
        if seen is not None:
            self.hash = hashed
        return is_whole

    def open(self, part: Node) -> bool:
        if part.tag.code is not None:
            raise Error("a function cannot be a key")
        size = 0 if part.tag is NOTE else part.tag.size
        self.meter.spend(_NODE_STEPS + size)
        self.hash = scrambled(part.tag.rank, self.hash)
        while size > 3:
            if not self.take(part.first, part.first_step):
                return False
            if not self.take(part.second, part.second_step):
                return False
            part = part.third
            size -= 2
        return (
            (size < 1 or self.take(part.first, part.first_step))
            and (size < 2 or self.take(part.second, part.second_step))
            and (size < 3 or self.take(part.third, part.third_step))
        )

    def take(self, part: Value, step: int) -> bool:
        if step and self.tape is not None:
            self.step = self.tape.joined(self.step, step)
        if type(part) is Node:
            self.waiting.append(part)
        elif part is HOLE or type(part) is OpaqueNumber:
            return False
        else:
            self.hash = scrambled(self.scalar_hash(part), self.hash)
        return True

    def scalar_hash(self, key: Value) -> int:
        if type(key) is str:  # which keeps its hash
            return hash(key)
        if type(key) is int:
            self.meter.spend(2 * comparison_cost(key, None))
            return hash(key)
        if type(key) is Handle:
            raise Error("a list, dict or set cannot be a key")
        self.meter.spend(1)
        if key.is_nan() if type(key) is Decimal else key != key:
            if self.is_strict:
                raise Error("NaN cannot be a key", hint="It is equal to nothing, not even itself.")
            return 0
        try:
            return hash(key)
        except TypeError:
            raise Error(f"a {type(key).__name__} cannot be a key") from None
