"""Why a part of the result is what it is: the input rows in it, and the cells behind it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tml.core.language import Construct
from tml.core.terms import If, free_variables, users_span
from tml.errors import Span
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.sweeps import formula_sizes, mark_backward
from tml.machine.values import Node, Value
from tml.machine.walks import mark_parts
from tml.provenance.inputs import Needed, NumberedInputs, cell_value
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
from tml.provenance.steering import Test, steering
from tml.provenance.trace import Trace

# A longer formula is left to the expression view.
_LARGEST_FORMULA = 50_000  # steps
LARGEST_TREE = 25_000  # parts


class Why(NamedTuple):
    parts: list[Part]  # of the result
    rows: list[RowGroup]
    needed: Needed
    marks: bytearray  # the role of each step of the run
    has_choice: bool  # whether its path chooses elements by a field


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


def formula_step(parts: Sequence[Part]) -> int | None:
    """That of the value of `parts`, if they are one cell."""
    if len(parts) != 1 or type(cell_value(value := parts[0].value)) is Node:
        return None
    return value.first_step if type(value) is Node else parts[0].step


def has_short_formula(recording: Recording, found: Why, step: int) -> bool:
    """With a table for each file the measure must add up over workers, as steps do not."""
    origins = [given.origin for given in recording.inputs.input_values.values()]
    if any(origin and origin.is_one_table_each for origin in origins):
        return is_small_tree(recording, step, [])
    return found.marks.count(CALCULATED) <= _LARGEST_FORMULA


def is_small_tree(recording: Recording, step: int, known: list[tuple[int, int]]) -> bool:
    return formula_sizes(recording.tape, known, LARGEST_TREE + 1)[step] <= LARGEST_TREE


def visited_rows(inputs: NumberedInputs, marks: bytearray) -> list[list[int]]:
    """By table, the rows that a figure needs or passes over: a loop can count one unread."""
    return list(elements_holding(inputs, inputs.parts.with_items(marks)).values())


def has_unlisted_rows(visited: list[list[int]], rows: list[RowGroup]) -> bool:
    listed = {step for group in rows for step in group.steps}
    return not all(map(listed.issuperset, visited))


def loops_hiding_rows(recording: Recording, marks: bytearray, rows: list[RowGroup]) -> list[Span]:
    """The loops without marks that a figure needs, if it needs a row that is not in `rows`."""
    inputs = recording.inputs

    def may_lack_rows() -> bool:
        if inputs.notation.is_dynamic:
            return not rows and bool(visited_rows(inputs, marks))
        return has_unlisted_rows(visited_rows(inputs, marks), rows)

    return unmarked_loops(
        recording, may_lack_rows, lambda: steering(recording, marks, []).everywhere
    )


def unmarked_loops(
    recording: Recording, may_lack_rows: Callable[[], bool], needed: Callable[[], list[Test]]
) -> list[Span]:
    """The same, from two things that are slow to find: the second is all the needed tests."""
    if recording.inputs.notation.is_dynamic:
        return _counting_by_position(recording, needed()) if may_lack_rows() else []
    functions = [span for function in recording.bytecode.tags if (span := users_span(function))]
    builders = list_builders(recording)
    if not builders and not loops_by_hand(recording, functions):  # as in most programs
        return []
    if not may_lack_rows():
        return []
    tests = needed()
    folds = {test.span for test in tests if {"foldl", "foldr"} & set(test.last_names)}
    loops = loops_by_hand(recording, [test.span for test in tests])
    return loops + folded_at(recording, folds, builders)


def _counting_by_position(recording: Recording, tests: list[Test]) -> list[Span]:
    """A script's needed loops that take no items from a list, and its recursive functions.

    Only a loop over items marks rows, so a figure that just counts with these has none.
    """
    inputs, needed = recording.inputs, [test.span for test in tests]
    found = []
    for term, _ in recording.bytecode.places.values():
        if isinstance(term, If) and (span := users_span(term)) and span in needed:
            kind, _, word = inputs.notation.construct(span) or Construct("code")
            found += [span] * (kind == "loop" or word == "while")
    for function in recording.bytecode.tags:
        if (span := users_span(function)) and any(map(span.holds, needed)):
            found += [span] * (function.name in free_variables(function.body))
    return list(dict.fromkeys(found))
