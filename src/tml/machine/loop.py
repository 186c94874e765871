"""The loop that runs bytecode.

Inspecting a value whose step is 0 leaves no entry; in a detailed run no value has that step.
`slots` starts with the constants. Frames follow, `base` being the current one's slot 0.
"""

# ruff: noqa: F405

from __future__ import annotations

import cython

from tml.core.primitives import Failure
from tml.limits import exceeded, limit
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.stops import Diverged, Raised, Watch
from tml.machine.values import CONS, HOLE, Value

if not cython.compiled:
    from tml.machine.instructions import *  # noqa: F403
    from tml.machine.native import NOT_SMALL, cells_of, check_signals, small
    from tml.machine.operations import apply, cost, value_of, whole_step
    from tml.machine.tape import Integers, Tape
    from tml.machine.values import Node, Tag, child, child_step, new_node
    from tml.machine.walks import count_whole

COMPILED: bool = cython.compiled

_SLOW_PATH_STEPS = 50  # what calling a primitive in Python counts for, so that steps bound time


def _at(base: int, source: int) -> int:
    return base + source if source >= 0 else ~source


def _order(left: Value, right: Value) -> int:
    """How two short scalars compare, or 0 for anything else."""
    one = small(left)
    if one != NOT_SMALL:
        other = small(right)
        if other == NOT_SMALL:
            return 0
        return LESS if one < other else EQUAL if one == other else GREATER
    kind = type(left)
    if kind is not type(right) or kind is Node or kind is int or left is HOLE:
        return 0
    if kind is str and len(left) > 256:
        return 0
    if left == right:
        return EQUAL
    return LESS if left < right else GREATER if left > right else UNORDERED


def _arithmetic(code: int, left: Value, right: Value) -> Value:
    """The result for machine integers and reals, or None for anything else."""
    one = small(left)
    other = small(right)
    if one != NOT_SMALL and other != NOT_SMALL:
        if code == ADD:
            return one + other
        if code == SUBTRACT:
            return one - other
        if code == MULTIPLY:
            if -0x7FFFFFFF < one < 0x7FFFFFFF and -0x7FFFFFFF < other < 0x7FFFFFFF:
                return one * other
            return None
        if code == COMPARE:
            return -1 if one < other else 0 if one == other else 1
        if other == 0:
            return None
        return one // other if code == DIVIDE else one % other
    if code == COMPARE:
        found = _order(left, right)
        return -1 if found == LESS else 0 if found == EQUAL else 1 if found == GREATER else None
    if type(left) is float and type(right) is float:
        first: float = left
        second: float = right
        if code == DIVIDE:
            return first / second if second != 0 else None
        if code == MULTIPLY:
            return first * second
        return first + second if code == ADD else first - second
    return None


@cython.final
@cython.cclass
class Machine:
    """One run. `inputs` are values with their steps, all below `first_step`.

    Given the tape of an `earlier` run of the same bytecode, it stops where it decides otherwise.
    """

    def __init__(
        self,
        bytecode: Bytecode,
        inputs: list[tuple[Value, int]],
        first_step: int = 1,
        earlier: Tape | None = None,
    ) -> None:
        self.bytecode = bytecode
        self.tracing = bytecode.mode is not Mode.PLAIN
        self.tape = Tape(first_step)
        self.words = self.tape.words
        self.decisions = self.tape.decisions
        self.expected = None if earlier is None else earlier.decisions
        self.pending = Integers()
        self.heads: list[Value] = []
        self.frames = Integers()
        self.watch = Watch()
        self.frame_size = bytecode.frame_size + len(inputs) + 3
        self.most_frames = min(limit("depth"), 2**28) * FRAME_WORDS
        self.address = 0
        self.result_step = 0
        self.slots: list[Value] = [*bytecode.constants, None, *[value for value, _ in inputs]]
        self.steps = Integers(len(self.slots))
        for position in bytecode.literals:
            word = bytecode.literal_place(position) << KIND_BITS | MADE
            self.steps.cells[position] = self.tape.append(word, 0, 0)
        for position in range(len(inputs)):
            self.steps.cells[len(bytecode.constants) + 1 + position] = inputs[position][1]

    def calls_in_progress(self) -> list[int]:
        """After a stop: an address in each call that led to it, innermost first."""
        addresses = [self.address]
        top = self.frames.size
        while top:
            top -= FRAME_WORDS
            if self.frames.cells[top + LEFT_USER_AT] >= 0:
                addresses.append(self.frames.cells[top + LEFT_USER_AT])
            if top:
                addresses.append(self.frames.cells[top + CALLED_AT])
        return addresses

    def tests_in_progress(self) -> list[int]:
        """After a stop: the steps whose inspection led to it."""
        cells = self.pending.cells
        return [cells[at + 1] for at in range(0, self.pending.size, 2) if cells[at] != PREPENDED]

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

    def postpone(self, word: int, step: int) -> None:
        at = self.pending.size
        if at + 2 > self.pending.capacity:
            self.pending.reserve(at + 2)
        self.pending.cells[at] = word
        self.pending.cells[at + 1] = step
        self.pending.size = at + 2

    def decide(self, place: int, step: int, decision: int) -> None:
        """The run goes on at a place that depends on `step`."""
        at = self.decisions.size
        if self.expected is not None and (
            at == self.expected.size or self.expected.cells[at] != decision
        ):
            raise Diverged(place, step)
        if at == self.decisions.capacity:
            self.decisions.reserve(at + 1)
        self.decisions.cells[at] = decision
        self.decisions.size = at + 1
        self.postpone(place << KIND_BITS | PASSED, step)

    def complete(self, height: int, slot: int) -> None:
        """Finishes what is pending above `height`, now that its value is in `slot`."""
        step = self.steps.cells[slot]
        at = self.pending.size
        while at > height:
            at -= 2
            word = self.pending.cells[at]
            first = self.pending.cells[at + 1]
            if word == PREPENDED:
                head = self.heads.pop()
                self.slots[slot] = new_node(CONS, head, first, self.slots[slot], step, None, 0)
                step = 0
            else:
                step = self.record(word, first, step)
        self.pending.size = at
        self.steps.cells[slot] = step

    def make_room(self, base: int) -> None:
        if self.frames.size > self.most_frames:
            raise exceeded("depth")
        self.frames.reserve(self.frames.size + FRAME_WORDS)
        if base + self.frame_size > len(self.slots):
            self.slots.extend([None] * (base + self.frame_size + base // 8 - len(self.slots)))
            self.steps.reserve(len(self.slots))

    def primitive(self, address: int, base: int) -> Value:
        """Applies the primitive of the instruction at `address`. Sets `result_step` and `work`."""
        code = cells_of(self.bytecode.code)
        arguments = []
        steps = []
        self.result_step = 0
        self.work = _SLOW_PATH_STEPS
        for position in range(code[address + 3]):
            at = _at(base, code[address + 4 + position])
            argument = self.slots[at]
            parts = count_whole(argument)
            if parts < 0:
                return HOLE
            self.work += 4 * parts + cost(argument)
            arguments.append(argument)
            steps.append(self.steps.cells[at])
        if self.tracing:
            for position in range(len(arguments)):
                steps[position] = whole_step(arguments[position], steps[position], self.tape)
        try:
            result = apply(self.slots[~code[address + 2]], arguments)
        except Failure as failure:
            raise Raised(failure.name, failure.cause, steps) from None
        self.work += cost(result)
        if self.tracing:
            self.result_step = self.tape.append_operands(address << KIND_BITS | COMPUTED, steps)
        return value_of(result, self.result_step)

    def run(self) -> tuple[Value, int]:
        """The result and its step."""
        code = cells_of(self.bytecode.code)
        slots = self.slots
        frames = self.frames
        tracing = self.tracing  # steps alone do not tell: an input may have those of another run
        hole = HOLE
        base = len(self.bytecode.constants)
        self.make_room(base)
        steps = self.steps.cells
        frames.cells[WERE_PENDING] = 0
        frames.cells[LEFT_USER_AT] = -1
        frames.size = FRAME_WORDS
        fuel = self.watch.grant(0)
        pc = 0
        try:
            while True:
                fuel -= 1
                instruction = code[pc]

                if instruction == MOVE:
                    target = base + code[pc + 1]
                    one = _at(base, code[pc + 2])
                    slots[target] = slots[one]
                    steps[target] = steps[one]
                    pc += 3

                elif instruction == CHILD:
                    target = base + code[pc + 1]
                    parent: Node = slots[base + code[pc + 2]]
                    position = code[pc + 3]
                    if position == 0:
                        slots[target] = parent.first
                        steps[target] = parent.first_step
                    elif position == 1:
                        slots[target] = parent.second
                        steps[target] = parent.second_step
                    else:
                        slots[target] = child(parent, position)
                        steps[target] = child_step(parent, position)
                    pc += 4

                elif instruction == NODE:
                    target = base + code[pc + 1]
                    one = _at(base, code[pc + 3])
                    other = _at(base, code[pc + 4])
                    last = _at(base, code[pc + 5])
                    slots[target] = new_node(
                        slots[~code[pc + 2]], slots[one], steps[one], slots[other], steps[other],
                        slots[last], steps[last],
                    )  # fmt: skip
                    steps[target] = 0
                    pc += 6

                elif instruction == FIELD:
                    target = base + code[pc + 1]
                    one = _at(base, code[pc + 2])
                    if slots[one] is hole:
                        slots[target] = hole
                        step = 0
                    else:
                        parent = slots[one]
                        if parent.tag.serial != code[pc + 4]:
                            code[pc + 5] = parent.tag.labels.index(slots[~code[pc + 3]])
                            code[pc + 4] = parent.tag.serial
                        position = code[pc + 5]
                        if position == 0:
                            slots[target] = parent.first
                            step = parent.first_step
                        elif position == 1:
                            slots[target] = parent.second
                            step = parent.second_step
                        else:
                            slots[target] = child(parent, position)
                            step = child_step(parent, position)
                        if steps[one] and tracing:
                            step = self.record(pc << KIND_BITS | PASSED, steps[one], step)
                    steps[target] = step
                    pc += 6

                elif instruction in (ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, COMPARE, PRIMITIVE):
                    target = base + code[pc + 1]
                    if instruction != PRIMITIVE:
                        one = _at(base, code[pc + 4])
                        other = _at(base, code[pc + 5])
                        value = _arithmetic(instruction, slots[one], slots[other])
                        if value is not None:
                            step = 0
                            if tracing:
                                step = pc << KIND_BITS | COMPUTED
                                step = self.record(step, steps[one], steps[other])
                            slots[target] = value
                            steps[target] = step
                            pc += 6
                            continue
                    slots[target] = self.primitive(pc, base)
                    steps[target] = self.result_step
                    fuel -= self.work
                    if fuel < 0:
                        check_signals()
                        fuel = self.watch.grant(fuel)
                    pc += 4 + code[pc + 3]

                elif instruction == TEST:
                    one = _at(base, code[pc + 4])
                    other = _at(base, code[pc + 5])
                    found = _order(slots[one], slots[other])
                    if found:
                        passed = (found & code[pc + 1]) != 0
                        step = steps[one] | steps[other]
                        if steps[one] and steps[other] and tracing:
                            step = self.record(GROUPED, steps[one], steps[other])
                    else:
                        value = self.primitive(pc, base)
                        if value is hole:
                            pc = code[pc + 7]
                            continue
                        fuel -= self.work
                        passed = value is True
                        step = self.result_step
                    if step and tracing:
                        place = pc + 1 if passed else pc + 2
                        self.decide(place, step, place)
                    pc = pc + 8 if passed else code[pc + 6]

                elif instruction == BRANCH:
                    one = _at(base, code[pc + 1])
                    if slots[one] is hole:
                        pc = code[pc + 3]
                        continue
                    passed = slots[one] is True
                    if steps[one] and tracing:
                        place = pc + 1 if passed else pc + 2
                        self.decide(place, steps[one], place)
                    pc = pc + 4 if passed else code[pc + 2]

                elif instruction == CASE:
                    one = _at(base, code[pc + 1])
                    if slots[one] is hole:
                        pc = code[pc + 3]
                        continue
                    parent = slots[one]
                    place = pc + 5
                    while code[place] != parent.tag.serial and code[place]:
                        place += 2
                    if steps[one] and tracing:
                        self.decide(place, steps[one], place)
                    if parent.tag.size:
                        target = base + code[pc + 2]
                        slots[target] = parent.first
                        steps[target] = parent.first_step
                        slots[target + 1] = parent.second
                        steps[target + 1] = parent.second_step
                    pc = code[place + 1]

                elif instruction in (CALL, TAIL_CALL):
                    one = _at(base, code[pc + 4])
                    count = code[pc + 3]
                    step = steps[one]
                    target = base + code[pc + 2]
                    if fuel < 0:
                        check_signals()
                        fuel = self.watch.grant(fuel)
                    if instruction == CALL:
                        top = frames.size
                        if (
                            top + FRAME_WORDS > frames.capacity
                            or top > self.most_frames
                            or target + self.frame_size > len(slots)
                        ):
                            self.make_room(target)
                            steps = self.steps.cells
                        frames.cells[top + CALLED_AT] = pc
                        frames.cells[top + CALLER_BASE] = base
                        frames.cells[top + WERE_PENDING] = self.pending.size
                        frames.cells[top + LEFT_USER_AT] = -1
                        frames.size = top + FRAME_WORDS
                    if slots[one] is hole:
                        base = target
                        pc = self.bytecode.return_hole
                        continue
                    entry = code[pc + 1]
                    if entry < 0:
                        parent = slots[one]
                        entry = parent.tag.entry
                    if step and tracing:
                        self.decide(pc, step, entry)
                    for position in range(count):
                        one = _at(base, code[pc + 4 + position])
                        if one != target + position:
                            slots[target + position] = slots[one]
                            steps[target + position] = steps[one]
                    base = target
                    pc = entry

                elif instruction == RETURN:
                    one = _at(base, code[pc + 1])
                    top = frames.size - FRAME_WORDS
                    if self.pending.size > frames.cells[top + WERE_PENDING]:
                        slots[base] = slots[one]
                        steps[base] = steps[one]
                        one = base
                        self.complete(frames.cells[top + WERE_PENDING], one)
                    if top == 0:
                        self.watch.settle(fuel)
                        return slots[one], steps[one]
                    frames.size = top
                    base = frames.cells[top + CALLER_BASE]
                    pc = frames.cells[top + CALLED_AT]
                    pc += 5 + code[pc + 3]
                    target = base + code[pc - 1]
                    slots[target] = slots[one]
                    steps[target] = steps[one]

                elif instruction == PREPEND:
                    one = _at(base, code[pc + 1])
                    self.heads.append(slots[one])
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
                    pc += 1

                elif instruction == RETAG:
                    target = base + code[pc + 1]
                    one = base + code[pc + 2]
                    parent = slots[one]
                    tag: Tag = slots[~code[pc + 3]]
                    slots[target] = new_node(
                        tag, parent.first, parent.first_step, parent.second, parent.second_step,
                        parent.third, parent.third_step,
                    )  # fmt: skip
                    steps[target] = steps[one]
                    pc += 4

                elif instruction == RAISE:
                    one = _at(base, code[pc + 1])
                    raise Raised(slots[one], None, [steps[one]])

                elif instruction == NOTE:
                    target = base + code[pc + 1]
                    one = _at(base, code[pc + 2])
                    step = steps[one] if code[pc + 3] == PASSED else 0
                    slots[target] = slots[one]
                    steps[target] = self.record(pc << KIND_BITS | code[pc + 3], 0, step)
                    pc += 4

                elif instruction == ENTER:
                    self.postpone(pc << KIND_BITS | PASSED, 0)
                    pc += 1

                elif instruction == SETTLE:
                    target = base + code[pc + 1]
                    if not steps[target]:
                        steps[target] = self.record(pc << KIND_BITS | HOLED, 0, 0)
                    pc += 2

                elif instruction == SEEN:
                    one = _at(base, code[pc + 1])
                    parent = slots[one]
                    self.tape.seen[steps[one]] = parent.tag
                    pc += 2

                else:
                    raise AssertionError(f"no instruction {instruction} at {pc}")
        finally:
            self.address = pc
            slots.clear()
            self.heads.clear()
