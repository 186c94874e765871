"""Values. A scalar is a Python object; a record, constructor, roll or closure is a `Node`.

Each child of a node travels with the number of the step that produced it, 0 if none did.
Children never change once built, so nodes form no cycles and need no garbage collector.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import cython

from tml.core import constructors, dynamic
from tml.core.terms import Fun

if not cython.compiled:
    from tml.machine.native import check_signals_at

Value = Any  # a scalar, a Node or HOLE

RECORD, CONSTRUCTOR, ROLL, CLOSURE = "record", "constructor", "roll", "closure"


class Hole:
    """The type of `HOLE`, which stands for a hidden value."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "tml.HOLE"

    def __reduce__(self) -> str:
        return "HOLE"


HOLE = Hole()


class Code(NamedTuple):
    """What a closure's tag knows: its function, and that function's recursive group."""

    function: Fun
    group: tuple[Fun, ...]


@cython.final
@cython.cclass
class Tag:
    """What a node is. Equal records and constructors share one tag, so `is` compares them.

    `labels` name a record's fields or a closure's variables. `rank` is a constructor's place in
    its datatype. A closure's tag also has its `code`, and where that starts in the bytecode.
    A local exception has a tag of its own, with a `stamp`; its `serial` is its constructor's.
    """

    def __init__(
        self, kind: str, name: str, size: int, labels: tuple[str, ...] = (), rank: int = 0
    ) -> None:
        global _tags_made
        _tags_made += 1
        self.serial = _tags_made
        self.kind = kind
        self.name = name
        self.size = size
        self.labels = labels
        self.rank = rank
        self.is_tuple = kind == RECORD and size != 1 and labels == _tuple_labels(size)
        self.is_ordered = False
        self.code: Code | None = None
        self.entry = 0
        self.stamp: object = None
        self.positions: dict[str, int] | None = None

    def position_of(self, label: Value) -> int:
        """Of the field with that label, or else -1."""
        if self.positions is None:
            self.positions = dict(zip(self.labels, range(self.size), strict=True))
        return self.positions.get(label, -1)


@cython.final
@cython.no_gc
@cython.cclass
class Node:
    """Holds three children itself. In a wider node the third is a node that holds the rest."""

    tag: Tag
    first: Value
    second: Value
    third: Value
    first_step: int
    second_step: int
    third_step: int
    visit: int  # the last walk that came by, so that walks keep sharing

    if not cython.compiled:
        __slots__ = (
            "first", "first_step", "second", "second_step", "tag", "third", "third_step", "visit",
        )  # fmt: skip

    # One method in the .pxd file would add a pointer to each node: 80 bytes for it, and not 64.
    def children(self) -> list[Value]:
        return children_of(self)

    def steps(self) -> list[int]:
        return steps_of(self)


if cython.compiled:
    manage_nodes(Node)  # type: ignore[name-defined]  # noqa: F821 - in `values.pxd`

_tags_made = 0
_interned: dict[object, Tag] = {}


def new_node(
    tag: Tag,
    first: Value,
    first_step: int,
    second: Value,
    second_step: int,
    third: Value,
    third_step: int,
) -> Node:
    if cython.compiled:
        return make_node(tag, first, first_step, second, second_step, third, third_step)  # type: ignore[name-defined, no-any-return]  # noqa: F821
    made = Node.__new__(Node)
    made.tag = tag
    made.first = first
    made.first_step = first_step
    made.second = second
    made.second_step = second_step
    made.third = third
    made.third_step = third_step
    made.visit = 0
    return made


def children_of(link: Node) -> list[Value]:
    """In one pass, where `child` would start again for each."""
    found = []
    size = link.tag.size
    while size > 3:
        found.append(link.first)
        found.append(link.second)
        link = link.third
        size -= 2
    if size > 0:
        found.append(link.first)
    if size > 1:
        found.append(link.second)
    if size > 2:
        found.append(link.third)
    return found


def steps_of(link: Node) -> list[int]:
    found = []
    size = link.tag.size
    while size > 3:
        found.append(link.first_step)
        found.append(link.second_step)
        link = link.third
        size -= 2
    if size > 0:
        found.append(link.first_step)
    if size > 1:
        found.append(link.second_step)
    if size > 2:
        found.append(link.third_step)
    return found


def child(parent: Node, position: int) -> Value:
    size = parent.tag.size
    while position >= 2 and size > 3:
        parent = parent.third
        position -= 2
        size -= 2
    return parent.first if position == 0 else parent.second if position == 1 else parent.third


def child_step(parent: Node, position: int) -> int:
    size = parent.tag.size
    while position >= 2 and size > 3:
        parent = parent.third
        position -= 2
        size -= 2
    if position == 0:
        return parent.first_step
    return parent.second_step if position == 1 else parent.third_step


def set_child(parent: Node, position: int, value: Value, step: int) -> None:
    """Only for filling in a node that `empty_node` has just made."""
    size = parent.tag.size
    while position >= 2 and size > 3:
        parent = parent.third
        position -= 2
        size -= 2
    if position == 0:
        parent.first = value
        parent.first_step = step
    elif position == 1:
        parent.second = value
        parent.second_step = step
    else:
        parent.third = value
        parent.third_step = step


def set_own_child(link: Node, place: int, value: Value) -> None:
    """The same, for the three places in a node or in a link of a wide one. The step stays."""
    if place == 0:
        link.first = value
    elif place == 1:
        link.second = value
    else:
        link.third = value


def is_flat(parent: Node) -> bool:
    """Whether it has no node in it, as most keys do. Then it has three children at most."""
    return not (
        type(parent.first) is Node or type(parent.second) is Node or type(parent.third) is Node
    )


def empty_node(tag: Tag) -> Node:
    made = new_node(tag, None, 0, None, 0, None, 0)
    size = tag.size
    while size > 3:
        made = new_node(tag, None, 0, None, 0, made, 0)
        size -= 2
    return made


def node(tag: Tag, children: Sequence[Value] = ()) -> Node:
    """A node whose children no step produced."""
    if len(children) != tag.size:
        raise ValueError(f"{tag.name} takes {tag.size} children, not {len(children)}")
    made = link = empty_node(tag)
    start = 0
    for position in range(tag.size):
        if position == start + 2 and tag.size - start > 3:
            link = link.third
            start = position
        set_own_child(link, position - start, children[position])
    return made


def node_of(tag: Tag, children: list[Value], steps: list[int]) -> Node:
    made = link = empty_node(tag)
    start = 0
    for position in range(tag.size):
        if position == start + 2 and tag.size - start > 3:
            link = link.third
            start = position
        set_own_child(link, position - start, children[position])
        if position == start:
            link.first_step = steps[position]
        elif position == start + 1:
            link.second_step = steps[position]
        else:
            link.third_step = steps[position]
    return made


def _tuple_labels(size: int) -> tuple[str, ...]:
    return tuple([str(position + 1) for position in range(size)])


def record_tag(labels: Sequence[str]) -> Tag:
    """The tag of records with these labels, given in any order. Children follow `tag.labels`."""
    given = tuple(labels)
    if given not in _interned:
        ordered = constructors.sorted_labels(given)
        tag = _interned.get(ordered) or Tag(RECORD, f"{{{','.join(ordered)}}}", len(given), ordered)
        _interned[given] = _interned.setdefault(ordered, tag)  # another thread may have been first
    return _interned[given]


def ordered_tag(labels: Sequence[str], name: str) -> Tag:
    """The tag of records that keep these labels in this order: see `core.dynamic`."""
    key = (tuple(labels), name)
    if key not in _interned:
        tag = Tag(RECORD, name, len(key[0]), key[0])
        tag.is_ordered, tag.is_tuple = True, name == "tuple"
        _interned.setdefault(key, tag)
    return _interned[key]


def tuple_tag(size: int) -> Tag:
    return record_tag(_tuple_labels(size))


def constructor_tag(constructor: constructors.Constructor) -> Tag:
    if constructor not in _interned:
        name, rank, arity = constructor
        _interned.setdefault(constructor, Tag(CONSTRUCTOR, name, arity, (), rank))
    return _interned[constructor]


def opaque_tag(name: str) -> Tag:
    """On a tape, stands for a structure of that name whose parts were not looked at."""
    if name not in _interned:
        _interned.setdefault(name, Tag(CONSTRUCTOR, name, 0))
    return _interned[name]


def stamped(tag: Tag, stamp: object) -> Tag:
    made = Tag.__new__(Tag)
    made.serial, made.kind, made.name, made.size = tag.serial, tag.kind, tag.name, tag.size
    made.labels, made.rank, made.is_tuple, made.code, made.entry = (), tag.rank, False, None, 0
    made.stamp, made.is_ordered = stamp, False
    return made


GUARD_TAG = Tag(CONSTRUCTOR, "handle", 0)  # the place of each guard's entry on a tape
NIL = constructor_tag(constructors.NIL)
CONS = constructor_tag(constructors.CONS)
NONE = constructor_tag(constructors.NONE)
SOME = constructor_tag(constructors.SOME)
NOTE = constructor_tag(dynamic.NOTE)
MAPPING = constructor_tag(dynamic.MAPPING)
SET = constructor_tag(dynamic.SET)
OTHER = constructor_tag(dynamic.OTHER)
ROLLED = Tag(ROLL, "roll", 1, ("roll",))


def make_list(items: Sequence[Value], rest: Value = None) -> Value:
    """The list of `items`, ending in `rest` (a list or HOLE) if that is given."""
    made = node(NIL) if rest is None else rest
    for item in reversed(items):
        made = new_node(CONS, item, 0, made, 0, None, 0)
    return made


def list_items(value: Value) -> tuple[list[Value], bool]:
    """A list's items, and whether they are all of it: False where its tail is a hole."""
    items: list[Value] = []
    while value is not HOLE:
        link: Node = value
        if link.tag is not CONS:
            return items, True
        items.append(link.first)
        value = link.second
    return items, False


def make_table(tag: Tag, columns: Sequence[list[Value]], rows: int) -> Value:
    """The list of `rows` records whose fields are in `columns`, one for each of `tag.labels`."""
    if len(columns) != tag.size or any([len(values) != rows for values in columns]):  # noqa: C419
        raise ValueError("the columns do not fit the table")
    fields = list(columns)
    start = last = new_node(CONS, None, 0, None, 0, None, 0)
    for row in range(rows):  # in the order that they will be read, which memory is quickest at
        check_signals_at(row)
        last.second = new_node(CONS, None, 0, None, 0, None, 0)
        last = last.second
        last.first = link = new_node(tag, None, 0, None, 0, None, 0)
        first = 0
        for position in range(tag.size):
            if position == first + 2 and tag.size - first > 3:
                link.third = new_node(tag, None, 0, None, 0, None, 0)
                link, first = link.third, position
            column = fields[position]
            set_own_child(link, position - first, column[row])
    last.second = node(NIL)
    return start.second
