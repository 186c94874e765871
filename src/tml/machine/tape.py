"""The tape, and the growing arrays of integers that it and the machine's stacks are made of."""

from __future__ import annotations

from array import array

import cython

from tml.errors import Error
from tml.machine.values import Value, opaque_tag

if not cython.compiled:
    from tml.machine.instructions import GROUPED, KIND_BITS, KIND_MASK, REBUILT
    from tml.machine.native import cells_of, resize, zeros
    from tml.machine.values import Tag

_MOST_INTEGERS = 2**31 - 1  # steps and positions are C ints
_NO_INTEGERS = array("i")
_LITERAL = opaque_tag("literal")


@cython.final
@cython.no_gc
@cython.cclass
class Integers:
    """`cells[:size]` are in use. `cells` moves when the array grows."""

    def __init__(self, capacity: int = 64) -> None:
        self.start(capacity)

    def start(self, capacity: int) -> None:
        self.capacity = max(1, capacity)
        self.store = zeros(_NO_INTEGERS, self.capacity)
        self.cells = cells_of(self.store)
        self.size = 0

    def reserve(self, capacity: int) -> None:
        if capacity > self.capacity:
            if capacity > _MOST_INTEGERS:
                raise Error("this run is too long to trace: it needs over 700 million entries")
            self.capacity = min(max(capacity, 2 * self.capacity), _MOST_INTEGERS)
            resize(self.store, self.capacity)
            self.cells = cells_of(self.store)

    def push(self, number: int) -> None:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.cells[self.size] = number
        self.size += 1

    def push_three(self, first: int, second: int, third: int) -> None:
        at = self.size
        if at + 3 > self.capacity:
            self.reserve(at + 3)
        self.size = at + 3
        self.cells[at] = first
        self.cells[at + 1] = second
        self.cells[at + 2] = third

    def pop(self) -> int:
        self.size -= 1
        return self.cells[self.size]


def integers(capacity: int) -> Integers:
    """`Integers(capacity)`, without a call through Python."""
    made = Integers.__new__(Integers)
    made.start(capacity)
    return made


@cython.final
@cython.cclass
class Tape:
    """Steps 1 to `first - 1` are the input's parts; `first` to `end - 1` are the entries.

    `decisions` are the branches and callees that depended on the input, in the order taken.
    Beside them lie what only the questions about rows and tests read. `marks` has the steps that
    each MARKED entry stands for. `folds` and `calls` have extents, in order of their ends: a first
    step, the step after the last, and the fold's elements or the address of the call.
    """

    def __init__(self, first: int) -> None:
        self.first = first
        self.end = first
        self.words = Integers()
        self.decisions = Integers()
        self.outcomes = Integers()  # of lookups and guards: the entry, a place and a decision
        self.marks = Integers()
        self.folds = Integers()
        self.calls = Integers()
        self.tags: dict[int, Tag] = {}  # by serial: the places of INSPECTED and REBUILT entries
        self.seen: dict[int, str] = {}  # by the subject's step: what a default arm took
        self.literals: dict[int, Value] = {}  # by step: the constants that are in no term
        self.literal_steps: dict[Value, int] = {}

    def append(self, word: int, first: int, second: int) -> int:
        self.words.push_three(word, first, second)
        self.end += 1
        return self.end - 1

    def append_operands(self, word: int, operands: list[int]) -> int:
        last = operands[len(operands) - 1] if len(operands) > 1 else 0
        return self.append(word, self.all_but_last(operands), last)

    def all_but_last(self, operands: list[int]) -> int:
        first = operands[0] if operands else 0
        for position in range(1, len(operands) - 1):
            first = self.append(GROUPED, first, operands[position])
        return first

    def joined(self, first: int, second: int) -> int:
        """A step that depends on both, for what only steers."""
        return self.append(GROUPED, first, second) if first and second else first | second

    def literal(self, value: Value) -> int:
        """The step of a size, a truth value or a label. Its entry is a structure of no parts."""
        key = (value,) if type(value) is bool else value  # for True equals 1
        step = self.literal_steps.get(key, 0)
        if not step:
            self.tags[_LITERAL.serial] = _LITERAL
            step = self.append(_LITERAL.serial << KIND_BITS | REBUILT, 0, 0)
            self.literal_steps[key] = step
            self.literals[step] = value
        return step

    def call_around(self, step: int) -> int | None:
        """The address of the user's innermost finished call into the library that took a step."""
        for at in range(0, self.calls.size, 3):
            if self.calls.cells[at] <= step < self.calls.cells[at + 1]:
                return self.calls.cells[at + 2]
        return None

    def note_extent(self, extents: Integers, start: int, what: int) -> None:
        if start < self.end:
            extents.push_three(start, self.end, what)

    def note_outcome(self, step: int, place: int, decision: int) -> None:
        self.outcomes.push_three(step, place, decision)

    def entry(self, step: int) -> tuple[int, int, int, int]:
        """Kind, place, and the two steps that it used."""
        if not self.first <= step < self.end:
            raise IndexError(step)
        at = 3 * (step - self.first)
        cells = self.words.cells
        return cells[at] & KIND_MASK, cells[at] >> KIND_BITS, cells[at + 1], cells[at + 2]

    def operands(self, step: int, count: int) -> list[int]:
        """The inverse of `append_operands`."""
        _, _, first, second = self.entry(step)
        found = [second] if count > 1 else []
        for _ in range(count - 2):
            _, _, first, second = self.entry(first)
            found.append(second)
        return [first, *reversed(found)] if count else []

    def size_in_bytes(self) -> int:
        beside = self.outcomes.size + self.marks.size + self.folds.size + self.calls.size
        return self.words.store.itemsize * (self.words.size + self.decisions.size + beside)
