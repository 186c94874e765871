"""The rows that are in a figure: one by one for programs, and table by table for people."""

from __future__ import annotations

from itertools import zip_longest
from typing import NamedTuple

from tml.machine.parts import ELEMENT, TAIL, Column
from tml.provenance.inputs import Needed, NumberedInputs
from tml.provenance.rows import RowGroup
from tml.reports.cells import column_text, where
from tml.reports.places import MOST_LISTED, lines_text
from tml.text import counted, printable, visible

ROWS_HEADING = "Rows that went into it:"


class Row(NamedTuple):
    """An element of a list in the input. `file` and `line` are None where it has none."""

    path: str
    file: str | None = None
    line: int | None = None

    def __repr__(self) -> str:
        return visible(f"Row(path={self.path!r}, file={self.file!r}, line={self.line!r})")


def rows_of(inputs: NumberedInputs, groups: list[RowGroup]) -> list[Row]:
    """Table by table, each in its own order."""
    rows = []
    for column, steps in groups:
        origin = inputs.origin(column)
        file = origin.file if origin else None
        placed = zip_longest(steps, inputs.lines(column, steps))
        rows += [Row(inputs.parts.path(step), file, line) for step, line in placed]
    return rows


def has_tables(needed: Needed) -> bool:
    """Whether a figure needs anything of a list, so that one may expect it to have rows."""
    columns = [group.column for group in needed.groups]
    columns += {needed.inputs.parts.columns[step] for step in needed.shape}
    return any(not {ELEMENT, TAIL}.isdisjoint(column.route()) for column in columns)


def table_summary(inputs: NumberedInputs, group: RowGroup, is_whole: bool) -> str:
    """The table's name, how many of its rows these are, and where. A slice is not whole."""
    column, steps = group
    amount = counted(len(steps), "row")
    if is_whole and (total := _row_count(inputs, column)) > 1:
        amount = f"all {amount}" if total == len(steps) else f"{len(steps):,} of {total:,} rows"
    name = column_text(column).removesuffix("[*]")
    return printable(f"{name}: {amount}, {_place(inputs, group)}")


def _row_count(inputs: NumberedInputs, column: Column) -> int:
    origin = inputs.origin(column)
    if origin and origin.lines and column.route()[1:] == [ELEMENT]:
        return len(origin.lines)
    return inputs.parts.element_count(column)


def _place(inputs: NumberedInputs, group: RowGroup) -> str:
    column, steps = group
    origin, lines = inputs.origin(column), inputs.lines(column, steps)
    if column.route().count(ELEMENT) == 1:
        return where(inputs, steps) + (f" in {origin.file}" if origin and not lines else "")
    # Positions and lines are those of the outermost list, and would not tell these rows apart.
    if len(steps) <= MOST_LISTED:
        paths = list(map(inputs.parts.path, steps))
    else:
        paths = [*map(inputs.parts.path, steps[:2]), "...", inputs.parts.path(steps[-1])]
    return ", ".join(paths) + (f"  ({lines_text(origin, lines)})" if origin else "")
