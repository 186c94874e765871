"""The answer to `impact`: a few parts one by one, many by column."""

from tml.machine.parts import TAIL, Column
from tml.machine.values import Node, Value
from tml.provenance.impact import Affected
from tml.provenance.inputs import cell_value
from tml.reports.cells import column_text
from tml.reports.places import positions_text
from tml.text import counted, printable

_LISTED_SINGLY = 10
_MOST_LINES = 20


def impact_text(of: str, parts: list[Affected], result: Value) -> str:
    if not parts:
        return f"{printable(of)} can change nothing in the result."
    heading = f"{printable(of)} can change {counted(len(parts), 'part')} of the result:"
    if parts[0].column.parent is None:
        is_built = type(cell_value(result)) is Node
        cause = " (all of it: that input steers how it is built, as a sort key does)" * is_built
        return f"{heading}\n  {printable(parts[0].path)}{cause}"
    lines = map(_single, parts) if len(parts) <= _LISTED_SINGLY else _by_column(parts)
    return "\n  ".join([heading, *lines])


def _single(part: Affected) -> str:
    return part.path + " (the rest of the list)" * (part.column.key == TAIL)


def _by_column(parts: list[Affected]) -> list[str]:
    columns: dict[Column, list[Affected]] = {}
    for part in parts:
        columns.setdefault(part.column, []).append(part)
    lines = []
    for column, found in list(columns.items())[:_MOST_LINES]:
        if len(found) == 1:
            lines.append(found[0].path)
        else:
            rows = positions_text([part.positions[0] for part in found])
            lines.append(f"{column_text(column)}: {counted(len(found), 'part')}, at {rows}")
    return lines + ["and more: --json lists them all"] * (len(columns) > _MOST_LINES)
