"""Values as ordinary Python data."""

from itertools import repeat
from typing import Any

from tml.core.scalars import Char
from tml.core.shapes import ANY, Shape
from tml.data.columns import converted, flat_columns
from tml.data.containers import MAKERS, items_of
from tml.data.rest import REST
from tml.limits import exceeded, limit
from tml.machine.values import (
    CLOSURE,
    CONS,
    NIL,
    NONE,
    RECORD,
    ROLLED,
    SOME,
    Node,
    Tag,
    Value,
    list_items,
)

_BRANCH: Any = object()
_NOT_PLAIN = {Node, Char}  # every other value is its own Python form


def to_python(value: Value, shape: Shape = ANY) -> Any:
    """`value` as dicts, tuples, lists and scalars. A part that is shared stays shared."""
    plain = _leaf(value)
    return _convert(value, shape) if plain is _BRANCH else plain


def _leaf(value: Value) -> Any:
    """The Python form of a value that needs no container, or else `_BRANCH`."""
    while type(value) is Node:
        tag = value.tag
        if tag is SOME or tag is ROLLED:
            value = value.first
        elif tag is NONE:
            return None
        elif tag.kind == CLOSURE:
            return "fn"
        elif tag.size or tag is NIL or tag.kind == RECORD:
            return _BRANCH
        else:
            return tag.name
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
    records = tuples if tag.is_tuple else map(dict, map(zip, repeat(labels), tuples))
    return list(map(made.setdefault, map(id, rows), records))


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
            into[key] = made[id(value)] = tuple(parts)
            continue
        while value.tag is SOME or value.tag is ROLLED:
            value, shape = value.first, shape.item
        if id(value) in made:
            into[key] = made[id(value)]
            continue
        if value.tag in MAKERS and (listed := items_of(value)) is not None:
            listings.append(listed)
            value, shape = listed, ANY
        tag = value.tag
        container: Any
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
            container = [None] * tag.size if tag.is_tuple else {}
            if tag.is_tuple:
                tasks.append((into, key, value, shape, container))
            for label, position, field in layout:
                slot = position if tag.is_tuple else label
                container[slot] = plain = _leaf(children[position])
                if plain is _BRANCH:
                    tasks.append((container, slot, children[position], field, None))
        else:
            container = {tag.name: _leaf(value.first)}
            if container[tag.name] is _BRANCH:
                tasks.append((container, tag.name, value.first, shape.inside(tag.name), None))
        into[key] = made[id(value)] = container
    return result[0]
