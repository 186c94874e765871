"""Follows a path into a value, and lists the parts of a value with their paths."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tml.core.language import Notation
from tml.errors import Error
from tml.machine.parts import child_name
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
    node,
)
from tml.machine.walks import skip
from tml.provenance.paths import At, Every, From, Having, Into, Path, list_step
from tml.provenance.patterns import KEEP, Pattern, bare, join
from tml.recursion import deep_recursion
from tml.text import counted, parse_integer


class Part(NamedTuple):
    path: str
    value: Value
    step: int


class Selection(NamedTuple):
    parts: list[Part]
    pattern: Pattern  # keeps the parts, the way to them, and the fields that chose them
    tested: list[tuple[Having, int]]  # the step of each field that a `[field=value]` looked at


class _Absent(Error):
    """The path is sensible, but this value has nothing there. Under `[*]` that is no error."""


class _Hidden(_Absent):
    pass


def select(
    root: Part, path: Path, hidden_is_empty: bool = False, with_pattern: bool = True
) -> Selection:
    """The parts that `path` leads to from `root`. A pattern is as long as the lists on the way."""
    walk = _Walk(path, with_pattern)
    try:
        with deep_recursion():
            pattern = walk.follow(0, *root)
    except _Hidden:
        if not hidden_is_empty:
            raise
        pattern = HOLE
    return Selection(walk.parts, pattern, walk.tested)


class _Walk:
    def __init__(self, path: Path, with_pattern: bool) -> None:
        self.steps = path.steps
        self.notation = path.notation
        self.with_pattern = with_pattern
        self.parts: list[Part] = []
        self.tested: list[tuple[Having, int]] = []

    def follow(self, depth: int, path: str, value: Value, step: int) -> Pattern:
        if depth == len(self.steps):
            self.parts.append(Part(path, value, step))
            return KEEP
        next_ = self.steps[depth]
        if value is HOLE:
            raise _Hidden(f"{path} is hidden in this slice", next_.span)
        if isinstance(next_, Into):
            position = _position(next_, path, value, self.notation)
            inner = child(value, position), child_step(value, position)
            return bare(value.tag, position, self.follow(depth + 1, f"{path}.{next_.name}", *inner))
        if not is_list(value):
            raise Error(f"{path} is not a list: {_what(value, self.notation)}", next_.span)
        if isinstance(next_, At | From):
            return self.indexed(depth, next_, path, value, step)
        return self.each(depth, next_, path, value)

    def indexed(self, depth: int, index: At | From, path: str, rest: Value, step: int) -> Pattern:
        rest, step, position = skip(rest, step, min(index.position, sys.maxsize))
        if isinstance(index, From) and position == index.position:
            inner = self.follow(depth + 1, list_step(path, position, tail=True), rest, step)
            return self.after_holes(position, inner)
        if rest is HOLE:
            hidden = list_step(path, position, tail=True)
            raise _Hidden(f"{hidden} is hidden in this slice", index.span)
        if rest.tag is NIL:
            message = f"{path} has {counted(position, 'element')}, and positions count from 0"
            raise _Absent(message, index.span)
        inner = self.follow(depth + 1, list_step(path, position), rest.first, rest.first_step)
        return self.after_holes(position, make_list([inner], HOLE))

    def after_holes(self, count: int, rest: Pattern) -> Pattern:
        return make_list([HOLE] * count, rest) if self.with_pattern else rest

    def each(self, depth: int, choice: Every | Having, path: str, rest: Value) -> Pattern:
        patterns: list[Pattern] = []
        others: list[Value] = []
        absent: _Absent | None = None
        found_before = len(self.parts)
        while rest is not HOLE and rest.tag is CONS:
            element = list_step(path, len(patterns))
            pattern = HOLE
            try:
                if isinstance(choice, Every):
                    pattern = self.follow(depth + 1, element, rest.first, rest.first_step)
                elif (field := self.chosen(choice, element, rest.first, others)) is not HOLE:
                    inner = self.follow(depth + 1, element, rest.first, rest.first_step)
                    pattern = join(field, inner)
            except _Absent as error:
                absent = absent or error
            patterns.append(pattern)
            rest = rest.second
        if len(self.parts) == found_before:
            if absent:
                raise absent
            if rest is HOLE:
                hidden = list_step(path, len(patterns), tail=True)
                raise _Hidden(f"{hidden} is hidden in this slice", choice.span)
            if isinstance(choice, Having):
                raise _none_has(choice, path, others, self.notation)
        if isinstance(choice, Every):
            return make_list(patterns, rest if rest is HOLE else node(NIL))
        while patterns and patterns[-1] is HOLE:
            patterns.pop()
        return make_list(patterns, HOLE)

    def chosen(self, having: Having, path: str, element: Value, others: list[Value]) -> Pattern:
        """The pattern that shows the element's field, if that has the value; or else a hole."""
        if element is HOLE:
            raise _Hidden(f"{path} is hidden in this slice", having.span)
        position = _position(Into(having.span, having.field), path, element, self.notation)
        field = child(element, position)
        self.tested.append((having, child_step(element, position)))
        if type(field) is Node and field.tag is SOME:
            self.tested.append((having, field.first_step))
            field = field.first
        if field is HOLE:
            message = f"{path}.{having.field} is hidden in this slice, so it cannot choose elements"
            raise Error(message, having.span, "Use a position instead, such as [0].")
        if _spells(having, field):
            return bare(element.tag, position, KEEP)
        others.append(field)
        return HOLE


def is_list(value: Value) -> bool:
    return type(value) is Node and (value.tag is CONS or value.tag is NIL)


def _position(into: Into, path: str, value: Value, notation: Notation) -> int:
    if type(value) is Node and not is_list(value):
        if value.tag.kind != CONSTRUCTOR and into.name in value.tag.labels:
            return int(value.tag.labels.index(into.name))
        if value.tag.kind == CONSTRUCTOR and into.name == value.tag.name and value.tag.size:
            return 0
        if value.tag.kind == CONSTRUCTOR:
            hint = f"Its argument is {path}.{value.tag.name}." if value.tag.size else None
            raise _Absent(f"{path} has no .{into.name}: {_what(value, notation)}", into.span, hint)
    hint = f"Try {path}[0].{into.name} or {path}[*].{into.name}." if is_list(value) else None
    if type(value) is Node and value.tag is ROLLED:
        hint = f"What it has rolled up is {path}.roll."
    raise Error(f"{path} has no .{into.name}: {_what(value, notation)}", into.span, hint)


def _what(value: Value, notation: Notation) -> str:
    if is_list(value):
        return "it is a list"
    if type(value) is Node and value.tag.kind == RECORD and value.tag.size:
        noun = "components" if value.tag.is_tuple else "fields"
        return f"its {noun} are {', '.join(value.tag.labels)}"
    return f"it is {notation.text(value, budget=40)}"


def _spells(having: Having, value: Value) -> bool:
    wanted = having.wanted
    if isinstance(value, str):
        return value == wanted
    if having.quoted:
        return False
    if type(value) is Node:
        return not value.tag.size and bool(value.tag.name == wanted)
    if type(value) is bool:
        return wanted == str(value).lower()
    number = wanted.replace("~", "-")
    if type(value) is int:
        return bool(re.fullmatch("-?[0-9]+", number)) and value == parse_integer(number)
    try:
        return bool(value == float(number))
    except ValueError:
        return False


def _none_has(having: Having, path: str, others: list[Value], notation: Notation) -> _Absent:
    seen = list(dict.fromkeys(notation.text(value, budget=40) for value in others[:1000]))
    there = ", ".join(seen[:12]) + ", ..." * (len(seen) > 12)
    hint = f"The values of {having.field} there: {there}." if seen else "The list is empty."
    return _Absent(f"no element of {path} has that {having.field}", having.span, hint)


def parts_of(root: Part, descend: Callable[[Part], bool] = lambda _: True) -> Iterator[Part]:
    """`root` and the parts in it, in order, but for holes and the insides of closures."""
    from tml.data.printed_size import check_printable

    check_printable(root.value)
    waiting = [root]
    while waiting:
        part = path, value, _ = waiting.pop()
        if value is HOLE:
            continue
        yield part
        if type(value) is not Node or value.tag.kind == CLOSURE or not descend(part):
            continue
        if value.tag is CONS:
            waiting.append(Part(list_step(path, 1, tail=True), value.second, value.second_step))
            waiting.append(Part(list_step(path, 0), value.first, value.first_step))
            continue
        for position in reversed(range(value.tag.size)):
            inner = child(value, position), child_step(value, position)
            waiting.append(Part(f"{path}.{child_name(value.tag, position)}", *inner))
