"""Follows a path into a value, and lists the parts of a value with their paths."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

from tml.core.language import Notation
from tml.core.scalars import scalar_type
from tml.errors import Error, Span
from tml.machine.parts import TAIL, Parts, child_name
from tml.machine.values import (
    CLOSURE,
    CONS,
    CONSTRUCTOR,
    HOLE,
    NIL,
    RECORD,
    ROLLED,
    SOME,
    Node,
    Value,
    child,
    child_step,
    make_list,
)
from tml.machine.walks import skip
from tml.provenance.paths import At, Choice, Every, From, Having, Into, Path, tail_path
from tml.provenance.patterns import KEEP, Pattern, bare, join
from tml.recursion import deep_recursion
from tml.text import counted


class Part:
    """A value with its step and its path. It unpacks as `path, value, step`.

    A tail of a list has that list's path as its `base`, and the position where it starts.
    """

    __slots__ = ("base", "path", "start", "step", "value")

    def __init__(self, base: str, value: Value, step: int, start: int = 0) -> None:
        self.base, self.value, self.step, self.start = base, value, step, start
        self.path = tail_path(base, start) if start else base

    def __iter__(self) -> Iterator[Any]:
        return iter((self.path, self.value, self.step))

    def child(self, position: int) -> Part:
        value = self.value
        if value.tag is not CONS:
            path = f"{self.path}.{child_name(value.tag, position)}"
            return Part(path, child(value, position), child_step(value, position))
        if position:
            return Part(self.base, value.second, value.second_step, self.start + 1)
        return Part(f"{self.base}[{self.start}]", value.first, value.first_step)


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


class _Absent(Error):
    """The path is sensible, but this value has nothing there. Under `[*]` that is no error."""


class _Hidden(_Absent):
    pass


def _hidden(part: Part, span: Span) -> _Hidden:
    return _Hidden(f"{part.path} is hidden in this slice", span)


def select(
    root: Part, path: Path, hidden_is_empty: bool = False, with_pattern: bool = True
) -> Selection:
    """The parts that `path` leads to from `root`. A pattern is as long as the lists on the way."""
    walk = _Walk(_settled(root, path), with_pattern)
    try:
        with deep_recursion():
            pattern = walk.follow(0, root)
    except _Hidden:
        if not hidden_is_empty:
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


class _Walk:
    def __init__(self, path: Path, with_pattern: bool) -> None:
        self.steps = path.steps
        self.notation = path.notation
        self.with_pattern = with_pattern
        self.parts: list[Part] = []
        self.tested: list[tuple[Having, int]] = []
        self.elements: list[tuple[int, ...]] = []
        self.holders: list[tuple[int, ...]] = []
        self.inside: tuple[int, ...] = ()

    def follow(self, depth: int, part: Part, holders: tuple[int, ...] = ()) -> Pattern:
        """Takes the path's steps from `depth` on. Gives the pattern of `part` that they need."""
        if depth == len(self.steps):
            self.parts.append(part)
            self.elements.append(self.inside)
            self.holders.append(holders)
            return KEEP
        next_, value = self.steps[depth], part.value
        if value is HOLE:
            raise _hidden(part, next_.span)
        if isinstance(next_, Into):
            position = self.position(next_, part)
            inner = self.follow(depth + 1, part.child(position), (*holders, part.step))
            return bare(value.tag, position, inner)
        if not is_list(value):
            raise Error(f"{part.path} is not a list: {_what(value, self.notation)}", next_.span)
        if isinstance(next_, At | From):
            return self.indexed(depth, next_, part)
        return self.each(depth, next_, part)

    def enter(self, depth: int, element: Part) -> Pattern:
        """Goes on from the step at `depth`, which has led to an element of a list."""
        outer, self.inside = self.inside, (*self.inside, element.step)
        try:
            return self.follow(depth + 1, element)
        finally:
            self.inside = outer

    def indexed(self, depth: int, index: At | From, part: Part) -> Pattern:
        rest, step, count = skip(part.value, part.step, min(index.position, sys.maxsize))
        tail = Part(part.base, rest, step, part.start + count)
        if isinstance(index, From) and count == index.position:
            inner = self.follow(depth + 1, tail)
        elif rest is HOLE:
            raise _hidden(tail, index.span)
        elif rest.tag is NIL:
            message = f"{part.path} has {counted(count, 'element')}, and positions count from 0"
            raise _Absent(message, index.span)
        else:
            inner = make_list([self.enter(depth, tail.child(0))], HOLE)
        return make_list([HOLE] * count, inner) if self.with_pattern else inner

    def each(self, depth: int, choice: Every | Choice, part: Part) -> Pattern:
        patterns: list[Pattern] = []
        others: list[list[Value]] = []
        absent: _Absent | None = None
        found_before = len(self.parts)
        rest = part.value
        while rest is not HOLE and rest.tag is CONS:
            path = f"{part.base}[{part.start + len(patterns)}]"
            element = Part(path, rest.first, rest.first_step)
            pattern = HOLE
            try:
                if isinstance(choice, Every):
                    pattern = self.enter(depth, element)
                elif (fields := self.chosen(choice, element, others)) is not HOLE:
                    pattern = join(fields, self.enter(depth, element))
            except _Absent as error:
                absent = absent or error
            patterns.append(pattern)
            rest = rest.second
        if len(self.parts) == found_before:
            if absent:
                raise absent
            if rest is HOLE:
                raise _hidden(Part(part.base, rest, 0, part.start + len(patterns)), choice.span)
            if isinstance(choice, Choice):
                raise _none_has(choice, part.path, others, self.notation)
        if isinstance(choice, Every):
            return make_list(patterns, rest if rest is HOLE else None)
        while patterns and patterns[-1] is HOLE:
            patterns.pop()
        return make_list(patterns, HOLE)

    def chosen(self, choice: Choice, element: Part, others: list[list[Value]]) -> Pattern:
        """The pattern that shows the element's fields, if they have the values; or else a hole."""
        if element.value is HOLE:
            raise _hidden(element, choice.span)
        positions = [self.position(Into(test.span, test.field), element) for test in choice.tests]
        cells = list(map(element.child, positions))
        fields = list(map(self.tested_value, choice.tests, cells))
        known = zip(choice.tests, fields, strict=True)
        if not all(field is HOLE or _spells(test, field) for test, field in known):
            others.append(fields)
            return HOLE
        for test, cell, field in zip(choice.tests, cells, fields, strict=True):
            if field is HOLE:
                message = f"{cell.path} is hidden in this slice, so it cannot choose elements"
                raise Error(message, test.span, "Use a position instead, such as [0].")
        return reduce(join, [bare(element.value.tag, position, KEEP) for position in positions])

    def tested_value(self, having: Having, cell: Part) -> Value:
        field = cell.value
        self.tested.append((having, cell.step))
        if type(field) is Node and field.tag is SOME:
            self.tested.append((having, field.first_step))
            return field.first
        return field

    def position(self, into: Into, part: Part) -> int:
        path, value = part.path, part.value
        if (position := child_position(value, into.name)) is not None:
            return position
        message = f"{path} has no .{into.name}: {_what(value, self.notation)}"
        hint = None
        if is_list(value):
            hint = f"Try {path}[0].{into.name} or {path}[*].{into.name}."
        elif type(value) is Node and value.tag is ROLLED:
            hint = f"What it has rolled up is {path}.roll."
        elif type(value) is Node and value.tag.kind == CONSTRUCTOR:
            hint = f"Its argument is {path}.{value.tag.name}." if value.tag.size else None
            raise _Absent(message, into.span, hint)
        raise Error(message, into.span, hint)


def is_list(value: Value) -> bool:
    return type(value) is Node and (value.tag is CONS or value.tag is NIL)


def child_position(value: Value, name: str) -> int | None:
    """Which child of `value` the step `.name` leads to, if any."""
    if type(value) is not Node or not value.tag.size or value.tag is CONS:
        return None
    names = (value.tag.name,) if value.tag.kind == CONSTRUCTOR else value.tag.labels
    return names.index(name) if name in names else None


def tails_of(rest: Value, step: int) -> list[tuple[Value, int]]:
    """A list and each of its tails, down to nil or a hole, with their steps."""
    tails = [(rest, step)]
    while rest is not HOLE and rest.tag is CONS:
        tails.append((rest.second, rest.second_step))
        rest = rest.second
    return tails


def _what(value: Value, notation: Notation) -> str:
    if is_list(value):
        return "it is a list"
    if type(value) is Node and value.tag.kind == RECORD and value.tag.size:
        noun = "components" if value.tag.is_tuple else "fields"
        return f"its {noun} are {', '.join(value.tag.labels)}"
    return f"it is {notation.text(value, budget=40)}"


def _spells(having: Having, value: Value) -> bool:
    wanted = having.wanted
    if type(value) is Node:
        return not having.quoted and not value.tag.size and value.tag.name == wanted
    scalar = scalar_type(value)
    if having.quoted and not scalar.is_quoted:
        return False
    return bool(value == scalar.parse(wanted.replace("~", "-") if scalar.is_number else wanted))


def _as_chosen(value: Value, notation: Notation) -> str:
    """A path has a date as `"2024-01-31"`, whatever the language's own way."""
    if type(value) is not Node and value is not HOLE and (scalar := scalar_type(value)).is_quoted:
        value = value if scalar.is_text or scalar.is_number else scalar.text(value)
    return notation.text(value, budget=40)


def _none_has(choice: Choice, path: str, others: list[list[Value]], notation: Notation) -> _Absent:
    *first, last = [test.field for test in choice.tests]
    fields = f"{', '.join(first)} and {last}" if first else last
    rows = [", ".join([_as_chosen(value, notation) for value in row]) for row in others[:1000]]
    seen = list(dict.fromkeys([f"({row})" if first else row for row in rows]))
    there = ", ".join(seen[:12]) + ", ..." * (len(seen) > 12)
    hint = f"The values of {fields} there: {there}." if seen else "The list is empty."
    return _Absent(f"no element of {path} has that {fields}", choice.span, hint)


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
