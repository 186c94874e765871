"""Which hidden cells an annotated result gives away."""

from __future__ import annotations

from collections.abc import Container, Sequence
from decimal import localcontext
from functools import cached_property
from typing import Any

from tml.audit.inference.cells import Cell, Hidden, Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.deduction import deduce
from tml.audit.inference.graph import Graph, Term
from tml.audit.inference.groups import Group, groups
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.reruns import Reruns
from tml.audit.inference.trials import Trials
from tml.audit.linear.decimals import EXACT_ENOUGH
from tml.audit.linear.facts import Fact, figures_behind, following
from tml.data.python_values import to_python
from tml.errors import Error
from tml.limits import limit
from tml.machine.instructions import CALCULATED
from tml.machine.sweeps import mark_backward, origins
from tml.machine.values import CLOSURE, Node, Value
from tml.provenance.extraction import View
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Trace, Traced, needed_for, trace_of
from tml.provenance.views import EXPRESSION, WHERE
from tml.text import visible

_NO_OTHER = "no other value was found to give this result"
_STEERS = "a branch, join or sort may give it away: no other value was found to give this result"
_BY_PROGRAM = "it may follow for a reader who knows the program"
_LATE = "time ran out; --limit solver=SECONDS gives it longer"
_NOT_FINITE = "its figures use an infinite real or nan"
_IN_PIECES = "its figures use a piece of a string, and the formula does not say which"
_NARROWED = "rounded figures narrow it down, but do not quite fix it"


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
        return visible(f"<leak {self.path} = {self.value!r}>")


class Leaks:
    """`determined` has the leaks, and `undecided` the paths of cells that may be leaks too."""

    def __init__(self, trace: Trace, hidden: Hidden, view: View) -> None:
        self._trace = trace
        self._hidden = hidden
        self._view = view
        self._leaks: dict[Cell, Leak] = {}
        self._reasons: dict[Cell, str] = {}
        self._origins = origins(trace.recording.tape)
        self._figures: dict[int, str] = {}  # by origin, each with the path where it first stands
        self._read_result()
        with localcontext(EXACT_ENOUGH):
            safe = self._judge(Clock(min(limit("solver"), 10**9)))
        cells = hidden.cells.values()
        self._leaks = {cell: self._leaks[cell] for cell in cells if cell in self._leaks}
        self._reasons = {
            cell: self._reasons.get(cell.twins[0], _STEERS)
            for cell in cells
            if cell not in self._leaks and cell not in safe
        }
        self.determined = list(self._leaks.values())
        self.undecided = [hidden.inputs.parts.path(cell.top) for cell in self._reasons]

    def _leak(self, cell: Cell, value: Value, fact: Fact, redundant: Sequence[Fact] = ()) -> None:
        """A twin of another type is given away only by the exact value."""
        for twin in cell.twins:
            if twin not in self._leaks:
                path = self._hidden.inputs.parts.path(twin.top)
                if type(twin.value) is type(cell.value):
                    self._leaks[twin] = Leak(path, value, fact, redundant)
                elif value == cell.value:
                    self._leaks[twin] = Leak(path, twin.value, fact, redundant)

    def _read_result(self) -> None:
        """A copy is a leak if an annotation names it, or names a part around it."""
        recording, cells = self._trace.recording, self._hidden.cells
        inside_copies: set[int] = set()
        for path, value, step in parts_of(Part("it", recording.result, recording.step)):
            origin = self._origins[step]
            if origin >= recording.tape.first or origin in cells:
                self._figures.setdefault(origin, path)
            if origin >= recording.tape.first:
                continue
            if recording.inputs.annotated[origin] or origin in inside_copies:
                if origin in cells:
                    self._leak(cells[origin], value, Fact(figure=path))
                elif type(value) is Node and value.tag.kind != CLOSURE:
                    inside_copies.update(value.steps())

    def _open(self, safe: Container[Cell] = ()) -> list[Cell]:
        """One of each set of twins."""
        cells = [cell for cell in self._hidden.cells.values() if cell is cell.twins[0]]
        return [cell for cell in cells if cell not in self._leaks and cell not in safe]

    def _judge(self, clock: Clock) -> set[Cell]:
        """Finds the leaks. Gives the cells that are safe."""
        if not self._open():
            return set()
        recording, reruns = self._trace.recording, Reruns(self._trace, self._hidden, self._view)
        used = needed_for(recording, recording.result)
        graph, formulas = self._deduced(clock, blanks=False)
        knowledge = formulas.knowledge
        trials = Trials(reruns, self._hidden, graph, formulas, used, Clock(clock.left * 0.75))
        follow = {cell for cell, term in graph.cells.items() if knowledge.leaked(term)}
        steering = [cell for cell in self._open() if any(used[twin.step] for twin in cell.twins)]
        for cell, paths in reruns.flags_shown(steering, clock).items():
            self._leak(cell, cell.value, following([Fact(figure=path) for path in paths]))
        trials.search([cell for cell in self._open() if follow.isdisjoint(cell.twins)])
        fixed = set(self._open(reruns.safe)) - trials.loose
        for moves in _solved(formulas, fixed, clock) if self._view is EXPRESSION else ():
            trials.attempt(moves)
        for group in groups(formulas.terms, knowledge) if fixed - reruns.safe else ():
            self._reasons |= {t.cell: _reason(group, t) for t in group.inputs if t.cell in fixed}
        follow = {cell for cell, term in graph.cells.items() if knowledge.leaked(term)}
        self._reasons |= dict.fromkeys(follow, _BY_PROGRAM)
        if follow and self._view is EXPRESSION:
            if 0 in recording.inputs.annotated[1:]:  # the published formulas may have blanks
                graph, formulas = self._deduced(clock, blanks=True)
                _solved(formulas, follow, clock)
            for cell, term in graph.cells.items():
                if estimate := formulas.knowledge.leaked(term):
                    self._leak(cell, estimate.value, estimate.fact, formulas.knowledge.redundant)
        trials.search_blindly(self._open())
        if not trials.clock.left:
            self._reasons |= {cell: _LATE for cell in self._open() if cell not in follow}
        return reruns.safe

    def _deduced(self, clock: Clock, blanks: bool) -> tuple[Graph, Group]:
        """The result's formulas, and those of their terms that deduction leaves open."""
        recording, cells = self._trace.recording, self._hidden.cells
        graph, knowledge = Graph(recording, self._origins, cells, blanks), Knowledge()
        marks = recording.marks()
        for step in self._figures:
            marks[step] = CALCULATED
        mark_backward(recording.tape, marks)  # spares reading formulas that no secret enters
        if any(marks[twin.step] >= CALCULATED for cell in self._open() for twin in cell.twins):
            for step, path in self._figures.items():
                knowledge.publish(graph(step), path)
        return graph, Group(deduce(graph, knowledge, clock), knowledge)

    def __str__(self) -> str:
        from tml.audit.inference.report import leaks_text

        return leaks_text(self)

    __repr__ = __str__


def _solved(formulas: Group, cells: set[Cell], clock: Clock) -> list[list[Move]]:
    """Asks the solver about `cells`, unless linear algebra has said all that there is to say."""
    knowledge, questions = formulas.knowledge, []
    for group in groups(formulas.terms, knowledge) if cells else ():
        asked = {t for t in group.inputs if t.cell in cells and not knowledge.leaked(t)}
        if asked and group.is_linear:
            asked &= knowledge.rough.keys()
        if asked and not asked.isdisjoint(group.constrained):
            questions.append((group, asked))
    if not questions or not clock.left:
        return []
    from tml.audit.inference.solver import solve

    return solve(questions, clock)


def _reason(group: Group, cell: Term) -> str:
    above = group.unmodelled.get(cell) or next(iter(group.unmodelled.values()), None)
    if above is None:
        return _NARROWED if cell in group.knowledge.rough else _NO_OTHER
    if any(argument.value is None for argument in above.arguments):
        return _IN_PIECES
    if above.value is not None and not above.ordinary:
        return _NOT_FINITE
    return f"its figures use {above.operator.removeprefix('Prim.')}, and {_NO_OTHER}"


def leaks(run: Traced, *hide: str, view: View = EXPRESSION) -> Leaks:
    """The cells at the paths `hide` that follow from the annotated result and the other inputs.

    `view` is `tml.EXPRESSION` or `tml.WHERE`. A cell that is neither determined nor undecided was
    seen to publish the same with another value.
    """
    if not isinstance(run, Traced):
        raise Error(f"expected a run, not {type(run).__name__}", hint="Make one with trace().")
    if not hide:
        raise Error('say what is hidden: give paths, such as "staff[*].salary"')
    if view is not WHERE and view is not EXPRESSION:
        raise Error(f"leaks can judge tml.EXPRESSION or tml.WHERE, not {view!r}")
    return Leaks(trace_of(run), Hidden(trace_of(run), hide), view)
