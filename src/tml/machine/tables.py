"""Tables and arrays. Each key and value keeps its step, as a node's children do.

A `Buffer` holds the entries and is changed in place. A program holds a `Handle`: the buffer and a
version. An update gives a new handle, and the older ones can no longer be used.
"""

from __future__ import annotations

import cython

from tml.errors import Error
from tml.machine.values import CONS, NIL, NONE, SOME, Value, node, tuple_tag

if not cython.compiled:
    from tml.machine.costs import Meter, comparison_cost
    from tml.machine.instructions import APPEND, ENTRIES, FIND, ITEM, ITEMS, PUSH, STORE
    from tml.machine.native import check_signals_at, scrambled
    from tml.machine.operations import same_key
    from tml.machine.tape import Integers
    from tml.machine.values import Node, child, new_node

_PAIR = tuple_tag(2)
_EMPTY, _NOTHING = node(NIL), node(NONE)
_MOST_HASHED = 256  # parts of one key. It may share its parts, and so be vast as a tree


@cython.final
@cython.cclass
class Buffer:
    """An array has only `values`. A table's `slots` hold each key's position + 1, by hash."""

    def __init__(self, is_table: bool) -> None:
        self.version = 0
        self.values: list[Value] = []
        self.value_steps = Integers(4)
        self.is_table = is_table
        if is_table:
            self.keys: list[Value] = []
            self.key_steps = Integers(4)
            self.hashes = Integers(4)
            self.slots = Integers(8)
            self.ends: list[Node | None] = []  # each list's last link, until the list is handed out
            self.hash = self.slot = 0  # those of the key last looked for

    def locate(self, key: Value, meter: Meter) -> int:
        """The position of a whole key, or of an index; or else -1. Each collision is a step."""
        if not self.is_table:
            return key if 0 <= key < len(self.values) else -1
        self.hash = _hash(key, meter)
        mask = self.slots.capacity - 1
        self.slot = self.hash & mask
        while True:
            position = self.slots.cells[self.slot] - 1
            if position < 0:
                return -1
            if self.hashes.cells[position] == self.hash:
                other = self.keys[position]
                if other is key or same_key(key, other, meter):
                    return position
            meter.spend(1)
            self.slot = (self.slot + 1) & mask

    def add_key(self, key: Value, step: int, meter: Meter) -> int:
        """Adds the key that `locate` has just missed, with an empty list. Gives its position."""
        self.keys.append(key)
        self.key_steps.push(step)
        self.hashes.push(self.hash)
        self.ends.append(None)
        self.push(_EMPTY, 0)
        count = len(self.keys)
        self.slots.cells[self.slot] = count
        if 2 * count > self.slots.capacity:
            self.slots = Integers(4 * self.slots.capacity)
            mask = self.slots.capacity - 1
            for position in range(count):
                slot = self.hashes.cells[position] & mask
                while self.slots.cells[slot]:
                    meter.spend(1)
                    slot = (slot + 1) & mask
                self.slots.cells[slot] = position + 1
        return count - 1

    def push(self, value: Value, step: int) -> None:
        self.values.append(value)
        self.value_steps.push(step)

    def append(self, position: int, value: Value, step: int, meter: Meter) -> None:
        if self.ends[position] is None:  # someone may hold the list, so it is copied
            rest: Node = self.values[position]
            self.values[position] = _EMPTY
            while rest.tag is CONS:
                meter.spend(1)
                self.link(position, rest.first, rest.first_step)
                rest = rest.second
        self.link(position, value, step)

    def link(self, position: int, value: Value, step: int) -> None:
        made = new_node(CONS, value, step, _EMPTY, 0, None, 0)
        end = self.ends[position]
        if end is None:
            self.values[position] = made
        else:
            end.second = made
        self.ends[position] = made

    def found(self, position: int) -> Value:
        if position < 0:
            return _NOTHING
        if self.is_table:
            self.ends[position] = None
        return new_node(
            SOME, self.values[position], self.value_steps.cells[position], None, 0, None, 0
        )

    def listed(self, meter: Meter) -> Value:
        """An array's items, or a table's pairs."""
        meter.spend(2 * len(self.values))
        made = _EMPTY
        for position in range(len(self.values) - 1, -1, -1):
            check_signals_at(position)
            item = self.values[position]
            step = self.value_steps.cells[position]
            if self.is_table:
                self.ends[position] = None
                key_step = self.key_steps.cells[position]
                item = new_node(_PAIR, self.keys[position], key_step, item, step, None, 0)
                step = 0
            made = new_node(CONS, item, step, made, 0, None, 0)
        return made


@cython.final
@cython.freelist(8)  # type: ignore[no-untyped-call]
@cython.cclass
class Handle:
    buffer: Buffer
    version: int


def handle_of(buffer: Buffer) -> Handle:
    """A new version of `buffer`, and from now on the only one."""
    handle = Handle.__new__(Handle)
    buffer.version += 1
    handle.buffer = buffer
    handle.version = buffer.version
    return handle


def buffer_of(handle: Handle) -> Buffer:
    if handle.version != handle.buffer.version:
        raise Error("this table or array has been changed since, and its old contents are gone")
    return handle.buffer


def accessed(
    operation: int,
    buffer: Buffer,
    position: int,
    key: Value,
    key_step: int,
    value: Value,
    step: int,
    meter: Meter,
) -> Value:
    """The result of an operation whose key, if it has one, `locate` has just given `position`."""
    if operation in (FIND, ITEM):
        return buffer.found(position)
    if operation in (ENTRIES, ITEMS):
        return buffer.listed(meter)
    if position < 0 and operation in (STORE, APPEND):
        position = buffer.add_key(key, key_step, meter)
    if operation == APPEND:
        buffer.append(position, value, step, meter)
    elif operation == PUSH:
        buffer.push(value, step)
    elif position >= 0:
        buffer.values[position] = value
        buffer.value_steps.cells[position] = step
    return handle_of(buffer)


def _hash(key: Value, meter: Meter) -> int:
    """31 bits, the same for keys that are equal."""
    if type(key) is not Node:
        return scrambled(_scalar_hash(key, meter), 0)
    mixed = 0
    count = 0
    waiting = [key]
    while waiting and count < _MOST_HASHED:
        part: Node = waiting.pop()
        mixed = scrambled(part.tag.rank, mixed)
        for position in range(min(part.tag.size, _MOST_HASHED - count)):
            inner = child(part, position)
            count += 1
            if type(inner) is Node:
                waiting.append(inner)
            else:
                mixed = scrambled(_scalar_hash(inner, meter), mixed)
    meter.spend(count)
    return mixed


def _scalar_hash(key: Value, meter: Meter) -> int:
    if type(key) is str:  # which keeps its hash
        return hash(key)
    if type(key) is float and key != key:
        return 0
    meter.spend(2 * comparison_cost(key, None) if type(key) is int else 1)
    return hash(key)
