"""The dependency graph of the detailed tape, and the outline, made in one pass.

Each step of the user's own code gets a node, which names its site in the program's text.
"""

from __future__ import annotations

from typing import NamedTuple

from tml.core import terms
from tml.core.terms import awaits_arguments, users_span
from tml.explorer.graph import COMPUTES, PASSES, DependencyGraph
from tml.explorer.listing import Listing
from tml.explorer.outline import HIDDEN, Event, Events, Outline, ScriptEvents
from tml.machine.instructions import GROUPED, HOLED, INSPECTED, KIND_BITS, PASSED, REBUILT
from tml.provenance.trace import Trace
from tml.provenance.trees import child_count


class _Rule(NamedTuple):
    """How to read the entries of one kind and place."""

    children: int  # in the trace tree
    site: int
    notes: tuple[Event | None, Event | None] | None  # its own event, and the definition it ends


class DetailedGraph(DependencyGraph):
    def __init__(self, trace: Trace, listing: Listing, input_steps: list[int]) -> None:
        self._listing = listing
        unit, bytecode = trace.unit, trace.detailed.bytecode
        self._events = (
            ScriptEvents(unit, bytecode, listing)
            if unit.notation.is_dynamic
            else Events(unit.term, bytecode, listing)
        )
        self._omits_unneeded = trace.kind == "disclosure"
        self.outline = Outline()
        super().__init__(trace.detailed, input_steps)

    def _read_tape(self) -> None:
        needed, nodes = self._needed, self._nodes
        rules: dict[int, _Rule] = {}
        starts: list[int] = []  # the first step of each finished term that awaits its parent
        for stretch in self._stretches():
            for step, (kind, address, one, other) in stretch:
                try:
                    children, site, notes = rules[address << KIND_BITS | kind]
                except KeyError:
                    rule = rules[address << KIND_BITS | kind] = self._rule(kind, address)
                    children, site, notes = rule
                if needed[step]:
                    one, other = nodes[one], nodes[other]
                    if kind > INSPECTED and (site or one or other):
                        other = self._node(COMPUTES, site, one, other)
                    elif site or (one and one != other):
                        other = self._node(PASSES, site, one, other)
                    nodes[step] = other
                if not children:
                    starts.append(step)
                last = starts[-1]
                if children > 1:
                    del starts[1 - children :]
                if notes:
                    self._note(step, last, starts[-1], *notes)

    def _rule(self, kind: int, address: int) -> _Rule:
        if kind in (GROUPED, INSPECTED, REBUILT):
            return _Rule(1, 0, None)  # these belong to the primitive that follows them
        term, branch = place = self._recording.bytecode.places[address]
        if kind == PASSED and isinstance(term, terms.Fun):  # a body ends; its call is next
            call = self._events.call(term)
            return _Rule(1, 0, call and (call, None))
        event = None
        if kind == HOLED:
            stops = isinstance(term, terms.If | terms.Case | terms.App | terms.Hole | terms.Handle)
            event = HIDDEN if stops and branch is None else None
        elif isinstance(term, terms.App):
            event = self._events.library_call(term)
        elif isinstance(term, terms.If | terms.Case) and branch is not None:
            event = self._events.branch(term, branch)
        definition = self._events.definitions.get(term)
        site = 0 if isinstance(term, terms.Let | terms.LetRec) else self._listing.site(term)
        notes = (event, definition) if event or definition else None
        return _Rule(child_count(place, kind == HOLED), site, notes)

    def _note(
        self, step: int, last: int, start: int, event: Event | None, definition: Event | None
    ) -> None:
        """The term began at `start`, and its last child, a body or an arm, at `last`."""
        if event is HIDDEN:
            self.outline.add_hole(step, step)
        elif event and (event.kind != "library" or self._calls_library(step)):
            has_argument = event.kind in ("call", "round")
            self._add(event, last, step, self._nodes[last - 1] if has_argument else 0)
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
