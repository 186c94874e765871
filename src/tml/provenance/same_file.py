"""Finds a secret's cells in the other inputs that read its file, so that they are hidden too."""

from __future__ import annotations

from collections.abc import Iterator

from tml.machine.values import HOLE, NIL, RECORD, SOME, Node, Value, child, child_step
from tml.machine.walks import holds_marked
from tml.provenance.selection import is_list


def counterparts(
    one: tuple[Value, int],
    other: tuple[Value, int],
    headers: tuple[dict[str, str], dict[str, str]],
    marks: bytearray,
) -> Iterator[tuple[Value, int]]:
    """The parts of `other` that hold a marked cell of `one`, when both were read from one file.

    Their types may differ. `headers` say how the file spells the fields of each.
    """
    waiting = [(one, other)]
    while waiting:
        (value, step), twin = waiting.pop()
        left, right = _unwrapped(value), _unwrapped(twin[0])
        if left is HOLE or right is HOLE or (is_list(left) and left.tag is NIL):
            continue
        if all(type(each) is Node and each.tag.size for each in (left, right)):
            ours, theirs = _children(left, headers[0]), _children(right, headers[1])
            waiting += [(ours[key], theirs[key]) for key in ours if key in theirs]
        elif marks[step] or (type(value) is Node and holds_marked(value, marks)):
            yield twin


def _unwrapped(value: Value) -> Value:
    while type(value) is Node and value.tag is SOME:
        value = value.first
    return value


def _children(value: Node, headers: dict[str, str]) -> dict[object, tuple[Value, int]]:
    labels = value.tag.labels if value.tag.kind == RECORD else ()
    keys = [headers.get(label, label) for label in labels] or range(value.tag.size)
    return {key: (child(value, at), child_step(value, at)) for at, key in enumerate(keys)}
