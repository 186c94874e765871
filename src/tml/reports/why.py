"""The answer to `why`: as text, and as the API's `Explanation`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tml.errors import Span
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.provenance.inputs import cell_count
from tml.provenance.steering import Test, tests_of
from tml.provenance.trace import Trace
from tml.provenance.why import Why, formula_step, has_short_formula, loops_hiding_rows, why
from tml.reports.cells import NO_INPUT, Cell, cell_lines, cells_of, shape_lines
from tml.reports.hand_loops import hand_loops_text
from tml.reports.steering import looked_at_for
from tml.reports.why_rows import ROWS_HEADING, Row, has_tables, rows_of, table_summary
from tml.text import counted, printable, visible

if TYPE_CHECKING:
    from tml.provenance.views import Formulas

_HEADINGS = {
    COPIED: "Copied from {cells}, unchanged:",
    CALCULATED: "Computed from {cells}:",
    STEERED: "Steered by {cells}, which the program only looked at to decide what to use:",
}
_FORMULA_WIDTH = 90


class Explanation:
    """The input that a part of the result needs. `str` says it in words."""

    def __init__(self, trace: Trace, at: str) -> None:
        self._trace = trace
        self._why = self._find(at)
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
        if loops := self._loops():
            return tables, [hand_loops_text(loops, self._trace.unit.notation)]
        if not tables:
            return tables, ["No rows went into it."] * has_tables(found.needed)
        is_shortened = any(", ..., " in table for table in tables)
        return tables, ["(`tml rows` lists them all)"] * is_shortened

    @cached_property
    def _causes(self) -> list[str]:
        """What looked at each group of steering cells."""
        return [looked_at_for(some, self._why.has_choice) for some in self._tests()]

    def _heading(self) -> list[str]:
        parts, figure = self._why.parts, self._trace.unit.notation.figure
        if len(parts) == 1:
            return [f"{printable(self._at)} = {figure(parts[0].value, 300)}"]
        lines = [f"{part.path} = {figure(part.value, 80)}" for part in parts[:5]]
        if len(lines) != len(parts) or not lines:
            lines.append(f"{printable(self._at)} names {counted(len(parts), 'part')}")
        return lines

    def _formula(self) -> list[str]:
        step = formula_step(self._why.parts)
        if step is None or (formulas := self._formulas(step)) is None:
            return []
        from tml.provenance.outlines import outline

        text = outline(formulas(step), _FORMULA_WIDTH, formulas.cell_name)
        return [] if text is None else [f"formula: {text}"]

    # All that reads the tape, which a run on a cluster does in its own way.

    def _find(self, at: str) -> Why:
        return why(self._trace, at)

    def _loops(self) -> list[Span]:
        return loops_hiding_rows(self._trace.recording, self._why.marks, self._why.rows)

    def _tests(self) -> list[list[Test]]:
        found = self._why
        return tests_of(self._trace.recording, found.marks, found.needed.at_levels(STEERED))

    def _formulas(self, step: int) -> Formulas | None:
        if not has_short_formula(self._trace.recording, self._why, step):
            return None
        from tml.provenance.views import Formulas

        return Formulas(self._trace.recording)

    def _json(self) -> Iterator[str]:
        from tml.reports.why_json import cells_json, json_pieces, rows_json, shape_json

        needed = self._why.needed
        rows = rows_json(needed.inputs, self._why.rows)
        return json_pieces(self.value, [rows], [cells_json(needed)], [shape_json(needed)])


def explanation_json(explanation: Explanation) -> Iterator[str]:
    """One line of JSON, in pieces."""
    return explanation._json()
