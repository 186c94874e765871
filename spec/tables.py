"""Tables and arrays, as immutable values. Not in the paper.

The rules are written once for plain values, annotated ones and patterns: `make` builds a node of
the kind wanted, from a shape and its parts.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from spec.primitives import apply
from spec.values import HOLE, KEEP, Array, Fields, Node, Pattern, Shape, Table, Value, constant
from tml.core import tables
from tml.core.constructors import CONS, NIL, NONE, SOME
from tml.core.primitives import PRIMITIVES
from tml.core.tables import Operation

Make = Callable[[Shape, tuple[Any, ...]], Any]
_PAIR = Fields(("1", "2"))


def position_of(shape: Shape, key: Value) -> int | None:
    """Which entry has this key, or which item this index."""
    if isinstance(shape, Array):
        return key.shape.value if 0 <= key.shape.value < shape.length else None
    sides = [apply(PRIMITIVES["Prim.compare"], (each, key)) for each in shape.keys]
    return sides.index(constant(0)) if constant(0) in sides else None


def access(
    operation: Operation, arguments: Sequence[Any], key: Value, position: int | None, make: Make
) -> Any:
    """The result, where the second argument is the plain value `key`, found at `position`."""
    if not arguments:
        return make(Table(()) if operation == tables.TABLE else Array(0), ())
    shape, parts, new = arguments[0].shape, arguments[0].parts, arguments[-1]
    at = _part_of(shape, position)

    def listed(items: Sequence[Any]) -> Any:
        return make(CONS, (items[0], listed(items[1:]))) if items else make(NIL, ())

    match operation:
        case tables.FIND | tables.ITEM:
            return make(NONE, ()) if at is None else make(SOME, (parts[at],))
        case tables.ENTRIES:
            return listed([make(_PAIR, parts[n : n + 2]) for n in range(0, len(parts), 2)])
        case tables.ITEMS:
            return listed(parts)
        case tables.PUSH:
            return make(Array(shape.length + 1), (*parts, new))
        case tables.APPEND:
            new = listed([*([] if at is None else _items(parts[at])), new])
        case tables.PUT if at is None:
            return make(shape, parts)
    if at is None:
        return make(Table((*shape.keys, key)), (*parts, arguments[1], new))
    return make(shape, (*parts[:at], new, *parts[at + 1 :]))


def needs(
    operation: Operation, before: Node, position: int | None, pattern: Pattern
) -> list[Pattern]:
    """What each argument must be like, for the result to match `pattern`.

    `before` is the table or array that was given, with holes for its values.
    """
    if not operation.arity:
        return []
    # Each place for a value gets a token, and the pattern then says what is needed of each token.
    tokens: list[Node] = []

    def with_tokens(part: Value) -> Value:
        if isinstance(part, Node):
            return Node(part.shape, tuple(map(with_tokens, part.parts)))
        tokens.append(constant(len(tokens)))
        return tokens[-1]

    given = [with_tokens(before), with_tokens(HOLE), with_tokens(HOLE)]
    arguments = given[:1] + given[1:2] * operation.has_key
    arguments += given[2:] * (operation.arity - len(arguments))
    wanted: dict[Value, Pattern] = {}

    def find(part: Node, own: Pattern) -> None:
        if part in tokens:
            wanted[part] = own
        elif own is not HOLE:
            for pair in zip(
                part.parts, [KEEP] * len(part.parts) if own is KEEP else own.parts, strict=True
            ):
                find(*pair)

    def with_needs(part: Node) -> Pattern:
        if part in tokens:
            return wanted.get(part, HOLE)
        return Node(part.shape, tuple(map(with_needs, part.parts)))

    find(access(operation, arguments, HOLE, position, Node), pattern)
    patterns = list(map(with_needs, arguments))
    return [patterns[0], KEEP, *patterns[2:]] if operation.has_key else patterns


def outline(operation: Operation, container: Node, position: int | None) -> Node:
    """`container` with holes for its parts, but for the links of a list that is appended to."""
    parts: list[Value] = [HOLE] * len(container.parts)
    if operation == tables.APPEND and (at := _part_of(container.shape, position)) is not None:
        parts[at] = Node(NIL)
        for _ in _items(container.parts[at]):
            parts[at] = Node(CONS, (HOLE, parts[at]))
    return Node(container.shape, tuple(parts))


def _part_of(shape: Shape, position: int | None) -> int | None:
    return position if position is None or isinstance(shape, Array) else 2 * position + 1


def _items(link: Any) -> list[Any]:
    return [link.parts[0], *_items(link.parts[1])] if link.parts else []
