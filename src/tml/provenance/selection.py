"""Follows a path into a value, and lists the parts of a value with their paths."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

from tml.core.language import Notation
from tml.core.scalars import scalar_type
from tml.data.dynamic.forms import class_name
from tml.errors import Error, Span
from tml.machine.names import ITEMS, by_position, child_name, key_name, step_text
from tml.machine.parts import TAIL, Parts
from tml.machine.values import (
    CLOSURE,
    CONS,
    CONSTRUCTOR,
    HOLE,
    MAPPING,
    NIL,
    RECORD,
    ROLLED,
    SET,
    SOME,
    Node,
    Value,
    child,
    child_step,
    list_items,
    make_list,
    node,
)
from tml.machine.walks import count_whole, skip
from tml.provenance.keys import as_key, key_position, keys_text, lines_hint, lines_with, spells
from tml.provenance.paths import At, Choice, Every, From, Having, Into, Key, Path, Step, tail_path
from tml.provenance.patterns import KEEP, Pattern, bare, join
from tml.recursion import deep_recursion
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
    walk = (_DynamicWalk if path.notation.is_dynamic else _Walk)(_settled(root, path), with_pattern)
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
            element = part.item(rest, len(patterns))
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
            raise _Absent(message, into.span, hint)
        raise Error(message, into.span, hint)


class _DynamicWalk(_Walk):
    """The items of a list need not be alike here, so a part that one lacks is only absent."""

    has_lacked = False

    def take(self, depth: int, part: Part, holders: tuple[int, ...]) -> Pattern:
        next_, value = self.steps[depth], part.value
        tag = value.tag if type(value) is Node else None
        if is_list(value):
            return self.in_list(depth, part, holders)
        if tag is SET or (tag is MAPPING and isinstance(next_, Into) and next_.name == ITEMS):
            return self.into(depth + (tag is MAPPING), part, 0, holders)
        if tag is None or not (tag is MAPPING or tag.kind == RECORD):
            what = self.notation.text(value, budget=40)
            raise _Absent(f"{part.path} has no {next_.span.text}: it is {what}", next_.span)
        if isinstance(next_, From | Choice):
            raise _Absent(f"{part.path} is not a list: it is a {class_name(tag)}", next_.span)
        if tag is MAPPING:
            return self.in_mapping(depth, next_, part, holders)
        if isinstance(next_, Every):
            return self.every_field(depth, part, holders)
        return self.into(depth + 1, part, self.field_position(next_, part), holders)

    def instead(
        self, depth: int, steps: list[Step], part: Part, holders: tuple[int, ...]
    ) -> Pattern:
        """Takes `steps` in place of the one at `depth`."""
        own = self.steps
        self.steps = (*own[:depth], *steps, *own[depth + 1 :])
        try:
            return self.follow(depth, part, holders)
        finally:
            self.steps = own

    def in_list(self, depth: int, part: Part, holders: tuple[int, ...]) -> Pattern:
        next_ = self.steps[depth]
        if isinstance(next_, Into):
            hint = f"Try {part.path}[0].{next_.name} or {part.path}[*].{next_.name}."
            raise _Absent(f"{part.path} has no .{next_.name}: it is a list", next_.span, hint)
        if isinstance(next_, Key):
            return self.line(depth, next_, part, holders)
        if not isinstance(next_, At) or next_.position >= 0:
            return super().take(depth, part, holders)
        items, is_whole = list_items(part.value)
        if not is_whole:
            message = f"the length of {part.path} is hidden in this slice"
            raise Error(message, next_.span, "Count from the start instead, as in [0].")
        if len(items) + next_.position < 0:
            raise _Absent(f"{part.path} has {counted(len(items), 'element')}", next_.span)
        from_start = At(next_.span, len(items) + next_.position)
        pattern = self.instead(depth, [from_start], part, holders)
        return join(pattern, make_list([HOLE] * len(items))) if self.with_pattern else pattern

    def line(self, depth: int, key: Key, part: Part, holders: tuple[int, ...]) -> Pattern:
        """Goes to the one string in a list that contains a text."""
        text = key.value if type(key.value) is str else key.word
        items, is_whole = list_items(part.value)
        found = [] if text is None else lines_with(text, items)
        if len(found) > 1:
            lines = lines_hint(part.base, items, found, part.start)
            message = f"{len(found):,} lines of {part.path} contain that text"
            raise Error(message, key.span, f"Give more of the text, or a position:\n{lines}")
        if not found:
            raise self.no_line(key, text, part, items, is_whole)
        link = skip(part.value, 0, found[0])[0]
        self.tested.append((Having(key.span, "that text", str(text), True), link.first_step))
        return self.instead(depth, [At(key.span, found[0])], part, holders)

    def no_line(
        self, key: Key, text: str | None, part: Part, items: list[Value], is_whole: bool
    ) -> Error:
        lines = [at for at, item in enumerate(items) if type(item) is str]
        if text is None or not (lines or all(item is HOLE for item in items)):
            hint = f"Try {part.path}[0]{key.span.text} or {part.path}[*]{key.span.text}."
            return _Absent(f"{part.path} has no {key.span.text}: it is a list", key.span, hint)
        if not is_whole or any(item is HOLE for item in items):
            return _Hidden(f"no line of {part.path} that this slice shows has that text", key.span)
        near = [at for at in lines if text.casefold() in items[at].casefold()] or lines
        listed = lines_hint(part.base, items, near, part.start)
        hint = f"It has:\n{listed}" if lines else "It is empty."
        return _Absent(f"no line of {part.path} contains that text", key.span, hint)

    def in_mapping(
        self, depth: int, next_: Into | At | Key | Every, part: Part, holders: tuple[int, ...]
    ) -> Pattern:
        span = next_.span
        if isinstance(next_, Every):
            return self.instead(depth, [Into(span, ITEMS), next_, At(span, 1)], part, holders)
        pairs, is_whole = list_items(part.value.first)
        keys = [HOLE if pair is HOLE else pair.first for pair in pairs]
        at = key_position(as_key(next_), keys)
        if at is None:
            unnamed = [pair for pair in pairs if pair is HOLE or count_whole(pair.first) < 0]
            if any(pair is not HOLE and pair.second is not HOLE for pair in unnamed):
                hint = f"Use a position instead, such as {part.path}.values()[0]."
                raise Error(f"this slice hides some keys of {part.path}", span, hint)
            if unnamed or not is_whole:
                raise _Hidden(f"{part.path}{span.text} is hidden in this slice, or absent", span)
            raise self.no_key(next_, part, keys)
        if not self.inside:  # a row's keys are the names of columns, which are no secret
            self.tested.append((Having(span, "that key", "", True), pairs[at].first_step))
        pattern = self.instead(depth, [Into(span, ITEMS), At(span, at), At(span, 1)], part, holders)
        if not self.with_pattern:
            return pattern
        with_key = make_list([*[HOLE] * at, bare(pairs[at].tag, 0, KEEP)], HOLE)
        return join(pattern, bare(MAPPING, 0, with_key))

    def every_field(self, depth: int, part: Part, holders: tuple[int, ...]) -> Pattern:
        patterns = []
        absent: _Absent | None = None
        found_before = len(self.parts)
        for position in range(part.value.tag.size):
            try:
                patterns.append(self.follow(depth + 1, part.child(position), (*holders, part.step)))
            except _Absent as error:
                absent = absent or error
                patterns.append(HOLE)
        if absent and len(self.parts) == found_before:
            raise absent
        return node(part.value.tag, patterns)

    def field_position(self, next_: Into | At | Key, part: Part) -> int:
        tag = part.value.tag
        is_dict = tag.name == "dict"
        if isinstance(next_, At) and not is_dict:
            if not -tag.size <= next_.position < tag.size:
                message = f"{part.path} has {counted(tag.size, 'item')}, and positions count from 0"
                raise _Absent(message, next_.span)
            return int(next_.position % tag.size)
        key = as_key(next_)
        label = key.value if type(key.value) is str else key.word
        if label in tag.labels:
            return int(tag.labels.index(label))
        if is_dict and label == ITEMS:
            message = f"the keys of {part.path} are part of its structure, and have no paths"
            raise Error(message, next_.span, f"Name all of {part.path}, or {part.path}[*].")
        if tag.is_tuple:
            message = f"{part.path} has no {next_.span.text}: it is a tuple"
            raise _Absent(message, next_.span, f"Try a position, such as {part.path}[0].")
        raise self.no_key(next_, part, tag.labels)

    def no_key(self, next_: Into | At | Key, part: Part, keys: Sequence[Value]) -> Error:
        message = f"{part.path} has no {next_.span.text}"
        if self.has_lacked:  # only the first error is shown
            return _Absent(message, next_.span)
        self.has_lacked = True
        noun = "keys" if class_name(part.value.tag) == "dict" else "fields"
        listed = keys_text(keys, as_key(next_), self.notation)
        return _Absent(message, next_.span, f"Its {noun} are {listed}." if keys else "It is empty.")

    def field(self, test: Having, element: Part) -> tuple[Part, Callable[[], Pattern]]:
        value = element.value
        if type(value) is Node and test.field in value.tag.labels:
            return super().field(test, element)
        is_position = test.field.isascii() and test.field.isdigit() and len(test.field) < 10
        step = At(test.span, int(test.field)) if is_position else Into(test.span, test.field)
        walk = _DynamicWalk(self.path._replace(steps=(step,)), True)
        walk.has_lacked, self.has_lacked = self.has_lacked, True
        pattern = walk.follow(0, element)
        return walk.parts[0], lambda: pattern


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
