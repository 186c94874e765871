"""Builds dynamic values, and takes them apart."""

from collections.abc import Sequence
from functools import cache

from tml.core import dynamic
from tml.limits import limit
from tml.machine.values import (
    CONS,
    MAPPING,
    NIL,
    NONE,
    SET,
    Node,
    Tag,
    Value,
    list_items,
    make_list,
    node,
    ordered_tag,
    record_tag,
)

NOTHING = node(NONE)
_PAIR = record_tag(("1", "2"))
LONGEST_TUPLE = 1_000  # in an input; the time to walk a record grows as the square of its width


@cache
def tuple_tag(size: int) -> Tag:
    return ordered_tag(tuple(map(str, range(size))), "tuple")


def make_tuple(items: Sequence[Value]) -> Node:
    return node(tuple_tag(len(items)), items)


def make_pair(key_and_value: Sequence[Value]) -> Node:
    return node(_PAIR, key_and_value)


def fit_a_record(keys: Sequence[object]) -> bool:
    return len(keys) <= dynamic.WIDEST and set(map(type, keys)) <= {str}


def make_dict(keys: Sequence[Value], values: Sequence[Value]) -> Node:
    """The keys differ."""
    if fit_a_record(keys):
        return node(ordered_tag(tuple(keys), "dict"), values)
    return node(MAPPING, [make_list(list(map(make_pair, zip(keys, values, strict=True))))])


def make_set(members: Sequence[Value]) -> Node:
    return node(SET, [make_list(members)])


def is_dict(tag: Tag) -> bool:
    """Whether it is a dict that is held as a record."""
    return tag.is_ordered and tag.name == "dict"


def is_too_long(decimal: Value) -> bool:
    """Whether it has too many digits, or too many zeros between those and its point."""
    return bool(max(len(decimal.as_tuple().digits), abs(decimal.adjusted())) > limit("decimal"))


def class_name(tag: Tag) -> str:
    """That of the Python object that a node stands for."""
    return {MAPPING: "dict", SET: "set", CONS: "list", NIL: "list"}.get(tag, tag.name)


def grid_header(grid: Value) -> list[str]:
    """The first of some rows that are lists, if it looks like the names of their columns."""
    first = grid.first if type(grid) is Node and grid.tag is CONS else None
    cells = list_items(first)[0] if type(first) is Node else []
    are_names = all(type(cell) is str and cell.lstrip("\ufeff ")[:1].isalpha() for cell in cells)
    return cells if are_names and len(set(cells)) == len(cells) else []
