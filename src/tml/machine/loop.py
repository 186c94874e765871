"""The loop that runs bytecode.

Inspecting a value whose step is 0 leaves no entry; in a detailed run no value has that step.
`slots` starts with the constants. Frames follow, `base` being the current one's slot 0.
An instruction that passes over many fields, arms or arguments takes `fuel` in proportion.
"""

# ruff: noqa: F405

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any

import cython

from tml.core.constructors import FAILURES, MATCH
from tml.limits import exceeded, limit
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.stops import Blocked, Diverged, Raised, Watch
from tml.machine.values import CONS, GUARD_TAG, HOLE, Value, constructor_tag, node

if not cython.compiled:
    from tml.machine.access import Accessor
    from tml.machine.calls import Caller, shape_name
    from tml.machine.costs import Meter
    from tml.machine.instructions import *  # noqa: F403
    from tml.machine.marks import record_mark
    from tml.machine.native import (
        NOT_SMALL,
        cells_of,
        compare_texts,
        fetch,
        holds,
        move,
        put,
        slots_of,
        small,
        small_at,
        source_at,
        truth_at,
    )
    from tml.machine.tape import Integers, Tape
    from tml.machine.values import Node, Tag, new_node, stamped

COMPILED: bool = cython.compiled

_SHORT_TEXT = 256
_EXACT = 2**53  # a real can hold any integer up to this
_STAMP_STEPS = 30
_CATCH_STEPS = 200
_NO_CONSTRUCTOR = node(GUARD_TAG)  # stands in for a scalar or a handle, which no arm takes
_FAILED = -2  # the decision that a primitive makes by failing


def _take(slots: list[Value], steps: array[int], target: int, parent: Node, position: int) -> None:
    """Puts a node's child in a slot: `child` and `child_step` at once, where C can inline it."""
    size = parent.tag.size
    while position >= 2 and size > 3:
        parent = parent.third
        position -= 2
        size -= 2
    if position == 0:
        put(slots, steps, target, parent.first, parent.first_step)
    elif position == 1:
        put(slots, steps, target, parent.second, parent.second_step)
    else:
        put(slots, steps, target, parent.third, parent.third_step)


def _order(slots: list[Value], one: int, other: int) -> int:
    """How the short scalars in two slots compare, or 0 for anything else.

    Above the outcome's four bits are the further steps that the comparison counts for.
    """
    first = small_at(slots, one)
    second = small_at(slots, other)
    if first == NOT_SMALL or second == NOT_SMALL:
        return _order_of_others(fetch(slots, one), fetch(slots, other))
    return LESS if first < second else EQUAL if first == second else GREATER


def _order_of_others(left: Value, right: Value) -> int:
    if isinstance(left, str) and isinstance(right, str) and len(left) <= _SHORT_TEXT:
        if left is right:
            return EQUAL
        side = compare_texts(left, right)
        return (LESS if side < 0 else GREATER if side else EQUAL) | len(left) >> 6 << 4
    if _is_real(left) and _is_real(right):
        first: float = left
        second: float = right
        if first == second:
            return EQUAL
        return LESS if first < second else GREATER if first > second else UNORDERED
    if type(left) is bool and type(right) is bool:
        return EQUAL if left is right else GREATER if left is True else LESS
    return 0


def _is_real(value: Value) -> bool:
    """Whether C's reals can hold it."""
    return type(value) is float or -_EXACT <= small(value) <= _EXACT


def _arithmetic(code: int, slots: list[Value], one: int, other: int) -> Value:
    """The result for machine integers and reals, or None for anything else."""
    first = small_at(slots, one)
    second = small_at(slots, other)
    if first == NOT_SMALL or second == NOT_SMALL or code == RATIO:
        return _real_arithmetic(code, fetch(slots, one), fetch(slots, other))
    if code == ADD:
        return first + second
    if code == SUBTRACT:
        return first - second
    if code == MULTIPLY:
        fits = -4e18 < float(first) * float(second) < 4e18
        return first * second if fits else None
    if second == 0:
        return None
    return first // second if code == DIVIDE else first % second


def _real_arithmetic(code: int, left: Value, right: Value) -> Value:
    if code > RATIO or not _is_real(left) or not _is_real(right):
        return None
    first: float = left
    second: float = right
    if code == RATIO:
        return first / second if second != 0 else None
    if code == MULTIPLY:
        return first * second
    return first + second if code == ADD else first - second


@cython.final
@cython.cclass
class Machine:
    """One run. `inputs` are values with their steps, all below `first_step`.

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
        self.inputs = inputs
        self.sums = sums
        self.bytecode = bytecode
        self.tracing = bytecode.mode is not Mode.PLAIN
        self.detailed = bytecode.mode is Mode.DETAILED
        self.tape = Tape(first_step)
        self.tape.tags[GUARD_TAG.serial] = GUARD_TAG
        self.words = self.tape.words
        self.decisions = self.tape.decisions
        self.expected = None if earlier is None else earlier.decisions
        self.pending = Integers()
        self.heads: list[Value] = []
        self.frames = Integers()
        self.handlers = Integers()
        self.watch = Watch()
        self.meter = Meter(self.watch)
        self.caller = Caller(self.tape, self.tracing, self.meter, sums)
        self.accessor = Accessor(self.tape, bytecode.mode, self.meter, sums, watched)
        self.frame_size = bytecode.frame_size + len(inputs) + 3
        self.most_frames = min(limit("depth"), 2**28) * FRAME_WORDS
        self.address = 0
        self.awaiting = 0  # the lookup or guard whose outcome the next decision is
        self.result_step = 0
        self.slots: list[Value] = [*bytecode.constants, None, *[value for value, _ in inputs]]
        self.steps = Integers(len(self.slots))
        for position in bytecode.literals:
            word = bytecode.literal_place(position) << KIND_BITS | MADE
            self.steps.cells[position] = self.tape.append(word, 0, 0)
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

    def record(self, word: int, first: int, second: int) -> int:
        """`Tape.append`, where C can inline it."""
        if self.words.size + 3 > self.words.capacity:
            return self.tape.append(word, first, second)
        at = self.words.size
        self.words.cells[at] = word
        self.words.cells[at + 1] = first
        self.words.cells[at + 2] = second
        self.words.size = at + 3
        self.tape.end += 1
        return self.tape.end - 1

    def both(self, first: int, second: int) -> int:
        """What a test depends on. Replay compares tapes, so every path must record it alike."""
        return self.record(GROUPED, first, second) if first and second else first | second

    def postpone(self, word: int, step: int) -> None:
        at = self.pending.size
        if at + 2 > self.pending.capacity:
            self.pending.reserve(at + 2)
        self.pending.cells[at] = word
        self.pending.cells[at + 1] = step
        self.pending.size = at + 2

    def decide(self, place: int, step: int, decision: int) -> None:
        """The run goes on at a place that depends on `step`."""
        self.note_decision(place, step, decision)
        self.postpone(place << KIND_BITS | PASSED, step)

    def note_decision(self, place: int, step: int, decision: int) -> None:
        at = self.decisions.size
        if self.expected is not None and (
            at == self.expected.size or self.expected.cells[at] != decision
        ):
            raise Diverged(place, step)
        if at == self.decisions.capacity:
            self.decisions.reserve(at + 1)
        self.decisions.cells[at] = decision
        self.decisions.size = at + 1
        if self.awaiting:
            self.tape.note_outcome(self.awaiting, place, decision)
            self.awaiting = 0

    def complete(self, height: int, slot: int) -> None:
        """Finishes what is pending above `height`, now that its value is in `slot`."""
        step = self.steps.cells[slot]
        at = self.pending.size
        while at > height:
            at -= 2
            word = self.pending.cells[at]
            first = self.pending.cells[at + 1]
            if word >= 0:
                step = self.record(word, first, step)
            elif word == PREPENDED:
                head = self.heads.pop()
                self.slots[slot] = new_node(CONS, head, first, self.slots[slot], step, None, 0)
                step = 0
            else:
                self.tape.note_extent(self.tape.calls, first, CALLED_OUT - word)
        self.pending.size = at
        self.steps.cells[slot] = step

    def make_room(self, base: int) -> None:
        if self.frames.size > self.most_frames:
            raise exceeded("depth")
        self.frames.reserve(self.frames.size + FRAME_WORDS)
        if base + self.frame_size > len(self.slots):
            self.slots.extend([None] * (base + self.frame_size + base // 8 - len(self.slots)))
            self.steps.reserve(len(self.slots))

    def stamp(self, address: int, base: int) -> Value:
        """Carries out the STAMP at `address`, and sets `result_step`."""
        code = cells_of(self.bytecode.code)
        self.result_step = 0
        if code[address + 2] == NEW_STAMP:
            return node(stamped(constructor_tag(MATCH), object()))
        one = source_at(base, code[address + 4])
        other = source_at(base, code[address + 5])
        if self.slots[one] is HOLE or self.slots[other] is HOLE:
            return HOLE
        value: Node = self.slots[one]
        stamp = self.slots[other].tag.stamp
        step = self.steps.cells[one]
        like = self.steps.cells[other]
        if code[address + 2] == SAME_STAMP:
            if self.tracing:
                self.result_step = self.record(address << KIND_BITS | COMPUTED, step, like)
            return value.tag.stamp is stamp
        if self.tracing and (step or like):
            self.result_step = self.record(address << KIND_BITS | PASSED, like, step)
        return new_node(stamped(value.tag, stamp), value.first, value.first_step, None, 0, None, 0)

    def guard(self, step: int) -> int:
        """Whether the handler in force runs, if any is, depends on `step`. Gives the entry."""
        if step and self.tracing and self.handlers.size:
            at = self.handlers.size - HANDLER_WORDS + GUARDS
            word = GUARD_TAG.serial << KIND_BITS | INSPECTED
            self.handlers.cells[at] = self.record(word, step, self.handlers.cells[at])
            return self.handlers.cells[at]
        return 0

    def end_try(self, is_caught: bool) -> None:
        """Leaves the handler in force. What follows depends on its guards."""
        self.handlers.size -= HANDLER_WORDS
        address = self.handlers.cells[self.handlers.size + TRIED_AT]
        guards = self.handlers.cells[self.handlers.size + GUARDS]
        if cells_of(self.bytecode.code)[address + 4]:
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
        slot = base + cells_of(self.bytecode.code)[address + 3]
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
            self.guard(self.record(self.address << KIND_BITS | MADE, 0, 0))
        address, base = self.unwind()
        self.end_try(True)
        code = cells_of(self.bytecode.code)
        self.slots[base + code[address + 3]] = exception
        self.steps.cells[base + code[address + 3]] = step
        return code[address + 1], base

    def give_up(self) -> tuple[int, int]:
        """After a guard met a hole: where to go on, with a hole for each `handle` that needs it."""
        code = cells_of(self.bytecode.code)
        address = self.address
        while True:
            if self.detailed:
                self.record(address << KIND_BITS | HOLED, 0, 0)
            address, base = self.unwind()
            self.handlers.size -= HANDLER_WORDS
            if not (code[address + 4] and self.handlers.size):
                return code[address + 2], base

    def run(self) -> tuple[Value, int]:
        """The result and its step."""
        pc, base = 0, len(self.bytecode.constants)
        self.make_room(base)
        self.frames.cells[WERE_PENDING] = 0
        self.frames.cells[LEFT_USER_AT] = -1
        self.frames.size = FRAME_WORDS
        self.meter.fuel = self.watch.grant(0)
        try:
            while True:
                try:
                    return self.run_from(pc, base)
                except Blocked:
                    pc, base = self.give_up()
                except Raised as raised:
                    if not self.handlers.size:
                        raise
                    pc, base = self.catch(raised)
        finally:
            self.slots.clear()
            self.heads.clear()

    def run_from(self, pc: int, base: int) -> tuple[Value, int]:
        """Whatever raises `Raised` or `Blocked` here first leaves its fuel in the meter."""
        code = cells_of(self.bytecode.code)
        frames = self.frames
        tracing = self.tracing  # steps alone do not tell: an input may have those of another run
        hole = HOLE
        slots = slots_of(self.slots)
        steps = self.steps.cells
        fuel = self.meter.fuel
        try:
            while True:
                fuel -= 1
                instruction = code[pc]

                if instruction == MOVE:
                    target = base + code[pc + 1]
                    one = source_at(base, code[pc + 2])
                    move(slots, steps, target, one)
                    pc += 3

                elif instruction == CHILD:
                    parent: Node = fetch(slots, base + code[pc + 2])
                    _take(slots, steps, base + code[pc + 1], parent, code[pc + 3])
                    fuel -= code[pc + 3] >> 4
                    pc += 4

                elif instruction == NODE:
                    one = source_at(base, code[pc + 3])
                    other = source_at(base, code[pc + 4])
                    last = source_at(base, code[pc + 5])
                    parent = new_node(
                        fetch(slots, ~code[pc + 2]), fetch(slots, one), steps[one],
                        fetch(slots, other), steps[other], fetch(slots, last), steps[last],
                    )  # fmt: skip
                    put(slots, steps, base + code[pc + 1], parent, 0)
                    pc += 6

                elif instruction == FIELD:
                    target = base + code[pc + 1]
                    one = source_at(base, code[pc + 2])
                    step = steps[one]
                    if holds(slots, one, hole):
                        put(slots, steps, target, hole, 0)
                    else:
                        parent = fetch(slots, one)
                        if parent.tag.serial != code[pc + 4]:
                            code[pc + 5] = parent.tag.labels.index(fetch(slots, ~code[pc + 3]))
                            code[pc + 4] = parent.tag.serial
                            fuel -= code[pc + 5] >> 2
                        _take(slots, steps, target, parent, code[pc + 5])
                        fuel -= code[pc + 5] >> 4
                        if step and tracing:
                            word = pc << KIND_BITS | PASSED
                            steps[target] = self.record(word, step, steps[target])
                    pc += 6

                elif instruction in (
                    ADD, SUBTRACT, MULTIPLY, RATIO, DIVIDE, MODULO, COMPARE, RELATE,
                ):  # fmt: skip
                    one = source_at(base, code[pc + 4])
                    other = source_at(base, code[pc + 5])
                    if instruction < COMPARE:
                        value = _arithmetic(instruction, slots, one, other)
                    elif (found := _order(slots, one, other)) in (0, UNORDERED):
                        value = None
                    elif instruction == RELATE:
                        fuel -= found >> 4
                        value = (found & code[pc + 6]) != 0
                    else:
                        fuel -= found >> 4
                        value = -1 if found & LESS else 0 if found & EQUAL else 1
                    step = 0
                    if value is None:
                        self.meter.fuel = fuel
                        value = self.caller.call(code, pc, slots, steps, base)
                        step = self.caller.step
                        fuel = self.meter.fuel
                    elif tracing:
                        step = self.record(pc << KIND_BITS | COMPUTED, steps[one], steps[other])
                    put(slots, steps, base + code[pc + 1], value, step)
                    pc += 7

                elif instruction in (TRUTH, PRIMITIVE):
                    one = source_at(base, code[pc + 4])
                    found = truth_at(slots, one) if instruction == TRUTH else -1
                    if found >= 0:
                        value = found == code[pc + 5]
                        word = pc << KIND_BITS | COMPUTED
                        step = self.record(word, steps[one], 0) if tracing else 0
                    else:
                        self.meter.fuel = fuel
                        value = self.caller.call(code, pc, slots, steps, base)
                        step = self.caller.step
                        fuel = self.meter.fuel
                    put(slots, steps, base + code[pc + 1], value, step)
                    pc += 4 + code[pc + 3] + (instruction == TRUTH)

                elif instruction == ACCESS:
                    self.meter.fuel = fuel
                    value = self.accessor.access(code, pc, slots, steps, base)
                    step = self.accessor.step
                    if step and self.accessor.found != NOT_SOUGHT:
                        self.awaiting = step
                        self.note_decision(pc, step, self.accessor.found)
                    put(slots, steps, base + code[pc + 1], value, step)
                    fuel = self.meter.fuel
                    pc += 4 + code[pc + 3]

                elif instruction == TEST:
                    one = source_at(base, code[pc + 4])
                    other = source_at(base, code[pc + 5])
                    found = _order(slots, one, other)
                    if found:
                        fuel -= found >> 4
                        passed = (found & code[pc + 1]) != 0
                        step = self.both(steps[one], steps[other]) if tracing else 0
                    else:
                        self.meter.fuel = fuel
                        value = self.caller.call(code, pc, slots, steps, base)
                        fuel = self.meter.fuel
                        if value is hole:
                            pc = code[pc + 7]
                            continue
                        passed = value is True
                        step = self.caller.step
                    if step and tracing:
                        place = pc + 1 if passed else pc + 2
                        self.decide(place, step, place)
                    pc = pc + 8 if passed else code[pc + 6]

                elif instruction == BRANCH:
                    one = source_at(base, code[pc + 1])
                    if holds(slots, one, hole):
                        pc = code[pc + 3]
                        continue
                    passed = holds(slots, one, True)
                    if steps[one] and tracing:
                        place = pc + 1 if passed else pc + 2
                        self.decide(place, steps[one], place)
                    pc = pc + 4 if passed else code[pc + 2]

                elif instruction == CASE:
                    one = source_at(base, code[pc + 1])
                    if holds(slots, one, hole):
                        pc = code[pc + 3]
                        continue
                    value = fetch(slots, one)
                    parent = value if type(value) is Node else _NO_CONSTRUCTOR
                    place = pc + 5
                    while code[place] != parent.tag.serial and code[place]:
                        place += 2
                    fuel -= (place - pc) >> 6
                    if steps[one] and tracing:
                        self.decide(place, steps[one], place)
                    if parent.tag.size:
                        target = base + code[pc + 2]
                        put(slots, steps, target, parent.first, parent.first_step)
                        put(slots, steps, target + 1, parent.second, parent.second_step)
                    pc = code[place + 1]

                elif instruction in (CALL, CALL_OUT, TAIL_CALL):
                    one = source_at(base, code[pc + 4])
                    count = code[pc + 3]
                    step = steps[one]
                    target = base + code[pc + 2]
                    fuel -= count >> 4
                    if fuel < 0:
                        fuel = self.meter.refuel(fuel)
                    if instruction != TAIL_CALL:
                        top = frames.size
                        if (
                            top + FRAME_WORDS > frames.capacity
                            or top > self.most_frames
                            or target + self.frame_size > len(self.slots)
                        ):
                            self.make_room(target)
                            slots = slots_of(self.slots)
                            steps = self.steps.cells
                        frames.cells[top + CALLED_AT] = pc
                        frames.cells[top + CALLER_BASE] = base
                        frames.cells[top + WERE_PENDING] = self.pending.size
                        frames.cells[top + LEFT_USER_AT] = -1
                        frames.size = top + FRAME_WORDS
                        if instruction == CALL_OUT:
                            self.postpone(CALLED_OUT - pc, self.tape.end)
                    if holds(slots, one, hole):
                        base = target
                        pc = self.bytecode.return_hole
                        continue
                    entry = code[pc + 1]
                    if entry < 0:
                        parent = fetch(slots, one)
                        entry = parent.tag.entry
                    if step and tracing:
                        self.decide(pc, step, entry)
                    for position in range(count):
                        one = source_at(base, code[pc + 4 + position])
                        if one != target + position:
                            move(slots, steps, target + position, one)
                    base = target
                    pc = entry

                elif instruction == RETURN:
                    one = source_at(base, code[pc + 1])
                    top = frames.size - FRAME_WORDS
                    if self.pending.size > frames.cells[top + WERE_PENDING]:
                        move(slots, steps, base, one)
                        one = base
                        self.complete(frames.cells[top + WERE_PENDING], one)
                    if top == 0:
                        self.watch.settle(fuel)
                        return fetch(slots, one), steps[one]
                    if fuel < 0:  # a deep recursion may do all its work on the way back
                        fuel = self.meter.refuel(fuel)
                    frames.size = top
                    base = frames.cells[top + CALLER_BASE]
                    pc = frames.cells[top + CALLED_AT]
                    pc += 5 + code[pc + 3]
                    target = base + code[pc - 1]
                    move(slots, steps, target, one)

                elif instruction == PREPEND:
                    one = source_at(base, code[pc + 1])
                    self.heads.append(fetch(slots, one))
                    self.postpone(PREPENDED, steps[one])
                    pc += 2

                elif instruction == JUMP:
                    pc = code[pc + 1]

                elif instruction == OPEN:
                    steps[base + code[pc + 1]] = self.pending.size
                    pc += 2

                elif instruction == CLOSE:
                    self.complete(steps[base + code[pc + 2]], base + code[pc + 1])
                    pc += 3

                elif instruction == ORIGIN:
                    frames.cells[frames.size - FRAME_WORDS + LEFT_USER_AT] = pc
                    if tracing:
                        self.postpone(CALLED_OUT - pc, self.tape.end)
                    pc += 1

                elif instruction == MARK:
                    record_mark(self.tape, code, pc, slots, steps, base)
                    pc += 6 + code[pc + 5]

                elif instruction == BEGIN:
                    steps[base + code[pc + 1]] = self.tape.end
                    pc += 2

                elif instruction == RETAG:
                    target = base + code[pc + 1]
                    one = base + code[pc + 2]
                    parent = fetch(slots, one)
                    tag: Tag = fetch(slots, ~code[pc + 3])
                    parent = new_node(
                        tag, parent.first, parent.first_step, parent.second, parent.second_step,
                        parent.third, parent.third_step,
                    )  # fmt: skip
                    put(slots, steps, target, parent, steps[one])
                    pc += 4

                elif instruction == RAISE:
                    one = source_at(base, code[pc + 1])
                    self.meter.fuel = fuel
                    raise Raised(fetch(slots, one), None, [steps[one]])

                elif instruction == TRY:
                    self.handlers.push(pc)
                    self.handlers.push(base)
                    self.handlers.push(frames.size)
                    self.handlers.push(self.pending.size)
                    self.handlers.push(0)
                    pc += 5

                elif instruction == END_TRY:
                    self.end_try(False)
                    pc += 1

                elif instruction == GUARD:
                    one = source_at(base, code[pc + 1])
                    if self.handlers.size:
                        if holds(slots, one, hole):
                            self.meter.fuel = fuel
                            raise Blocked
                        self.awaiting = self.guard(steps[one])
                        if tracing and code[pc + 2]:
                            self.note_decision(pc, steps[one], pc)
                    pc += 3

                elif instruction == STAMP:
                    value = self.stamp(pc, base)
                    put(slots, steps, base + code[pc + 1], value, self.result_step)
                    fuel -= _STAMP_STEPS
                    pc += 4 + code[pc + 3]

                elif instruction == ENTRY:
                    target = base + code[pc + 1]
                    one = source_at(base, code[pc + 2])
                    step = steps[one] if code[pc + 3] == PASSED else 0
                    step = self.record(pc << KIND_BITS | code[pc + 3], 0, step)
                    put(slots, steps, target, fetch(slots, one), step)
                    pc += 4

                elif instruction == ENTER:
                    self.postpone(pc << KIND_BITS | code[pc + 1], 0)
                    pc += 2

                elif instruction == DROP:
                    self.pending.size -= 2
                    pc += 1

                elif instruction == SETTLE:
                    target = base + code[pc + 1]
                    if not steps[target]:
                        steps[target] = self.record(pc << KIND_BITS | HOLED, 0, 0)
                    pc += 2

                elif instruction == SEEN:
                    one = source_at(base, code[pc + 1])
                    self.tape.seen[steps[one]] = shape_name(fetch(slots, one))
                    pc += 2

                else:
                    raise AssertionError(f"no instruction {instruction} at {pc}")
        finally:
            self.address = pc
