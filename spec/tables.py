"""Tables and arrays, as immutable values. Not in the paper.

The rules are written once for plain values, annotated ones and patterns: `make` builds a node of
the kind wanted, from a shape and its parts.

No update uses a value up here, so IS_CURRENT is true. The machine's is false just where any other
operation would refuse to go on.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from spec.inspection import Hidden, lists, outermost, seen, whole
from spec.values import (
    HOLE,
    KEEP,
    Array,
    Constant,
    Fields,
    Node,
    Pattern,
    Shape,
    Table,
    Value,
    constant,
    list_of,
)
from tml.core import tables
from tml.core.constructors import CONS, NIL, NONE, SOME
from tml.core.tables import Operation

Make = Callable[[Shape, tuple[Any, ...]], Any]
Seen = tuple[Pattern, ...]  # as much of each argument as an operation inspects
Found = int | Shape | None  # a position, a list's length or a record's shape
_PAIR = Fields(("1", "2"))

ANSWERS = tables.SIZE, tables.SAME, tables.IS_CURRENT
CONVERSIONS = tables.FROM_LIST, tables.FROM_RECORD, tables.TO_RECORD


def inspects(operation: Operation, arguments: Sequence[Any]) -> Seen:
    """Raises `Hidden` if that has a hole. A table's own shape has all its keys."""
    match operation:
        case tables.FROM_LIST:
            return (list_of(*[HOLE for _ in _items(arguments[0])]),)
        case tables.TO_RECORD:
            pairs = [(seen(pair, outermost), pair) for pair in _items(arguments[0])]
            labels = [replace(top, parts=(seen(p.parts[0], lists), HOLE)) for top, p in pairs]
            return list_of(*labels), seen(arguments[1], outermost)
        case tables.SAME:
            return seen(arguments[0], outermost), seen(arguments[1], outermost)
    found = [seen(argument, outermost) for argument in arguments[:1]]
    found += [seen(arguments[1], whole)] if operation.has_key else []
    if operation == tables.APPEND and (at := _part_of(found[0], finds(operation, found))):
        parts = list(found[0].parts)
        parts[at] = list_of(*[HOLE for _ in _items(arguments[0].parts[at])])
        found[0] = Node(found[0].shape, tuple(parts))
    return (*found, *[HOLE] * (len(arguments) - len(found)))


def finds(operation: Operation, given: Sequence[Pattern]) -> Found:
    """What a replay must find again. `given` is what the operation `inspects`."""
    match operation:
        case tables.FROM_LIST:
            return len(_items(given[0]))
        case tables.FROM_RECORD:
            return given[0].shape
        case tables.TO_RECORD:
            labels = [pair.parts[0].shape.value for pair in _items(given[0])]
            return Fields(tuple(labels), given[1].shape.value)
        case _ if not operation.has_key:
            return None
    shape, key = given[0].shape, given[1]
    if isinstance(shape, Array):
        return int(key.shape.value) if 0 <= key.shape.value < shape.length else None
    return next((n for n, other in enumerate(shape.keys) if _same_key(key, other)), None)


def _same_key(one: Pattern, other: Pattern) -> bool:
    """Scalars are equal as in Python, but that a NaN equals a NaN."""
    match one, other:
        case Node(Constant(left)), Node(Constant(right)):
            return left == right or (left != left and right != right)
        case Node(shape, lefts), Node(other_shape, rights):
            return shape == other_shape and all(map(_same_key, lefts, rights))
    return True  # what two NOTEs hold


def access(operation: Operation, arguments: Sequence[Any], given: Seen, make: Make) -> Any:
    """The result. `given` is what the operation `inspects` of the arguments."""
    if not arguments:
        return make(Array(0) if operation == tables.ARRAY else Table(()), ())
    shape, parts, new = arguments[0].shape, arguments[0].parts, arguments[-1]
    found = finds(operation, given)
    at = _part_of(given[0], found) if operation.has_key else None

    def listed(items: Sequence[Any]) -> Any:
        return make(CONS, (items[0], listed(items[1:]))) if items else make(NIL, ())

    match operation:
        case tables.FIND | tables.ITEM:
            return make(NONE, ()) if at is None else make(SOME, (parts[at],))
        case tables.ENTRIES:
            return listed([make(_PAIR, parts[n : n + 2]) for n in range(0, len(parts), 2)])
        case tables.ITEMS:
            return listed(parts)
        case tables.SIZE:
            return make(Constant(shape.length if isinstance(shape, Array) else len(shape.keys)), ())
        case tables.SAME:
            return make(Constant(shape.identity is new.shape.identity), ())
        case tables.IS_CURRENT:
            return make(Constant(True), ())
        case tables.FROM_LIST:
            return make(Array(found), tuple(_items(arguments[0])))
        case tables.FROM_RECORD:
            keys = [make(Constant(label), ()) for label in shape.labels]
            entries = [part for pair in zip(keys, parts, strict=True) for part in pair]
            return make(Table(tuple(map(constant, shape.labels))), tuple(entries))
        case tables.TO_RECORD:
            return make(found, tuple(pair.parts[1] for pair in _items(arguments[0])))
        case tables.PUSH:
            return make(replace(shape, length=shape.length + 1), (*parts, new))
        case tables.POP:
            return make(replace(shape, length=len(parts[:-1])), parts[:-1])
        case tables.APPEND:
            new = listed([*([] if at is None else _items(parts[at])), new])
        case tables.PUT | tables.REMOVE if at is None:
            return make(shape, parts)
        case tables.REMOVE:
            rest = shape.keys[:found] + shape.keys[found + 1 :]
            return make(replace(shape, keys=rest), parts[: at - 1] + parts[at + 1 :])
    if at is None:
        return make(replace(shape, keys=(*shape.keys, given[1])), (*parts, arguments[1], new))
    return make(shape, (*parts[:at], new, *parts[at + 1 :]))


def needs(operation: Operation, given: Seen, pattern: Pattern) -> list[Pattern]:
    """What each argument must be like, for the result to match `pattern`."""
    # Each place for a value gets a token, and the pattern then says what is needed of each token.
    wanted: dict[Value, Pattern] = {}

    def with_tokens(part: Value) -> Value:
        if isinstance(part, Node):
            return Node(part.shape, tuple(map(with_tokens, part.parts)))
        wanted[token := constant(object())] = HOLE
        return token

    def find(part: Node, own: Pattern) -> None:
        if part in wanted:
            wanted[part] = own
        elif own is not HOLE:
            for pair in zip(
                part.parts, [KEEP] * len(part.parts) if own is KEEP else own.parts, strict=True
            ):
                find(*pair)

    def with_needs(part: Node) -> Pattern:
        if part in wanted:
            return wanted[part]
        return Node(part.shape, tuple(map(with_needs, part.parts)))

    arguments = list(map(with_tokens, given))
    find(access(operation, arguments, given, Node), pattern)
    return list(map(with_needs, arguments))


def _part_of(container: Node, position: int | None) -> int | None:
    return position if position is None or isinstance(container.shape, Array) else 2 * position + 1


def _items(link: Any) -> list[Any]:
    if not hasattr(link, "shape"):
        raise Hidden
    return [link.parts[0], *_items(link.parts[1])] if link.parts else []
