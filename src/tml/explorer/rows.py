"""The graph that the page follows to find the rows in a figure, as `provenance.rows` finds them.

Node 0 is nothing and the inputs' parts come next, as in the dependency graph; a part of a row has
that row's node. Every other node joins two or more earlier ones, so chains take no room.
"""

from __future__ import annotations

from array import array
from functools import cache
from typing import Any

from tml import progress
from tml.explorer.forest import Forest
from tml.machine.instructions import ELEMENT, EXTENT
from tml.machine.lineage import starts_in
from tml.machine.values import CONS, HOLE, MAPPING, Node, Value
from tml.provenance.inputs import NumberedInputs
from tml.provenance.patterns import bare
from tml.provenance.recording import Recording
from tml.provenance.rows import lineage_of
from tml.provenance.selection import tails_of

_Reached = tuple[int, int]  # a step, and the way in which it is reached


def row_graph(recording: Recording, inputs: Forest, result: Forest) -> dict[str, Any]:
    """Each part of the result has a node for its `own` value, and an element for its rows too."""
    graph = _RowGraph(recording, inputs)
    hollow = cache(bare)  # the page itself goes on to what is inside a part
    own, elements = array("i"), array("i")
    before: Value = HOLE
    for value, step in zip(result.values, result.steps, strict=True):
        own.append(graph.node(starts_in(hollow(value.tag) if type(value) is Node else value, step)))
        is_element = type(before) is Node and before.tag is CONS and value is not HOLE
        elements.append(graph.node([(step, ELEMENT)]) if is_element else 0)
        before = value
    return {"own": own, "elements": elements, "counts": graph.counts, "uses": graph.uses}


class _RowGraph:
    """`counts` says how many nodes each one joins, and `uses` how far back those are."""

    def __init__(self, recording: Recording, inputs: Forest) -> None:
        self._tape = recording.tape
        self._lineage = lineage_of(recording)
        self._input_nodes = _input_nodes(inputs, _grids(recording.inputs), recording.tape.first)
        self._first = len(inputs.steps) + 1
        self._known: dict[_Reached, int] = {}
        self.counts, self.uses = array("i"), array("i")

    def node(self, starts: list[_Reached]) -> int:
        known, first, uses = self._known, self._tape.first, self._lineage.uses
        waiting: list[tuple[_Reached, list[_Reached] | None]] = [(one, None) for one in starts]
        while waiting:
            reached, used = waiting.pop()
            if used is not None:
                known[reached] = self._joining(used)
            elif reached not in known:
                step, way = reached
                if step < first and way != EXTENT:
                    known[reached] = self._input_nodes[step]
                    continue
                if not len(known) % 4096:
                    progress.tick("Finding the rows", len(known), self._tape.end)
                used = uses(step, way)
                waiting.append((reached, used))
                waiting += [(one, None) for one in used]
        return self._joining(starts)

    def _joining(self, used: list[_Reached]) -> int:
        if len(used) == 1:
            return self._known[used[0]]
        nodes = {self._known[one] for one in used} - {0}
        if len(nodes) < 2:
            return max(nodes, default=0)
        node = self._first + len(self.counts)
        self.counts.append(len(nodes))
        self.uses.extend(sorted([node - one for one in nodes]))
        return node


def _grids(inputs: NumberedInputs) -> set[int]:
    """The steps of the lists whose rows are lists of cells."""
    found = set()
    for name, (value, step) in inputs.roots.items():
        origin = inputs.input_values[name].origin
        if inputs.shapes[name].is_grid and origin and origin.is_one_table_each:
            found |= {link.first_step for link, _ in tails_of(value, step)[:-1]}
        elif inputs.shapes[name].is_grid:
            found.add(step)
    return found


def _input_nodes(inputs: Forest, grids: set[int], end: int) -> list[int]:
    """For each input step, the node of the innermost row that holds it, or else its own."""
    nodes = [0] * end
    rows = [0] * end
    lines: set[int] = set()  # lists whose items are no rows: a grid's row, or a row's pairs
    for node, (value, step) in enumerate(zip(inputs.values, inputs.steps, strict=True), 1):
        nodes[step] = rows[step] or node
        if type(value) is Node and value.tag is CONS and step in lines:
            rows[value.first_step] = rows[value.second_step] = rows[step]
            lines.add(value.second_step)
        elif type(value) is Node and value.tag is CONS:
            rows[value.first_step] = node + 1  # and the rest of a list is in no row
            if step in grids:
                grids.add(value.second_step)
                lines.add(value.first_step)
        elif type(value) is Node:
            if value.tag is MAPPING and rows[step]:
                lines.add(value.first_step)
            for inner in value.steps():
                rows[inner] = rows[step]
    for step in range(1, end):  # what a function holds is no part on the page
        nodes[step] = nodes[step] or nodes[step - 1]
    return nodes
