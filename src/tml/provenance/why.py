"""Why a part of the result is what it is: the input cells behind it, each with its role."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

from tml.data.python_values import to_python
from tml.limits import exceeded, limit
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.sweeps import mark_backward
from tml.machine.values import SOME, Node
from tml.machine.walks import mark_parts
from tml.provenance.inputs import CellGroup, NumberedInputs
from tml.provenance.patterns import restrict
from tml.provenance.trace import Trace
from tml.reports.cells import cell_lines, figure_text, shape_lines
from tml.text import counted, printable, visible, visible_json

ROLES = {COPIED: "copied", CALCULATED: "computed", STEERED: "control"}

_HEADINGS = {
    COPIED: "Copied from {cells}, unchanged:",
    CALCULATED: "Computed from {cells}:",
    STEERED: "Steered by {cells}, which the program only looked at to decide what to use:",
}
_FORMULA_WIDTH = 90
_LARGEST_FORMULA = 50_000  # steps; a longer one is left to the expression view


class Cell(NamedTuple):
    """An input cell. `file` and `line` are None where it has none."""

    path: str
    value: Any
    role: str
    file: str | None = None
    line: int | None = None

    def __repr__(self) -> str:
        fields = [f"{name}={value!r}" for name, value in self._asdict().items()]
        return visible(f"Cell({', '.join(fields)})")  # Python leaves variation selectors unseen


def cells_of(inputs: NumberedInputs, groups: list[CellGroup]) -> list[Cell]:
    """In the inputs' order."""
    parts = inputs.parts
    by_step = {}
    for group in groups:
        origin, role = inputs.origin(group.column), ROLES[group.level]
        lines: Iterable[int | None] = inputs.lines(group.column, group.steps) or repeat(None)
        file = origin.file if origin else None
        for step, line in zip(group.steps, lines, strict=False):
            by_step[step] = Cell(parts.path(step), to_python(parts.values[step]), role, file, line)
    return [by_step[step] for step in sorted(by_step)]


class Explanation:
    """The input that a part of the result needs. `str` says it in words."""

    def __init__(self, trace: Trace, at: str) -> None:
        recording = trace.recording
        selection = trace.visible_at(at)
        marks = recording.marks()
        mark_parts([(part.value, part.step) for part in selection.parts], marks, COPIED)
        way_there = restrict(recording.result, selection.pattern)
        mark_parts([(way_there, recording.step)], marks, STEERED)
        mark_backward(recording.tape, marks)
        self._trace = trace
        self._at = at.strip()
        self._parts = selection.parts
        self._inputs = recording.inputs
        self._groups, self._shape = recording.inputs.needed(marks)
        self._calculations = marks.count(CALCULATED)

    @property
    def value(self) -> Any:
        """The part that is explained; a list of them, where the path has `[*]`."""
        return self._trace.python_at(self._at, self._parts)

    @cached_property
    def cells(self) -> list[Cell]:
        """Every cell that it needs. A cell's role is "copied", "computed" or "control"."""
        return cells_of(self._inputs, self._groups)

    @property
    def shape(self) -> list[str]:
        """The paths of needed structure with nothing needed in it, such as the end of a list."""
        return [self._inputs.parts.path(step) for step in self._shape]

    def __str__(self) -> str:
        paragraphs = [self._heading()]
        for level, heading in _HEADINGS.items():
            groups = [group for group in self._groups if group.level == level]
            if groups:
                cells = counted(sum(len(group.steps) for group in groups), "cell")
                lines = [heading.format(cells=cells), *cell_lines(self._inputs, groups)]
                paragraphs.append(lines + self._formula() if level == CALCULATED else lines)
        if self._shape:
            paragraphs.append(["It also relies on this:", *shape_lines(self._inputs, self._shape)])
        if self._groups or self._shape:
            paragraphs.append(["Nothing else in the input affects it."])
        else:
            paragraphs.append(["No input affects it: it comes from the program alone."])
        return visible("\n\n".join("\n".join(lines) for lines in paragraphs))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from tml.reports.why_html import explanation_html

        return explanation_html(self)

    def _heading(self) -> list[str]:
        notation = self._inputs.notation
        if len(self._parts) == 1:
            return [f"{printable(self._at)} = {figure_text(self._parts[0].value, notation, 300)}"]
        lines = [
            f"{part.path} = {figure_text(part.value, notation, 80)}" for part in self._parts[:5]
        ]
        if len(lines) != len(self._parts) or not lines:
            lines.append(f"{printable(self._at)} names {counted(len(self._parts), 'part')}")
        return lines

    def _formula(self) -> list[str]:
        if len(self._parts) != 1 or self._calculations > _LARGEST_FORMULA:
            return []
        _, value, step = self._parts[0]
        if type(value) is Node and value.tag is SOME:
            value, step = value.first, value.first_step
        if type(value) is Node:
            return []
        from tml.provenance.formulas import outline
        from tml.provenance.views import EXPRESSION, annotator

        text = outline(annotator(self._trace, EXPRESSION)[1](step), _FORMULA_WIDTH)
        if text is None:
            return []
        # To a reader, a cell that may be empty is its value. Strings are matched to leave them be.
        text = re.sub(r'("(?:[^"\\]|\\.)*")|\.SOME\b(?![.\[])', r"\1", text)
        return [f"  formula: {text}"]


def explanation_json(explanation: Explanation) -> str:
    """Written a cell at a time, since half a million dicts take seconds to build and measure."""
    from json.encoder import encode_basestring

    from tml.data.json_text import json_text

    parts = explanation._inputs.parts
    value_texts: dict[int, str] = {}  # the cells of a file are mostly the same few objects
    by_step = {}
    for group in explanation._groups:
        ending = f', "role": "{ROLES[group.level]}"}}'
        for step in group.steps:
            value = parts.values[step]
            if type(value) is Node and value.tag is SOME:
                value = value.first
            is_plain = type(value) in (int, float) and -1e300 < value < 1e300
            text = repr(value) if is_plain else value_texts.get(id(value))
            if text is None:
                text = value_texts[id(value)] = json_text(to_python(value))
            path = encode_basestring(parts.path(step))
            by_step[step] = f'{{"path": {path}, "value": {text}{ending}'
    cells = visible_json(", ".join([by_step[step] for step in sorted(by_step)]))
    if len(cells) > limit("print"):
        raise exceeded("print")
    value, shape = json_text(explanation.value), json_text(explanation.shape)
    return f'{{"value": {value}, "cells": [{cells}], "shape": {shape}}}'
