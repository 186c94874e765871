"""`--vary NAME=VALUES`: which part of which input varies, and the values that it takes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tml.core.inputs import Input
from tml.core.language import Notation, Unit
from tml.core.shapes import Shape
from tml.errors import Error, Source, Span
from tml.machine.values import HOLE, MAPPING, NIL, Node, Value, list_items, make_list, node
from tml.machine.walks import children_at, count_whole
from tml.provenance.keys import as_key, key_position
from tml.provenance.literals import literal_input
from tml.provenance.load_inputs import check_names
from tml.provenance.paths import At, Into, Key, Step, parse_path
from tml.provenance.selection import is_list
from tml.text import counted, parse_integer

_FORMS = (
    'Give ML literals or ranges of integers, between commas: 0..3 or 1.5,2.0 or "a","b"'
    ' or date "2024-01-31",date "2024-02-29".'
)
_PYTHON_FORMS = (
    'Give literals or ranges of integers, between commas: 0..3 or 1.5,None or "a","b".'
    " A cell of a CSV file is text."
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

    @property
    def route(self) -> list[object]:
        """The same for each spelling of its path."""
        keys = [as_key(step) for step in self.steps if isinstance(step, Into | At | Key)]
        return [self.input.name, *[key.word or key.value for key in keys]]

    def values(self) -> list[Value]:
        shape = _shape_at(self.input.shape, self.steps)
        found: list[Value] = []
        for span, run in self.pieces:
            if run is None:
                found.append(self._literal(span, shape))
            elif shape.kind == "int" or shape.is_dynamic:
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
        hint = f"{_forms(self.notation)}\nIn a shell, put the whole argument in single quotes."
        wanted = "a value" if shape.is_dynamic else f"a value of type {shape.name}"
        return Error(f"expected {wanted} for {self.name}", span, hint)


def _forms(notation: Notation) -> str:
    return _PYTHON_FORMS if notation.is_dynamic else _FORMS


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
    pieces = [(span, _range(span, notation)) for span in _split(source, len(name) + 1, notation)]
    return Varied(name, named[root], steps, pieces, notation)


def _split(source: Source, start: int, notation: Notation) -> Iterator[Span]:
    """At the commas that are outside brackets and strings."""
    depth = 0
    strings = [rf"{q}(?:[^{q}\\]|\\.)*+{q}" for q in ("\"'" if notation.is_dynamic else '"')]
    for token in re.compile("|".join([*strings, r"[\[\](){},]"])).finditer(source.text, start):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == "," and depth == 0:
            yield Span(source, start, token.start())
            start = token.end()
    yield Span(source, start, len(source.text))


def _range(span: Span, notation: Notation) -> range | None:
    found = re.fullmatch(r"\s*([-~]?[0-9]+)\s*\.\.\s*([-~]?[0-9]+)\s*", span.text)
    if found is None:
        if not span.text.strip() or re.fullmatch(r"""[^"']*\.\.[^"']*""", span.text):
            raise Error("expected a value, or a range of integers", span, _forms(notation))
        return None
    low, high = (parse_integer(end.replace("~", "-")) for end in found.groups())
    if low > high:
        raise Error("this range is empty", span, f"Write {found[2]}..{found[1]}.")
    return range(low, high + 1)


def _shape_at(shape: Shape, steps: Sequence[Step]) -> Shape:
    for step in steps:
        match step:
            case Into() | At() | Key() if shape.is_dynamic:
                shape = shape.item
            case Into(name=name) if name in shape.fields:
                shape = shape.fields[name]
            case At() if shape.kind == "list":
                shape = shape.item
            case _:
                raise Error(
                    "cannot vary this part"
                    + f" of a value of type {shape.name}" * (not shape.is_dynamic),
                    step.span,
                    "Name one part by fields and positions, such as staff[3].salary.",
                )
    return shape


def replaced(value: Value, steps: Sequence[Step], new: Value) -> Value:
    """`value` with `new` at `steps`."""
    if not steps:
        return new
    step = steps[0]
    assert isinstance(step, Into | At | Key)
    if not (is_list(value) and isinstance(step, At)):
        return _with_field(value, step, steps[1:], new)
    parts = list_items(value)[0]
    if not -len(parts) <= step.position < len(parts):
        message = f"the list has {counted(len(parts), 'element')}, and positions count from 0"
        raise Error(message, step.span)
    parts[step.position] = replaced(parts[step.position], steps[1:], new)
    return make_list(parts)


def _with_field(value: Value, step: Into | At | Key, rest: Sequence[Step], new: Value) -> Value:
    tag = value.tag if type(value) is Node else NIL
    pairs = list_items(value.first)[0] if tag is MAPPING else []
    position = key_position(as_key(step), children_at(pairs, 0) or tag.labels)
    if position is None:
        raise Error("the input has no such part", step.span)
    if tag is MAPPING:
        by_position = At(step.span, position), At(step.span, 1), *rest
        return node(tag, [replaced(value.first, by_position, new)])
    parts = value.children()
    parts[position] = replaced(parts[position], rest, new)
    return node(tag, parts)
