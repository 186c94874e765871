"""Applies a primitive to any values: the path that the loop takes when it has no faster one."""

from __future__ import annotations

from typing import Any

import cython

from tml.core.primitives import COMPARISONS, Primitive
from tml.machine.values import CONS, NIL, Value, list_items, make_list, tuple_tag

if not cython.compiled:
    from tml.machine.costs import Meter, call_cost, comparison_cost
    from tml.machine.instructions import INSPECTED, KIND_BITS, REBUILT
    from tml.machine.native import check_signals, check_signals_at
    from tml.machine.tape import Tape
    from tml.machine.values import (
        Node,
        child,
        children_of,
        empty_node,
        is_flat,
        set_child,
        steps_of,
    )

# Small values are compared faster without remembering which parts were seen.
_UNSHARED_PARTS = 64
_PAIR_STEPS = 6


def apply(primitive: Primitive, arguments: list[Value], meter: Meter, paid: int) -> Any:
    """The result as a Python value, for arguments that have no hole in them.

    Charges `meter` for the work. Walking the arguments once has been `paid` for.
    """
    last = len(arguments) - 1
    if last < 2 and type(arguments[0]) is not Node and type(arguments[last]) is not Node:
        result = primitive.function(*arguments)
    elif (name := primitive.name) in COMPARISONS:
        total = name == "Prim.compare"
        left, right = _first_difference(arguments[0], arguments[1], total, meter, paid)
        return primitive.function(left, right)
    else:
        result = primitive.function(*[_plain(argument) for argument in arguments])
    if isinstance(kind := primitive.cost, int):
        meter.spend(call_cost(kind, arguments, result))
    return result


def _plain(value: Value) -> Any:
    """A primitive's argument. Its type bounds this recursion."""
    if type(value) is not Node:
        return value
    if value.tag.is_tuple:
        return tuple([_plain(item) for item in children_of(value)])
    if value.tag is not CONS and value.tag is not NIL:
        return value.tag.name
    return [_plain(item) for item in list_items(value)[0]]


def value_of(result: Any, step: int) -> Value:
    """A primitive's result, every part of it produced by `step`."""
    if type(result) is tuple:
        made = empty_node(tuple_tag(len(result)))
        for position in range(len(result)):
            set_child(made, position, value_of(result[position], step), step)
        return made
    if type(result) is not list:
        return result
    rest = make_list(())
    for item in reversed(result):
        check_signals()
        made = empty_node(CONS)
        set_child(made, 0, value_of(item, step), step)
        set_child(made, 1, rest, step)
        rest = made
    return rest


def _first_difference(
    left: Value, right: Value, total: bool, meter: Meter, paid: int
) -> tuple[Any, Any]:
    one: Node = left
    other: Node = right
    if one.tag is other.tag and is_flat(one):
        for position in range(one.tag.size):
            left = child(one, position)
            right = child(other, position)
            if _differ(left, right, total, meter):
                return left, right
        return 0, 0
    waiting = [right, left]
    seen: set[tuple[int, int]] = set()
    count = 0
    while waiting:
        left = waiting.pop()
        right = waiting.pop()
        if type(left) is not Node:
            if _differ(left, right, total, meter):
                return left, right
            continue
        one = left
        other = right
        if one.tag is not other.tag:
            return one.tag.rank, other.tag.rank
        count += 1
        check_signals_at(count)
        size = one.tag.size
        if count > _UNSHARED_PARTS and size > 1:
            pair = (id(one), id(other))
            if pair in seen:
                continue
            seen.add(pair)
        # Values that share their parts differently have far more pairs than parts.
        paid -= _PAIR_STEPS + (size >> 1)
        if paid < 0:
            meter.spend(-paid)
            paid = 0
        if size <= 3:
            for position in range(size - 1, -1, -1):
                waiting.append(child(other, position))
                waiting.append(child(one, position))
        else:
            ones = children_of(one)
            others = children_of(other)
            while ones:
                waiting.append(others.pop())
                waiting.append(ones.pop())
    return 0, 0


def same_key(left: Value, right: Value, meter: Meter) -> bool:
    """Whether `Prim.compare` finds two whole values equal."""
    if type(left) is Node:
        left, right = _first_difference(left, right, True, meter, 0)
    return not _differ(left, right, True, meter)


def _differ(left: Value, right: Value, total: bool, meter: Meter) -> bool:
    differ = bool(left != right and not (total and left != left and right != right))
    steps = comparison_cost(left, right)
    if steps:  # testing for equality is the faster; only a pair that differs goes on to be ordered
        meter.spend(steps if differ and total else steps >> 1)
    return differ


def whole_step(value: Value, step: int, tape: Tape) -> int:
    """A step that depends on every part of `value`: each is inspected and rebuilt."""
    if type(value) is not Node:
        return step
    top: Node = value
    tape.tags[top.tag.serial] = top.tag
    if is_flat(top) and top.tag.size <= 2:
        word = top.tag.serial << KIND_BITS
        flat = tape.append(word | REBUILT, top.first_step, top.second_step)
        return tape.append(word | INSPECTED, step, flat)
    rebuilt: dict[int, int] = {}
    waiting = [value]
    while waiting:
        check_signals()
        top = waiting[len(waiting) - 1]
        height = len(waiting)
        parts = children_of(top)
        for part in parts:
            if type(part) is Node and id(part) not in rebuilt:
                waiting.append(part)
        if len(waiting) > height:
            continue
        waiting.pop()
        if id(top) not in rebuilt:
            operands = steps_of(top)
            for position in range(top.tag.size):
                operands[position] = _inspected(parts[position], operands[position], rebuilt, tape)
            tape.tags[top.tag.serial] = top.tag
            rebuilt[id(top)] = tape.append_operands(top.tag.serial << KIND_BITS | REBUILT, operands)
    return _inspected(value, step, rebuilt, tape)


def _inspected(value: Value, step: int, rebuilt: dict[int, int], tape: Tape) -> int:
    if type(value) is not Node:
        return step
    part: Node = value
    return tape.append(part.tag.serial << KIND_BITS | INSPECTED, step, rebuilt[id(value)])
