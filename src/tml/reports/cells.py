"""Sets of input parts in words: a few one by one, many by column and range of lines."""

from __future__ import annotations

from collections.abc import Sequence

from tml.core.language import Notation
from tml.machine.parts import ELEMENT, TAIL, Column
from tml.machine.values import CONS, NIL, NONE, SOME, Node, Value
from tml.provenance.inputs import CellGroup, NumberedInputs
from tml.text import counted, printable

_LISTED_SINGLY = 3
_MOST_RANGES = 6
_MOST_LINES = 12


def ranges_text(numbers: Sequence[int]) -> str:
    """Ascending numbers as `2-4, 6, 9-12`, with the middle left out if that is long."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = runs if len(runs) <= _MOST_RANGES else [*runs[: _MOST_RANGES - 2], runs[-1]]
    texts = [f"{low}-{high}" if high > low else str(low) for low, high in shown]
    if shown is not runs:
        texts.insert(-1, "...")
    return ", ".join(texts)


def figure_text(value: Value, notation: Notation, budget: int) -> str:
    """As ML, but a number has the minus sign that it has in a data file."""
    text = notation.text(value, budget=budget)
    return text.replace("~", "-") if type(value) in (int, float) else text


def column_text(column: Column) -> str:
    return "*".join(column.pieces())


def cell_lines(inputs: NumberedInputs, groups: Sequence[CellGroup]) -> list[str]:
    """Indented lines that account for every cell of `groups`, a dozen or so."""
    lines: list[str] = []
    for done, group in enumerate(groups):
        if len(lines) >= _MOST_LINES:
            left = sum(len(later.steps) for later in groups[done:])
            lines.append(f"and {counted(left, 'more cell')}")
            break
        few = len(group.steps) <= _LISTED_SINGLY
        lines += _single_cells(inputs, group) if few else [_column(inputs, group)]
    return [f"  {printable(line)}" for line in lines]


def _single_cells(inputs: NumberedInputs, group: CellGroup) -> list[str]:
    texts = []
    for step, place in zip(group.steps, _places(inputs, group.column, group.steps), strict=True):
        value = inputs.parts.values[step]
        if group.tested_only:
            state = "is not empty (its value is not used)"
        elif type(value) is Node and value.tag is NONE:
            state = "is empty"
        else:
            is_option = type(value) is Node and value.tag is SOME
            state = f"= {figure_text(value.first if is_option else value, inputs.notation, 40)}"
        label = f" @{inputs.labels[step]}" if step in inputs.labels else ""
        texts.append(f"{inputs.parts.path(step)} {state}{label}{place}")
    return texts


def _column(inputs: NumberedInputs, group: CellGroup) -> str:
    origin, route = inputs.origin(group.column), group.column.route()
    name = column_text(group.column)
    if origin is not None and len(route) == 3 and isinstance(field := route[2], str):
        name = f"column {origin.headers.get(field, field)}"
    cells, where = counted(len(group.steps), "cell"), _where(inputs, group.column, group.steps)
    return f"{name}: {cells}, {where}" + " (only whether they are empty)" * group.tested_only


def _places(inputs: NumberedInputs, column: Column, steps: list[int]) -> list[str]:
    """For each part, its file and line in brackets, as far as they are known."""
    origin, lines = inputs.origin(column), inputs.lines(column, steps)
    if origin is None or lines is None:
        return [f"  ({origin.file})" if origin else ""] * len(steps)
    return [f"  ({origin.file}, {origin.unit} {line})" for line in lines]


def _where(inputs: NumberedInputs, column: Column, steps: list[int]) -> str:
    origin, lines = inputs.origin(column), inputs.lines(column, steps)
    if origin is None or lines is None:
        return f"at positions {ranges_text(inputs.parts.table_rows(steps))}"
    return f"{origin.file} {origin.unit}s {ranges_text(lines)}"


def shape_lines(inputs: NumberedInputs, steps: Sequence[int]) -> list[str]:
    """Indented lines that say what structure was needed."""
    columns: dict[Column, list[int]] = {}
    for step in steps:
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
            lines.append(
                f"what kind of value {column_text(column)} is, {_where(inputs, column, found)}"
            )
    return [f"  {printable(line)}" for line in lines]


def _structure(inputs: NumberedInputs, column: Column, step: int) -> str:
    path, tag = inputs.parts.path(step), inputs.parts.values[step].tag
    if tag is not CONS and tag is not NIL:
        if tag.code is not None:
            return f"which function {path} is"
        what = "is a record" if tag.labels else f"is {tag.name}" + " _" * tag.size
        return f"{path} {what}{_places(inputs, column, [step])[0]}"
    length = tag.size // 2
    if column.key == TAIL:
        path = path.rpartition("[")[0]
        length += inputs.parts.positions(step)[-1]
    origin = inputs.origin(column)
    extent = "at least" if tag is CONS else "exactly"
    if origin is not None and origin.lines and ELEMENT not in column.route():
        return f"{origin.file} has {extent} {counted(length, 'row')}"
    return f"{path} has {extent} {counted(length, 'element')}"
