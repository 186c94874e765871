"""The steps of a path that only dynamic data has: keys, lines by their text, and from the end."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from tml.data.dynamic.forms import class_name
from tml.errors import Error
from tml.machine.names import ITEMS
from tml.machine.values import (
    HOLE,
    MAPPING,
    RECORD,
    SET,
    Node,
    Value,
    list_items,
    make_list,
    node,
)
from tml.machine.walks import count_whole, skip
from tml.provenance.keys import as_key, key_position, keys_text, lines_hint, lines_with
from tml.provenance.paths import At, Choice, Every, From, Having, Into, Key, Step
from tml.provenance.patterns import KEEP, Pattern, bare, join
from tml.provenance.walking import Absent, Hidden, Part, Walk, is_list
from tml.text import counted


class DynamicWalk(Walk):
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
            raise Absent(f"{part.path} has no {next_.span.text}: it is {what}", next_.span)
        if isinstance(next_, From | Choice):
            raise Absent(f"{part.path} is not a list: it is a {class_name(tag)}", next_.span)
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
            raise Absent(f"{part.path} has no .{next_.name}: it is a list", next_.span, hint)
        if isinstance(next_, Key):
            return self.line(depth, next_, part, holders)
        if not isinstance(next_, At) or next_.position >= 0:
            return super().take(depth, part, holders)
        items, is_whole = list_items(part.value)
        if not is_whole:
            message = f"the length of {part.path} is hidden in this slice"
            raise Error(message, next_.span, "Count from the start instead, as in [0].")
        if len(items) + next_.position < 0:
            raise Absent(f"{part.path} has {counted(len(items), 'element')}", next_.span)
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
            return Absent(f"{part.path} has no {key.span.text}: it is a list", key.span, hint)
        if not is_whole or any(item is HOLE for item in items):
            return Hidden(f"no line of {part.path} that this slice shows has that text", key.span)
        near = [at for at in lines if text.casefold() in items[at].casefold()] or lines
        listed = lines_hint(part.base, items, near, part.start)
        hint = f"It has:\n{listed}" if lines else "It is empty."
        return Absent(f"no line of {part.path} contains that text", key.span, hint)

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
                raise Hidden(f"{part.path}{span.text} is hidden in this slice, or absent", span)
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
        absent: Absent | None = None
        found_before = len(self.parts)
        for position in range(part.value.tag.size):
            try:
                patterns.append(self.follow(depth + 1, part.child(position), (*holders, part.step)))
            except Absent as error:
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
                raise Absent(message, next_.span)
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
            raise Absent(message, next_.span, f"Try a position, such as {part.path}[0].")
        raise self.no_key(next_, part, tag.labels)

    def no_key(self, next_: Into | At | Key, part: Part, keys: Sequence[Value]) -> Error:
        message = f"{part.path} has no {next_.span.text}"
        if self.has_lacked:  # only the first error is shown
            return Absent(message, next_.span)
        self.has_lacked = True
        noun = "keys" if class_name(part.value.tag) == "dict" else "fields"
        listed = keys_text(keys, as_key(next_), self.notation)
        return Absent(message, next_.span, f"Its {noun} are {listed}." if keys else "It is empty.")

    def field(self, test: Having, element: Part) -> tuple[Part, Callable[[], Pattern]]:
        value = element.value
        if type(value) is Node and test.field in value.tag.labels:
            return super().field(test, element)
        is_position = test.field.isascii() and test.field.isdigit() and len(test.field) < 10
        step = At(test.span, int(test.field)) if is_position else Into(test.span, test.field)
        walk = DynamicWalk(self.path._replace(steps=(step,)), True)
        walk.has_lacked, self.has_lacked = self.has_lacked, True
        pattern = walk.follow(0, element)
        return walk.parts[0], lambda: pattern
