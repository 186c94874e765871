"""The dependency graph and the outline, made in one pass over the detailed tape.

Nodes are numbered as steps are: 0 is nothing, the inputs' parts come next, and every other node
uses two earlier ones. Steps that the result does not need get no node, nor do the library's steps
that only pass a value on.
"""

from __future__ import annotations

from array import array
from typing import Any, NamedTuple

from tml import progress
from tml.core import terms
from tml.core.terms import awaits_arguments, users_span
from tml.explorer.listing import Listing
from tml.explorer.outline import HIDDEN, Event, Events, Outline
from tml.machine.instructions import (
    GROUPED,
    HOLED,
    INSPECTED,
    KIND_BITS,
    PASSED,
    REBUILT,
)
from tml.machine.values import HOLE, Node, Value
from tml.provenance.trace import Trace, needed_for
from tml.provenance.trees import child_count

# What a node does with the two that it uses. `web/graph.js` gives each its meaning.
_PASSES, _COMPUTES, _HOLDS = range(3)
_STEPS_AT_ONCE = 100_000


class _Rule(NamedTuple):
    """How to read the entries of one kind and place."""

    children: int  # in the trace tree
    site: int
    notes: tuple[Event | None, Event | None] | None  # its own event, and the definition it ends


class DependencyGraph:
    def __init__(self, trace: Trace, listing: Listing, input_steps: list[int]) -> None:
        self._recording = recording = trace.detailed
        self._listing = listing
        self._events = Events(trace.unit.term, recording.bytecode, listing)
        self._needed = needed_for(recording, recording.result)
        self._omits_unneeded = trace.kind == "disclosure"
        self._nodes = [0] * recording.tape.end
        for node, step in enumerate(input_steps, 1):
            self._nodes[step] = node
        self._first = len(input_steps) + 1
        self._words = array("i")
        self._held: dict[Node, int] = {}
        self.outline = Outline()
        self._read_tape()

    def _read_tape(self) -> None:
        tape, needed, nodes = self._recording.tape, self._needed, self._nodes
        rules: dict[int, _Rule] = {}
        starts: list[int] = []  # the first step of each finished term that awaits its parent
        for low in range(tape.first, tape.end, _STEPS_AT_ONCE):
            progress.tick("Making the page", low, tape.end)
            entries = map(tape.entry, range(low, min(low + _STEPS_AT_ONCE, tape.end)))
            for step, (kind, address, one, other) in enumerate(entries, low):
                try:
                    children, site, notes = rules[address << KIND_BITS | kind]
                except KeyError:
                    rule = rules[address << KIND_BITS | kind] = self._rule(kind, address)
                    children, site, notes = rule
                if needed[step]:
                    one, other = nodes[one], nodes[other]
                    if kind > INSPECTED and (site or one or other):
                        other = self._node(_COMPUTES, site, one, other)
                    elif site or (one and one != other):
                        other = self._node(_PASSES, site, one, other)
                    nodes[step] = other
                if not children:
                    starts.append(step)
                last = starts[-1]
                if children > 1:
                    del starts[1 - children :]
                if notes:
                    self._note(step, last, starts[-1], *notes)

    def _node(self, action: int, site: int, one: int, other: int) -> int:
        node = self._first + len(self._words) // 3
        self._words.extend((site << 2 | action, one and node - one, other and node - other))
        return node

    def _rule(self, kind: int, address: int) -> _Rule:
        if kind in (GROUPED, INSPECTED, REBUILT):
            return _Rule(1, 0, None)  # these belong to the primitive that follows them
        term, branch = self._recording.bytecode.places[address]
        if kind == PASSED and isinstance(term, terms.Fun):  # a body ends; its call is next
            call = self._events.call(term)
            return _Rule(1, 0, call and (call, None))
        event = None
        if kind == HOLED:
            stops = isinstance(term, terms.If | terms.Case | terms.App | terms.Hole)
            event = HIDDEN if stops else None
        elif isinstance(term, terms.App):
            event = self._events.library_call(term)
        elif isinstance(term, terms.If | terms.Case) and branch is not None:
            event = self._events.branch(term, branch)
        definition = self._events.definitions.get(term)
        site = 0 if isinstance(term, terms.Let | terms.LetRec) else self._listing.site(term)
        notes = (event, definition) if event or definition else None
        return _Rule(child_count(term, kind == HOLED), site, notes)

    def _note(
        self, step: int, last: int, start: int, event: Event | None, definition: Event | None
    ) -> None:
        """The term began at `start`, and its last child, a body or an arm, at `last`."""
        if event is HIDDEN:
            self.outline.add_hole(step, step)
        elif event and (event.kind != "library" or self._calls_library(step)):
            self._add(event, last, step, self._nodes[last - 1] if event.kind == "call" else 0)
        if definition:
            self._add(definition, start, step, 0)

    def _add(self, event: Event, start: int, step: int, argument: int) -> None:
        if self._omits_unneeded and not self._needed[step]:
            self.outline.add_hole(start, step)
        else:
            self.outline.add(event, start, step, self._nodes[step], argument)

    def _calls_library(self, step: int) -> bool:
        callee = self._recording.bytecode.places[self._recording.tape.entry(step - 1)[1]].term
        assert isinstance(callee, terms.Fun)
        return not users_span(callee) and not awaits_arguments(callee)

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
