"""Loops over the tape. `marks` has a byte for each step, saying how much it matters."""

from __future__ import annotations

from array import array

import cython

if not cython.compiled:
    from tml.machine.instructions import (
        CALCULATED,
        INSPECTED,
        KIND_BITS,
        KIND_MASK,
        MARKED,
        PASSED,
        STEERED,
    )
    from tml.machine.native import bytes_of, cells_of, check_signals, check_signals_at
    from tml.machine.tape import Integers, Tape

_NO_LOOKUP = -2


def mark_backward(tape: Tape, marks: bytearray) -> None:
    """Marks what the marked steps used: the disclosure slice, with each step's role in it."""
    levels = bytes_of(marks)
    words = tape.words.cells
    at = tape.words.size
    for step in range(tape.end - 1, tape.first - 1, -1):
        check_signals_at(step)
        at -= 3
        level = levels[step]
        if not level:
            continue
        if (words[at] & KIND_MASK) <= INSPECTED:
            inspected = STEERED
        else:
            inspected = level = min(level, CALCULATED)
        if levels[words[at + 1]] < inspected:
            levels[words[at + 1]] = inspected
        if levels[words[at + 2]] < level:
            levels[words[at + 2]] = level
    levels[0] = 0


def mark_forward(tape: Tape, marks: bytearray) -> None:
    """Marks every step that used a marked one."""
    levels = bytes_of(marks)
    words = tape.words.cells
    at = 0
    for step in range(tape.first, tape.end):
        check_signals_at(step)
        levels[step] = levels[words[at + 1]] | levels[words[at + 2]]
        at += 3


def origins(tape: Tape) -> array[int]:
    """For each step, the input part, constant or primitive whose value it only passed on."""
    found = array("i", [0]) * tape.end
    origin = cells_of(found)
    words = tape.words.cells
    at = 0
    for step in range(tape.first):
        origin[step] = step
    for step in range(tape.first, tape.end):
        check_signals_at(step)
        origin[step] = origin[words[at + 2]] if (words[at] & KIND_MASK) <= INSPECTED else step
        at += 3
    return found


@cython.final
@cython.cclass
class Dependencies:
    """Finds the labelled input parts that a step depends on, with no set for any step between.

    `stand_in` maps a step to the earliest one that is known to depend on the same labels, so a
    long calculation on a few inputs is crossed once, however many results use it.
    """

    def __init__(self, tape: Tape, labelled: bytearray) -> None:
        self.tape = tape
        self.stand_in = Integers(tape.end)
        self.visits = Integers(tape.end)
        self.searches = 0
        self.find_stand_ins(labelled)

    def find_stand_ins(self, labelled: bytearray) -> None:
        stand_in = self.stand_in.cells
        words = self.tape.words.cells
        for step in range(1, self.tape.first):
            stand_in[step] = step if labelled[step] else 0
        at = 0
        for step in range(self.tape.first, self.tape.end):
            check_signals_at(step)
            one = min(stand_in[words[at + 1]], stand_in[words[at + 2]])
            other = max(stand_in[words[at + 1]], stand_in[words[at + 2]])
            at += 3
            stand_in[step] = other if one in (0, other) or self.includes(other, one, 3) else step

    def includes(self, step: int, part: int, depth: int) -> bool:
        if step <= part or step < self.tape.first or not depth:
            return step == part
        at = 3 * (step - self.tape.first)
        one = self.stand_in.cells[self.tape.words.cells[at + 1]]
        other = self.stand_in.cells[self.tape.words.cells[at + 2]]
        return self.includes(one, part, depth - 1) or self.includes(other, part, depth - 1)

    def of(self, step: int) -> list[int]:
        """In the inputs' order."""
        if not 0 <= step < self.tape.end:
            raise IndexError(step)
        self.searches += 1
        words = self.tape.words.cells
        found = []
        waiting = Integers()
        waiting.push(step)
        while waiting.size:
            step = self.stand_in.cells[waiting.pop()]
            if step and self.visits.cells[step] != self.searches:
                self.visits.cells[step] = self.searches
                if step < self.tape.first:
                    found.append(step)
                else:
                    at = 3 * (step - self.tape.first)
                    waiting.push(words[at + 1])
                    waiting.push(words[at + 2])
        found.sort()
        return found


def _unmarked(tape: Tape, step: int) -> int:
    while step >= tape.first and tape.words.cells[3 * (step - tape.first)] & KIND_MASK == MARKED:
        step = tape.words.cells[3 * (step - tape.first) + 2]
    return step


def _found_at(tape: Tape, step: int) -> int:
    """Where the lookup with this step found its key."""
    lookups = tape.lookups.cells
    low = 0
    high = tape.lookups.size // 2
    while low < high:
        middle = (low + high) // 2
        if lookups[2 * middle] == step:
            return lookups[2 * middle + 1]
        if lookups[2 * middle] < step:
            low = middle + 1
        else:
            high = middle
    return _NO_LOOKUP


def needed_difference(old: Tape, new: Tape, pairs: list[tuple[int, int]]) -> tuple[int, int] | None:
    """A decision that paired steps of two runs depend on, and that the runs made differently.

    Gives its place and the step that it tested, in the new run. All that it tested agrees.
    """
    compared = bytearray(old.end)
    waiting = [(one, other, False) for one, other in reversed(pairs)]
    while waiting:
        one, other, tested = waiting.pop()
        check_signals()
        one, other = _unmarked(old, one), _unmarked(new, other)
        if one < old.first or other < new.first or (compared[one] and not tested):
            continue
        compared[one] = 1
        at = 3 * (one - old.first)
        word = old.words.cells[at]
        kind, place, first, second = new.entry(other)
        if kind != word & KIND_MASK:
            continue
        if not tested:
            waiting.append((one, other, True))
            if _found_at(old, one) != _NO_LOOKUP:  # which entry it finds depends on the table too
                waiting.append((old.words.cells[at + 2], second, False))
            waiting.append((old.words.cells[at + 1], first, False))
        elif _found_at(old, one) != _found_at(new, other) and place == word >> KIND_BITS:
            return place, other
        elif place == word >> KIND_BITS:
            waiting.append((old.words.cells[at + 2], second, False))
        elif kind == PASSED:
            return place, first
    return None
