"""The rows that are in a figure: one by one for programs, and table by table for people."""

from __future__ import annotations

from typing import NamedTuple

from tml.machine.parts import ELEMENT, TAIL
from tml.provenance.inputs import Needed, NumberedInputs
from tml.provenance.rows import RowGroup
from tml.reports.cells import column_text, files_of, where
from tml.reports.places import MOST_LISTED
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
    return [
        Row(inputs.parts.path(step), origin.file if origin else None, line)
        for group in groups
        for step, origin, line in inputs.placed(*group)
    ]


def has_tables(needed: Needed) -> bool:
    """Whether a figure needs anything of a list, so that one may expect it to have rows."""
    columns = [group.column for group in needed.groups]
    columns += needed.inputs.by_column(needed.shape)
    return any(not {ELEMENT, TAIL}.isdisjoint(column.route()) for column in columns)


def table_summary(inputs: NumberedInputs, group: RowGroup, is_whole: bool) -> str:
    """The table's name, how many of its rows these are, and where. A slice is not whole."""
    column, steps = group
    amount = counted(len(steps), "row")
    if is_whole and (total := inputs.row_count(column)) > 1:
        amount = f"all {amount}" if total == len(steps) else f"{len(steps):,} of {total:,} rows"
    name = column_text(column).removesuffix("[*]")
    return printable(f"{name}: {amount}, {_place(inputs, group)}")


def _place(inputs: NumberedInputs, group: RowGroup) -> str:
    column, steps = group
    origin = inputs.origin(column)
    if inputs.within_file(column).count(ELEMENT) == 1:
        place = where(inputs, steps)
        is_position = origin and not origin.files and not inputs.lines(column, steps[:1])
        return place + (f" in {origin.file}" if origin and is_position else "")
    # Positions and lines are those of the outermost list, and would not tell these rows apart.
    if len(steps) <= MOST_LISTED:
        paths = list(map(inputs.parts.path, steps))
    else:
        paths = [*map(inputs.parts.path, steps[:2]), "...", inputs.parts.path(steps[-1])]
    return ", ".join(paths) + (f"  ({files_of(inputs, column, steps)})" if origin else "")
