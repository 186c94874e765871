"""Loops over the tape. `marks` has a byte for each step, saying how much it matters."""

from __future__ import annotations

from array import array

import cython

from tml.machine.numbers import zeros
from tml.machine.values import GUARD_TAG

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
    found = zeros(tape.end)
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


def formula_sizes(tape: Tape, known: list[tuple[int, int]], most: int) -> array[int]:
    """For each step, the size of its formula as a tree, up to `most`. Some inputs' are `known`."""
    found = zeros(tape.end)
    sizes = cells_of(found)
    words = tape.words.cells
    for step in range(1, tape.first):
        sizes[step] = 1
    for step, size in known:
        sizes[step] = size
    at = 0
    for step in range(tape.first, tape.end):
        check_signals_at(step)
        size = sizes[words[at + 2]]
        if (words[at] & KIND_MASK) > INSPECTED:
            size = min(most, 1 + size + sizes[words[at + 1]])
        sizes[step] = size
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


def _outcome(tape: Tape, step: int) -> tuple[int, int] | None:
    """The place and the decision of the lookup or guard with this step."""
    outcomes = tape.outcomes.cells
    low = 0
    high = tape.outcomes.size // 3
    while low < high:
        middle = (low + high) // 2
        if outcomes[3 * middle] == step:
            return outcomes[3 * middle + 1], outcomes[3 * middle + 2]
        if outcomes[3 * middle] < step:
            low = middle + 1
        else:
            high = middle
    return None


def _guards(tape: Tape, last: int) -> list[tuple[int, int]]:
    """The guards of one `handle`, from the first: each one's entry, and the step it inspected."""
    found = []
    while last:
        _, _, inspected, before = tape.entry(last)
        found.append((last, inspected))
        last = before
    found.reverse()
    return found


def needed_difference(old: Tape, new: Tape, pairs: list[tuple[int, int]]) -> tuple[int, int] | None:
    """A decision that paired steps of two runs depend on, and that the runs made differently.

    Gives its place and the step that it tested, in the new run. All that it tested agrees.
    """
    compared = bytearray(old.end)
    guard_word = GUARD_TAG.serial << KIND_BITS | INSPECTED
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
        is_guard = word == guard_word
        if kind != word & KIND_MASK or (is_guard and place != word >> KIND_BITS):
            continue
        was, now = _outcome(old, one), _outcome(new, other)
        if is_guard and not tested:  # the two runs may have met different numbers of them
            both = list(zip(_guards(old, one), _guards(new, other), strict=False))
            for mine, theirs in reversed(both):
                waiting += [(mine[0], theirs[0], True), (mine[1], theirs[1], False)]
        elif not tested:
            waiting.append((one, other, True))
            if was is not None:  # which entry a lookup finds depends on the table too
                waiting.append((old.words.cells[at + 2], second, False))
            waiting.append((old.words.cells[at + 1], first, False))
        elif was is not None and now is not None and was != now:
            return now[0], first if is_guard else other
        elif place != word >> KIND_BITS and kind == PASSED:
            return place, first
        elif place == word >> KIND_BITS and not is_guard:
            waiting.append((old.words.cells[at + 2], second, False))
    return None
