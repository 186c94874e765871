"""`--vary NAME=VALUES`: which part of which input varies, and the values that it takes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tml.core.inputs import Input
from tml.core.language import Notation, Unit
from tml.core.shapes import Shape
from tml.errors import Error, Source, Span
from tml.machine.values import HOLE, Value, list_items, make_list, node
from tml.machine.walks import count_whole
from tml.provenance.literals import literal_input
from tml.provenance.load_inputs import check_names
from tml.provenance.paths import At, Into, Step, parse_path
from tml.text import counted, parse_integer

_FORMS = (
    'Give ML literals or ranges of integers, between commas: 0..3 or 1.5,2.0 or "a","b"'
    ' or date "2024-01-31",date "2024-02-29".'
)


class Varied(NamedTuple):
    """`pieces` are the ranges and literals that were written, and `steps` lead into `input`."""

    name: str
    input: Input
    steps: tuple[Step, ...]
    pieces: list[tuple[Span, range | None]]
    notation: Notation

    @property
    def size(self) -> int:
        return sum(1 if run is None else run.stop - run.start for _, run in self.pieces)

    def values(self) -> list[Value]:
        shape = _shape_at(self.input.shape, self.steps)
        found: list[Value] = []
        for span, run in self.pieces:
            if run is None:
                found.append(self._literal(span, shape))
            elif shape.kind == "int":
                found += run
            else:
                raise self._wrong_type(span, shape)
        return found

    def _literal(self, span: Span, shape: Shape) -> Value:
        try:
            value = self.notation.read_pattern(span, shape)
        except Error:
            value = HOLE
        if count_whole(value) < 0:
            raise self._wrong_type(span, shape)
        return value

    def _wrong_type(self, span: Span, shape: Shape) -> Error:
        hint = f"{_FORMS}\nIn a shell, put the whole argument in single quotes."
        return Error(f"expected a value of type {shape.name} for {self.name}", span, hint)


def parse_varied(name: str, text: str, unit: Unit) -> Varied:
    """`name` is an input, a label, or the path of one part of an input."""
    inputs, notation = unit.inputs, unit.notation
    path = parse_path(name, notation)
    named = {one.name: one for one in inputs}
    steps, root = path.steps, path.root
    if root not in named:
        labelled = [one for one in inputs if any(label.name == root for label in one.labels)]
        places = [
            place
            for one in labelled
            for place, label in (literal_input(one)[1] or {}).items()
            if label == root
        ]
        if len(places) > 1:
            raise Error(f"{root} labels several parts", path.span, f"Vary one, as {places[0]}.")
        if places:
            place = parse_path(places[0], notation)
            steps, root = place.steps + steps, place.root
    check_names([root], inputs)
    source = Source("--vary", f"{name}={text}")
    pieces = [(span, _range(span)) for span in _split(source, len(name) + 1)]
    return Varied(name, named[root], steps, pieces, notation)


def _split(source: Source, start: int) -> Iterator[Span]:
    """At the commas that are outside brackets and strings."""
    depth = 0
    for token in re.compile(r'"(?:[^"\\]|\\.)*+"|[\[\](){},]').finditer(source.text, start):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == "," and depth == 0:
            yield Span(source, start, token.start())
            start = token.end()
    yield Span(source, start, len(source.text))


def _range(span: Span) -> range | None:
    found = re.fullmatch(r"\s*([-~]?[0-9]+)\s*\.\.\s*([-~]?[0-9]+)\s*", span.text)
    if found is None:
        if not span.text.strip() or re.fullmatch(r'[^"]*\.\.[^"]*', span.text):
            raise Error("expected a value, or a range of integers", span, _FORMS)
        return None
    low, high = (parse_integer(end.replace("~", "-")) for end in found.groups())
    if low > high:
        raise Error("this range is empty", span, f"Write {found[2]}..{found[1]}.")
    return range(low, high + 1)


def _shape_at(shape: Shape, steps: Sequence[Step]) -> Shape:
    for step in steps:
        match step:
            case Into(name=name) if name in shape.fields:
                shape = shape.fields[name]
            case At() if shape.kind == "list":
                shape = shape.item
            case _:
                raise Error(
                    f"cannot vary this part of a value of type {shape.name}",
                    step.span,
                    "Name one part by fields and positions, such as staff[3].salary.",
                )
    return shape


def replaced(value: Value, steps: Sequence[Step], new: Value) -> Value:
    """`value` with `new` at `steps`, which fit its type."""
    if not steps:
        return new
    step = steps[0]
    if isinstance(step, Into):
        parts, position = value.children(), value.tag.labels.index(step.name)
    else:
        assert isinstance(step, At)
        parts, position = list_items(value)[0], step.position
        if position >= len(parts):
            message = f"the list has {counted(len(parts), 'element')}, and positions count from 0"
            raise Error(message, step.span)
    parts[position] = replaced(parts[position], steps[1:], new)
    return node(value.tag, parts) if isinstance(step, Into) else make_list(parts)
