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
    from tml.machine.instructions import ALSO, EACH, FOLD, FOR, KIND_BITS, MARKED, OVER
    from tml.machine.native import fetch, put
    from tml.machine.tape import Tape
    from tml.machine.values import Node, Tag, new_node


def record_mark(
    tape: Tape, code: array[int], pc: int, slots: list[Value], steps: array[int], base: int
) -> None:
    """Carries out the MARK instruction at `pc`."""
    kind = code[pc + 3]
    count = code[pc + 5]
    if kind == ALSO:
        holder = fetch(slots, _at(base, code[pc + 6]))
        _extend(tape, holder, _new_mark(tape, FOR, code, pc + 7, count - 1, steps, base))
        return
    source = _at(base, code[pc + 2])
    value = fetch(slots, source)
    step = steps[source]
    if value is not HOLE:
        mark = _new_mark(tape, kind, code, pc + 6, 0 if kind == OVER else count, steps, base)
        if kind == OVER:
            for position in range(count):
                _add_elements(tape, mark, fetch(slots, _at(base, code[pc + 6 + position])))
            value = _with_marked_argument(tape, value, mark)
        elif kind == FOLD:
            elements = _new_mark(tape, FOR, code, pc + 6, count - 1, steps, base)
            tape.note_extent(tape.folds, steps[base + code[pc + 4]], elements)
            before = fetch(slots, _at(base, code[pc + 5 + count]))
            value = _with_marked_head(tape, value, before, elements)
        if kind == EACH:
            value = _with_marked_items(tape, value, mark)
        else:
            step = _marked(tape, mark, step)
    put(slots, steps, base + code[pc + 1], value, step)


def _at(base: int, source: int) -> int:
    return base + source if source >= 0 else ~source


def _new_mark(
    tape: Tape, kind: int, code: array[int], start: int, count: int, steps: array[int], base: int
) -> int:
    """The position of a mark that has the steps of `count` operands."""
    marks = tape.marks
    mark = marks.size
    if mark >= 1 << (31 - KIND_BITS):
        raise Error("this run is too long to trace: its rows need over 250 million marks")
    marks.push(count << KIND_BITS | kind)
    marks.push(0)
    for position in range(start, start + count):
        marks.push(steps[_at(base, code[position])])
    return mark


def _add_elements(tape: Tape, mark: int, rest: Value) -> None:
    while _is(rest, CONS):
        link: Node = rest
        tape.marks.push(link.first_step)
        tape.marks.cells[mark] += 1 << KIND_BITS
        rest = link.second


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


def _with_marked_head(tape: Tape, value: Value, before: Value, elements: int) -> Value:
    """Where a fold has put one item before its accumulator, the item stands for the elements."""
    if not _is(value, CONS):
        return value
    link: Node = value
    if link.second is before or (_is(link.second, NIL) and _is(before, NIL)):
        return _relinked(tape, link, elements)
    return value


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
