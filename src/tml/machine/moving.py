"""Takes a value out of its run, and puts it into another with the same steps."""

from __future__ import annotations

from typing import NamedTuple

import cython

from tml.machine.stops import Watch
from tml.machine.values import Value

if not cython.compiled:
    from tml.machine.costs import Meter
    from tml.machine.keys import KeyReader
    from tml.machine.tables import Buffer, Handle, new_buffer
    from tml.machine.values import Node, Tag, node_of


class Contents(NamedTuple):
    """`parts` are an array's items; a table's keys and values in turn; or just its record."""

    version: int
    is_table: bool
    is_strict: bool
    is_record: bool
    is_current: bool
    parts: list[Value]
    steps: list[int]


def contents_of(handle: Handle) -> Contents:
    buffer: Buffer = handle.buffer
    is_current = handle.version == buffer.version
    is_record = is_current and buffer.record is not None
    parts: list[Value] = [buffer.record] if is_record else []
    steps = [0] if is_record else []
    meter = Meter(Watch())
    for position in range(len(buffer.values) if is_current and not is_record else 0):
        if buffer.is_table:
            if buffer.about.cells[2 * position] < 0:  # it was removed
                continue
            parts.append(buffer.keys[position])
            steps.append(buffer.about.cells[2 * position + 1])
        parts.append(buffer.value_at(position, meter))
        steps.append(buffer.step_at(position))
    flags = buffer.is_table, buffer.is_strict, is_record, is_current
    return Contents(handle.version, *flags, parts, steps)


def handle_of(contents: Contents) -> Handle:
    """Its version should be negative, so that the run gives it to no other."""
    parts, steps = contents.parts, contents.steps
    record = parts[0] if contents.is_record else None
    buffer: Buffer = new_buffer(contents.is_table, contents.is_strict, record)
    meter = Meter(Watch())
    keys = KeyReader(None, meter)
    for at in range(0, 0 if contents.is_record else len(parts), 1 + contents.is_table):
        if contents.is_table:
            keys.read(parts[at], 0, False)
            buffer.locate(parts[at], keys.hash, meter)
            position = buffer.add_key(parts[at], keys.hash, steps[at], meter)
            buffer.put(position, parts[at + 1], steps[at + 1])
        else:
            buffer.push(parts[at], steps[at])
    made: Handle = Handle.__new__(Handle)
    made.buffer = buffer
    made.version = contents.version
    buffer.version = contents.version if contents.is_current else 0
    return made


def node_with_steps(tag: Tag, children: list[Value], steps: list[int]) -> Node:
    """`node_of`, for code that is not compiled."""
    if not len(children) == len(steps) == tag.size:
        raise ValueError(f"{tag.name} takes {tag.size} children")
    return node_of(tag, children, steps)
