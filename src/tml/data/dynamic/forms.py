"""Builds dynamic values, and takes them apart."""

from collections.abc import Sequence
from functools import cache

from tml.core import dynamic
from tml.machine.values import (
    NONE,
    Node,
    Tag,
    Value,
    constructor_tag,
    make_list,
    node,
    ordered_tag,
)

MAPPING = constructor_tag(dynamic.MAPPING)
SET = constructor_tag(dynamic.SET)
OTHER = constructor_tag(dynamic.OTHER)
NOTHING = node(NONE)


@cache
def tuple_tag(size: int) -> Tag:
    return ordered_tag(tuple(map(str, range(size))), "tuple")


def make_tuple(items: Sequence[Value]) -> Node:
    return node(tuple_tag(len(items)), items)


def fit_a_record(keys: Sequence[object]) -> bool:
    return len(keys) <= dynamic.WIDEST and set(map(type, keys)) <= {str}


def make_dict(keys: Sequence[Value], values: Sequence[Value]) -> Node:
    """The keys differ."""
    if fit_a_record(keys):
        return node(ordered_tag(tuple(keys), "dict"), values)
    return node(MAPPING, [make_list(list(map(make_tuple, zip(keys, values, strict=True))))])


def make_set(members: Sequence[Value]) -> Node:
    return node(SET, [make_list(members)])


def is_dict(tag: Tag) -> bool:
    """Whether it is a dict that is held as a record."""
    return tag.is_ordered and tag.name == "dict"
