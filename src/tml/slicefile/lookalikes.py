"""Warns the reader of a slice file of text that is not what it looks like.

A total for `Sales` can leave out a row whose `Sales` has a Cyrillic letter, and still verify.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import chain
from os.path import commonprefix

from tml.core.language import Notation
from tml.data.columns import flat_columns
from tml.errors import Source
from tml.machine.names import ITEMS, by_position, child_name, step_text
from tml.machine.values import CLOSURE, CONS, SOME, Node, Value
from tml.machine.walks import distinct_objects, unseen_items
from tml.provenance.trace import Trace
from tml.slicefile.confusables import mixed_word, twins
from tml.text import counted, escape, visible

_MOST_LISTED = 5  # of each kind
_MOST_SHOWN = 40  # characters of one text
_PROGRAM = "the program"

# Where a part is: a root's name, or the place of its parent and a position or a name in that.
_Place = str | tuple["_Place", int | str]


def lookalike_warnings(trace: Trace, program: str) -> list[str]:
    """A line for each of the first few words in mixed scripts, and texts that pass for others."""
    roots = [(name, given.value) for name, given in trace.input_values.items()]
    roots.append((trace.root, trace.result))
    constants, names = _program_texts(trace, program)
    data = _strings([value for _, value in roots])
    # The program's come first: a flood of harmless twins in the data cannot push them off the list.
    strings = constants | data

    # A program's own ASCII is plain to read, and often has both `"a"` and `"a "`, or `l1` and `ll`.
    pairs = [pair for pair in twins(names) if not "".join(pair).isascii()]
    named = len(pairs)
    pairs += [
        pair
        for pair in twins(strings)
        if not "".join(pair).isascii() or any(text in data for text in pair)
    ]
    mixed: dict[str, tuple[str, str]] = {}
    for text in chain(names, strings):
        if not text.isascii() and (found := mixed_word(text)):
            mixed.setdefault(found[0], (text, found[1]))

    listed = list(mixed.items())[:_MOST_LISTED]
    wanted = {*chain(*pairs[named:_MOST_LISTED]), *(text for _, (text, _) in listed)}
    paths = _paths(roots, {text for text in wanted if text in data})
    lines = []
    for word, (text, scripts) in listed:
        place = paths.get(text, _PROGRAM)
        lines.append(
            f"the word {_spelled(word, trace.unit.notation)} in {place} mixes {scripts} letters"
        )
    if len(mixed) > _MOST_LISTED:
        lines.append(f"and {counted(len(mixed) - _MOST_LISTED, 'more word')} in mixed scripts")
    for index, pair in enumerate(pairs[:_MOST_LISTED]):
        start = max(0, len(commonprefix(pair)) - _MOST_SHOWN // 2)
        one, other = (
            f"the name {_spelled(text, trace.unit.notation, start)}"
            if index < named
            else f"{_spelled(text, trace.unit.notation, start)} in {paths.get(text, _PROGRAM)}"
            for text in pair
        )
        lines.append(f"{one} and {other} look the same, but differ")
    if len(pairs) > _MOST_LISTED:
        lines.append(f"and {counted(len(pairs) - _MOST_LISTED, 'more pair')} of look-alikes")
    return list(map(visible, lines))


def _spelled(text: str, notation: Notation, start: int = 0) -> str:
    """A stretch of `text` as it looks, and in ASCII if that tells more."""
    end = start + _MOST_SHOWN
    shown = notation.text("..." * (start > 0) + text[start:end] + "..." * (len(text) > end))
    if shown.isascii():
        return shown
    in_ascii = "".join([c if c.isascii() else escape(c) for c in shown])
    return f"{shown} ({in_ascii})"


def _program_texts(trace: Trace, program: str) -> tuple[dict[str, None], dict[str, None]]:
    """The strings and the names, which include every field, constructor and label."""
    constants, names = trace.unit.notation.words(Source("program", program))
    for given in trace.input_values.values():
        names += (given.labels or {}).values()
    return dict.fromkeys(constants), dict.fromkeys(names)


def _strings(roots: list[Value]) -> dict[str, None]:
    """Each distinct string. A shared part is visited once, as sharing can make a value vast."""
    found: dict[str, None] = {}
    seen: set[int] = set()
    waiting = deque([roots])
    while waiting:
        for part in waiting.popleft():
            if isinstance(part, str):
                found[part] = None
            elif type(part) is Node and part.tag.kind != CLOSURE and id(part) not in seen:
                seen.add(id(part))
                if part.tag is CONS:
                    items = unseen_items(part, seen)
                    waiting += [
                        distinct_objects(cells)[0] for cells in flat_columns(items) or [items]
                    ]
                    if type(items[0]) is Node:  # whose keys the columns lack
                        waiting.append(items[:1])
                else:
                    waiting.append(part.children())
                    if part.tag.is_ordered:
                        found |= dict.fromkeys(part.tag.labels)
    return found


def _paths(roots: list[tuple[str, Value]], wanted: set[str]) -> dict[str, str]:
    """The first path to each of the `wanted` strings."""
    paths: dict[str, str] = {}
    seen: set[int] = set()
    stack: list[Iterator[tuple[_Place, Value]]] = [iter(roots)]
    while stack and len(paths) < len(wanted):
        for place, part in stack[-1]:
            if isinstance(part, str):
                if part in wanted and part not in paths:
                    paths[part] = _path(place)
            elif type(part) is Node and part.tag.kind != CLOSURE and id(part) not in seen:
                seen.add(id(part))
                stack.append(_inside(place, part, seen))
                break
        else:
            stack.pop()
    return paths


def _inside(place: _Place, node: Node, seen: set[int]) -> Iterator[tuple[_Place, Value]]:
    tag = node.tag
    if tag is CONS:
        for position, item in enumerate(unseen_items(node, seen)):
            yield (place, position), item
    elif tag is SOME and type(node.first) is not Node:
        yield place, node.first
    else:
        is_pair = type(place) is tuple and type(place[0]) is tuple and place[0][1] == ITEMS
        for position, child in enumerate(node.children()):
            inner = place, child_name(tag, position, True, is_pair)
            if tag.is_ordered:
                yield inner, tag.labels[position]
            yield inner, child


def _path(place: _Place) -> str:
    steps = []
    while isinstance(place, tuple):
        place, step = place
        steps.append(f"[{step}]" if isinstance(step, int) else step_text(step))
    path = by_position(place + "".join(reversed(steps)))
    return path if len(path) <= 2 * _MOST_SHOWN else path[: 2 * _MOST_SHOWN] + "..."
