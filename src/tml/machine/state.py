"""A run's slots and stacks, and all that is done to them too seldom to be part of the loop.

`slots` starts with the constants, and frames follow. `steps` has the step of each slot's value.
"""

# ruff: noqa: F405

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import cython

from tml.core.constructors import FAILURES, MATCH
from tml.limits import exceeded, limit
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.stops import Diverged, Raised, Watch
from tml.machine.values import GUARD_TAG, HOLE, Value, constructor_tag, node

if not cython.compiled:
    from tml.machine.access import Accessor
    from tml.machine.calls import Caller
    from tml.machine.costs import Meter
    from tml.machine.instructions import *  # noqa: F403
    from tml.machine.native import cells_of, fetch, put, slots_of, source_at
    from tml.machine.tape import Integers, Tape
    from tml.machine.values import Node, new_node, node_of, stamped

_CATCH_STEPS, _STAMP_STEPS = 200, 30
_FAILED = -2  # the decision that a primitive makes by failing


@cython.cclass
class State:
    """`inputs` are values with their steps, all below `first_step`.

    Given the tape of an `earlier` run of the same bytecode, it stops where it decides otherwise.
    Given a `watched` version of a table or an array, it stops at the update that replaces it.
    Inputs with opaque numbers in them come with their `machine.sums.Sums`.
    """

    def __init__(
        self,
        bytecode: Bytecode,
        inputs: list[tuple[Value, int]],
        first_step: int = 1,
        earlier: Tape | None = None,
        sums: Any = None,
        watched: int = 0,
    ) -> None:
        self.bytecode = bytecode
        self.code = cells_of(bytecode.code)
        self.inputs = inputs
        self.sums = sums
        self.tracing = bytecode.mode is not Mode.PLAIN
        self.detailed = bytecode.mode is Mode.DETAILED
        self.tape = Tape(first_step)
        self.tape.tags[GUARD_TAG.serial] = GUARD_TAG
        self.words = self.tape.words
        self.decisions = self.tape.decisions
        self.expected = None if earlier is None else earlier.decisions
        self.pending = Integers()
        self.heads: Node = None  # type: ignore[assignment]  # the links from PREPEND, last first
        self.frames = Integers()
        self.handlers = Integers()
        self.watch = Watch()
        self.meter = Meter(self.watch)
        self.caller = Caller(self.tape, self.tracing, self.meter, sums)
        self.frame_size = bytecode.frame_size + len(inputs) + 3
        self.most_frames = min(limit("depth"), 2**28) * FRAME_WORDS
        self.last_frame = self.last_base = 0  # beyond these, a call must `make_room`
        self.address = 0
        self.keeps_outcomes = False  # set it before a run whose tape is to be compared with another
        self.awaiting = 0  # the lookup or guard whose outcome the next decision is
        self.slots: list[Value] = [*bytecode.constants, None, *[value for value, _ in inputs]]
        self.steps = Integers(len(self.slots))
        for position in bytecode.literals:
            word = bytecode.literal_place(position) << KIND_BITS | MADE
            self.steps.cells[position] = self.tape.append(word, 0, 0)
        self.accessor = Accessor(self.tape, bytecode.mode, self.meter, sums, watched)
        for position, (tag, sources) in bytecode.structures.items():
            parts = [self.slots[~source] for source in sources]
            steps = [self.steps.cells[~source] for source in sources]
            self.slots[position] = node_of(tag, parts, steps)
        for position in range(len(inputs)):
            self.steps.cells[len(bytecode.constants) + 1 + position] = inputs[position][1]

    def calls_in_progress(self) -> Iterator[int]:
        """After a stop: an address in each call that led to it, innermost first."""
        yield self.address
        top = self.frames.size
        while top:
            top -= FRAME_WORDS
            if self.frames.cells[top + LEFT_USER_AT] >= 0:
                yield self.frames.cells[top + LEFT_USER_AT]
            if top:
                yield self.frames.cells[top + CALLED_AT]

    def tests_in_progress(self) -> list[int]:
        """After a stop: the steps whose inspection led to it."""
        cells = self.pending.cells
        return [cells[at + 1] for at in range(0, self.pending.size, 2) if cells[at] >= 0]

    def make_room(self, base: int) -> None:
        """For one more call, whose frame is at `base`."""
        if self.frames.size > self.most_frames:
            raise exceeded("depth")
        self.frames.reserve(self.frames.size + FRAME_WORDS)
        if base + self.frame_size > len(self.slots):
            self.slots.extend([None] * (base + self.frame_size + base // 8 - len(self.slots)))
            self.steps.reserve(len(self.slots))
        self.last_frame = min(self.most_frames, self.frames.capacity - FRAME_WORDS)
        self.last_base = len(self.slots) - self.frame_size

    def postpone(self, word: int, step: int) -> None:
        """Leaves an entry pending until the value that it passes on is known."""
        at = self.pending.size
        if at + 2 > self.pending.capacity:
            self.pending.reserve(at + 2)
        self.pending.size = at + 2
        self.pending.cells[at] = word
        self.pending.cells[at + 1] = step

    def note_decision(self, place: int, step: int, decision: int) -> None:
        at = self.decisions.size
        if self.expected is not None and (
            at == self.expected.size or self.expected.cells[at] != decision
        ):
            raise Diverged(place, step)
        self.decisions.push(decision)
        if self.awaiting and self.keeps_outcomes:
            self.tape.note_outcome(self.awaiting, place, decision)
        self.awaiting = 0

    def complete(self, height: int, slot: int) -> None:
        """Finishes what is pending above `height`, now that its value is in `slot`."""
        step = self.steps.cells[slot]
        pending = self.pending.cells
        at = self.pending.size
        while at > height:
            at -= 2
            word = pending[at]
            if word >= 0:
                size = self.words.size
                if size + 3 > self.words.capacity:
                    self.words.reserve(size + 3)
                self.words.cells[size] = word
                self.words.cells[size + 1] = pending[at + 1]
                self.words.cells[size + 2] = step
                self.words.size = size + 3
                step = self.tape.end
                self.tape.end += 1
            elif word == PREPENDED:
                link = self.heads
                self.heads = link.second
                link.second = fetch(slots_of(self.slots), slot)
                link.second_step = step
                put(slots_of(self.slots), self.steps.cells, slot, link, 0)
                step = 0
            else:
                self.tape.note_extent(self.tape.calls, pending[at + 1], CALLED_OUT - word)
        self.pending.size = at
        self.steps.cells[slot] = step

    def spread(self, address: int, base: int) -> None:
        """Carries out a SPREAD: as if a record were finished, and its fields taken."""
        steps = self.steps.cells
        opened = base + self.code[address + 1]
        height = steps[opened]
        steps[opened] = 0
        self.complete(height, opened)
        first = base + self.code[address + 2]
        for slot in range(first, first + self.code[address + 3] if steps[opened] else first):
            steps[slot] = self.tape.append(
                address << KIND_BITS | PASSED, steps[opened], steps[slot]
            )

    def stamp(self, address: int, base: int) -> None:
        """Carries out the STAMP at `address`."""
        self.meter.spend(_STAMP_STEPS)
        kind = self.code[address + 2]
        one = source_at(base, self.code[address + 4])
        other = source_at(base, self.code[address + 5])
        made: Value = HOLE
        step = 0
        if kind == NEW_STAMP:
            made = node(stamped(constructor_tag(MATCH), object()))
        elif self.slots[one] is not HOLE and self.slots[other] is not HOLE:
            value: Node = self.slots[one]
            stamp = self.slots[other].tag.stamp
            own = self.steps.cells[one]
            like = self.steps.cells[other]
            if kind == SAME_STAMP:
                made = value.tag.stamp is stamp
                if self.tracing:
                    step = self.tape.append(address << KIND_BITS | COMPUTED, own, like)
            else:
                tag = stamped(value.tag, stamp)
                made = new_node(tag, value.first, value.first_step, None, 0, None, 0)
                if self.tracing and (own or like):
                    step = self.tape.append(address << KIND_BITS | PASSED, like, own)
        put(slots_of(self.slots), self.steps.cells, base + self.code[address + 1], made, step)

    # Handlers

    def begin_try(self, address: int, base: int) -> None:
        self.handlers.push(address)
        self.handlers.push(base)
        self.handlers.push(self.frames.size)
        self.handlers.push(self.pending.size)
        self.handlers.push(0)

    def guard(self, step: int) -> int:
        """Whether the handler in force runs, if any is, depends on `step`. Gives the entry."""
        if step and self.tracing and self.handlers.size:
            at = self.handlers.size - HANDLER_WORDS + GUARDS
            word = GUARD_TAG.serial << KIND_BITS | INSPECTED
            self.handlers.cells[at] = self.tape.append(word, step, self.handlers.cells[at])
            return self.handlers.cells[at]
        return 0

    def end_try(self, is_caught: bool) -> None:
        """Leaves the handler in force. What follows depends on its guards."""
        self.handlers.size -= HANDLER_WORDS
        address = self.handlers.cells[self.handlers.size + TRIED_AT]
        guards = self.handlers.cells[self.handlers.size + GUARDS]
        if self.code[address + 4]:
            self.guard(guards)
        if guards or self.detailed:
            self.postpone(address + 1 + is_caught << KIND_BITS | PASSED, guards)

    def unwind(self) -> tuple[int, int]:
        """Abandons the body of the handler in force. Gives its TRY and its frame."""
        tried = self.handlers.size - HANDLER_WORDS
        address = self.handlers.cells[tried + TRIED_AT]
        base = self.handlers.cells[tried + TRIED_BASE]
        self.meter.spend(_CATCH_STEPS)
        self.frames.size = self.handlers.cells[tried + TRIED_FRAMES]
        slot = base + self.code[address + 3]
        self.steps.cells[slot] = 0
        self.complete(self.handlers.cells[tried + TRIED_PENDING], slot)
        return address, base

    def catch(self, raised: Raised) -> tuple[int, int]:
        """Gives the address and the frame of the handler, with the exception in its slot."""
        exception, step = raised.exception, raised.steps[0]
        if raised.cause is not None:
            exception, step = node(constructor_tag(FAILURES[exception])), 0
            if self.tracing:
                step = self.tape.append_operands(self.address << KIND_BITS | COMPUTED, raised.steps)
                self.awaiting = self.guard(step)
                self.note_decision(self.address, step, _FAILED)
        elif self.detailed:
            self.guard(self.tape.append(self.address << KIND_BITS | MADE, 0, 0))
        address, base = self.unwind()
        self.end_try(True)
        self.slots[base + self.code[address + 3]] = exception
        self.steps.cells[base + self.code[address + 3]] = step
        return self.code[address + 1], base

    def give_up(self) -> tuple[int, int]:
        """After a guard met a hole: where to go on, with a hole for each `handle` that needs it."""
        address = self.address
        while True:
            if self.detailed:
                self.tape.append(address << KIND_BITS | HOLED, 0, 0)
            address, base = self.unwind()
            self.handlers.size -= HANDLER_WORDS
            if not (self.code[address + 4] and self.handlers.size):
                return self.code[address + 2], base
