"""Finds the parts of an input that a seal's routes lead to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tml.core.opaque import Route
from tml.machine.parts import ELEMENT
from tml.machine.values import CONS, CONSTRUCTOR, MAPPING, Node, Tag, Value

_Branch = dict[Any, Any]  # the routes that go on from a part, by key; under None, one that ends
_NOWHERE: _Branch = {}


class Reached(NamedTuple):
    route: Route
    part: int  # its position in pre-order
    end: int | None  # and among the parts with nothing in them, if it is one


def flattened(value: Value) -> tuple[list[Tag | None], list[Value]]:
    """In pre-order, the tag of each branch, or None for a leaf or a hole; and then those."""
    tags: list[Tag | None] = []
    ends = []
    waiting = [value]
    while waiting:
        part = waiting.pop()
        while type(part) is Node and (size := (tag := part.tag).size):
            tags.append(tag)
            if size == 2:
                waiting.append(part.second)
            elif size > 2:
                waiting += (part.third, part.second) if size == 3 else part.children()[:0:-1]
            part = part.first
        tags.append(None)
        ends.append(part)
    return tags, ends


def reached(name: str, tags: list[Tag | None], routes: Iterable[Route]) -> Iterator[Reached]:
    """For the input `name`, whose value is `flattened` to `tags`."""
    root: _Branch = {}
    for route in routes:
        branch = root
        for key in route:
            branch = branch.setdefault(key, {})
        branch[None] = route
    below: dict[tuple[int, Tag], list[_Branch]] = {}  # last child first
    waiting = [root.get(name, _NOWHERE)]
    ends = 0
    for part, tag in enumerate(tags if name in root else ()):
        branch = waiting.pop()
        if None in branch:
            yield Reached(branch[None], part, ends if tag is None else None)
        if tag is None:
            ends += 1
        elif (children := below.get((id(branch), tag))) is not None:
            waiting += children
        else:
            waiting += below.setdefault((id(branch), tag), _children(branch, tag)[::-1])


def _children(branch: _Branch, tag: Tag) -> list[_Branch]:
    """A list's elements and a dict's values all go by one key, as they do by `[*]`."""
    every = branch.get(ELEMENT, _NOWHERE)
    if tag is CONS:
        return [every, branch]
    if tag is MAPPING:
        return [{ELEMENT: {"2": every}}]
    names = [tag.name] * tag.size if tag.kind == CONSTRUCTOR else tag.labels
    others: _Branch = every if tag.is_ordered else _NOWHERE
    return [branch.get(name, others) for name in names]
