"""An explanation as an HTML table, for notebooks."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from itertools import compress

from tml.machine.instructions import STEERED
from tml.provenance.inputs import Needed
from tml.reports import cells
from tml.reports.why_rows import ROWS_HEADING
from tml.text import counted, printable

_MOST_ROWS = 20
_VALUE_BUDGET = 60
_LEFT = 'style="text-align: left"'


def explanation_html(
    heading: list[str],
    tables: list[str],
    remarks: list[str],
    needed: Needed,
    causes: list[str],
    formula: list[str],
) -> str:
    """`tables` and `remarks` are about its rows, and `causes` about its steering cells."""
    parts = [f"<p><b>{'<br>'.join(map(_code, heading))}</b></p>"]
    if tables:
        lines = map(_code, tables)
        parts.append(f"<p>{'<br>'.join([ROWS_HEADING, *lines])}</p>")
    parts += [f"<p>{_code(remark)}</p>" for remark in remarks]
    if needed.groups:
        header = _row("th", ["Role", "Cell", "Value", "Where"] + ["Why"] * any(causes))
        rows = [
            _row("td", [role, *map(_code, rest + [cause] * any(causes))])
            for role, *rest, cause in _rows(needed, causes)
        ]
        parts.append(f"<table><thead>{header}</thead><tbody>{''.join(rows)}</tbody></table>")
    parts += [f"<p>{_code(line)}</p>" for line in formula]
    if needed.shape:
        structure = map(_code, cells.shape_lines(needed))
        parts.append(f"<p>It also relies on this: {'; '.join(structure)}.</p>")
    if not needed.groups and not needed.shape:
        parts.append(f"<p>{cells.NO_INPUT}</p>")
    return f"<div>{''.join(parts)}</div>"


def _rows(needed: Needed, causes: list[str]) -> Iterator[tuple[str, str, str, str, str]]:
    """Copied cells come first. The rows of each role are few, and account for all its cells."""
    inputs = needed.inputs
    singly = cells.listed_singly(needed.groups, _MOST_ROWS)
    for level, role in cells.ROLES.items():
        groups = needed.at_levels(level)
        shown, rest = cells.abridged(groups, _MOST_ROWS)
        notes = causes if level == STEERED else [""] * len(groups)
        for group, note in compress(zip(groups, notes, strict=True), shown):
            if len(group.steps) <= singly:
                for path, text, _, label, place in cells.single_cells(inputs, group, _VALUE_BUDGET):
                    yield role, path + label, text, place, note
            else:
                count = counted(len(group.steps), "cell") + cells.remark_on(inputs, group)
                place = cells.where(inputs, group.steps, separator=", ", lead="")
                yield role, cells.column_text(group.column), count, place, note
        yield from ((role, line, "", "", "") for line in rest)


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag} {_LEFT}>{cell}</{tag}>' for cell in cells)}</tr>"


def _code(text: str) -> str:
    """Jupyter reads `$...$` as mathematics, except in code."""
    return text and f'<code style="background: none">{escape(printable(text))}</code>'
