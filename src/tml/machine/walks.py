"""Loops over values. None recurses, and each visits a shared part once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import cython

from tml.core.opaque import OpaqueNumber
from tml.core.terms import Fun
from tml.limits import exceeded, limit
from tml.machine.values import CONS, HOLE, Code, Value

if not cython.compiled:
    from tml.machine.native import bytes_of, check_signals_at
    from tml.machine.tape import Integers
    from tml.machine.values import (
        Node,
        Tag,
        child,
        child_step,
        is_flat,
        new_node,
        set_own_child,
    )

    address_of = id

# What a rule of `merge` answers to have the children merged.
DESCEND = object()

_NODE_BYTES = 64
_SHARED_DEPTH, _RECENT = 3, 1 << 13
_FEW = 127
_walks = 0


def _new_walk() -> int:
    global _walks
    _walks = _walks % 0x7FFFFFFF + 1
    return _walks


def _push_unvisited(value: Value, walk: int, waiting: list[Node]) -> None:
    if type(value) is Node:
        part: Node = value
        if part.visit != walk:
            part.visit = walk
            waiting.append(part)


def _is_hidden(value: Value) -> bool:
    return value is HOLE or type(value) is OpaqueNumber


def _holds_hidden(link: Node) -> bool:
    return _is_hidden(link.first) or _is_hidden(link.second) or _is_hidden(link.third)


def count_whole(value: Value) -> int:
    """How many distinct nodes `value` has, or -1 if it has a hole or an opaque number."""
    return max(-1, weigh_whole(value, 1, 0))


def weigh_whole(value: Value, each: int, each_four: int) -> int:
    """The weight of `value`: `each` for a distinct node, and `each_four` for four of its children.

    If it has a hole, the complement (`~`) of the weight that was walked to find that.
    """
    if type(value) is not Node:
        return -1 if _is_hidden(value) else 0
    top: Node = value
    if is_flat(top):
        return -1 if _holds_hidden(top) else each
    walk = _new_walk()
    waiting = [value]
    weight = 0
    while waiting:
        top = waiting.pop()
        size = top.tag.size
        weight += each + each_four * (size >> 2)
        while True:
            if _holds_hidden(top):
                return ~weight
            _push_unvisited(top.first, walk, waiting)
            _push_unvisited(top.second, walk, waiting)
            if size <= 3:
                break
            top = top.third
            size -= 2
        _push_unvisited(top.third, walk, waiting)
    return weight


def closure_codes(value: Value) -> list[Code]:
    """The code of each closure in `value`."""
    walk = _new_walk()
    waiting: list[Node] = []
    codes = []
    _push_unvisited(value, walk, waiting)
    while waiting:
        top: Node = waiting.pop()
        if top.tag.code is not None:
            codes.append(top.tag.code)
        if not is_flat(top):
            for part in top.children():
                _push_unvisited(part, walk, waiting)
    return codes


def mark_parts(parts: list[tuple[Value, int]], marks: bytearray, level: int) -> None:
    """Raises to `level` the mark of the step of everything in `parts` that is not a hole."""
    levels = bytes_of(marks)
    walk = _new_walk()
    waiting: list[Node] = []
    for part, step in parts:
        if part is not HOLE and marks[step] < level:
            marks[step] = level
        _push_unvisited(part, walk, waiting)
    while waiting:
        top: Node = waiting.pop()
        size = top.tag.size
        while size > 0:
            if top.first is not HOLE and levels[top.first_step] < level:
                levels[top.first_step] = level
            _push_unvisited(top.first, walk, waiting)
            if size > 1 and top.second is not HOLE and levels[top.second_step] < level:
                levels[top.second_step] = level
            if size == 2 and type(top.second) is Node:  # along a list with no use of the stack
                top = top.second
                size = 0 if top.visit == walk else top.tag.size
                top.visit = walk
                continue
            _push_unvisited(top.second, walk, waiting)
            if size <= 3:
                if size == 3 and top.third is not HOLE and levels[top.third_step] < level:
                    levels[top.third_step] = level
                _push_unvisited(top.third, walk, waiting)
                break
            top = top.third
            size -= 2


def holds_marked(value: Node, marks: bytearray) -> bool:
    """Whether anything in `value` that is not a hole has a marked step."""
    walk = _new_walk()
    waiting = [value]
    while waiting:
        top: Node = waiting.pop()
        for position in range(top.tag.size):
            part = child(top, position)
            if part is not HOLE and marks[child_step(top, position)]:
                return True
            _push_unvisited(part, walk, waiting)
    return False


def skip(rest: Value, step: int, count: int) -> tuple[Value, int, int]:
    """A list and its step after `count` elements, or fewer if it ends; and how many that were."""
    skipped = 0
    while skipped < count and rest is not HOLE:
        link: Node = rest
        if link.tag is not CONS:
            break
        rest = link.second
        step = link.second_step
        skipped += 1
    return rest, step, skipped


def column(table: Value, label: str) -> list[tuple[Value, int]]:
    """That field of each record in a list of like ones, with its step. Else it is empty."""
    found: list[tuple[Value, int]] = []
    position = 0
    tag = None
    while type(table) is Node and table.tag is CONS:
        link: Node = table
        table = link.second
        if type(link.first) is Node:
            if not found:
                if label not in link.first.tag.labels:
                    break
                tag = link.first.tag
                position = tag.labels.index(label)
            elif link.first.tag is not tag:
                return []
            found.append((child(link.first, position), child_step(link.first, position)))
    return found


def children_at(records: list[Value], position: int) -> list[Value]:
    """One child of each record. A hole's is a hole."""
    return [HOLE if record is HOLE else child(record, position) for record in records]


def all_have_tag(values: list[Value], tag: Tag) -> bool:
    for value in values:
        if type(value) is not Node:
            return False
        part: Node = value
        if part.tag is not tag:
            return False
    return True


def nodes_among(values: list[Value]) -> set[Node]:
    return {value for value in values if type(value) is Node}


def distinct_objects(values: list[Value]) -> tuple[list[Value], list[int]]:
    """Each object once, and for each of `values` its position among those."""
    objects: list[Value] = []
    positions: dict[int, int] = {}
    found = []
    recent: list[Any] = [None] * _FEW  # positions, by a hash of the object: most are found here
    for value in values:
        place = address_of(value) % _FEW
        position = recent[place]
        if position is None or objects[position] is not value:
            position = recent[place] = positions.setdefault(address_of(value), len(objects))
            if position == len(objects):
                objects.append(value)
        found.append(position)
    return objects, found


def unseen_items(link: Node, seen: set[int]) -> list[Value]:
    """A list's elements, up to a tail that is `seen`. Its tails then are."""
    items = [link.first]
    while type(link.second) is Node:
        link = link.second
        count = len(seen)
        if link.tag is CONS:
            seen.add(address_of(link))
        if len(seen) == count:
            break
        items.append(link.first)
    return items


def hiddenness(values: list[Value]) -> bytearray:
    """For each value: 0 if it has no hole, 1 if it has one, and 2 if it is one."""
    found = bytearray(len(values))
    for at in range(len(values)):
        found[at] = 2 if _is_hidden(values[at]) else weigh_whole(values[at], 1, 0) < 0
    return found


def without(value: Value, step: int, marks: bytearray, dropped: bool) -> Value:
    """`value` with a hole for each part whose step is marked, or unmarked if not `dropped`.

    It is an input, so a tree. The copy has no numbers, and many of its equal rows are one object.
    """
    masking = _Masking(marks, dropped)
    root = masking.part(value, step, 0)
    count = 0
    while masking.waiting:
        link: Node = masking.waiting.pop()
        while link.tag is CONS and masking.keeps(link.second_step) and link.second is not HOLE:
            count += 1
            check_signals_at(count)
            link.first = masking.part(link.first, link.first_step, _SHARED_DEPTH)
            link.second = _copy_link(link.second)
            link.first_step = link.second_step = 0
            link = link.second
        masking.fill(link, _SHARED_DEPTH)
    return root


@cython.final
@cython.cclass
class _Masking:
    def __init__(self, marks: bytearray, dropped: bool) -> None:
        self.levels = bytes_of(marks)
        self.dropped = dropped
        self.waiting: list[Node] = []  # copies that still have their originals' children
        self.recent: list[Node | None] = [None] * _RECENT  # by a hash of their children

    def keeps(self, step: int) -> bool:
        return (self.levels[step] != 0) != self.dropped

    def part(self, value: Value, step: int, depth: int) -> Value:
        if not self.keeps(step):
            return HOLE
        if type(value) is not Node:
            return value
        made = _copy(value)
        if not depth or made.tag is CONS:
            self.waiting.append(made)
            return made
        place = self.fill(made, depth - 1) & (_RECENT - 1)
        earlier = self.recent[place]
        if earlier is not None and _is_twin(made, earlier):
            return earlier
        self.recent[place] = made
        return made

    def fill(self, link: Node, depth: int) -> int:
        """Masks the children of a copy, and gives a hash of which objects they then are."""
        mixed = 0
        left = link.tag.size
        while left > 0:
            link.first = self.part(link.first, link.first_step, depth)
            if left > 1:
                link.second = self.part(link.second, link.second_step, depth)
            if left == 3:
                link.third = self.part(link.third, link.third_step, depth)
                mixed += address_of(link.third) >> 4
            link.first_step = link.second_step = link.third_step = 0
            mixed = (mixed * 31 + (address_of(link.first) >> 4)) & 0xFFFFFF
            mixed = (mixed * 31 + (address_of(link.second) >> 4)) & 0xFFFFFF
            if left <= 3:
                break
            link = link.third
            left -= 2
        return mixed ^ mixed >> 11


def _is_twin(one: Node, other: Node) -> bool:
    """Whether two nodes have the same tag, and the very same objects as children."""
    size = one.tag.size
    while one.tag is other.tag and one.first is other.first and one.second is other.second:
        if size <= 3:
            return one.third is other.third
        one, other = one.third, other.third
        size -= 2
    return False


def _copy(original: Node) -> Node:
    made = link = _copy_link(original)
    size = original.tag.size
    while size > 3:
        link.third = _copy_link(link.third)
        link = link.third
        size -= 2
    return made


def _copy_link(link: Node) -> Node:
    return new_node(
        link.tag, link.first, link.first_step, link.second, link.second_step, link.third,
        link.third_step,
    )  # fmt: skip


def numbered(value: Value, step: int, tags: dict[Fun, Tag] | None) -> tuple[Value, int]:
    """An input whose own step is `step`, with its parts numbered on in pre-order.

    Also gives the next free number. It is a copy whose closures have their function's tag in
    `tags`. With no tags, nodes that have no numbers yet belong to no run, and are not copied.
    """
    step += 1
    if type(value) is not Node:
        return value, step
    copies_left = min(limit("memory") * 1_000_000 // _NODE_BYTES, 2**28)
    root = link = _adopted(value, tags)
    place = 0  # in `link`, which with those after it holds `size` children
    size = link.tag.size
    parents: list[Node] = []
    resumptions = Integers()
    while True:
        if place == 2 and size > 3:
            link, place, size = link.third, 0, size - 2
        elif place == size:
            if not parents:
                return root, step
            link = parents.pop()
            size = resumptions.pop()
            place = resumptions.pop()
            continue
        if place == 0:
            part, link.first_step = link.first, step
        elif place == 1:
            part, link.second_step = link.second, step
        else:
            part, link.third_step = link.third, step
        check_signals_at(step)
        step += 1
        place += 1
        if type(part) is Node:
            made = _adopted(part, tags)
            if made is not part:
                set_own_child(link, place - 1, made)
                copies_left -= 1
                if copies_left < 0:  # a value that shares its parts can be vast as a tree
                    raise exceeded("memory")
            if place < size:
                parents.append(link)
                resumptions.push(place)
                resumptions.push(size)
            link, place, size = made, 0, made.tag.size


def _adopted(original: Node, tags: dict[Fun, Tag] | None) -> Node:
    if tags is None and not original.first_step:
        return original
    made = _copy(original)
    if tags is not None and made.tag.code is not None:
        made.tag = tags[made.tag.code.function]
    return made


def merge(left: Value, right: Value, rule: Callable[[Value, Value], Value]) -> Value:
    """Walks two values in step, left to right, and builds one with `left`'s steps.

    `rule` gives the part for each pair, or DESCEND for two nodes of the same size.
    """
    holder = new_node(None, None, 0, None, 0, None, 0)  # type: ignore[arg-type]
    merged: dict[tuple[int, int], Node] = {}
    waiting = [(left, right, holder, 0)]
    while waiting:
        one, other, parent, place = waiting.pop()
        part = rule(one, other)
        if part is DESCEND:
            key = (id(one), id(other))
            part = merged.get(key)
            if part is None:
                part = merged[key] = _copy(one)
                _push_pairs(part, other, waiting)
        set_own_child(parent, place, part)
    return holder.first


def _push_pairs(made: Node, other: Node, waiting: list[tuple[Value, Value, Node, int]]) -> None:
    """Each pair of children, last first, with the link and place in `made` that it is for."""
    pairs = []
    size = made.tag.size
    while size > 3:
        pairs.append((made.first, other.first, made, 0))
        pairs.append((made.second, other.second, made, 1))
        made = made.third
        other = other.third
        size -= 2
    if size > 2:
        waiting.append((made.third, other.third, made, 2))
    if size > 1:
        waiting.append((made.second, other.second, made, 1))
    if size > 0:
        waiting.append((made.first, other.first, made, 0))
    while pairs:
        waiting.append(pairs.pop())
