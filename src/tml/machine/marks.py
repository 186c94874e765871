"""Records a `terms.Mark`. It may look at values, as nothing that the run does depends on it.

In the tape's `marks`, one takes a header, a link, and then the steps that it stands for. The header
is their number << KIND_BITS | its kind. The link is the position of more such steps, or 0.
"""

from __future__ import annotations

from array import array

import cython

from tml.errors import Error
from tml.machine.values import CONS, CONSTRUCTOR, HOLE, NIL, Value

if not cython.compiled:
    from tml.machine.instructions import (
        ALSO,
        BLOCK_BITS,
        DURING,
        EACH,
        FOLD,
        FOR,
        KIND_BITS,
        MARKED,
        OVER,
    )
    from tml.machine.native import fetch, put, source_at
    from tml.machine.tables import Buffer, Handle, block_key
    from tml.machine.tape import Tape
    from tml.machine.values import Node, Tag, new_node


def record_mark(
    tape: Tape, code: array[int], pc: int, slots: list[Value], steps: array[int], base: int
) -> None:
    """Carries out the MARK instruction at `pc`."""
    kind = code[pc + 3]
    count = code[pc + 5]
    if kind == ALSO:
        holder = fetch(slots, source_at(base, code[pc + 6]))
        _extend(tape, holder, _new_mark(tape, FOR, code, pc + 7, count - 1, steps, base))
        return
    start = steps[base + code[pc + 4]]
    if kind == DURING:
        if start < tape.end:
            tape.note_extent(tape.folds, start, _elements(tape, code, pc + 6, count, steps, base))
        return
    source = source_at(base, code[pc + 2])
    value = fetch(slots, source)
    step = steps[source]
    if value is not HOLE:
        if kind == OVER:
            sources = [fetch(slots, source_at(base, code[pc + 6 + n])) for n in range(count)]
            mark = _over(tape, sources)
        else:
            mark = _new_mark(tape, kind, code, pc + 6, count, steps, base)
        if kind == OVER:
            value = _with_marked_argument(tape, value, mark)
        elif kind == FOLD:
            if start < tape.end:
                elements = _elements(tape, code, pc + 6, count - 1, steps, base)
                tape.note_extent(tape.folds, start, elements)
            if _has_new_head(value, fetch(slots, source_at(base, code[pc + 5 + count]))):
                elements = _new_mark(tape, FOR, code, pc + 6, count - 1, steps, base)
                value = _relinked(tape, value, elements)
        if kind == EACH:
            value = _with_marked_items(tape, value, mark)
        else:
            step = _marked(tape, mark, step)
    put(slots, steps, base + code[pc + 1], value, step)


def _elements(
    tape: Tape, code: array[int], start: int, count: int, steps: array[int], base: int
) -> int:
    """What an extent is for: the position of a mark, or the complement of a single step."""
    if count == 1:
        return ~steps[source_at(base, code[start])]
    return _new_mark(tape, FOR, code, start, count, steps, base)


def _new_mark(
    tape: Tape, kind: int, code: array[int], start: int, count: int, steps: array[int], base: int
) -> int:
    """The position of a mark that has the steps of `count` operands."""
    mark = _room_for_mark(tape, kind, count)
    for position in range(count):
        tape.marks.cells[mark + 2 + position] = steps[source_at(base, code[start + position])]
    return mark


def _room_for_mark(tape: Tape, kind: int, count: int) -> int:
    mark = tape.marks.size
    if mark + 2 + count > tape.marks.capacity:
        tape.marks.reserve(mark + 2 + count)
    if mark >= 1 << (31 - KIND_BITS):
        raise Error("this run is too long to trace: its rows need over 250 million marks")
    tape.marks.size = mark + 2 + count
    tape.marks.cells[mark] = count << KIND_BITS | kind
    tape.marks.cells[mark + 1] = 0
    return mark


def _over(tape: Tape, sources: list[Value]) -> int:
    """The position of a mark that has the elements of lists, tables and arrays."""
    blocks: list[int] = []
    for source in sources:
        if type(source) is Handle:
            handle: Handle = source
            _add_blocks(tape, handle.buffer, blocks)
    mark = _mark_of(tape, blocks)
    for rest in sources:
        while _is(rest, CONS):
            link: Node = rest
            tape.marks.push(link.first_step)
            rest = link.second
    tape.marks.cells[mark] = tape.marks.size - mark - 2 << KIND_BITS | OVER
    return mark


def _mark_of(tape: Tape, steps: list[int]) -> int:
    mark = _room_for_mark(tape, OVER, len(steps))
    for position in range(len(steps)):
        tape.marks.cells[mark + 2 + position] = steps[position]
    return mark


def _add_blocks(tape: Tape, buffer: Buffer, blocks: list[int]) -> None:
    """Adds a few steps that together stand for all the values, however many those are.

    The buffer keeps each block until a value in it changes, so a loop may ask at every turn.
    """
    if buffer.record is not None:
        blocks += buffer.record.steps()
    count = len(buffer.values) if buffer.record is None else 0
    level = 0
    while count:
        for index in range(count >> BLOCK_BITS << BLOCK_BITS, count):
            blocks.append(_block(tape, buffer, level, index))
        count >>= BLOCK_BITS
        level += 1


def _block(tape: Tape, buffer: Buffer, level: int, index: int) -> int:
    if not level:
        return buffer.steps.cells[index]
    if buffer.blocks is None:
        buffer.blocks = {}
    key = block_key(level, index)
    if key not in buffer.blocks:
        first = index << BLOCK_BITS
        inside = [_block(tape, buffer, level - 1, first + n) for n in range(1 << BLOCK_BITS)]
        buffer.blocks[key] = _marked(tape, _mark_of(tape, inside), 0)
    return buffer.blocks[key]


def _marked(tape: Tape, mark: int, step: int) -> int:
    return tape.append(mark << KIND_BITS | MARKED, 0, step)


def _with_marked_argument(tape: Tape, value: Value, mark: int) -> Value:
    """A match that opens `SOME x` leaves no edge from `x` to it, as taking a field would."""
    if type(value) is not Node:
        return value
    box: Node = value
    if box.tag.kind != CONSTRUCTOR or box.tag.size != 1 or box.first is HOLE:
        return value
    return new_node(box.tag, box.first, _marked(tape, mark, box.first_step), None, 0, None, 0)


def _has_new_head(value: Value, before: Value) -> bool:
    """Where a fold has put one item before its accumulator, the item stands for the elements."""
    if not _is(value, CONS):
        return False
    link: Node = value
    return link.second is before or (_is(link.second, NIL) and _is(before, NIL))


def _with_marked_items(tape: Tape, value: Value, mark: int) -> Value:
    if not _is(value, CONS):
        return value
    first = last = _relinked(tape, value, mark)
    while _is(last.second, CONS):
        link = _relinked(tape, last.second, mark)
        last.second = link
        last = link
    return first


def _relinked(tape: Tape, link: Node, mark: int) -> Node:
    """A copy of a list's first link, with its item marked."""
    step = link.first_step if link.first is HOLE else _marked(tape, mark, link.first_step)
    return new_node(CONS, link.first, step, link.second, link.second_step, None, 0)


def _is(value: Value, tag: Tag) -> bool:
    if type(value) is not Node:
        return False
    part: Node = value
    return part.tag is tag


def _extend(tape: Tape, holder: Value, more: int) -> None:
    """Links `more` to the mark on what `holder` holds."""
    if type(holder) is not Node:
        return
    box: Node = holder
    if box.first_step >= tape.first:
        kind, mark, _, _ = tape.entry(box.first_step)
        if kind == MARKED:
            tape.marks.cells[more + 1] = tape.marks.cells[mark + 1]
            tape.marks.cells[mark + 1] = more
