"""Records a `terms.Mark`. It may look at values, as nothing that the run does depends on it.

In the tape's `marks`, one takes a header, a link, and then the steps that it stands for. The header
is twice their number, plus 1 for a fold. The link is the position of more such steps, or 0.
"""

from __future__ import annotations

from array import array

import cython

from tml.errors import Error
from tml.machine.values import CONS, HOLE, Value

if not cython.compiled:
    from tml.machine.instructions import ALSO, FOLD, KIND_BITS, MARKED, OVER
    from tml.machine.native import fetch, put
    from tml.machine.tape import Tape
    from tml.machine.values import Node, new_node


def record_mark(
    tape: Tape, code: array[int], pc: int, slots: list[Value], steps: array[int], base: int
) -> None:
    """Carries out the MARK instruction at `pc`."""
    kind = code[pc + 3]
    count = code[pc + 5]
    if kind == ALSO:
        holder = fetch(slots, _at(base, code[pc + 6]))
        _extend(tape, holder, _new_mark(tape, code, pc + 7, count - 1, steps, base))
        return
    source = _at(base, code[pc + 2])
    value = fetch(slots, source)
    step = steps[source]
    if kind == FOLD and value is not HOLE:
        elements = _new_mark(tape, code, pc + 6, count - 1, steps, base)
        tape.note_extent(tape.folds, steps[base + code[pc + 4]], elements)
        before = _at(base, code[pc + 5 + count])
        if value is not fetch(slots, before):
            value = _with_marked_head(tape, value, steps[before], elements)
    if value is not HOLE:
        mark = _new_mark(tape, code, pc + 6, 0 if kind == OVER else count, steps, base)
        for position in range(count if kind == OVER else 0):
            _add_elements(tape, mark, fetch(slots, _at(base, code[pc + 6 + position])))
        tape.marks.cells[mark] += kind == FOLD
        step = tape.append(mark << KIND_BITS | MARKED, 0, step)
    put(slots, steps, base + code[pc + 1], value, step)


def _at(base: int, source: int) -> int:
    return base + source if source >= 0 else ~source


def _new_mark(
    tape: Tape, code: array[int], start: int, count: int, steps: array[int], base: int
) -> int:
    """The position of a mark that has the steps of `count` operands."""
    marks = tape.marks
    mark = marks.size
    if mark >= 1 << (31 - KIND_BITS):
        raise Error("this run is too long to trace: its rows need over 250 million marks")
    marks.push(2 * count)
    marks.push(0)
    for position in range(start, start + count):
        marks.push(steps[_at(base, code[position])])
    return mark


def _add_elements(tape: Tape, mark: int, rest: Value) -> None:
    while rest is not HOLE:
        link: Node = rest
        if link.tag is not CONS:
            break
        tape.marks.push(link.first_step)
        tape.marks.cells[mark] += 2
        rest = link.second


def _with_marked_head(tape: Tape, value: Value, before: int, elements: int) -> Value:
    """Where a fold has put one item before its accumulator, the item stands for the elements."""
    if type(value) is not Node:
        return value
    link: Node = value
    if link.tag is not CONS or link.second_step != before or link.first is HOLE:
        return value
    head = tape.append(elements << KIND_BITS | MARKED, 0, link.first_step)
    return new_node(CONS, link.first, head, link.second, before, None, 0)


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
