"""The dependency graph, made in one pass over the tape.

Nodes are numbered as steps are: 0 is nothing, the inputs' parts come next, and every other node
uses two earlier ones. Steps that the result does not need get no node, nor do those that only
pass a value on.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any

from tml import progress
from tml.machine.instructions import INSPECTED
from tml.machine.values import HOLE, Node, Value
from tml.provenance.recording import Recording
from tml.provenance.trace import needed_for

# What a node does with the two that it uses. `web/graph.js` gives each its meaning.
PASSES, COMPUTES, _HOLDS = range(3)
_STEPS_AT_ONCE = 100_000


class DependencyGraph:
    def __init__(self, recording: Recording, input_steps: list[int]) -> None:
        self._recording = recording
        self._needed = needed_for(recording, recording.result)
        self._nodes = [0] * recording.tape.end
        for node, step in enumerate(input_steps, 1):
            self._nodes[step] = node
        self._first = len(input_steps) + 1
        self._words = array("i")
        self._held: dict[Node, int] = {}
        self._read_tape()

    def _stretches(self) -> Iterator[Iterator[tuple[int, tuple[int, int, int, int]]]]:
        """The tape's steps with their entries, in stretches between which progress is shown."""
        tape = self._recording.tape
        for low in range(tape.first, tape.end, _STEPS_AT_ONCE):
            progress.tick("Making the page", low, tape.end)
            yield enumerate(map(tape.entry, range(low, min(low + _STEPS_AT_ONCE, tape.end))), low)

    def _read_tape(self) -> None:
        needed, nodes = self._needed, self._nodes
        for stretch in self._stretches():
            for step, (kind, _, one, other) in stretch:
                if needed[step]:
                    one, other = nodes[one], nodes[other]
                    if kind > INSPECTED and (one or other):
                        other = self._node(COMPUTES, 0, one, other)
                    elif one and one != other:
                        other = self._node(PASSES, 0, one, other)
                    nodes[step] = other

    def _node(self, action: int, site: int, one: int, other: int) -> int:
        node = self._first + len(self._words) // 3
        self._words.extend((site << 2 | action, one and node - one, other and node - other))
        return node

    def node_of(self, value: Value, step: int) -> int:
        """The node of a part of the result. A function's also has all that the function holds."""
        if value is HOLE:
            return 0
        if type(value) is Node and value.tag.code is not None:
            return self._node(_HOLDS, 0, self._nodes[step], self._inside(value))
        return self._nodes[step]

    def _inside(self, value: Node) -> int:
        held = self._held
        waiting = [value]
        while waiting:
            top = waiting[-1]
            missing = [one for one in top.children() if type(one) is Node and one not in held]
            waiting += missing
            if not missing and waiting.pop() not in held:
                node = 0
                for part, step in zip(top.children(), top.steps(), strict=True):
                    if part is not HOLE:
                        node = self._node(_HOLDS, 0, node, self._nodes[step])
                    if type(part) is Node:
                        node = self._node(_HOLDS, 0, node, held[part])
                held[top] = node
        return held[value]

    def contents(self) -> dict[str, Any]:
        """Each node's site and action, and how far back the nodes that it uses are, or 0."""
        words = self._words
        return {"first": self._first, "words": words[::3], "one": words[1::3], "other": words[2::3]}
