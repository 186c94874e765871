"""Carries out the operations of `core.tables`, and records what each inspects."""

from __future__ import annotations

from array import array
from typing import Any

import cython

from tml.core.opaque import OpaqueNumber
from tml.errors import Error
from tml.machine.bytecode import Mode
from tml.machine.stops import Changed, UsedUp
from tml.machine.values import CONS, HOLE, NIL, NONE, SOME, Value, node, opaque_tag, ordered_tag

if not cython.compiled:
    from tml.machine.costs import Meter
    from tml.machine.instructions import *  # noqa: F403
    from tml.machine.keys import KeyReader
    from tml.machine.native import fetch, small, source_at
    from tml.machine.operations import whole_step
    from tml.machine.tables import Buffer, Handle, new_buffer
    from tml.machine.tape import Tape
    from tml.machine.values import Node, Tag, new_node, node_of

# ruff: noqa: F405

_NOTHING = node(NONE)
_SCALAR = opaque_tag("constant")
_ACCESS_STEPS, _BUFFER_STEPS = 4, 20


@cython.final
@cython.cclass
class Accessor:
    """After `access`, `step` is the result's. If that `is_decision`, replay must have `found` too.

    It stops at the update that uses up the version `watched`.
    """

    def __init__(self, tape: Tape, mode: Mode, meter: Meter, sums: Any, watched: int) -> None:
        self.tape = tape
        self.is_tracing = mode is not Mode.PLAIN
        self.is_detailed = mode is Mode.DETAILED
        self.meter = meter
        self.sums = sums
        self.keys = KeyReader(tape if mode is Mode.TRACED else None, meter)
        self.watched = watched
        self.versions = 0
        self.address = 0
        self.step = 0
        self.found = 0
        self.is_decision = False
        self.end_of_literals = tape.end  # so far, it has only those of the program

    def access(
        self, code: array[int], address: int, slots: list[Value], steps: array[int], base: int
    ) -> Value:
        operation = code[address + 2]
        self.address = address
        self.step = 0
        self.is_decision = False
        self.meter.spend(_ACCESS_STEPS)
        if not code[address + 3]:
            self.meter.spend(_BUFFER_STEPS)
            return self.handle(new_buffer(operation != NEW_ARRAY, operation == STRICT_TABLE, None))
        one = source_at(base, code[address + 4])
        last = source_at(base, code[address + 3 + code[address + 3]])
        first = fetch(slots, one)
        value = fetch(slots, last)
        if first is HOLE:
            return HOLE
        if operation == FROM_RECORD:
            return self.from_record(first, steps[one])
        if operation == FROM_LIST:
            return self.from_list(first, steps[one])
        if operation == TO_RECORD:
            return self.to_record(first, steps[one], value, steps[last])
        handle: Handle = first
        buffer = handle.buffer
        if operation == SAME:
            return HOLE if value is HOLE else self.same(handle, steps[one], value, steps[last])
        if operation == IS_CURRENT:
            return self.answer(handle.version == buffer.version, steps[one])
        if handle.version != buffer.version:
            raise UsedUp(handle.version)
        if operation == SIZE:
            return self.answer(buffer.size(), steps[one])
        if buffer.is_table != (operation in (FIND, STORE, APPEND, REMOVE, ENTRIES)):
            raise TypeError("a table was taken for an array, or an array for a table")
        if buffer.record is not None and operation != FIND:
            self.copy_record(buffer)
        if operation in (ENTRIES, ITEMS, PUSH, POP):
            self.step = steps[one] if self.is_tracing else 0
            if self.is_detailed:
                self.passed(0, steps[one])
            if operation == PUSH:
                buffer.push(value, steps[last])
            elif operation == POP:
                buffer.pop()
            else:
                return buffer.listed(self.meter)
            return self.updated(buffer)
        other = source_at(base, code[address + 5])
        key = fetch(slots, other)
        key_step = steps[other]
        if self.sums is not None:
            key, key_step = self.sums.inspected(key, key_step, self.meter, self.tape)
        if not self.seek(buffer, steps[one], key, key_step):
            return HOLE
        position = self.found
        if operation in (FIND, ITEM):
            if position < 0:
                return _NOTHING
            value = buffer.value_at(position, self.meter)
            return new_node(SOME, value, buffer.step_at(position), None, 0, None, 0)
        if position < 0 and operation in (STORE, APPEND):
            position = buffer.add_key(key, self.keys.hash, key_step, self.meter)
        if operation == APPEND:
            buffer.append(position, value, steps[last], self.meter)
        elif position >= 0 and operation == REMOVE:
            buffer.remove(position, self.meter)
        elif position >= 0:
            buffer.put(position, value, steps[last])
        return self.updated(buffer)

    def seek(self, buffer: Buffer, step: int, key: Value, key_step: int) -> bool:
        """Sets `found` to the position of a key or an index, or to -1. False if it has a hole."""
        tested = key_step
        if buffer.is_table:
            if not self.keys.read(key, key_step, buffer.is_strict):
                return False
            tested = self.keys.step
            if self.is_detailed:
                tested = whole_step(key, key_step, self.tape)
            if buffer.record is None:
                self.found = buffer.locate(key, self.keys.hash, self.meter)
            else:
                self.found = buffer.record.tag.position_of(key)
                self.meter.spend(max(0, self.found) >> 3)
        elif key is HOLE or type(key) is OpaqueNumber:
            return False
        else:
            index = small(int(key) if type(key) is bool else key)
            self.found = index if 0 <= index < len(buffer.values) else -1
        is_literal = self.tape.first <= tested < self.end_of_literals
        if is_literal and (buffer.record is not None or not buffer.is_table):
            self.step = step  # the decisions so far settle what it finds
        else:
            self.passed(tested, step)
            self.is_decision = self.step != 0
        return True

    def passed(self, inspected: int, step: int) -> None:
        if self.is_tracing and (inspected or step):
            self.step = self.tape.append(self.address << KIND_BITS | PASSED, inspected, step)

    def converted(self, inspected: int, found: int) -> None:
        self.passed(inspected, 0)
        self.found = found
        self.is_decision = self.step != 0

    def inspect(self, tag: Tag, step: int, before: int) -> int:
        """A step for one more part, with all those inspected `before`."""
        if not self.is_tracing or not (step or self.is_detailed):
            return before
        self.tape.tags[tag.serial] = tag
        return self.tape.append(tag.serial << KIND_BITS | INSPECTED, step, before)

    def answer(self, value: Value, inspected: int) -> Value:
        """Any run with the same decisions gives `value` too, so it counts as a constant."""
        if self.is_tracing:
            self.passed(inspected, self.tape.literal(value))
        return value

    def handle(self, buffer: Buffer) -> Handle:
        """A new version of `buffer`, and from now on the only one."""
        self.versions += 1
        made = Handle.__new__(Handle)
        made.buffer = buffer
        made.version = buffer.version = self.versions
        return made

    def updated(self, buffer: Buffer) -> Handle:
        if buffer.version == self.watched:
            raise Changed
        return self.handle(buffer)

    def same(self, one: Handle, step: int, other: Handle, other_step: int) -> Value:
        tag = opaque_tag("table" if other.buffer.is_table else "array")
        return self.answer(one.buffer is other.buffer, self.inspect(tag, other_step, step))

    def from_record(self, record: Node, step: int) -> Handle:
        self.converted(step, record.tag.serial)
        return self.handle(new_buffer(True, True, record))

    def copy_record(self, buffer: Buffer) -> None:
        record = buffer.record
        assert record is not None
        self.meter.spend(_BUFFER_STEPS + 8 * record.tag.size)
        buffer.clear()
        values, steps = record.children(), record.steps()
        for position, label in enumerate(record.tag.labels):
            self.keys.read(label, 0, True)
            buffer.locate(label, self.keys.hash, self.meter)
            step = self.tape.literal(label) if self.is_tracing else 0
            buffer.add_key(label, self.keys.hash, step, self.meter)
            buffer.put(position, values[position], steps[position])

    def from_list(self, rest: Value, step: int) -> Value:
        self.meter.spend(_BUFFER_STEPS)
        buffer = new_buffer(False, False, None)
        inspected = 0
        while rest is not HOLE:
            link = _link(rest)
            inspected = self.inspect(link.tag, step, inspected)
            if link.tag is NIL:
                self.converted(inspected, len(buffer.values))
                return self.handle(buffer)
            self.meter.spend(2)
            buffer.push(link.first, link.first_step)
            rest = link.second
            step = link.second_step
        return HOLE

    def to_record(self, rest: Value, step: int, name: Value, name_step: int) -> Value:
        labels = []
        values = []
        steps = []
        inspected = self.inspect(_SCALAR, name_step, 0)
        while True:
            self.meter.spend(_BUFFER_STEPS)
            if rest is HOLE or name is HOLE:
                return HOLE
            link = _link(rest)
            inspected = self.inspect(link.tag, step, inspected)
            if link.tag is NIL:
                break
            if link.first is HOLE or link.first.first is HOLE:
                return HOLE
            pair: Node = link.first
            inspected = self.inspect(pair.tag, link.first_step, inspected)
            inspected = self.inspect(_SCALAR, pair.first_step, inspected)
            labels.append(pair.first)
            values.append(pair.second)
            steps.append(pair.second_step)
            rest = link.second
            step = link.second_step
        if len({label for label in labels if type(label) is str}) != len(labels):
            raise Error("the names of a record's fields must be different strings")
        tag = ordered_tag(labels, name)
        self.converted(inspected, tag.serial)
        return node_of(tag, values, steps)


def _link(value: Node) -> Node:
    if value.tag is not CONS and value.tag is not NIL:
        raise TypeError(f"{value.tag.name} was taken for a list")
    return value
