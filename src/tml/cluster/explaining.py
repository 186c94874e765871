"""`why` and `rows` on a cluster."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import Any

from tml.cluster.gathering import Gathered
from tml.cluster.trace import StagedTrace
from tml.errors import Span
from tml.machine.bytecode import Mode
from tml.provenance.formulas import Formula
from tml.provenance.patterns import restrict
from tml.provenance.recording import compile_unit
from tml.provenance.rows import lineage_of, starts_of
from tml.provenance.steering import Looks, Test, in_source_order
from tml.provenance.views import Formulas
from tml.provenance.why import Why, formula_step, is_small_tree, role_marks, unmarked_loops
from tml.reports.cells import Cell
from tml.reports.why import Explanation
from tml.reports.why_json import json_pieces
from tml.reports.why_rows import Row


class _JoinedFormulas(Formulas):
    def __init__(self, trace: StagedTrace, gathered: Gathered) -> None:
        super().__init__(trace.recording)
        self._gathered = gathered

    def input_part(self, step: int) -> Any:
        if step < self.recording.inputs.end:
            return super().input_part(step)
        return self._gathered.formulas[step]

    def cell_name(self, formula: Formula) -> str | None:
        return self._gathered.cell_names.get(formula) or super().cell_name(formula)


class StagedExplanation(Explanation):
    """Its text needs only a summary of each file. Its lists are asked for when they are read."""

    _trace: StagedTrace

    def _find(self, at: str) -> Why:
        trace = self._trace
        recording, staged = trace.recording, trace.staged
        selection = trace.visible_at(at)
        lineage = lineage_of(recording)
        sizes: list[tuple[int, int]] = []
        for steps, outcome in zip(staged.crossings, staged.outcomes, strict=True):
            lineage.barren_ways()[steps.start : steps.stop] = outcome.barren
            sizes += zip(steps, outcome.formula_sizes, strict=True)
        ways = lineage.ways_to(starts_of(lineage, selection))
        way_there = restrict(recording.result, selection.pattern)
        marks = role_marks(recording, selection.parts, way_there)
        step = formula_step(selection.parts)
        self._is_short = step is not None and is_small_tree(recording, step, sizes)
        self.gathered = found = Gathered(
            staged, marks, ways, Looks(recording, marks), self._is_short
        )
        return Why(selection.parts, found.rows, found.needed, marks, bool(selection.tested))

    @cached_property
    def rows(self) -> list[Row]:
        return list(chain.from_iterable(self.gathered.listed_rows("rows")))

    @cached_property
    def cells(self) -> list[Cell]:
        return list(chain.from_iterable(self.gathered.listed("cells")))

    @property
    def shape(self) -> list[str]:
        return list(chain.from_iterable(self.gathered.listed("shape")))

    def _json(self) -> Iterator[str]:
        found = self.gathered
        rows, cells = found.listed_rows("rows as JSON"), found.listed("cells as JSON")
        return json_pieces(self.value, rows, cells, found.listed("shape as JSON"))

    def _loops(self) -> list[Span]:
        found, unit = self.gathered, self._trace.unit
        may_lack = found.has_unlisted_rows
        if unit.notation.is_dynamic:
            may_lack = found.has_visited_rows and not found.rows
        if not may_lack:
            return []
        whole = self._trace.recording._replace(bytecode=compile_unit(unit, Mode.TRACED))
        return unmarked_loops(whole, lambda: True, lambda: in_source_order(found.tests))

    def _tests(self) -> list[list[Test]]:
        return self.gathered.causes()

    def _formulas(self, step: int) -> Formulas | None:
        return _JoinedFormulas(self._trace, self.gathered) if self._is_short else None
