"""Sets of input parts: a few one by one, many by column and range of lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat, zip_longest
from typing import Any, NamedTuple

from tml.data.python_values import to_python
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.parts import ELEMENT, TAIL, Column
from tml.machine.values import CONS, NIL, NONE, Node
from tml.provenance.inputs import (
    CellGroup,
    Needed,
    NumberedInputs,
    cell_count,
    cell_value,
    column_path,
)
from tml.reports.places import lines_text, positions_text
from tml.text import counted, printable, visible

ROLES = {COPIED: "copied", CALCULATED: "computed", STEERED: "control"}
NO_INPUT = "No input affects it: it comes from the program alone."
ONLY_TESTED = " (only whether they are empty)"
LISTED_SINGLY = 3  # of one column
_MOST_LINES = 12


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


def cells_of(needed: Needed) -> list[Cell]:
    """In the inputs' order."""
    inputs, parts = needed.inputs, needed.inputs.parts
    by_step = {}
    for column, level, _, steps in needed.groups:
        origin, role = inputs.origin(column), ROLES[level]
        file = origin.file if origin else None
        for step, line in zip_longest(steps, inputs.lines(column, steps)):
            by_step[step] = Cell(parts.path(step), to_python(parts.values[step]), role, file, line)
    return [by_step[step] for step in sorted(by_step)]


def column_text(column: Column) -> str:
    return column_path(column, repeat("*"))


def abridged(
    groups: Sequence[CellGroup], most_lines: int, listed_singly: int
) -> tuple[Sequence[CellGroup], list[str]]:
    """The groups that fit in about `most_lines`, and a line that counts the rest, if any."""
    lines = 0
    for done, group in enumerate(groups):
        if lines >= most_lines:
            return groups[:done], [f"and {counted(cell_count(groups[done:]), 'more cell')}"]
        lines += len(group.steps) if len(group.steps) <= listed_singly else 1
    return groups, []


def single_cells(
    inputs: NumberedInputs, group: CellGroup, budget: int
) -> Iterator[tuple[str, str, bool, str, str]]:
    """Each cell's path; its value, or else its state; whether that is a value; label; and place."""
    for step in group.steps:
        value = cell_value(inputs.parts.values[step])
        state = "empty" if type(value) is Node and value.tag is NONE else ""
        if group.tested_only:
            state = "not empty (its value is not used)"
        label = f" @{inputs.labels[step]}" if step in inputs.labels else ""
        text = state or inputs.notation.figure(value, budget)
        yield inputs.parts.path(step), text, not state, label, _place(inputs, step)


def _place(inputs: NumberedInputs, step: int) -> str:
    column = inputs.parts.columns[step]
    origin = inputs.origin(column)
    return lines_text(origin, inputs.lines(column, [step])) if origin else ""


def _bracketed(place: str) -> str:
    return place and f"  ({place})"


def where(inputs: NumberedInputs, steps: list[int], separator: str = " ", lead: str = "at ") -> str:
    """`staff.csv lines 2-4` or `at positions 0-2`, for several parts of one column."""
    column = inputs.parts.columns[steps[0]]
    origin, lines = inputs.origin(column), inputs.lines(column, steps)
    if origin and lines:
        return lines_text(origin, lines, separator)
    return lead + positions_text(inputs.parts.table_rows(steps))


def cell_lines(inputs: NumberedInputs, groups: Sequence[CellGroup]) -> list[str]:
    """A dozen lines or so that account for every cell of `groups`."""
    shown, rest = abridged(groups, _MOST_LINES, LISTED_SINGLY)
    lines = []
    for group in shown:
        if len(group.steps) > LISTED_SINGLY:
            lines.append(_column(inputs, group))
            continue
        for path, text, is_value, label, place in single_cells(inputs, group, 40):
            lines.append(f"{path} {'=' if is_value else 'is'} {text}{label}{_bracketed(place)}")
    return list(map(printable, lines + rest))


def _column(inputs: NumberedInputs, group: CellGroup) -> str:
    origin, route = inputs.origin(group.column), group.column.route()
    name = column_text(group.column)
    if origin is not None and len(route) == 3 and isinstance(field := route[2], str):
        name = f"column {origin.headers.get(field, field)}"
    cells = counted(len(group.steps), "cell")
    return f"{name}: {cells}, {where(inputs, group.steps)}" + ONLY_TESTED * group.tested_only


def shape_lines(needed: Needed) -> list[str]:
    """Lines that say what structure was needed."""
    inputs = needed.inputs
    columns: dict[Column, list[int]] = {}
    for step in needed.shape:
        columns.setdefault(inputs.parts.columns[step], []).append(step)
    lines: list[str] = []
    for column, found in columns.items():
        if len(lines) >= _MOST_LINES:
            left = len(columns) - _MOST_LINES
            lines.append(f"and the structure at {counted(left, 'more place')}")
            break
        if len(found) == 1:
            lines.append(_structure(inputs, column, found[0]))
        elif column.key == TAIL and column.parent is not None:
            lines.append(f"the lengths of {len(found):,} lists {column_text(column.parent)}")
        else:
            lines.append(f"what kind of value {column_text(column)} is, {where(inputs, found)}")
    return list(map(printable, lines))


def _structure(inputs: NumberedInputs, column: Column, step: int) -> str:
    path, tag = inputs.parts.path(step), inputs.parts.values[step].tag
    if tag is not CONS and tag is not NIL:
        if tag.code is not None:
            return f"which function {path} is"
        what = "is a record" if tag.labels else f"is {tag.name}" + " _" * tag.size
        return f"{path} {what}{_bracketed(_place(inputs, step))}"
    length = tag.size // 2
    if column.key == TAIL and column.parent is not None:
        *outer, skipped = inputs.parts.positions(step)
        path, length = column_path(column.parent, outer), length + skipped
    origin = inputs.origin(column)
    extent = "at least" if tag is CONS else "exactly"
    if origin is not None and origin.lines and ELEMENT not in column.route():
        return f"{origin.file} has {extent} {counted(length, 'row')}"
    return f"{path} has {extent} {counted(length, 'element')}"
