"""Finds the input parts that are in a figure, by the tape's data edges and its marks.

It follows no test. A step is reached in one of three ways, and a fold's extent in a fourth:

    VALUE    the figure is made of it: follow all that it was copied or computed from
    ELEMENT  an aggregate took it in: the same, but only as far as the first mark
    HOLDER   a field was taken from it: follow only a mark that is on it
    EXTENT   something was made during this step of a fold, and so for its elements
"""

from __future__ import annotations

import cython

from tml.machine.values import CLOSURE, CONS, HOLE, NIL, Value

if not cython.compiled:
    from tml.machine.instructions import (
        COMPUTED,
        EACH,
        ELEMENT,
        EXTENT,
        FOLD,
        FOR,
        HOLDER,
        INSPECTED,
        KIND_BITS,
        KIND_MASK,
        MARKED,
        PASSED,
        VALUE,
    )
    from tml.machine.native import bytes_of, check_signals_at
    from tml.machine.tape import Integers, Tape
    from tml.machine.values import Node, child, child_step


@cython.final
@cython.cclass
class Lineage:
    """`selections` has, for each address of the bytecode, the way to what it inspects, or 0."""

    def __init__(self, tape: Tape, selections: bytearray) -> None:
        self.tape = tape
        self.selections = selections
        self.waiting = Integers()
        self.parents = Integers(tape.folds.size // 3)
        self.find_parents()
        self.is_probing = False  # whether `stands_for_rows` is running
        self.barren = bytearray()
        self.probed = Integers()

    def find_parents(self) -> None:
        """For each extent of a fold, the one around it, or -1."""
        folds = self.tape.folds.cells
        for extent in range(self.tape.folds.size // 3 - 1, -1, -1):
            self.parents.cells[extent] = self.around(extent + 1, folds[3 * extent])

    def around(self, extent: int, step: int) -> int:
        """The innermost extent that holds `step`, given the first that ends after it."""
        folds = self.tape.folds
        if 3 * extent >= folds.size:
            return -1
        while extent >= 0 and folds.cells[3 * extent] > step:
            extent = self.parents.cells[extent]
        return extent

    def inputs_of(self, starts: list[tuple[int, int]]) -> bytearray:
        """For each input step, whether it is reached from `starts`: steps with their ways."""
        reached = self.ways_to(starts)
        ways = bytes_of(reached)
        for step in range(self.tape.first):
            ways[step] = ways[step] != 0
        return reached

    def ways_to(self, starts: list[tuple[int, int]]) -> bytearray:
        """For each input step, a bit for each way in which it is reached."""
        tape = self.tape
        reached = bytearray(max(tape.end, tape.folds.size // 3))
        ways = bytes_of(reached)
        for step, way in starts:
            self.push(step, way)
        count = 0
        while self.waiting.size:
            count += 1
            check_signals_at(count)
            way = self.waiting.pop()
            step = self.waiting.pop()
            if not ways[step] & 1 << way:
                ways[step] |= 1 << way
                self.expand(step, way)
        for step in range(tape.first):
            ways[step] = ways[step] & ~(1 << EXTENT) if step else 0
        return reached[: tape.first]

    def uses(self, step: int, way: int) -> list[tuple[int, int]]:
        """What `inputs_of` goes on to from here."""
        self.expand(step, way)
        cells = self.waiting.cells
        found = [(cells[at], cells[at + 1]) for at in range(0, self.waiting.size, 2)]
        self.waiting.size = 0
        return found

    def push(self, step: int, way: int) -> None:
        if step > 0 or (step == 0 and way == EXTENT):
            self.waiting.push(step)
            self.waiting.push(way)

    def expand(self, step: int, way: int) -> None:
        tape = self.tape
        if way == EXTENT:
            if tape.folds.cells[3 * step + 2] < 0:
                self.push(~tape.folds.cells[3 * step + 2], ELEMENT)
            else:
                self.push_marked(tape.folds.cells[3 * step + 2])
            self.push(self.parents.cells[step], EXTENT)
            return
        if step < tape.first:
            return
        at = 3 * (step - tape.first)
        kind = tape.words.cells[at] & KIND_MASK
        place = tape.words.cells[at] >> KIND_BITS
        first = tape.words.cells[at + 1]
        second = tape.words.cells[at + 2]
        if kind == MARKED:
            self.expand_mark(step, way, place, second)
        elif kind <= INSPECTED:
            self.push(second, way)
            if kind == PASSED and self.selections[place]:
                self.push(first, self.selections[place])
        elif way != HOLDER:
            self.push(first, VALUE)
            self.push(second, VALUE)
            if kind == COMPUTED:
                self.push_extent(step)

    def expand_mark(self, step: int, way: int, mark: int, inner: int) -> None:
        header = self.tape.marks.cells[mark]
        kind = header & KIND_MASK
        if header == FOR:  # with no sources
            self.push_extent(step)
            self.push(inner, way)
        elif kind == EACH:
            # A probe may follow both edges, as it stops at any input.
            if self.is_probing or not self.stands_for_rows(inner):
                self.push_marked(mark)
            self.push(inner, way)
        elif kind == FOLD and way == HOLDER:
            self.push(inner, way)  # a field of the accumulator has the elements it was made for
        else:
            self.push_marked(mark)
            if way == VALUE:
                self.push(inner, way)

    def push_marked(self, mark: int) -> None:
        marks = self.tape.marks.cells
        while True:
            for at in range(mark + 2, mark + 2 + (marks[mark] >> KIND_BITS)):
                self.push(marks[at], ELEMENT)
            mark = marks[mark + 1]
            if not mark:
                return

    def push_extent(self, step: int) -> None:
        folds = self.tape.folds.cells
        low = 0
        high = self.tape.folds.size // 3
        while low < high:
            middle = (low + high) // 2
            if folds[3 * middle + 1] > step:
                high = middle
            else:
                low = middle + 1
        self.push(self.around(low, step), EXTENT)

    def stands_for_rows(self, step: int) -> bool:
        """Whether the element with this step leads to any input."""
        return self.reaches_input(step, ELEMENT)

    def reaches_input(self, step: int, way: int) -> bool:
        """All that it visits is taken to be barren, until it finds an input after all."""
        barren = bytes_of(self.barren_ways())
        height = self.waiting.size
        seen = self.probed
        seen.size = 0
        found = False
        self.is_probing = True
        self.push(step, way)
        while self.waiting.size > height and not found:
            way = self.waiting.pop()
            step = self.waiting.pop()
            if barren[step] & 1 << way:
                continue
            found = step < self.tape.first and way != EXTENT
            if not found:
                barren[step] |= 1 << way
                seen.push(step)
                seen.push(way)
                check_signals_at(seen.size)
                self.expand(step, way)
        self.is_probing = False
        self.waiting.size = height
        while found and seen.size:
            way = seen.pop()
            step = seen.pop()
            barren[step] &= ~(1 << way)
        return found

    def barren_ways(self) -> bytearray:
        """For each step, a bit for each way from it that is known to lead to no input."""
        if not self.barren:
            self.barren = bytearray(max(self.tape.end, self.tape.folds.size // 3))
        return self.barren


def starts_in(value: Value, step: int) -> list[tuple[int, int]]:
    """Where the search begins for a part of the result. A list's own links are in no row."""
    starts: list[tuple[int, int]] = []
    seen = set()
    waiting = [(value, step)]
    while waiting:
        value, step = waiting.pop()
        check_signals_at(len(starts))
        if value is HOLE:
            continue
        if type(value) is not Node:
            starts.append((step, VALUE))
            continue
        part: Node = value
        if part.tag is not CONS and part.tag is not NIL:
            starts.append((step, HOLDER if part.tag.size else VALUE))
        if part.tag.kind != CLOSURE and id(part) not in seen:
            seen.add(id(part))
            for position in range(part.tag.size):
                waiting.append((child(part, position), child_step(part, position)))
            if part.tag is CONS and part.first is not HOLE:
                starts.append((part.first_step, ELEMENT))
    return starts
