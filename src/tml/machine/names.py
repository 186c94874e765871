"""The steps of a path, such as `.salary` and `["Unit Price"]`, as they are written."""

from __future__ import annotations

import re

from tml.machine.values import (
    CONSTRUCTOR,
    HOLE,
    MAPPING,
    NONE,
    OTHER,
    SET,
    Node,
    Tag,
    Value,
    child,
    list_items,
)
from tml.text import printable

ITEMS = "items()"  # the step to a mapping's pairs, by position

_LONGEST_KEY = 200  # characters
_DEEPEST_KEY = 3


def child_name(tag: Tag, position: int, in_list: bool = False, in_mapping: bool = False) -> str:
    """The step from a node that is not a list to one of its children.

    It is a bare name, or else has its brackets. A dict in a list is a row, so its keys are names.
    """
    if tag.kind == CONSTRUCTOR:
        return ITEMS if tag is MAPPING else "" if tag is SET or tag is OTHER else tag.name
    label = tag.labels[position]
    if not tag.is_ordered:
        return f"[{position}]" if in_mapping else label
    if tag.is_tuple:
        return f"[{label}]"
    return text_key_name(label, in_list or tag.name != "dict")


def text_key_name(key: str, may_be_bare: bool) -> str:
    is_name = may_be_bare and key.isidentifier() and printable(key) == key
    return key if is_name else f"[{_quoted(key)}]"


def key_name(key: Value, in_list: bool) -> str | None:
    """The step to a mapping's value by its key, unless that is hidden or too large to write."""
    if type(key) is str:
        return text_key_name(key, in_list) if len(key) <= _LONGEST_KEY else None
    text = _key_text(key, _DEEPEST_KEY)
    return f"[{text}]" if text and len(text) <= _LONGEST_KEY else None


def step_text(name: str) -> str:
    return name if name[:1] in ("[", "") else f".{name}"


def _quoted(text: str) -> str:
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _key_text(key: Value, depth: int) -> str | None:
    if type(key) is str:
        return _quoted(key[: _LONGEST_KEY + 1])
    if type(key) is not Node:
        is_vast = type(key) is int and key.bit_length() > 3 * _LONGEST_KEY
        return None if key is HOLE or is_vast or str(key).endswith(("nan", "NaN")) else repr(key)
    if key.tag is NONE:
        return "None"
    if not (depth and key.tag.is_tuple and key.tag.size <= 10):
        return None
    parts = [_key_text(part, depth - 1) or "" for part in key.children()]
    return f"({', '.join(parts)}{',' * (len(parts) == 1)})" if all(parts) else None


def by_position(path: str) -> str:
    """`rates.values()[3]` for `rates.items()[3][1]`, and likewise `rates.keys()[3]`."""
    if ITEMS not in path:
        return path
    return re.sub(
        r"""("(?:[^"\\]|\\.)*+")|\.items\(\)(\[[^]:]*+\])\[([01])\]""",
        lambda found: found[1] or f".{'values' if found[3] == '1' else 'keys'}(){found[2]}",
        path,
    )


class KeyedPaths:
    """Writes the paths that lead through a mapping, in which a key replaces a position."""

    def __init__(self, roots: dict[str, Value]) -> None:
        self._roots = roots
        self._items: dict[int, list[Value]] = {}  # of each list on the way
        self._names: dict[tuple[Tag, bool], list[str]] = {}

    def path(self, route: list[str | int], positions: list[int]) -> str:
        """In a `route`, 0 stands for a list's element and 1 for its tail, at the next position."""
        text = str(route[0])
        value, in_list, places = self._roots[text], False, iter(positions)
        mapping: tuple[str, bool] | None = None  # its path, and whether it is in a list
        for name in route[1:]:
            if isinstance(name, int):
                position = next(places)
                if name:
                    return f"{text}[{position}:]"
                if id(value) not in self._items:
                    self._items[id(value)] = list_items(value)[0]
                text, value, in_list = f"{text}[{position}]", self._items[id(value)][position], True
                continue
            tag = value.tag
            if (tag, in_list) not in self._names:
                self._names[tag, in_list] = [
                    child_name(tag, at, in_list, True) for at in range(tag.size)
                ]
            position = self._names[tag, in_list].index(name)
            key = key_name(value.first, mapping[1]) if mapping and position else None
            inner = mapping[0] + step_text(key) if mapping and key else text + step_text(name)
            mapping = (text, in_list) if tag is MAPPING else None
            text, value = inner if key else by_position(inner), child(value, position)
        return text
