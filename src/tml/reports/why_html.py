"""An explanation as an HTML table, for notebooks."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from tml.machine.instructions import CALCULATED
from tml.machine.values import NONE, SOME, Node
from tml.provenance.inputs import CellGroup, NumberedInputs
from tml.provenance.why import ROLES, Explanation
from tml.reports.cells import column_text, figure_text, ranges_text, shape_lines
from tml.text import counted, printable

_MOST_ROWS = 20
_LISTED_SINGLY = 3  # of each column, where the cells do not all fit
_VALUE_BUDGET = 60
_LEFT = 'style="text-align: left"'

_Row = tuple[str, str, str]  # cell, value and place


def explanation_html(explanation: Explanation) -> str:
    inputs, groups = explanation._inputs, explanation._groups
    parts = [f"<p><b>{'<br>'.join(map(_code, explanation._heading()))}</b></p>"]
    if groups:
        parts.append(_table(inputs, groups))
    if any(group.level == CALCULATED for group in groups):
        parts += [f"<p>{_code(line.strip())}</p>" for line in explanation._formula()]
    if explanation._shape:
        lines = [_code(line.strip()) for line in shape_lines(inputs, explanation._shape)]
        parts.append(f"<p>It also relies on this: {'; '.join(lines)}.</p>")
    if not groups and not explanation._shape:
        parts.append("<p>No input affects it: it comes from the program alone.</p>")
    return f"<div>{''.join(parts)}</div>"


def _table(inputs: NumberedInputs, groups: list[CellGroup]) -> str:
    """Copied cells come first. The rows of each role are few, and account for all its cells."""
    all_fit = sum(len(group.steps) for group in groups) <= _MOST_ROWS
    rows = [_row("th", ["Role", "Cell", "Value", "Where"])]
    for level, role in ROLES.items():
        found = _rows(inputs, [group for group in groups if group.level == level], all_fit)
        rows += [_row("td", [role, *map(_code, row)]) for row in found]
    return f"<table><thead>{rows[0]}</thead><tbody>{''.join(rows[1:])}</tbody></table>"


def _rows(inputs: NumberedInputs, groups: list[CellGroup], all_fit: bool) -> list[_Row]:
    rows: list[_Row] = []
    for done, group in enumerate(groups):
        if len(rows) >= _MOST_ROWS:
            left = sum(len(later.steps) for later in groups[done:])
            return [*rows, (f"and {counted(left, 'more cell')}", "", "")]
        if all_fit or len(group.steps) <= _LISTED_SINGLY:
            rows += _single_cells(inputs, group)
        else:
            rows.append(_column(inputs, group))
    return rows


def _single_cells(inputs: NumberedInputs, group: CellGroup) -> Iterator[_Row]:
    origin, lines = inputs.origin(group.column), inputs.lines(group.column, group.steps)
    for position, step in enumerate(group.steps):
        value = inputs.parts.values[step]
        tag = value.tag if type(value) is Node else None
        if group.tested_only or tag is NONE:
            text = "not empty (its value is not used)" if group.tested_only else "empty"
        else:
            text = figure_text(
                value.first if tag is SOME else value, inputs.notation, _VALUE_BUDGET
            )
        label = f" @{inputs.labels[step]}" if step in inputs.labels else ""
        line = f", {origin.unit} {lines[position]}" if origin and lines else ""
        yield inputs.parts.path(step) + label, text, origin.file + line if origin else ""


def _column(inputs: NumberedInputs, group: CellGroup) -> _Row:
    origin, lines = inputs.origin(group.column), inputs.lines(group.column, group.steps)
    cells = counted(len(group.steps), "cell") + " (only whether they are empty)" * group.tested_only
    if origin and lines:
        place = f"{origin.file}, {origin.unit}s {ranges_text(lines)}"
    else:
        place = f"positions {ranges_text(inputs.parts.table_rows(group.steps))}"
    return column_text(group.column), cells, place


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag} {_LEFT}>{cell}</{tag}>' for cell in cells)}</tr>"


def _code(text: str) -> str:
    """Jupyter reads `$...$` as mathematics, except in code."""
    return text and f'<code style="background: none">{escape(printable(text))}</code>'
