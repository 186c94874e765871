"""The loop that runs bytecode. `base` is the current frame's slot 0.

Inspecting a value whose step is 0 leaves no entry; in a detailed run no value has that step.
An instruction that passes over many fields, arms or arguments takes `fuel` in proportion.
"""

# ruff: noqa: F405

from __future__ import annotations

from array import array

import cython

from tml.machine.stops import Blocked, Raised
from tml.machine.values import CONS, HOLE, Value

if not cython.compiled:
    from tml.machine.calls import shape_name
    from tml.machine.instructions import *  # noqa: F403
    from tml.machine.marks import record_mark
    from tml.machine.native import *  # noqa: F403
    from tml.machine.scalars import order, real_arithmetic
    from tml.machine.slots import entry_at, node_from, serial_at, take, unpack
    from tml.machine.state import State
    from tml.machine.values import Node, new_node

COMPILED: bool = cython.compiled


def _order(slots: list[Value], one: int, other: int) -> int:
    """`scalars.order` of two slots."""
    first = small_at(slots, one)
    second = small_at(slots, other)
    if first == NOT_SMALL or second == NOT_SMALL:
        return order(fetch(slots, one), fetch(slots, other))
    return LESS if first < second else EQUAL if first == second else GREATER


def _arithmetic(instruction: int, slots: list[Value], one: int, other: int) -> Value:
    """The result for machine integers and reals, or None for anything else."""
    first = small_at(slots, one)
    second = small_at(slots, other)
    if first == NOT_SMALL or second == NOT_SMALL or instruction == RATIO:
        return real_arithmetic(instruction, fetch(slots, one), fetch(slots, other))
    if instruction == ADD:
        return first + second
    if instruction == SUBTRACT:
        return first - second
    if instruction == MULTIPLY:
        fits = -4e18 < float(first) * float(second) < 4e18
        return first * second if fits else None
    if second == 0:
        return None
    return first // second if instruction == DIVIDE else first % second


def _move_all(slots: list[Value], steps: array[int], code: array[int], at: int, base: int) -> int:
    """Makes the moves that an instruction ends with, and gives their number."""
    end = at + 2 * code[at]
    count = code[at]
    while at < end:
        move(slots, steps, base + code[at + 1], source_at(base, code[at + 2]))
        at += 2
    return count


@cython.final
@cython.cclass
class Machine(State):
    """One run."""

    def record(self, word: int, first: int, second: int) -> int:
        """`Tape.append`, where C can inline it."""
        at = self.words.size
        if at + 3 > self.words.capacity:
            return self.tape.append(word, first, second)
        cells = self.words.cells
        self.words.size = at + 3
        cells[at] = word
        cells[at + 1] = first
        cells[at + 2] = second
        self.tape.end += 1
        return self.tape.end - 1

    def decide(self, place: int, step: int, decision: int) -> None:
        """The run goes on at a place that depends on `step`."""
        at = self.decisions.size
        if self.awaiting or self.expected is not None or at == self.decisions.capacity:
            self.note_decision(place, step, decision)
        else:
            self.decisions.size = at + 1
            self.decisions.cells[at] = decision
        height = self.pending.size
        if height + 2 > self.pending.capacity:
            self.pending.reserve(height + 2)
        self.pending.size = height + 2
        self.pending.cells[height] = place << KIND_BITS | PASSED
        self.pending.cells[height + 1] = step

    def find_field(self, pc: int, at: int) -> None:
        """Has a FIELD remember where its label is in records like the one in that slot."""
        record: Node = self.slots[at]
        position = record.tag.position_of(self.slots[~self.code[pc + 3]])
        if position < 0:
            raise TypeError(f"{record.tag.name} lacks a field")
        self.code[pc + 4] = record.tag.serial
        self.code[pc + 5] = position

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
            self.heads = None  # type: ignore[assignment]

    def run_from(self, pc: int, base: int) -> tuple[Value, int]:
        """Whatever raises `Raised` or `Blocked` here first leaves its fuel in the meter."""
        code = self.code
        tracing = self.tracing  # steps alone do not tell: an input may have those of another run
        slots = slots_of(self.slots)
        steps = self.steps.cells
        fuel = self.meter.fuel
        try:
            while True:
                fuel -= 1
                instruction = code[pc]

                if instruction == CHILD:
                    take(slots, steps, base + code[pc + 1], base, code[pc + 2])
                    fuel -= code[pc + 2] >> 4
                    pc += 3

                elif instruction == NODE:
                    one = source_at(base, code[pc + 3])
                    other = source_at(base, code[pc + 4])
                    last = source_at(base, code[pc + 5])
                    target = base + code[pc + 1]
                    put(
                        slots,
                        steps,
                        target,
                        node_from(slots, steps, ~code[pc + 2], one, other, last),
                        0,
                    )
                    pc += 6

                elif instruction == FIELD:
                    target = base + code[pc + 1]
                    one = source_at(base, code[pc + 2])
                    step = steps[one]
                    if serial_at(slots, one) != code[pc + 4]:
                        if holds(slots, one, HOLE):
                            put(slots, steps, target, HOLE, 0)
                            pc += 6
                            continue
                        self.find_field(pc, one)
                    take(slots, steps, target, one, code[pc + 5])
                    fuel -= code[pc + 5] >> 4
                    if step and tracing:
                        steps[target] = self.record(pc << KIND_BITS | PASSED, step, steps[target])
                    pc += 6

                elif instruction in (
                    ADD,
                    SUBTRACT,
                    MULTIPLY,
                    RATIO,
                    DIVIDE,
                    MODULO,
                    COMPARE,
                    RELATE,
                ):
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
                    if self.accessor.is_decision:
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
                        step = steps[one] | steps[other]
                        if tracing and steps[one] and steps[other]:  # as `Tape.joined` does
                            step = self.record(GROUPED, steps[one], steps[other])
                    else:
                        self.meter.fuel = fuel
                        value = self.caller.call(code, pc, slots, steps, base)
                        fuel = self.meter.fuel
                        if value is HOLE:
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
                    if holds(slots, one, HOLE):
                        pc = code[pc + 3]
                        continue
                    passed = holds(slots, one, True)
                    if steps[one] and tracing:
                        place = pc + 1 if passed else pc + 2
                        self.decide(place, steps[one], place)
                    pc = pc + 4 if passed else code[pc + 2]

                elif instruction == CASE:
                    one = source_at(base, code[pc + 1])
                    found = serial_at(slots, one)
                    place = pc + 4
                    while code[place] != found and code[place]:
                        place += 3
                    if code[place]:
                        unpack(slots, steps, base + code[pc + 2], one, code[place + 2])
                    elif holds(slots, one, HOLE):
                        pc = code[pc + 3]
                        continue
                    if steps[one] and tracing:
                        self.decide(place, steps[one], place)
                    fuel -= (place - pc) // 96
                    pc = code[place + 1]

                elif instruction == GOTO:
                    fuel -= _move_all(slots, steps, code, pc + 2, base) >> 4
                    if fuel < 0:
                        fuel = self.meter.refuel(fuel)
                    pc = code[pc + 1]

                elif instruction in (CALL, CALL_OUT, TAIL_CALL):
                    one = source_at(base, code[pc + 2])
                    target = base + code[pc + 3]
                    if fuel < 0:
                        fuel = self.meter.refuel(fuel)
                    if instruction != TAIL_CALL:
                        top = self.frames.size
                        if top > self.last_frame or target > self.last_base:
                            self.make_room(target)
                            slots = slots_of(self.slots)
                            steps = self.steps.cells
                        self.frames.size = top + FRAME_WORDS
                        frame = self.frames.cells
                        frame[top + CALLED_AT] = pc
                        frame[top + CALLER_BASE] = base
                        frame[top + WERE_PENDING] = self.pending.size
                        frame[top + LEFT_USER_AT] = -1
                        if instruction == CALL_OUT:
                            self.postpone(CALLED_OUT - pc, self.tape.end)
                    entry = code[pc + 1] or entry_at(slots, one)
                    if holds(slots, one, HOLE):
                        entry = self.bytecode.return_hole
                    elif not entry:
                        raise TypeError("what was called is no function")
                    elif steps[one] and tracing:
                        self.decide(pc, steps[one], entry)
                    fuel -= _move_all(slots, steps, code, pc + 5, base) >> 4
                    base = target
                    pc = entry

                elif instruction == RETURN:
                    one = source_at(base, code[pc + 1])
                    top = self.frames.size - FRAME_WORDS
                    frame = self.frames.cells
                    if self.pending.size > frame[top + WERE_PENDING]:
                        move(slots, steps, base, one)
                        one = base
                        self.complete(frame[top + WERE_PENDING], one)
                    if top == 0:
                        self.watch.settle(fuel)
                        return fetch(slots, one), steps[one]
                    if fuel < 0:  # a deep recursion may do all its work on the way back
                        fuel = self.meter.refuel(fuel)
                    self.frames.size = top
                    base = frame[top + CALLER_BASE]
                    pc = frame[top + CALLED_AT]
                    move(slots, steps, base + code[pc + 4], one)
                    pc += 6 + 2 * code[pc + 5]

                elif instruction == PREPEND:
                    one = source_at(base, code[pc + 1])
                    self.heads = new_node(
                        CONS, fetch(slots, one), steps[one], self.heads, 0, None, 0
                    )
                    self.postpone(PREPENDED, 0)
                    pc += 2

                elif instruction == OPEN:
                    steps[base + code[pc + 1]] = self.pending.size
                    pc += 2

                elif instruction == CLOSE:
                    if self.pending.size > steps[base + code[pc + 1]]:
                        self.complete(steps[base + code[pc + 1]], base + code[pc + 2])
                    pc += 3

                elif instruction == SPREAD:
                    if self.pending.size > steps[base + code[pc + 1]]:
                        self.spread(pc, base)
                        fuel -= code[pc + 3] >> 2
                    pc += 4

                elif instruction == ORIGIN:
                    self.frames.cells[self.frames.size - FRAME_WORDS + LEFT_USER_AT] = pc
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
                    closure: Node = fetch(slots, base)
                    value = new_node(
                        fetch(slots, ~code[pc + 2]), closure.first, closure.first_step,
                        closure.second, closure.second_step, closure.third, closure.third_step,
                    )  # fmt: skip
                    put(slots, steps, base + code[pc + 1], value, steps[base])
                    pc += 3

                elif instruction == RAISE:
                    one = source_at(base, code[pc + 1])
                    self.meter.fuel = fuel
                    raise Raised(fetch(slots, one), None, [steps[one]])

                elif instruction == TRY:
                    self.begin_try(pc, base)
                    pc += 5

                elif instruction == END_TRY:
                    self.end_try(False)
                    pc += 1

                elif instruction == GUARD:
                    one = source_at(base, code[pc + 1])
                    if self.handlers.size:
                        if holds(slots, one, HOLE):
                            self.meter.fuel = fuel
                            raise Blocked
                        self.awaiting = self.guard(steps[one])
                        if tracing and code[pc + 2]:
                            self.note_decision(pc, steps[one], pc)
                    pc += 3

                elif instruction == STAMP:
                    self.meter.fuel = fuel
                    self.stamp(pc, base)
                    fuel = self.meter.fuel
                    pc += 4 + code[pc + 3]

                # The rest are only in a detailed run.

                elif instruction == ENTRY:
                    one = source_at(base, code[pc + 2])
                    step = steps[one] if code[pc + 3] == PASSED else 0
                    step = self.record(pc << KIND_BITS | code[pc + 3], 0, step)
                    put(slots, steps, base + code[pc + 1], fetch(slots, one), step)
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
                    raise TypeError(f"a match at {pc} has no arm for its subject")
        finally:
            self.address = pc
