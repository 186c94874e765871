"""Which hidden cells an annotated result gives away."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import localcontext
from functools import cached_property
from typing import Any

from tml.audit.inference.clock import Clock
from tml.audit.inference.copies import Hidden, Shown, hidden_cells, shown
from tml.audit.inference.deduction import deduce
from tml.audit.inference.facts import Fact, figures_behind
from tml.audit.inference.graph import BLANK, Graph, Term
from tml.audit.inference.groups import Group, groups
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.reals import EXACT_ENOUGH
from tml.audit.inference.trials import try_changes
from tml.data.python_values import to_python
from tml.errors import Error
from tml.limits import limit
from tml.machine.instructions import CALCULATED, STEERED
from tml.machine.sweeps import mark_backward, origins
from tml.machine.values import Node, Value
from tml.provenance.extraction import View
from tml.provenance.trace import Trace
from tml.provenance.views import EXPRESSION, WHERE
from tml.run import Run

_NAMELESS = "its value shows, but no label says which cell that is"
_BEHIND_BLANKS = "it may follow for a reader who can tell which cell each _ stands for"
_NOT_FINITE = "its figures use an infinite real or nan"
_IN_PIECES = "its figures use a piece of a string, and the formula does not say which"
_NARROWED = "rounded figures narrow it down, but do not quite fix it"
_UNSETTLED = "the solver did not settle it; --limit solver=SECONDS gives it longer"


class Leak:
    """A hidden cell's `path`, the `value` that a reader gets, and the `figures` that give it."""

    def __init__(self, path: str, value: Value, fact: Fact, redundant: Sequence[Fact]) -> None:
        self.path = path
        self.value: Any = to_python(value)
        self._value = value
        self._fact = fact
        self._redundant = redundant

    @cached_property
    def figures(self) -> list[str]:
        """Paths in the result."""
        return figures_behind(self._fact, self._redundant)

    def __repr__(self) -> str:
        return f"<leak {self.path} = {self.value!r}>"


class Leaks:
    """`determined` has the leaks, and `undecided` the paths of cells that may be leaks too."""

    def __init__(self, trace: Trace, hidden: Hidden, view: View) -> None:
        self._trace = trace
        self._hidden = hidden
        self._view = view
        self._has_blanks = False
        self._leaks: dict[int, Leak] = {}
        self._reasons: dict[int, str] = {}
        recording = trace.recording
        sources = origins(recording.tape)
        published = shown(recording, sources)
        values = recording.inputs.parts.values
        for step in hidden.cells.keys() & published.copies.keys():
            self._leak(step, values[step], Fact(figure=published.copies[step]), ())
        self._reasons |= dict.fromkeys(hidden.cells.keys() & published.nameless, _NAMELESS)
        if view is EXPRESSION and self._may_be_in_formulas(published):
            with localcontext(EXACT_ENOUGH):
                clock = Clock(min(limit("solver"), 10**9))
                self._solve(Graph(recording, sources, hidden.cells, blanks=True), published, clock)
                if self._has_blanks:
                    filled_in = Graph(recording, sources, hidden.cells, blanks=False)
                    self._solve(filled_in, published, clock)
        self._leaks = dict(sorted(self._leaks.items()))
        self._reasons = {s: self._reasons[s] for s in sorted(self._reasons) if s not in self._leaks}
        self.determined = list(self._leaks.values())
        self.undecided = [self._path(step) for step in self._reasons]

    def _path(self, step: int) -> str:
        return self._trace.recording.inputs.parts.path(self._hidden.cells[step])

    def _leak(self, step: int, value: Value, fact: Fact, redundant: Sequence[Fact]) -> None:
        self._leaks.setdefault(step, Leak(self._path(step), value, fact, redundant))

    def _may_be_in_formulas(self, published: Shown) -> bool:
        """One sweep of the tape, which spares reading formulas that no secret enters."""
        recording = self._trace.recording
        marks, values = recording.marks(), recording.inputs.parts.values
        for step in published.computed:
            marks[step] = CALCULATED
        mark_backward(recording.tape, marks)
        # A formula spells out a constructor that it compares, though that counts as a test.
        return any(
            marks[step] >= (STEERED if type(values[step]) is Node else CALCULATED)
            for step in self._hidden.cells
        )

    def _solve(self, graph: Graph, published: Shown, clock: Clock) -> None:
        hidden = self._hidden.cells
        figures = [(graph(step), path) for step, path in published.computed.items()]
        self._reasons |= dict.fromkeys(hidden.keys() & graph.spelled, _NAMELESS)
        secrets = [term for term in graph.terms if term.step in hidden]
        if not secrets:
            return
        self._has_blanks |= any(term.operator is BLANK for term in graph.terms)
        knowledge = Knowledge(graph.terms)
        copies = [
            (graph.cells[s], path) for s, path in published.copies.items() if s in graph.cells
        ]
        for term, path in copies + figures:
            knowledge.publish(term, path)
        for cell, reason in _open_questions(graph, knowledge, set(secrets), clock).items():
            self._reasons.setdefault(cell.step, reason)
        for cell in secrets:
            if (estimate := knowledge.leaked(cell)) is None:
                continue
            if cell.operator is BLANK:
                self._reasons[cell.step] = _NAMELESS
            elif not graph.blanks:
                self._reasons.setdefault(cell.step, _BEHIND_BLANKS)
            else:
                self._leak(cell.step, estimate.value, estimate.fact, knowledge.redundant)

    def __str__(self) -> str:
        from tml.audit.inference.report import leaks_text

        return leaks_text(self)

    __repr__ = __str__


def _open_questions(
    graph: Graph, knowledge: Knowledge, secrets: set[Term], clock: Clock
) -> dict[Term, str]:
    """Learns what follows. Gives the cells that are neither determined nor safe, and why."""
    questions = []
    for group in groups(deduce(graph, knowledge, clock), knowledge):
        asked = {cell for cell in group.inputs if cell in secrets and not knowledge.leaked(cell)}
        if asked and group.is_linear:
            asked = {cell for cell in asked if cell in knowledge.rough}
        if asked:
            try_changes(group, asked, graph.recording.inputs.parts, clock)
        if asked:
            questions.append((group, asked))
    hopeful = [pair for pair in questions if not pair[1].isdisjoint(pair[0].constrained)]
    if hopeful and clock.left:
        from tml.audit.inference.solver import solve

        solve(hopeful, clock)
    return {cell: _reason(group, cell) for group, asked in questions for cell in asked}


def _reason(group: Group, cell: Term) -> str:
    above = group.unmodelled.get(cell) or next(iter(group.unmodelled.values()), None)
    if above is None:
        return _NARROWED if cell in group.knowledge.rough else _UNSETTLED
    if any(argument.value is None for argument in above.arguments):
        return _IN_PIECES
    if above.value is not None and not above.ordinary:
        return _NOT_FINITE
    return f"its figures use {above.operator.removeprefix('Prim.')}, which is not modelled here"


def leaks(run: Run, *hide: str, view: View = EXPRESSION) -> Leaks:
    """The cells at the paths `hide` that follow from the annotated result and the other inputs.

    `view` is `tml.EXPRESSION` or `tml.WHERE`. This ignores control flow: `Run.obfuscate` is the
    guarantee.
    """
    if not isinstance(run, Run):
        raise Error(f"expected a run, not {type(run).__name__}", hint="Make one with trace().")
    if not hide:
        raise Error('say what is hidden: give paths, such as "staff[*].salary"')
    if view is not WHERE and view is not EXPRESSION:
        raise Error(f"leaks can judge tml.EXPRESSION or tml.WHERE, not {view!r}")
    return Leaks(run._trace, hidden_cells(run._trace, hide), view)
