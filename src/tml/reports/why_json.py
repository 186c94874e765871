"""The answer to `why` as JSON, written a piece at a time: half a million dicts take seconds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat
from json.encoder import encode_basestring

from tml.data.json_text import json_text
from tml.data.python_values import to_python
from tml.limits import exceeded, limit
from tml.machine.parts import Column
from tml.provenance.inputs import Needed, NumberedInputs, cell_value
from tml.reports.cells import ROLES
from tml.reports.why import Explanation
from tml.text import visible_json


def explanation_json(explanation: Explanation) -> str:
    found = explanation._why
    inputs = found.needed.inputs
    rows = [
        f'{{"path": {encode_basestring(inputs.parts.path(step))}, {place}}}'
        for column, steps in found.rows
        for step, place in zip(steps, _places(inputs, column, steps), strict=True)
    ]
    lists = visible_json(f'"rows": [{", ".join(rows)}], "cells": [{_cells(found.needed)}]')
    value, shape = json_text(explanation.value), json_text(explanation.shape)
    return f'{{"value": {value}, {lists}, "shape": {shape}}}'


def _cells(needed: Needed) -> str:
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
    return ", ".join([by_step[step] for step in sorted(by_step)])


def _places(inputs: NumberedInputs, column: Column, steps: Sequence[int]) -> Iterator[str]:
    for origin, own, lines in inputs.by_file(column, steps):
        start = f'"file": {encode_basestring(origin.file) if origin else "null"}, "line": '
        yield from [f"{start}{line}" for line in lines or repeat("null", len(own))]
