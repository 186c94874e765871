"""Whole values as primitives meet them: compared, inspected, and to and from Python's own."""

from __future__ import annotations

from typing import Any

import cython

from tml.core.dynamic import Built
from tml.machine.values import (
    CONS,
    NIL,
    NONE,
    NOTE,
    Value,
    constructor_tag,
    list_items,
    node,
    opaque_tag,
    tuple_tag,
)

if not cython.compiled:
    from tml.machine.costs import Meter, comparison_cost
    from tml.machine.instructions import INSPECTED, KIND_BITS, REBUILT
    from tml.machine.native import check_signals, check_signals_at
    from tml.machine.tape import Tape
    from tml.machine.values import (
        Node,
        child,
        children_of,
        empty_node,
        is_flat,
        new_node,
        set_child,
        steps_of,
    )

# Small values are compared faster without remembering which parts were seen.
_UNSHARED_PARTS = 64
_PAIR_STEPS = 6
_EMPTY, _NOTHING = node(NIL), node(NONE)
_UNOPENED_NOTE = opaque_tag(NOTE.name)


def plain(value: Value) -> Any:
    """A primitive's argument. Its type bounds this recursion."""
    if type(value) is not Node:
        return value
    if value.tag.is_tuple:
        return tuple([plain(item) for item in children_of(value)])
    if value.tag is not CONS and value.tag is not NIL:
        return value.tag.name
    return [plain(item) for item in list_items(value)[0]]


def value_of(result: Any, step: int) -> Value:
    """A primitive's result, every part of it produced by `step`."""
    if not _is_structure(result):
        return _NOTHING if result is None else result
    waiting: list[tuple[Node, int, Any]] = []
    made = _outermost(result, step, waiting)
    while waiting:
        check_signals()
        parent, position, result = waiting.pop()
        set_child(parent, position, _outermost(result, step, waiting), step)
    return made


def _is_structure(result: Any) -> bool:
    return type(result) is list or type(result) is tuple or type(result) is Built


def _outermost(result: Any, step: int, waiting: list[tuple[Node, int, Any]]) -> Node:
    """A structure, less the structures inside it, which it leaves `waiting`."""
    if type(result) is list:
        made = _EMPTY
        for position in range(len(result) - 1, -1, -1):
            check_signals_at(position)
            made = new_node(CONS, None, step, made, step, None, 0)
            _fill(made, 0, result[position], step, waiting)
        return made
    if type(result) is tuple:
        made = empty_node(tuple_tag(len(result)))
    else:
        made = empty_node(constructor_tag(result.constructor))
        result = result.fields
    for position in range(made.tag.size):
        _fill(made, position, result[position], step, waiting)
    return made


def _fill(
    parent: Node, position: int, part: Any, step: int, waiting: list[tuple[Node, int, Any]]
) -> None:
    if _is_structure(part):
        waiting.append((parent, position, part))
    else:
        set_child(parent, position, _NOTHING if part is None else part, step)


def first_difference(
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


def _differ(left: Value, right: Value, total: bool, meter: Meter) -> bool:
    differ = bool(left != right and not (total and left != left and right != right))
    steps = comparison_cost(left, right)
    if steps:  # testing for equality is the faster; only a pair that differs goes on to be ordered
        meter.spend(steps if differ and total else steps >> 1)
    return differ


def whole_step(value: Value, step: int, tape: Tape) -> int:
    """A step that depends on every part of `value`: each is inspected and rebuilt.

    What a NOTE holds is left out.
    """
    if type(value) is not Node:
        return step
    top: Node = value
    tape.tags[top.tag.serial] = top.tag
    if is_flat(top) and top.tag.size <= 2 and top.tag is not NOTE:
        word = top.tag.serial << KIND_BITS
        flat = tape.append(word | REBUILT, top.first_step, top.second_step)
        return tape.append(word | INSPECTED, step, flat)
    rebuilt: dict[int, int] = {}
    waiting = [value]
    while waiting:
        check_signals()
        top = waiting[len(waiting) - 1]
        height = len(waiting)
        parts = [] if top.tag is NOTE else children_of(top)
        for part in parts:
            if type(part) is Node and id(part) not in rebuilt:
                waiting.append(part)
        if len(waiting) > height:
            continue
        waiting.pop()
        if id(top) not in rebuilt:
            tag = _UNOPENED_NOTE if top.tag is NOTE else top.tag
            operands = steps_of(top)[: tag.size]
            for position in range(tag.size):
                operands[position] = _inspected(parts[position], operands[position], rebuilt, tape)
            tape.tags[top.tag.serial] = top.tag
            tape.tags[tag.serial] = tag
            rebuilt[id(top)] = tape.append_operands(tag.serial << KIND_BITS | REBUILT, operands)
    return _inspected(value, step, rebuilt, tape)


def _inspected(value: Value, step: int, rebuilt: dict[int, int], tape: Tape) -> int:
    if type(value) is not Node:
        return step
    part: Node = value
    return tape.append(part.tag.serial << KIND_BITS | INSPECTED, step, rebuilt[id(value)])
