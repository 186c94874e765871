"""Takes the steps of a path, one by one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from tml.core.language import Notation
from tml.core.scalars import scalar_type
from tml.errors import Error, Span
from tml.machine.names import by_position, child_name, key_name, step_text
from tml.machine.values import (
    CONS,
    CONSTRUCTOR,
    HOLE,
    MAPPING,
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
from tml.provenance.keys import spells
from tml.provenance.paths import At, Choice, Every, From, Having, Into, Key, Path, tail_path
from tml.provenance.patterns import KEEP, Pattern, bare, join
from tml.text import counted


class Part:
    """A value with its step and its path. It unpacks as `path, value, step`.

    A tail of a list has that list's path as its `base`, and the position where it starts.
    """

    __slots__ = ("base", "in_list", "mapping", "path", "start", "step", "value")

    def __init__(self, base: str, value: Value, step: int, start: int = 0) -> None:
        self.base, self.value, self.step, self.start = base, value, step, start
        self.path = tail_path(base, start) if start else base
        self.in_list = False
        self.mapping: Part | None = None  # of which this is a pair, or a list of pairs

    def __iter__(self) -> Iterator[Any]:
        return iter((self.path, self.value, self.step))

    def child(self, position: int) -> Part:
        value = self.value
        if value.tag is CONS:
            return (
                self.tail(value.second, value.second_step, 1) if position else self.item(value, 0)
            )
        path = self.path + step_text(
            child_name(value.tag, position, self.in_list, bool(self.mapping))
        )
        if (owner := self.mapping) is not None:
            name = key_name(value.first, owner.in_list) if position else None
            path = owner.path + step_text(name) if name else by_position(path)
        inner = Part(path, child(value, position), child_step(value, position))
        inner.in_list, inner.mapping = self.in_list, self if value.tag is MAPPING else None
        return inner

    def tail(self, rest: Value, step: int, skipped: int) -> Part:
        inner = Part(self.base, rest, step, self.start + skipped)
        inner.mapping = self.mapping
        return inner

    def item(self, link: Node, position: int) -> Part:
        """The element that `link` holds, at that position in this list."""
        inner = Part(f"{self.base}[{self.start + position}]", link.first, link.first_step)
        inner.in_list, inner.mapping = True, self.mapping
        return inner


class Absent(Error):
    """The path is sensible, but this value has nothing there. Under `[*]` that is no error."""

    tested: list[tuple[Having, int]]  # as in a `Selection`, once `select` has given up


class Hidden(Absent):
    pass


def _hidden(part: Part, span: Span) -> Hidden:
    return Hidden(f"{part.path} is hidden in this slice", span)


class Walk:
    def __init__(self, path: Path, with_pattern: bool) -> None:
        self.path = path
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
        if part.value is HOLE:
            raise _hidden(part, self.steps[depth].span)
        return self.take(depth, part, holders)

    def into(self, depth: int, part: Part, position: int, holders: tuple[int, ...]) -> Pattern:
        """Goes on from `depth` at a child of `part`."""
        inner = self.follow(depth, part.child(position), (*holders, part.step))
        return bare(part.value.tag, position, inner)

    def take(self, depth: int, part: Part, holders: tuple[int, ...]) -> Pattern:
        next_, value = self.steps[depth], part.value
        if isinstance(next_, Into):
            return self.into(depth + 1, part, self.position(next_, part), holders)
        if not is_list(value):
            raise Error(f"{part.path} is not a list: {_what(value, self.notation)}", next_.span)
        if isinstance(next_, At | From):
            return self.indexed(depth, next_, part)
        assert not isinstance(next_, Key)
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
        tail = part.tail(rest, step, count)
        if isinstance(index, From) and count == index.position:
            inner = self.follow(depth + 1, tail)
        elif rest is HOLE:
            raise _hidden(tail, index.span)
        elif rest.tag is NIL:
            message = f"{part.path} has {counted(count, 'element')}, and positions count from 0"
            raise Absent(message, index.span)
        else:
            inner = make_list([self.enter(depth, tail.child(0))], HOLE)
        return make_list([HOLE] * count, inner) if self.with_pattern else inner

    def each(self, depth: int, choice: Every | Choice, part: Part) -> Pattern:
        patterns: list[Pattern] = []
        others: list[list[Value]] = []
        absent: Absent | None = None
        found_before = len(self.parts)
        rest = part.value
        while rest is not HOLE and rest.tag is CONS:
            element = part.item(rest, len(patterns))
            pattern = HOLE
            try:
                if isinstance(choice, Every):
                    pattern = self.enter(depth, element)
                elif (fields := self.chosen(choice, element, others)) is not HOLE:
                    pattern = join(fields, self.enter(depth, element))
            except Absent as error:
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
        cells, patterns = zip(*[self.field(test, element) for test in choice.tests], strict=True)
        fields = list(map(self.tested_value, choice.tests, cells))
        known = zip(choice.tests, fields, strict=True)
        is_dynamic = self.notation.is_dynamic
        if not all(field is HOLE or spells(test, field, is_dynamic) for test, field in known):
            others.append(fields)
            return HOLE
        for test, cell, field in zip(choice.tests, cells, fields, strict=True):
            if field is HOLE:
                message = f"{cell.path} is hidden in this slice, so it cannot choose elements"
                raise Error(message, test.span, "Use a position instead, such as [0].")
        return reduce(join, [pattern() for pattern in patterns])

    def field(self, test: Having, element: Part) -> tuple[Part, Callable[[], Pattern]]:
        """The cell that a test is about, and what gives the element's pattern that shows it."""
        position = self.position(Into(test.span, test.field), element)
        return element.child(position), lambda: bare(element.value.tag, position, KEEP)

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
            raise Absent(message, into.span, hint)
        raise Error(message, into.span, hint)


def is_list(value: Value) -> bool:
    return type(value) is Node and (value.tag is CONS or value.tag is NIL)


def child_position(value: Value, name: str) -> int | None:
    """Which child of `value` the step `.name` leads to, if any."""
    if type(value) is not Node or not value.tag.size or value.tag is CONS:
        return None
    names = (value.tag.name,) if value.tag.kind == CONSTRUCTOR else value.tag.labels
    return names.index(name) if name in names else None


def _what(value: Value, notation: Notation) -> str:
    if is_list(value):
        return "it is a list"
    if type(value) is Node and value.tag.kind == RECORD and value.tag.size:
        noun = "components" if value.tag.is_tuple else "fields"
        return f"its {noun} are {', '.join(value.tag.labels)}"
    return f"it is {notation.text(value, budget=40)}"


def _as_chosen(value: Value, notation: Notation) -> str:
    """A path has a date as `"2024-01-31"`, whatever the language's own way."""
    if type(value) is not Node and value is not HOLE and (scalar := scalar_type(value)).is_quoted:
        value = value if scalar.is_text or scalar.is_number else scalar.text(value)
    return notation.text(value, budget=40)


def _none_has(choice: Choice, path: str, others: list[list[Value]], notation: Notation) -> Absent:
    *first, last = [test.field for test in choice.tests]
    fields = f"{', '.join(first)} and {last}" if first else last
    rows = [", ".join([_as_chosen(value, notation) for value in row]) for row in others[:1000]]
    seen = list(dict.fromkeys([f"({row})" if first else row for row in rows]))
    there = ", ".join(seen[:12]) + ", ..." * (len(seen) > 12)
    hint = f"The values of {fields} there: {there}." if seen else "The list is empty."
    return Absent(f"no element of {path} has that {fields}", choice.span, hint)
