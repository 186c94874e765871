"""The answer to `why`: as text, and as the API's `Explanation`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.values import Node
from tml.provenance.inputs import cell_count, cell_value
from tml.provenance.steering import tests_of
from tml.provenance.trace import Trace
from tml.provenance.why import loops_hiding_rows, why
from tml.reports.cells import NO_INPUT, Cell, cell_lines, cells_of, shape_lines
from tml.reports.hand_loops import hand_loops_text
from tml.reports.steering import looked_at_for
from tml.reports.why_rows import ROWS_HEADING, Row, has_tables, rows_of, table_summary
from tml.text import counted, printable, visible

_HEADINGS = {
    COPIED: "Copied from {cells}, unchanged:",
    CALCULATED: "Computed from {cells}:",
    STEERED: "Steered by {cells}, which the program only looked at to decide what to use:",
}
_FORMULA_WIDTH = 90
_LARGEST_FORMULA = 50_000  # steps; a longer one is left to the expression view


class Explanation:
    """The input that a part of the result needs. `str` says it in words."""

    def __init__(self, trace: Trace, at: str) -> None:
        self._why = why(trace, at)
        self._trace = trace
        self._at = trace.root if at.strip() == "it" else at.strip()

    @property
    def value(self) -> Any:
        """The part that is explained; a list of them, where the path has `[*]`."""
        return self._trace.python_at(self._at, self._why.parts)

    @cached_property
    def rows(self) -> list[Row]:
        """The input rows that went into it, but not those that the program only looked at."""
        return rows_of(self._why.needed.inputs, self._why.rows)

    @cached_property
    def cells(self) -> list[Cell]:
        """Every cell that it needs. A cell's role is "copied", "computed" or "control"."""
        return cells_of(self._why.needed)

    @property
    def shape(self) -> list[str]:
        """The paths of needed structure with nothing needed in it, such as the end of a list."""
        return self._why.needed.shape_paths()

    def __str__(self) -> str:
        needed = self._why.needed
        tables, remarks = self._tables()
        paragraphs = [["\n".join(self._heading())]]
        if tables:
            paragraphs.append([ROWS_HEADING, *tables, *remarks])
        elif remarks:
            paragraphs.append(remarks)
        for level, heading in _HEADINGS.items():
            if groups := needed.at_levels(level):
                lines = [heading.format(cells=counted(cell_count(groups), "cell"))]
                lines += cell_lines(needed.inputs, groups, self._causes if level == STEERED else ())
                paragraphs.append(lines + self._formula() if level == CALCULATED else lines)
        if needed.shape:
            paragraphs.append(["It also relies on this:", *shape_lines(needed)])
        has_input = needed.groups or needed.shape
        paragraphs.append(["Nothing else in the input affects it." if has_input else NO_INPUT])
        return visible("\n\n".join("\n  ".join(lines) for lines in paragraphs))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from tml.reports.why_html import explanation_html

        needed = self._why.needed
        formula = self._formula() if needed.at_levels(CALCULATED) else []
        return explanation_html(self._heading(), *self._tables(), needed, self._causes, formula)

    def _tables(self) -> tuple[list[str], list[str]]:
        """A summary of each table's rows, and what else there is to say about the rows."""
        found, is_whole = self._why, self._trace.kind == "trace"
        tables = [table_summary(found.needed.inputs, group, is_whole) for group in found.rows]
        if loops := loops_hiding_rows(self._trace.recording, found.marks, found.rows):
            return tables, [hand_loops_text(loops, self._trace.unit.notation)]
        if not tables:
            return tables, ["No rows went into it."] * has_tables(found.needed)
        is_shortened = any(", ..., " in table for table in tables)
        return tables, ["(`tml rows` lists them all)"] * is_shortened

    @cached_property
    def _causes(self) -> list[str]:
        """What looked at each group of steering cells."""
        found = self._why
        tests = tests_of(self._trace.recording, found.marks, found.needed.at_levels(STEERED))
        return [looked_at_for(some, found.has_choice) for some in tests]

    def _heading(self) -> list[str]:
        parts, figure = self._why.parts, self._trace.unit.notation.figure
        if len(parts) == 1:
            return [f"{printable(self._at)} = {figure(parts[0].value, 300)}"]
        lines = [f"{part.path} = {figure(part.value, 80)}" for part in parts[:5]]
        if len(lines) != len(parts) or not lines:
            lines.append(f"{printable(self._at)} names {counted(len(parts), 'part')}")
        return lines

    def _formula(self) -> list[str]:
        if len(self._why.parts) != 1 or self._why.calculations > _LARGEST_FORMULA:
            return []
        _, value, step = self._why.parts[0]
        if type(cell_value(value)) is Node:
            return []
        from tml.provenance.outlines import outline
        from tml.provenance.views import Formulas

        formulas = Formulas(self._trace.recording)
        formula = formulas(value.first_step if type(value) is Node else step)
        text = outline(formula, _FORMULA_WIDTH, formulas.cell_name)
        return [] if text is None else [f"formula: {text}"]
