"""The answer to `why` as JSON, written a piece at a time: half a million dicts take seconds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from json.encoder import encode_basestring

from tml.data.json_text import json_text
from tml.data.python_values import to_python
from tml.limits import exceeded, limit
from tml.machine.parts import Column
from tml.provenance.inputs import Needed, NumberedInputs, cell_value
from tml.provenance.rows import RowGroup
from tml.reports.cells import ROLES
from tml.text import visible_json


def json_pieces(
    value: object, rows: Iterable[str], cells: Iterable[str], shape: Iterable[str]
) -> Iterator[str]:
    """Each list is given as some stretches of its items."""
    yield f'{{"value": {json_text(value)}'
    for name, stretches in ("rows", rows), ("cells", cells), ("shape", shape):
        yield f', "{name}": ['
        for at, stretch in enumerate(filter(None, stretches)):
            yield from (", " * bool(at), stretch)
        yield "]"
    yield "}"


def rows_json(inputs: NumberedInputs, groups: list[RowGroup]) -> str:
    rows = [
        f'{{"path": {encode_basestring(inputs.parts.path(step))}, {place}}}'
        for column, steps in groups
        for step, place in zip(steps, _places(inputs, column, steps), strict=True)
    ]
    return visible_json(", ".join(rows))


def shape_json(needed: Needed) -> str:
    return json_text(needed.shape_paths())[1:-1]


def cells_json(needed: Needed) -> str:
    parts = needed.inputs.parts
    value_texts: dict[int, str] = {}  # the cells of a file are mostly the same few objects
    by_step = {}
    size = 0  # of paths and values: unlike places, they can be far larger than the input
    for column, level, _, steps in needed.groups:
        role = ROLES[level]
        for step, place in zip(steps, _places(needed.inputs, column, steps), strict=True):
            value = cell_value(parts.values[step])
            is_plain = type(value) in (int, float) and -1e300 < value < 1e300
            text = repr(value) if is_plain else value_texts.get(id(value))
            if text is None:
                text = value_texts[id(value)] = json_text(to_python(value))
            path = encode_basestring(parts.path(step))
            size += len(path) + len(text)
            by_step[step] = f'{{"path": {path}, "value": {text}, "role": "{role}", {place}}}'
    if size > limit("print"):
        raise exceeded("print")
    return visible_json(", ".join([by_step[step] for step in sorted(by_step)]))


def _places(inputs: NumberedInputs, column: Column, steps: Sequence[int]) -> Iterator[str]:
    for origin, own, lines in inputs.by_file(column, steps):
        start = f'"file": {encode_basestring(origin.file) if origin else "null"}, "line": '
        yield from [f"{start}{line}" for line in lines or repeat("null", len(own))]
