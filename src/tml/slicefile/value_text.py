"""A value as JSON text that loses nothing, with one row on each line."""

from __future__ import annotations

import re
from functools import partial
from json.encoder import encode_basestring

from tml import progress
from tml.core.opaque import OpaqueNumber
from tml.core.scalars import scalar_type
from tml.core.shapes import Shape
from tml.data.columns import converted, flat_columns
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    MAPPING,
    NIL,
    NONE,
    OTHER,
    RECORD,
    ROLLED,
    SET,
    SOME,
    Node,
    Tag,
    Value,
    list_items,
)
from tml.machine.walks import distinct_objects
from tml.slicefile import versions
from tml.slicefile.dynamic_forms import brackets, marked_text, member_name
from tml.text import visible_json

DEEPEST = 50  # levels in one part of a value, so that any JSON parser can read a slice
ROWS_AT_ONCE = 10_000

# The invisible characters that a file must escape. The format fixes this set; more are written so.
UNSEEN = re.compile(
    "[\x7f-\x9f\xad\u034f\u061c\u180e\u200b-\u200f\u2028-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb"
    "\U000e0000-\U000e007f]"
)

_HOLE, _REST = '{"$hole": true}', '{"$rest": true}'


def string_text(text: str) -> str:
    written = encode_basestring(text)
    # Half of a surrogate pair stays, and stops the writing: no reader would accept its escape.
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        return written
    return visible_json(written)


def block(opener: str, lines: list[str], closer: str, margin: str) -> str:
    """An array or an object with an entry on each line, which closes at `margin`."""
    if not lines:
        return opener + closer
    gap = _gap(margin)
    return f"{opener}{gap[1:]}{gap.join(lines)}\n{margin}{closer}"


def long_block(opener: str, entries: list[list[str]], closer: str, margin: str) -> list[str]:
    """The same, from and to pieces of text. Joining would copy a table once for each level."""
    if not entries:
        return [opener + closer]
    gap = _gap(margin)
    pieces = [piece for entry in entries for piece in (gap, *entry)]
    return [opener + gap[1:], *pieces[1:], f"\n{margin}{closer}"]


def _gap(margin: str) -> str:
    return f",\n{margin}  "


def value_text(value: Value, shape: Shape, margin: str) -> tuple[list[str], int]:
    """The text in pieces, and the earliest version of the format that has it.

    `shape` gives the order of fields. `margin` is that of the first line.
    """
    writer = _DynamicWriter() if shape.is_dynamic else _Writer()
    if type(value) is Node and value.tag is CONS:
        batches = writer.batches(value, shape.item, 1, _gap(margin))
        parts = [long_block("[", [[batch] for batch in batches], "]", margin)]
    else:
        parts = [[writer.text(value, shape, 0, margin)]]
    for inner, its_shape in writer.deferred:
        parts.append([writer.text(inner, its_shape, 0, None)])
    pieces = long_block('{"$parts": [', parts, "]}", margin) if parts[1:] else parts[0]
    return pieces, writer.version


class _Writer:
    def __init__(self) -> None:
        self.version = versions.FIRST
        self.deferred: list[tuple[Value, Shape]] = []
        self._layouts: dict[tuple[Tag, Shape], list[tuple[str, int, Shape]]] = {}

    def text(self, value: Value, shape: Shape, depth: int, margin: str | None) -> str:
        """Inside a list, `margin` is None: no more lines are broken."""
        if value is HOLE:
            return _HOLE
        if depth == DEEPEST:
            self.deferred.append((value, shape))
            return f'{{"$part": {len(self.deferred)}}}'
        if type(value) is not Node:
            if type(value) is OpaqueNumber:
                self.version = max(self.version, versions.SUMS)
                zero = 0 if type(value.constant) is int else f'"{value.constant:f}"'
                return f'{{"$summed": {zero}}}'
            scalar = shape.scalar or scalar_type(value)
            if scalar.name in versions.SINCE:
                self.version = max(self.version, versions.SINCE[scalar.name])
            return string_text(scalar.text(value)) if scalar.is_quoted else scalar.json_text(value)
        tag = value.tag
        if tag.kind == RECORD:
            children = value.children()
            layout = self._layouts.get((tag, shape)) or self._layout(tag, shape)
            fields = []
            for key, position, own in layout:
                cell = children[position]
                text = _HOLE if cell is HOLE else self.text(cell, own, depth + 1, margin)
                fields.append(key + text)
            return f"[{', '.join(fields)}]" if tag.is_tuple else f"{{{', '.join(fields)}}}"
        if tag is CONS or tag is NIL:
            return self._list(value, shape.item, depth + 1, margin)
        if tag is NONE:
            return "null"
        if tag is SOME or tag is ROLLED:
            inner = self.text(value.first, shape.item, depth + 1, margin)
            opener = '{"$some": ' if tag is SOME else '{"$roll": '
            is_needed = inner == _HOLE or inner.startswith(opener)
            return f"{opener}{inner}}}" if is_needed or (tag is SOME and inner == "null") else inner
        if tag.kind == CLOSURE:
            return '{"$fn": true}'
        name = string_text(tag.name)
        if not tag.size:
            return name
        return f"{{{name}: {self.text(value.first, shape.inside(tag.name), depth + 1, margin)}}}"

    def _layout(self, tag: Tag, shape: Shape) -> list[tuple[str, int, Shape]]:
        """For each field: the text before it, its position in the node, and its shape."""
        layout = self._layouts[tag, shape] = [
            ("" if tag.is_tuple else f"{string_text(label)}: ", position, field)
            for label, position, field in shape.layout(tag.labels)
        ]
        return layout

    def _list(self, value: Value, item: Shape, depth: int, margin: str | None) -> str:
        if margin is None:
            return f"[{', '.join(self.batches(value, item, depth, ', '))}]"
        return block("[", self.batches(value, item, depth, _gap(margin)), "]", margin)

    def batches(self, value: Value, item: Shape, depth: int, gap: str) -> list[str]:
        """A list's elements, many to a text, as a text for each is bulky."""
        items, whole = list_items(value)
        texts = []
        for start in range(0, len(items), ROWS_AT_ONCE):
            texts.append(gap.join(self._rows(items[start : start + ROWS_AT_ONCE], item, depth)))
            if start:
                progress.tick("writing", start, len(items))
        return texts if whole else [*texts, _REST]

    def _rows(self, rows: list[Value], shape: Shape, depth: int) -> list[str]:
        """A table is written a column at a time, as most of its cells repeat, and many rows."""
        distinct, positions = distinct_objects(rows)
        shown = [row for row in distinct if row is not HOLE]
        columns = flat_columns(shown, len(rows)) if depth + 4 < DEEPEST else None
        if columns is None:
            return [self.text(row, shape, depth, None) for row in rows]
        tag = shown[0].tag
        fields = [
            converted(columns[position], partial(self._field, key, own, depth + 1))
            for key, position, own in self._layout(tag, shape)
        ]
        opener, closer = self._brackets(tag)
        texts = map(", ".join, zip(*fields, strict=True))
        lines = [_HOLE if row is HOLE else f"{opener}{next(texts)}{closer}" for row in distinct]
        return list(map(lines.__getitem__, positions))

    def _brackets(self, tag: Tag) -> tuple[str, str]:
        return ("[", "]") if tag.is_tuple else ("{", "}")

    def _field(self, key: str, shape: Shape, depth: int, cell: Value) -> str:
        return key + self.text(cell, shape, depth, None)


class _DynamicWriter(_Writer):
    """A level is an array or an object of JSON, as some values take several."""

    def __init__(self) -> None:
        super().__init__()
        self.version = versions.DYNAMIC

    def text(self, value: Value, shape: Shape, depth: int, margin: str | None) -> str:
        if value is HOLE or depth >= DEEPEST:
            return super().text(value, shape, DEEPEST, margin)
        if type(value) is OpaqueNumber:
            return super().text(value, shape, depth, margin)
        if type(value) is not Node:
            if marked := marked_text(value):
                return f'{{"{marked[0]}": {string_text(marked[1])}}}'
            return string_text(value) if type(value) is str else scalar_type(value).json_text(value)
        tag, shape = value.tag, shape.item
        if tag.is_ordered:
            opener, closer, levels = brackets(tag, string_text(tag.name))
            layout = self._layouts.get((tag, shape)) or self._layout(tag, shape)
            fields = [
                key + self.text(cell, shape, depth + levels, margin)
                for (key, _, _), cell in zip(layout, value.children(), strict=True)
            ]
            return f"{opener}{', '.join(fields)}{closer}"
        if tag is OTHER:
            return f'{{"$other": {self.text(value.first, shape, 0, None)}}}'
        if tag is SET or tag is MAPPING:
            return f'{{"{tag.name}": {self._members(value, shape, depth, margin)}}}'
        assert tag is CONS or tag is NIL or tag is NONE, tag.name
        return super().text(value, shape, depth, margin)

    def _members(self, value: Node, shape: Shape, depth: int, margin: str | None) -> str:
        if value.first is HOLE:
            return _HOLE
        if value.tag is SET:
            return self._list(value.first, shape, depth + 2, margin)

        def entry(pair: Value) -> str:
            parts = [self.text(part, shape, depth + 3, None) for part in pair.children()]
            return f"[{', '.join(parts)}]"

        pairs, whole = list_items(value.first)
        lines = [_HOLE if pair is HOLE else entry(pair) for pair in pairs] + [_REST] * (not whole)
        return f"[{', '.join(lines)}]" if margin is None else block("[", lines, "]", margin)

    def _layout(self, tag: Tag, shape: Shape) -> list[tuple[str, int, Shape]]:
        layout = self._layouts[tag, shape] = [
            ("" if tag.is_tuple else f"{string_text(member_name(label))}: ", position, field)
            for label, position, field in shape.layout(tag.labels)
        ]
        return layout

    def _brackets(self, tag: Tag) -> tuple[str, str]:
        return brackets(tag, string_text(tag.name))[:2]
