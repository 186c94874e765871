"""Refuses to print what sharing has made vast, in time that follows its size in memory."""

from collections.abc import Collection
from typing import Any

from tml.limits import exceeded, limit
from tml.machine.values import CLOSURE, CONS, Node, list_items

_CONTAINERS = frozenset((dict, list, tuple, set, frozenset, Node))


def check_printable(root: Any) -> int:
    """Raise if a value or Python data is sure to pass the `print` limit. Returns its depth."""
    room = limit("print")
    depth = 0
    level = {1: [root]}  # the parts at one depth, by how many times each is printed
    while level:
        depth += 1
        repeats: dict[int, int] = {}
        containers = {}
        for times, parts in level.items():
            for part in parts:
                kind = type(part)
                if kind is str:
                    room -= times * len(part)
                elif kind is int:
                    room -= times * (part.bit_length() // 4)
                elif kind in _CONTAINERS:
                    key = id(part)
                    repeats[key] = repeats.get(key, 0) + times
                    containers[key] = part
                elif kind is not float and kind.__name__ == "Decimal":  # spares importing it
                    room -= times * len(f"{part:f}")
        level = {}
        for key, times in repeats.items():
            children = _children(containers[key])
            room -= times * 2 * len(children)
            if room < 0:
                break
            level.setdefault(times, []).extend(children)
        if room < 0:
            raise exceeded("print")
    return depth


def _children(container: Any) -> Collection[Any]:
    if type(container) is dict:
        return container.values()
    if type(container) is Node:
        if container.tag is CONS:
            return list_items(container)[0]
        return () if container.tag.kind == CLOSURE else container.children()
    return container  # type: ignore[no-any-return]
