"""Values as ordinary Python data."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

from tml.core.opaque import OpaqueNumber
from tml.core.scalars import Char
from tml.core.shapes import ANY, Shape
from tml.data.columns import converted, flat_columns
from tml.data.containers import MAKERS, items_of
from tml.data.printed_size import check_printable
from tml.data.rest import REST
from tml.limits import exceeded, limit
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    MAPPING,
    NIL,
    NONE,
    OTHER,
    RECORD,
    ROLLED,
    SET,
    SOME,
    Node,
    Tag,
    Value,
    list_items,
)

_BRANCH: Any = object()
_DEEPEST_KEY = 50  # hashing a tuple recurses
_NOT_PLAIN = {Node, Char, OpaqueNumber}  # every other value is its own Python form


def to_python(value: Value, shape: Shape = ANY) -> Any:
    """`value` as dicts, tuples, lists and scalars. A part that is shared stays shared.

    A dynamic set or dict in which a key is hidden is the list of its members or pairs.
    """
    plain = _leaf(value)
    return _convert(value, shape) if plain is _BRANCH else plain


def _leaf(value: Value) -> Any:
    """The Python form of a value that needs no container, or else `_BRANCH`."""
    while type(value) is Node:
        tag = value.tag
        if tag is SOME or tag is ROLLED or tag is OTHER:
            value = value.first
        elif tag is NONE:
            return None
        elif tag.kind == CLOSURE:
            return "fn"
        elif tag.size or tag is NIL or tag.kind == RECORD:
            return _BRANCH
        else:
            return tag.name
    if type(value) is OpaqueNumber:
        return HOLE
    return str(value) if type(value) is Char else value


def _flat_rows(rows: list[Value], shape: Shape, made: dict[int, Any]) -> list[Any] | None:
    columns = flat_columns(rows)
    if columns is None:
        return None
    tag = rows[0].tag
    labels, positions, _ = zip(*shape.layout(tag.labels), strict=True)
    ordered = [columns[position] for position in positions]
    plain = [c if _NOT_PLAIN.isdisjoint(map(type, c)) else converted(c, _leaf) for c in ordered]
    tuples = zip(*plain, strict=True)
    records: Iterable[Any] = tuples
    if make := shape.makers.get(tag.name):
        records = map(make, repeat(labels), tuples)
    elif not tag.is_tuple:
        records = map(dict, map(zip, repeat(labels), tuples))
    return list(map(made.setdefault, map(id, rows), records))


def _keyed(whole: Node, shape: Shape) -> Any:
    """A set, or a dict whose values are still to convert. None if some key cannot be one."""
    items, is_whole = list_items(whole.first)
    if not is_whole or any(item is HOLE for item in items):
        return None
    keys = items if whole.tag is SET else [pair.first for pair in items]
    check_printable(keys)
    try:
        plain = [_hashable(key, shape, _DEEPEST_KEY) for key in keys]
        found = set(plain) if whole.tag is SET else dict(zip(plain, _seconds(items), strict=True))
    except TypeError:
        return None
    return found if len(found) == len(items) else None


def _seconds(pairs: list[Node]) -> list[Value]:
    return [pair.second for pair in pairs]


def _hashable(key: Value, shape: Shape, depth: int) -> Any:
    """An object of a class is the tuple of its fields here, unless `shape` can make it."""
    if (plain := _leaf(key)) is not _BRANCH and plain is not HOLE:
        return plain
    if plain is HOLE or not depth or (key.tag.kind != RECORD and key.tag is not SET):
        raise TypeError
    if key.tag is not SET:
        parts = tuple([_hashable(part, shape, depth - 1) for part in key.children()])
        make = shape.makers.get(key.tag.name)
        return make(key.tag.labels, parts) if make else parts
    members, is_whole = list_items(key.first)
    members = members if is_whole else [HOLE]
    return frozenset([_hashable(one, shape, depth - 1) for one in members])


def _convert(root: Node, root_shape: Shape) -> Any:
    made: dict[int, Any] = {}
    layouts: dict[tuple[Tag, Shape], list[tuple[str, int, Shape]]] = {}
    listings = []  # kept alive, as `made` goes by identity
    room = limit("print")
    result = [None]
    # Each task stores one part at `into[key]`. A tuple cannot be filled in, so its task returns
    # with the finished `parts` once the tasks above it are done.
    tasks: list[tuple[Any, Any, Node, Shape, list[Any] | None]] = []
    tasks.append((result, 0, root, root_shape, None))
    while tasks:
        into, key, value, shape, parts = tasks.pop()
        if parts is not None:
            make = shape.makers.get(value.tag.name)
            into[key] = made[id(value)] = make(value.tag.labels, parts) if make else tuple(parts)
            continue
        while value.tag is SOME or value.tag is ROLLED:
            value, shape = value.first, shape.item
        if id(value) in made:
            into[key] = made[id(value)]
            continue
        if value.tag in MAKERS and (listed := items_of(value)) is not None:
            listings.append(listed)
            value, shape = listed, ANY
        container: Any
        if value.tag is MAPPING or value.tag is SET:
            if (container := _keyed(value, shape)) is not None:
                into[key] = made[id(value)] = container
                for slot, item in list(container.items()) if value.tag is MAPPING else ():
                    container[slot] = _leaf(item)
                    if container[slot] is _BRANCH:
                        tasks.append((container, slot, item, shape, None))
                continue
            if (value := value.first) is HOLE:
                into[key] = [REST]
                continue
        tag = value.tag
        if tag is CONS or tag is NIL:
            items, whole = list_items(value)
            # Lists that share a tail cannot share it in Python.
            room -= len(items)
            if room < 0:
                raise exceeded("print")
            item_shape = shape.item
            container = _flat_rows(items, item_shape, made) or [_leaf(item) for item in items]
            for position, plain in enumerate(container):
                if plain is _BRANCH:
                    tasks.append((container, position, items[position], item_shape, None))
            if not whole:
                container.append(REST)
        elif tag.kind == RECORD:
            children = value.children()
            layout = layouts.get((tag, shape))
            if layout is None:
                layout = layouts[tag, shape] = shape.layout(tag.labels)
            is_made_last = tag.is_tuple or tag.name in shape.makers
            container = [None] * tag.size if is_made_last else {}
            if is_made_last:
                tasks.append((into, key, value, shape, container))
            for label, position, field in layout:
                slot = position if is_made_last else label
                container[slot] = plain = _leaf(children[position])
                if plain is _BRANCH:
                    tasks.append((container, slot, children[position], field, None))
        else:
            container = {tag.name: _leaf(value.first)}
            if container[tag.name] is _BRANCH:
                tasks.append((container, tag.name, value.first, shape.inside(tag.name), None))
        into[key] = made[id(value)] = container
    return result[0]
