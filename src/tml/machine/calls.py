"""Calls a primitive's own function: the path that the loop takes when it has no faster one."""

from __future__ import annotations

from array import array
from typing import Any

import cython

from tml.core.dynamic import Opaque
from tml.core.opaque import OpaqueNumber
from tml.core.primitives import COMPARISONS, Failure, Primitive
from tml.errors import Error
from tml.machine.stops import Raised
from tml.machine.values import CONS, HOLE, NIL, NONE, RECORD, Value, opaque_tag

if not cython.compiled:
    from tml.machine.costs import Meter, call_cost, dynamic_cost
    from tml.machine.instructions import COMPUTED, INSPECTED, KIND_BITS, REBUILT, TEST
    from tml.machine.native import fetch, source_at
    from tml.machine.operations import first_difference, plain, value_of, whole_step
    from tml.machine.tables import Handle
    from tml.machine.tape import Tape
    from tml.machine.values import Node, Tag
    from tml.machine.walks import weigh_whole

_CALL_STEPS = 30  # what calling a function in Python counts for, so that steps bound time
_NODE_STEPS = 4  # and each node of its arguments
_DEEPEST = 200  # lists within lists, in a dynamic primitive's argument


@cython.final
@cython.cclass
class Routine:
    """A primitive, in fields that C can read."""

    def __init__(self, primitive: Primitive) -> None:
        self.primitive = primitive
        self.function = primitive.function
        self.is_dynamic = primitive.dynamic
        self.compares = primitive.name in COMPARISONS
        self.is_total = primitive.name == "Prim.compare"
        self.cost = primitive.cost if isinstance(primitive.cost, int) else -1
        self.estimate = primitive.cost if callable(primitive.cost) else None


@cython.final
@cython.cclass
class Caller:
    """After `call`, `step` is the result's."""

    def __init__(self, tape: Tape, is_tracing: bool, meter: Meter, sums: Any) -> None:
        self.tape = tape
        self.is_tracing = is_tracing
        self.meter = meter
        self.sums = sums
        self.step = 0

    def call(
        self, code: array[int], address: int, slots: list[Value], steps: array[int], base: int
    ) -> Value:
        """Applies the primitive of the instruction at `address`."""
        routine: Routine = fetch(slots, ~code[address + 2])
        count = code[address + 3]
        self.step = 0
        self.meter.spend(_CALL_STEPS + (count >> 3))
        values = [fetch(slots, source_at(base, code[address + 4 + n])) for n in range(count)]
        if count > 2 or self.sums is not None or not _all_scalars(values):
            operands = [steps[source_at(base, code[address + 4 + n])] for n in range(count)]
            return self.call_with(routine, values, operands, address, code[address] == TEST)
        first = steps[source_at(base, code[address + 4])]
        second = steps[source_at(base, code[address + 5])] if count == 2 else 0
        try:
            result = self.apply(routine, values, 0)
        except Failure as failure:
            raise Raised(failure.name, failure.cause, [first, second][:count]) from None
        if self.is_tracing:
            self.record(address, code[address] == TEST, first, second)
        return value_of(result, self.step)

    def call_with(
        self, routine: Routine, values: list[Value], steps: list[int], address: int, is_test: bool
    ) -> Value:
        """The same for any arguments."""
        result = None
        if self.sums is not None:
            result = self.sums.prepare(routine.primitive, values, steps, self.meter, self.tape)
        if result is None:
            walked = 0 if routine.is_dynamic else self.weigh(values)
            arguments = [self.given(value, 0) for value in values] if routine.is_dynamic else values
            if walked < 0 or _has_hole(arguments):
                return HOLE
            for n in range(len(values) if self.is_tracing else 0):
                if routine.is_dynamic:
                    steps[n] = _given_step(values[n], steps[n], self.tape)
                else:
                    steps[n] = whole_step(values[n], steps[n], self.tape)
            try:
                result = self.apply(routine, arguments, walked)
            except Failure as failure:
                raise Raised(failure.name, failure.cause, steps) from None
        if self.is_tracing:
            last = steps[len(steps) - 1] if len(steps) > 1 else 0
            self.record(address, is_test, self.tape.all_but_last(steps), last)
        return value_of(result, self.step)

    def record(self, address: int, is_test: bool, first: int, second: int) -> None:
        if is_test:
            self.step = self.tape.joined(first, second)
        else:
            self.step = self.tape.append(address << KIND_BITS | COMPUTED, first, second)

    def apply(self, routine: Routine, arguments: list[Any], walked: int) -> Any:
        """Charges for the work, of which walking the arguments once is paid for."""
        function = routine.function
        if routine.estimate is not None:
            self.meter.spend(max(0, min(routine.estimate(arguments), 2**60)))
        if walked and routine.compares:
            left, right = arguments
            return function(*first_difference(left, right, routine.is_total, self.meter, walked))
        if walked:
            result = function(*[plain(argument) for argument in arguments])
        elif len(arguments) == 1:
            result = function(arguments[0])
        elif len(arguments) == 2:
            result = function(arguments[0], arguments[1])
        else:
            result = function(*arguments)
        if routine.cost > 0 and routine.is_dynamic:
            self.meter.spend(dynamic_cost(routine.cost, arguments, result))
        elif routine.cost > 0:
            self.meter.spend(call_cost(routine.cost, arguments, result))
        return result

    def weigh(self, values: list[Value]) -> int:
        """Charges for walking them. Gives the steps, or -1 if they have a hole."""
        walked = 0
        for value in values:
            weight = weigh_whole(value, _NODE_STEPS, 1)
            if weight < 0:
                self.meter.spend(walked + ~weight)
                return -1
            walked += weight
        self.meter.spend(walked)
        return walked

    def given(self, value: Value, depth: int) -> Any:
        """A value as a dynamic primitive gets it, or HOLE if it would need a hidden part."""
        if _is_leaf(value):
            return HOLE if type(value) is OpaqueNumber else value
        tag = _seen_as(value)
        if tag is not CONS and tag is not NIL:
            self.meter.spend(_NODE_STEPS)
            return None if tag is NONE else Opaque(tag.name)
        if depth > _DEEPEST:
            raise Error(f"these lists are nested more than {_DEEPEST} deep")
        items = []
        link: Node = value
        while link.tag is CONS:
            self.meter.spend(_NODE_STEPS)
            item = self.given(link.first, depth + 1)
            if item is HOLE or link.second is HOLE:
                return HOLE
            items.append(item)
            link = link.second
        if link.tag is not NIL:
            raise TypeError(f"a list ends in {link.tag.name}")
        return items


def _is_leaf(value: Value) -> bool:
    return type(value) is not Node and type(value) is not Handle


def _all_scalars(values: list[Value]) -> bool:
    for value in values:  # noqa: SIM110 - a generator is slow in C
        if not _is_leaf(value) or value is HOLE:
            return False
    return True


def _has_hole(values: list[Value]) -> bool:
    for value in values:  # noqa: SIM110
        if value is HOLE:
            return True
    return False


def shape_name(value: Value) -> str:
    """What a view is told that a default arm has found."""
    if type(value) is Node:
        return "closure" if value.tag.code is not None else value.tag.name
    if type(value) is Handle:
        handle: Handle = value
        return "table" if handle.buffer.is_table else "array"
    return "true" if value is True else "false" if value is False else "constant"


def _seen_as(value: Value) -> Tag:
    """The tag of as much of a structure as a dynamic primitive sees."""
    if type(value) is Node:
        part: Node = value
        if part.tag is CONS or part.tag is NIL or part.tag is NONE:
            return part.tag
        if part.tag.kind is RECORD and not part.tag.is_ordered:
            return opaque_tag("record")
    return opaque_tag(shape_name(value))


def _given_step(value: Value, step: int, tape: Tape) -> int:
    """As `whole_step`, for the parts that `Caller.given` has looked at."""
    if _is_leaf(value):
        return step
    tag = _seen_as(value)
    if tag is not CONS:
        tape.tags[tag.serial] = tag
        word = tag.serial << KIND_BITS
        return tape.append(word | INSPECTED, step, tape.append(word | REBUILT, 0, 0))
    links = [value]
    link: Node = value
    while link.second.tag is CONS:
        link = link.second
        links.append(link)
    rest = _given_step(link.second, link.second_step, tape)
    tape.tags[tag.serial] = tag
    word = tag.serial << KIND_BITS
    while links:
        link = links.pop()
        rest = tape.append(word | REBUILT, _given_step(link.first, link.first_step, tape), rest)
        if links:
            link = links[len(links) - 1]
        rest = tape.append(word | INSPECTED, link.second_step if links else step, rest)
    return rest
