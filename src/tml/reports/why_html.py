"""An explanation as an HTML table, for notebooks."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from tml.provenance.inputs import Needed, cell_count
from tml.reports import cells
from tml.text import counted, printable

_MOST_ROWS = 20
_VALUE_BUDGET = 60
_LEFT = 'style="text-align: left"'


def explanation_html(heading: list[str], formula: list[str], needed: Needed) -> str:
    parts = [f"<p><b>{'<br>'.join(map(_code, heading))}</b></p>"]
    if needed.groups:
        header = _row("th", ["Role", "Cell", "Value", "Where"])
        rows = [_row("td", [role, *map(_code, rest)]) for role, *rest in _rows(needed)]
        parts.append(f"<table><thead>{header}</thead><tbody>{''.join(rows)}</tbody></table>")
    parts += [f"<p>{_code(line)}</p>" for line in formula]
    if needed.shape:
        lines = map(_code, cells.shape_lines(needed))
        parts.append(f"<p>It also relies on this: {'; '.join(lines)}.</p>")
    if not needed.groups and not needed.shape:
        parts.append(f"<p>{cells.NO_INPUT}</p>")
    return f"<div>{''.join(parts)}</div>"


def _rows(needed: Needed) -> Iterator[tuple[str, str, str, str]]:
    """Copied cells come first. The rows of each role are few, and account for all its cells."""
    inputs = needed.inputs
    singly = _MOST_ROWS if cell_count(needed.groups) <= _MOST_ROWS else cells.LISTED_SINGLY
    for level, role in cells.ROLES.items():
        groups, rest = cells.abridged(needed.at_levels(level), _MOST_ROWS, singly)
        for group in groups:
            if len(group.steps) <= singly:
                for path, text, _, label, place in cells.single_cells(inputs, group, _VALUE_BUDGET):
                    yield role, path + label, text, place
            else:
                count = counted(len(group.steps), "cell") + cells.ONLY_TESTED * group.tested_only
                place = cells.where(inputs, group.steps, separator=", ", lead="")
                yield role, cells.column_text(group.column), count, place
        yield from ((role, line, "", "") for line in rest)


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag} {_LEFT}>{cell}</{tag}>' for cell in cells)}</tr>"


def _code(text: str) -> str:
    """Jupyter reads `$...$` as mathematics, except in code."""
    return text and f'<code style="background: none">{escape(printable(text))}</code>'
