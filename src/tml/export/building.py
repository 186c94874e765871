"""Makes the graph of a trace. For each part of the result, it says what `why` says."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import compress

from tml.export.graph import InputPart, ProvenanceGraph, ResultPart, Room
from tml.export.influences import add_influences
from tml.export.needs import Needs
from tml.export.operations import GraphFormulas, add_operations
from tml.export.part_sets import PartSet
from tml.machine.parts import Column
from tml.machine.values import Node
from tml.provenance.formulas import Formula
from tml.provenance.inputs import NumberedInputs
from tml.provenance.patterns import bare, restrict
from tml.provenance.roots import rooted
from tml.provenance.trace import Trace
from tml.reports.cells import column_text


def graph_of(trace: Trace, at: str = "it") -> ProvenanceGraph:
    """The parts at a path, with the fields that chose them, and all that they need."""
    trace = rooted(trace, at)
    recording = trace.recording
    room = Room()
    shown = restrict(recording.result, trace.visible_at(at).pattern)
    needs = Needs(recording, shown, room, trace.result_path(at).root)
    graph = ProvenanceGraph(trace.kind, trace.unit.notation)
    graph.results = [
        ResultPart(f"result{number}", part.path, part.value)
        for number, part in enumerate(needs.parts, 1)
    ]
    inputs = _Inputs(recording.inputs, needs)
    for part in inputs.described(with_places=trace.kind == "trace"):
        room.take(1, len(part.path))
        graph.inputs.append(part)
    formulas = GraphFormulas(recording, inputs.names, room)
    derived: list[tuple[str, Formula]] = []
    for number, (result, steps) in enumerate(zip(graph.results, needs.held, strict=True)):
        copied: dict[str, None] = {}
        for origin in dict.fromkeys([formulas.origins[step] for step in steps]):
            if origin >= recording.tape.first:
                if (formula := formulas(origin)) and formula.operator:
                    derived.append((result.name, formula))
            elif inputs.is_listed_for(origin, number):
                copied[inputs.names[origin]] = None
        graph.copies += [(result.name, name) for name in copied]
    add_operations(graph, derived)
    add_influences(graph, inputs.steered(), needs.sets, room)
    return graph


class _Inputs:
    """The input's parts that `why` lists, as a cell or as shape, for any part of the result."""

    def __init__(self, inputs: NumberedInputs, needs: Needs) -> None:
        self.inputs = inputs
        self.needs = needs
        values, needed = inputs.parts.values, needs.needed
        cells = {step for group in inputs.needed(needs.marks).groups for step in group.steps}
        self.names: dict[int, str] = {}  # what is in a `SOME` has the name of its cell
        self.cells: dict[int, list[int]] = {}
        self.shapes: dict[int, PartSet] = {}  # the parts that need it and nothing in it
        for step in compress(range(inputs.end), needs.marks):
            value = values[step]
            if step in cells:
                self.cells[step] = steps = [step, *(value.steps() if type(value) is Node else ())]
                self.names |= dict.fromkeys(steps, f"cell{len(self.cells)}")
            elif type(value) is Node:
                deeper = self._among(needed, value.steps())
                if parts := needs.sets.without(needed[step], deeper):
                    self.shapes[step] = parts
                    self.names[step] = f"shape{len(self.shapes)}"

    def _among(self, table: dict[int, PartSet], steps: list[int]) -> PartSet:
        return reduce(
            self.needs.sets.union, [table[step] for step in steps if step in table] or [0]
        )

    def is_listed_for(self, step: int, result: int) -> bool:
        """Whether `why` would list `step`, given that the part numbered `result` needs it."""
        if step not in self.shapes:
            return step in self.names
        sets = self.needs.sets
        return not sets.without(sets.single(result), self.shapes[step])

    def steered(self) -> dict[PartSet, list[str]]:
        """The names of inputs, by the set of parts that need them and take no value from them."""
        needs = self.needs
        found: dict[PartSet, list[str]] = {}
        for step in [*self.cells, *self.shapes]:
            steps = self.cells.get(step) or [step]
            needing = self.shapes.get(step) or self._among(needs.needed, steps)
            if parts := needs.sets.without(needing, self._among(needs.used, steps)):
                found.setdefault(parts, []).append(self.names[step])
        return found

    def described(self, with_places: bool) -> Iterator[InputPart]:
        parts, labels = self.inputs.parts, self.inputs.labels
        columns: dict[Column, list[int]] = {}
        for step in [*self.cells, *self.shapes]:
            columns.setdefault(parts.columns[step], []).append(step)
        for column, steps in columns.items():
            title, keys = column_text(column), self.inputs.within_file(column)
            placed = self.inputs.placed(column, sorted(steps)) if with_places else ()
            places = {step: (origin, line) for step, origin, line in placed}
            for step in steps:
                origin, line = places.get(step, (None, None))
                header = origin.headers.get(str(keys[1])) if origin and len(keys) == 2 else None
                is_cell, value = step in self.cells, parts.values[step]
                label = next((labels[s] for s in self.cells.get(step, [step]) if s in labels), None)
                value = value if is_cell else bare(value.tag)
                name, path = self.names[step], parts.path(step)
                yield InputPart(name, is_cell, path, title, value, label, origin, line, header)
