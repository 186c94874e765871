"""Sets of input parts: a few one by one, many by column and range of lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress, repeat, zip_longest
from typing import Any, NamedTuple

from tml.core.opaque import OpaqueNumber
from tml.data.dynamic.forms import class_name, grid_header, is_dict
from tml.data.python_values import to_python
from tml.data.reading.mismatches import listed
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.parts import ELEMENT, TAIL, Column
from tml.machine.values import CONS, NIL, NONE, SOME, Node, Tag
from tml.provenance.inputs import (
    CellGroup,
    Needed,
    NumberedInputs,
    cell_count,
    cell_value,
    column_path,
    sums_of,
)
from tml.reports.places import MOST_LISTED, files_text, positions_text
from tml.text import counted, printable, visible

ROLES = {COPIED: "copied", CALCULATED: "computed", STEERED: "control"}
NO_INPUT = "No input affects it: it comes from the program alone."
ONLY_TESTED = " (only whether they are empty)"
COUNTED = "hidden, but counted"
_LISTED_SINGLY = 3  # of one column, in a long list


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
        role = ROLES[level]
        for step, origin, line in inputs.placed(column, steps):
            file = origin.file if origin else None
            by_step[step] = Cell(parts.path(step), to_python(parts.values[step]), role, file, line)
    return [by_step[step] for step in sorted(by_step)]


def column_text(column: Column) -> str:
    return column_path(column, repeat("*"))


def abridged(groups: Sequence[CellGroup], most: int) -> tuple[list[bool], list[str]]:
    """Whether to show each group, and lines that count the rest by input.

    A table's columns are always shown. In a tuple or a tree each cell is a group of its own.
    """
    shown = [at < most or _is_in_table(group.column) for at, group in enumerate(groups)]
    rest: dict[str | int, list[int]] = {}
    for at, group in enumerate(groups):
        if not shown[at]:
            rest.setdefault(group.column.route()[0], []).append(at)
    lines = []
    for name, found in rest.items():
        if len(found) == 1:
            shown[found[0]] = True
        else:
            lines.append(f"and {cell_count(groups[at] for at in found):,} more cells of {name}")
    return shown, lines


def _is_in_table(column: Column) -> bool:
    """The route into a recursive type repeats a name."""
    route = column.route()
    names = [key for key in route[1:] if isinstance(key, str) and key != SOME.name]
    return ELEMENT in route and len(set(names)) == len(names)


def listed_singly(groups: Sequence[CellGroup], most: int) -> int:
    """How many cells of one column to list one by one: all, where the whole list is short."""
    return most if cell_count(groups) <= most else _LISTED_SINGLY


def single_cells(
    inputs: NumberedInputs, group: CellGroup, budget: int
) -> Iterator[tuple[str, str, bool, str, str]]:
    """Each cell's path; its value, or else its state; whether that is a value; label; and place."""
    for step in group.steps:
        value = cell_value(inputs.parts.values[step])
        is_empty = type(value) is Node and value.tag is NONE and not inputs.notation.is_dynamic
        state = "empty" if is_empty else ""
        if type(value) is OpaqueNumber:
            state = COUNTED
        if type(value) is Node and inputs.shape_of(group.column).may_be_absent:
            state = "a file that does not exist"
        if group.tested_only:
            state = "not empty (its value is not used)"
        label = f" @{inputs.labels[step]}" if step in inputs.labels else ""
        text = state or inputs.notation.figure(value, budget)
        yield inputs.parts.path(step), text, not state, label, _place(inputs, step)


def _place(inputs: NumberedInputs, step: int) -> str:
    return files_of(inputs, inputs.parts.columns[step], [step])


def files_of(inputs: NumberedInputs, column: Column, steps: Sequence[int]) -> str:
    """`staff.csv, lines 2-4`; empty for parts that came from no file."""
    found = inputs.by_file(column, steps)
    return files_text([(origin, lines) for origin, _, lines in found if origin])


def _bracketed(place: str) -> str:
    return place and f"  ({place})"


def where(
    inputs: NumberedInputs, steps: Sequence[int], separator: str = " ", lead: str = "at "
) -> str:
    """`staff.csv lines 2-4` or `at positions 0-2`, for several parts of one column."""
    column = inputs.parts.columns[steps[0]]
    origin, found = inputs.origin(column), inputs.by_file(column, steps)
    if origin and (origin.files or found[0].lines):
        return files_text([(file, lines) for file, _, lines in found if file], separator)
    return lead + positions_text(inputs.parts.table_rows(steps))


def cell_lines(
    inputs: NumberedInputs, groups: Sequence[CellGroup], notes: Sequence[str] = ()
) -> list[str]:
    """Lines that account for every cell of `groups`. A group's note follows its cells."""
    shown, rest = abridged(groups, MOST_LISTED)
    only_looked_at = all(group.level == STEERED for group in groups)
    singly = _LISTED_SINGLY if only_looked_at else listed_singly(groups, MOST_LISTED)
    lines = []
    for group, note in compress(zip_longest(groups, notes), shown):
        if len(group.steps) > singly:
            lines.append(_column(inputs, group))
        else:
            for path, text, is_value, label, place in single_cells(inputs, group, 40):
                lines.append(f"{path} {'=' if is_value else 'is'} {text}{label}{_bracketed(place)}")
        if note:
            lines.append(f"  {note}")
    return list(map(printable, lines + rest))


def _column(inputs: NumberedInputs, group: CellGroup) -> str:
    origin, route = inputs.origin(group.column), group.column.route()
    name = column_text(group.column)
    keys = inputs.within_file(group.column)
    if origin is not None and len(keys) == 2 and isinstance(field := keys[1], str):
        if not field.startswith("["):
            name = f"column {origin.headers.get(field, field)}"
        elif field.startswith('["') or inputs.shapes[str(route[0])].is_grid and origin.files:
            name = f"column {field[1:-1]}"
        elif inputs.shapes[str(route[0])].is_grid:
            names, position = grid_header(inputs.roots[str(route[0])][0]), int(field[1:-1])
            name = f"column {position}" + "".join([f" ({n})" for n in names[position:][:1]])
    cells = counted(len(group.steps), "cell")
    return f"{name}: {cells}, {where(inputs, group.steps)}" + remark_on(inputs, group)


def remark_on(inputs: NumberedInputs, group: CellGroup) -> str:
    """What to say after a count of the group's cells, if they are not plain values."""
    if group.tested_only:
        return ONLY_TESTED
    if sums_of(inputs.input_values) is None:
        return ""
    values = map(cell_value, map(inputs.parts.values.__getitem__, group.steps))
    count = list(map(type, values)).count(OpaqueNumber)
    return f" ({f'{count:,} ' * (count < len(group.steps))}{COUNTED})" * bool(count)


def shape_lines(needed: Needed) -> list[str]:
    """Lines that say what structure was needed."""
    inputs = needed.inputs
    columns = inputs.by_column(needed.shape)
    lines: list[str] = []
    for column, found in columns.items():
        if len(lines) >= MOST_LISTED:
            left = len(columns) - MOST_LISTED
            lines.append(f"and the structure at {counted(left, 'more place')}")
            break
        if len(found) == 1:
            lines.append(_structure(inputs, column, found[0]))
        elif column.key == TAIL and column.parent is not None:
            lists = f"lists {column_text(column.parent)}"
            if inputs.is_in_grid(Column(column.parent, ELEMENT)):
                lists = f"rows, {where(inputs, found)}"
            elif inputs.is_of_files(column.parent):
                lists = f"files, {where(inputs, found)}"
            lines.append(f"the lengths of {len(found):,} {lists}")
        else:
            what = "what kind of value {} is"
            if is_dict(inputs.parts.values[found[0]].tag):
                what = "which keys {} has"
            lines.append(f"{what.format(column_text(column))}, {where(inputs, found)}")
    return list(map(printable, lines))


def kind_text(tag: Tag) -> str:
    """What a tag says of a dynamic value that is not a list, to follow its path."""
    if is_dict(tag):
        keys = listed(list(tag.labels))
        return f"has just the key{'s' * (tag.size > 1)} {keys}" if tag.size else "is an empty dict"
    if tag.is_tuple:
        return f"is a tuple of {counted(tag.size, 'item')}"
    return f"is of class {tag.name}" if tag.is_ordered else f"is a {class_name(tag)}"


def _structure(inputs: NumberedInputs, column: Column, step: int) -> str:
    path, tag = inputs.parts.path(step), inputs.parts.values[step].tag
    if tag is not CONS and tag is not NIL:
        if tag.code is not None:
            return f"which function {path} is"
        what = "is a record" if tag.labels else f"is {tag.name}" + " _" * tag.size
        if inputs.notation.is_dynamic:
            what = kind_text(tag)
        return f"{path} {what}{_bracketed(_place(inputs, step))}"
    length = tag.size // 2
    if column.key == TAIL and column.parent is not None:
        *outer, skipped = inputs.parts.positions(step)
        path, length = column_path(column.parent, outer), length + skipped
    whole, origin = inputs.origin(column), inputs.by_file(column, [step])[0].origin
    extent = "at least" if tag is CONS else "exactly"
    if origin is not None and origin.is_one_table_each:
        return f"{origin.file} names {extent} {counted(length, 'file')}"
    is_table = whole and (whole.lines or whole.files)
    if origin and is_table and ELEMENT not in inputs.within_file(column):
        return f"{origin.file} has {extent} {counted(length, 'row')}"
    return f"{path} has {extent} {counted(length, 'element')}"
