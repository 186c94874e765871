"""Follows a path into a value, and lists the parts of a value with their paths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from tml.errors import Error
from tml.machine.parts import TAIL, Parts
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    Node,
    Value,
)
from tml.provenance.dynamic_walking import DynamicWalk
from tml.provenance.paths import Choice, Having, Path
from tml.provenance.patterns import Pattern
from tml.provenance.walking import Absent, Hidden, Part, Walk, child_position, is_list
from tml.recursion import deep_recursion

__all__ = [
    "Part", "Selection", "child_position", "input_part", "is_list", "parts_of", "select",
    "tails_of",
]  # fmt: skip


def input_part(parts: Parts, step: int) -> Part:
    """The part of an input that has this step."""
    column = parts.columns[step]
    if column.key != TAIL or column.parent is None:
        return Part(parts.path(step), parts.values[step], step)
    *outer, start = parts.positions(step)
    base = "".join(map("{}{}".format, column.parent.pieces(), [*outer, ""]))
    return Part(base, parts.values[step], step, start)


class Selection(NamedTuple):
    parts: list[Part]
    pattern: Pattern  # keeps the parts, the way to them, and the fields that chose them
    tested: list[tuple[Having, int]]  # the step of each field that a `[field=value]` looked at
    elements: list[tuple[int, ...]]  # the steps of the list elements on the way to each part
    holders: list[tuple[int, ...]]  # the steps of what else it went into, after the last of those


def select(
    root: Part, path: Path, hidden_is_empty: bool = False, with_pattern: bool = True
) -> Selection:
    """The parts that `path` leads to from `root`. A pattern is as long as the lists on the way."""
    walk = (DynamicWalk if path.notation.is_dynamic else Walk)(_settled(root, path), with_pattern)
    try:
        with deep_recursion():
            pattern = walk.follow(0, root)
    except Absent as absent:
        if not (hidden_is_empty and isinstance(absent, Hidden)):
            absent.tested = walk.tested
            raise
        pattern = HOLE
    return Selection(walk.parts, pattern, walk.tested, walk.elements, walk.holders)


def _settled(root: Part, path: Path) -> Path:
    """`path`, with each `[a=1,b=2]` read as one test if some element's `a` is the text `1,b=2`."""
    steps = list(path.steps)
    for depth, step in enumerate(steps):
        if isinstance(step, Choice) and step.as_one:
            one = Choice(step.span, (step.as_one,))
            with suppress(Error):
                if select(root, path._replace(steps=(*steps[:depth], one)), False, False).parts:
                    steps[depth] = one
                    continue
            steps[depth] = step._replace(as_one=None)
    return path._replace(steps=tuple(steps))


def tails_of(rest: Value, step: int) -> list[tuple[Value, int]]:
    """A list and each of its tails, down to nil or a hole, with their steps."""
    tails = [(rest, step)]
    while rest is not HOLE and rest.tag is CONS:
        tails.append((rest.second, rest.second_step))
        rest = rest.second
    return tails


def parts_of(root: Part, descend: Callable[[Part], bool] = lambda _: True) -> Iterator[Part]:
    """`root` and the parts in it, in order, but for holes and the insides of closures."""
    from tml.data.printed_size import check_printable

    check_printable(root.value)
    waiting = [root]
    while waiting:
        part = waiting.pop()
        value = part.value
        if value is HOLE:
            continue
        yield part
        if type(value) is Node and value.tag.kind != CLOSURE and descend(part):
            waiting += map(part.child, reversed(range(value.tag.size)))
