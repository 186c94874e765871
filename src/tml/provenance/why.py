"""Why a part of the result is what it is: the input rows in it, and the cells behind it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tml.core.language import Construct
from tml.core.terms import If, free_variables, users_span
from tml.errors import Span
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.sweeps import mark_backward
from tml.machine.values import Value
from tml.machine.walks import mark_parts
from tml.provenance.inputs import Needed
from tml.provenance.patterns import restrict
from tml.provenance.recording import Recording
from tml.provenance.rows import (
    RowGroup,
    elements_holding,
    folded_at,
    list_builders,
    loops_by_hand,
    rows_in,
)
from tml.provenance.selection import Part
from tml.provenance.steering import steering
from tml.provenance.trace import Trace


class Why(NamedTuple):
    parts: list[Part]  # of the result
    rows: list[RowGroup]
    needed: Needed
    marks: bytearray  # the role of each step of the run
    has_choice: bool  # whether its path chooses elements by a field

    @property
    def calculations(self) -> int:
        """How many steps the formulas of its parts have."""
        return self.marks.count(CALCULATED)


def why(trace: Trace, at: str) -> Why:
    recording = trace.recording
    selection = trace.visible_at(at)
    rows = rows_in(recording, selection)
    marks = role_marks(recording, selection.parts, restrict(recording.result, selection.pattern))
    needed = recording.inputs.needed(marks)
    return Why(selection.parts, rows, needed, marks, bool(selection.tested))


def role_marks(recording: Recording, parts: Sequence[Part], way_there: Value) -> bytearray:
    """Each step's role in `parts`. `way_there` is the result, with holes for what they lack."""
    marks = recording.marks()
    mark_parts([(part.value, part.step) for part in parts], marks, COPIED)
    mark_parts([(way_there, recording.step)], marks, STEERED)
    mark_backward(recording.tape, marks)
    return marks


def loops_hiding_rows(recording: Recording, marks: bytearray, rows: list[RowGroup]) -> list[Span]:
    """The loops without marks that a figure needs, if it needs a row that is not in `rows`."""
    if recording.inputs.notation.is_dynamic:
        return [] if rows else _counting_by_position(recording, marks)
    functions = [span for function in recording.bytecode.tags if (span := users_span(function))]
    builders = list_builders(recording)
    if not builders and not loops_by_hand(recording, functions):  # as in most programs
        return []
    parts = recording.inputs.parts
    visited = parts.with_items(marks)  # a loop can count a row and never read it
    listed = {step for group in rows for step in group.steps}
    if all(map(listed.issuperset, elements_holding(recording.inputs, visited).values())):
        return []
    tests = steering(recording, marks, []).everywhere
    folds = {test.span for test in tests if {"foldl", "foldr"} & set(test.last_names)}
    loops = loops_by_hand(recording, [test.span for test in tests])
    return loops + folded_at(recording, folds, builders)


def _counting_by_position(recording: Recording, marks: bytearray) -> list[Span]:
    """A script's needed loops that take no items from a list, and its recursive functions.

    Only a loop over items marks rows, so a figure that just counts with these has none.
    """
    inputs = recording.inputs
    if not elements_holding(inputs, inputs.parts.with_items(marks)):
        return []
    needed = [test.span for test in steering(recording, marks, []).everywhere]
    found = []
    for term, _ in recording.bytecode.places.values():
        if isinstance(term, If) and (span := users_span(term)) and span in needed:
            kind, _, word = inputs.notation.construct(span) or Construct("code")
            found += [span] * (kind == "loop" or word == "while")
    for function in recording.bytecode.tags:
        if (span := users_span(function)) and any(map(span.holds, needed)):
            found += [span] * (function.name in free_variables(function.body))
    return list(dict.fromkeys(found))
