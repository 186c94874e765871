"""Tables and arrays. Each key and value keeps its step, as a node's children do.

A `Buffer` holds the entries and is changed in place. A program holds a `Handle`: the buffer and a
version. An update gives a new handle, and the older ones can no longer be used.
"""

from __future__ import annotations

import cython

from tml.machine.values import CONS, NIL, NOTE, Value, node, tuple_tag

if not cython.compiled:
    from tml.machine.costs import Meter, comparison_cost
    from tml.machine.instructions import BLOCK_BITS
    from tml.machine.native import check_signals_at
    from tml.machine.tape import Integers, integers
    from tml.machine.values import Node, child, child_step, new_node

_PAIR = tuple_tag(2)
_EMPTY = node(NIL)
_REMOVED = -1  # in place of a key's hash
_NEW_LIST_STEPS = 10
_UNSHARED_PARTS = 64  # small keys are compared faster without remembering which parts were seen


@cython.final
@cython.no_gc
@cython.freelist(8)  # type: ignore[no-untyped-call]
@cython.cclass
class Buffer:
    """An array has only `values` and their `steps`.

    A table has `keys` too, and in `about` each one's hash and step. Its `slots` hold each key's
    position + 1, by hash. Until a table that was made from a `record` changes, it has only that.
    """

    version: int
    is_table: bool
    is_strict: bool
    record: Node | None
    values: list[Value]
    steps: Integers
    keys: list[Value]
    about: Integers
    slots: Integers
    slot: int  # where the key last looked for would go
    removed: int  # how many entries are empty
    blocks: dict[int, int] | None  # steps that stand for runs of values: see `marks`

    def size(self) -> int:
        return len(self.values) - self.removed if self.record is None else self.record.tag.size

    def clear(self) -> None:
        self.record = None
        self.values = []
        self.steps = integers(4)
        if self.is_table:
            self.keys = []
            self.about = integers(8)
            self.slots = integers(8)

    def locate(self, key: Value, hashed: int, meter: Meter) -> int:
        """The position of a whole key, or else -1. Each collision is a step."""
        mask = self.slots.capacity - 1
        slot = hashed & mask
        self.slot = -1
        while True:
            position = self.slots.cells[slot] - 1
            if position < 0:
                self.slot = slot if self.slot < 0 else self.slot
                return -1
            if self.about.cells[2 * position] == hashed:
                other = self.keys[position]
                if other is key or _same_key(key, other, meter):
                    return position
            elif self.about.cells[2 * position] == _REMOVED and self.slot < 0:
                self.slot = slot
            meter.spend(1)
            slot = (slot + 1) & mask

    def add_key(self, key: Value, hashed: int, step: int, meter: Meter) -> int:
        """Adds the key that `locate` has just missed, with an empty list. Gives its position."""
        self.keys.append(key)
        self.about.push(hashed)
        self.about.push(step)
        self.push(_EMPTY, 0)
        count = len(self.keys)
        self.slots.cells[self.slot] = count
        if 2 * count > self.slots.capacity:
            self.index(4 * self.slots.capacity, meter)
        return count - 1

    def index(self, capacity: int, meter: Meter) -> None:
        self.slots = integers(capacity)
        for position in range(len(self.keys)):
            if self.about.cells[2 * position] != _REMOVED:
                slot = self.about.cells[2 * position] & (capacity - 1)
                while self.slots.cells[slot]:
                    meter.spend(1)
                    slot = (slot + 1) & (capacity - 1)
                self.slots.cells[slot] = position + 1

    def remove(self, position: int, meter: Meter) -> None:
        """Leaves the entry empty. Once most are, the others move up."""
        self.keys[position] = None
        self.about.cells[2 * position] = _REMOVED
        self.put(position, None, 0)
        self.removed += 1
        if 2 * self.removed > len(self.keys) + 8:
            self.compact(meter)

    def compact(self, meter: Meter) -> None:
        meter.spend(len(self.keys))
        kept = 0
        for position in range(len(self.keys)):
            if self.about.cells[2 * position] != _REMOVED:
                self.keys[kept] = self.keys[position]
                self.values[kept] = self.values[position]
                self.steps.cells[kept] = self.steps.cells[position]
                self.about.cells[2 * kept] = self.about.cells[2 * position]
                self.about.cells[2 * kept + 1] = self.about.cells[2 * position + 1]
                kept += 1
        del self.keys[kept:]
        del self.values[kept:]
        self.steps.size = kept
        self.about.size = 2 * kept
        self.removed = 0
        self.blocks = None
        capacity = 8
        while capacity < 4 * kept:
            capacity *= 2
        self.index(capacity, meter)

    def push(self, value: Value, step: int) -> None:
        if self.blocks is not None:
            self.forget_blocks(len(self.values))
        self.values.append(value)
        self.steps.push(step)

    def pop(self) -> None:
        if self.values:
            self.values.pop()
            self.steps.size -= 1

    def put(self, position: int, value: Value, step: int) -> None:
        if self.blocks is not None:
            self.forget_blocks(position)
        self.values[position] = value
        self.steps.cells[position] = step

    def forget_blocks(self, position: int) -> None:
        """Those that hold `position`. A block is known only if all the smaller ones in it are."""
        level = 1
        while self.blocks and self.blocks.pop(block_key(level, position >> BLOCK_BITS * level), 0):
            level += 1

    def append(self, position: int, value: Value, step: int, meter: Meter) -> None:
        """Until a key's list is asked for, it is an array. Its links are then made side by side."""
        before = self.values[position]
        if before is _EMPTY:  # many a key has but one item
            self.values[position] = new_node(CONS, value, step, _EMPTY, 0, None, 0)
        elif type(before) is Buffer:
            items: Buffer = before
            items.push(value, step)
        else:
            rest: Node = before
            items = self.values[position] = new_buffer(False, False, None)
            meter.spend(_NEW_LIST_STEPS)
            while rest.tag is CONS:
                meter.spend(1)
                items.push(rest.first, rest.first_step)
                rest = rest.second
            items.push(value, step)

    def value_at(self, position: int, meter: Meter) -> Value:
        if self.record is not None:
            return child(self.record, position)
        value = self.values[position]
        if type(value) is Buffer:
            items: Buffer = value
            value = self.values[position] = items.listed(meter)
        return value

    def step_at(self, position: int) -> int:
        if self.record is not None:
            return child_step(self.record, position)
        return self.steps.cells[position]

    def listed(self, meter: Meter) -> Value:
        """An array's items, or a table's pairs."""
        meter.spend(2 * len(self.values))
        made = _EMPTY
        for position in range(len(self.values) - 1, -1, -1):
            check_signals_at(position)
            item = self.values[position]
            step = self.steps.cells[position]
            if self.is_table:
                if self.about.cells[2 * position] == _REMOVED:
                    continue
                key_step = self.about.cells[2 * position + 1]
                item = self.value_at(position, meter)
                item = new_node(_PAIR, self.keys[position], key_step, item, step, None, 0)
                step = 0
            made = new_node(CONS, item, step, made, 0, None, 0)
        return made


@cython.final
@cython.no_gc
@cython.freelist(32)  # type: ignore[no-untyped-call]
@cython.cclass
class Handle:
    buffer: Buffer
    version: int  # no other handle of the run has it


def new_buffer(is_table: bool, is_strict: bool, record: Node | None) -> Buffer:
    made = Buffer.__new__(Buffer)
    made.is_table = is_table
    made.is_strict = is_strict
    made.removed = 0
    made.blocks = None
    made.record = record
    if record is None:
        made.clear()
    return made


def block_key(level: int, index: int) -> int:
    return index << 4 | level


def _same_key(left: Value, right: Value, meter: Meter) -> bool:
    if type(left) is not Node or type(right) is not Node:
        return _same_leaf(left, right, meter)
    waiting: list[Node] | None = None
    seen: set[tuple[int, int]] | None = None
    count = 0
    one: Node = left
    other: Node = right
    while True:
        if one.tag is not other.tag:
            return False
        count += 1
        meter.spend(2)
        is_known = one is other or one.tag is NOTE
        if count > _UNSHARED_PARTS and not is_known:
            meter.spend(6)
            seen = seen or set()
            is_known = (id(one), id(other)) in seen
            seen.add((id(one), id(other)))
        # The rest of a wide node is its third child, so is compared as one.
        for position in range(0 if is_known else min(3, one.tag.size)):
            left = one.first if position == 0 else one.second if position == 1 else one.third
            right = other.first if position == 0 else other.second if position == 1 else other.third
            if type(left) is Node and type(right) is Node:
                waiting = waiting or []
                waiting.append(right)
                waiting.append(left)
            elif not _same_leaf(left, right, meter):
                return False
        if not waiting:
            return True
        one = waiting.pop()
        other = waiting.pop()


def _same_leaf(left: Value, right: Value, meter: Meter) -> bool:
    """As Python's `==` has it, but a NaN equals a NaN."""
    if left is right:
        return True
    if type(left) is type(right):
        meter.spend(comparison_cost(left, right) >> 1)
    elif type(left) is Node or type(right) is Node:
        return False
    return bool(left == right or (left != left and right != right))
