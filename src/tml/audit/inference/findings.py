"""Which hidden cells an annotated result gives away."""

from __future__ import annotations

from collections.abc import Container, Sequence
from decimal import Decimal, localcontext
from math import isfinite

from tml.audit.inference.cells import HiddenCell, HiddenCells, Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.deduction import deduce
from tml.audit.inference.graph import FormulaGraph, FormulaTerm
from tml.audit.inference.groups import FormulaGroup, groups
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.opened_sums import fixed_by_sums
from tml.audit.inference.python_graph import PythonGraph
from tml.audit.inference.reruns import Reruns
from tml.audit.inference.trials import Trials
from tml.core.language import Notation
from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.limits import limit
from tml.linear.decimals import EXACT_ENOUGH, is_moderate
from tml.linear.facts import Fact, following
from tml.machine.instructions import CALCULATED
from tml.machine.sweeps import mark_backward, origins
from tml.machine.values import CLOSURE, Node, Value
from tml.provenance.extraction import View
from tml.provenance.inputs import sums_of
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Trace
from tml.provenance.views import EXPRESSION

_NO_OTHER = "no other value was found to give this result"
_STEERS = "a branch, join or sort may give it away: no other value was found to give this result"
_BY_PROGRAM = "it may follow for a reader who knows the program"
_LATE = "time ran out; --limit solver=SECONDS gives it longer"
_NOT_FINITE = "its figures use an infinite real or nan"
_EXTREME = "its figures use a decimal too large or too small to reason about"
_IN_PIECES = "its figures use a piece of a string, and the formula does not say which"
_BESIDE_SUMS = "in a slice with opened sums, only the summed cells can be judged"
_NARROWED = "rounded figures narrow it down, but do not quite fix it"


class Findings:
    """Each hidden cell is `determined`, or `undecided` for a reason, or else safe.

    `redundant` are sums of figures that come to zero, which can shorten an explanation.
    """

    def __init__(self, trace: Trace, hidden: HiddenCells, view: View) -> None:
        self.trace, self.hidden, self.view = trace, hidden, view
        self.determined: dict[HiddenCell, tuple[Value, Fact]] = {}
        self.undecided: dict[HiddenCell, str] = {}
        self.redundant: list[Fact] = []
        self._figures: dict[int, str] = {}  # by origin, each with the path where it first stands
        self._read_result()
        if sums := sums_of(trace.input_values):
            self._judge_by_sums(sums.opened)
        elif self._open():
            with localcontext(EXACT_ENOUGH):
                self._judge(Clock(min(limit("solver"), 10**9)))

    def _leak(self, cell: HiddenCell, value: Value, fact: Fact) -> None:
        """An input that reads the cell as another type is given away only by the exact value."""
        for twin in cell.twins:
            if type(twin.value) is type(cell.value):
                self.determined.setdefault(twin, (value, fact))
            elif value == cell.value:
                self.determined.setdefault(twin, (twin.value, fact))

    def _read_result(self) -> None:
        """A copy is a leak if an annotation names it, or names a part around it."""
        recording, cells = self.trace.recording, self.hidden.cells
        inside_copies: set[int] = set()
        origin_of = origins(recording.tape)
        for path, value, step in parts_of(Part(self.trace.root, recording.result, recording.step)):
            origin = origin_of[step]
            if origin >= recording.tape.first or origin in cells:
                self._figures.setdefault(origin, path)
            if origin >= recording.tape.first:
                continue
            if recording.inputs.annotated[origin] or origin in inside_copies:
                if origin in cells:
                    self._leak(cells[origin], cells[origin].value, Fact(figure=path))
                elif type(value) is Node and value.tag.kind != CLOSURE:
                    inside_copies.update(value.steps())

    def _open(self, safe: Container[HiddenCell] = ()) -> list[HiddenCell]:
        """The cells that are neither determined nor `safe`; of twins, only the first."""
        cells = [cell for cell in self.hidden.cells.values() if cell is cell.twins[0]]
        return [cell for cell in cells if cell not in self.determined and cell not in safe]

    def _judge_by_sums(self, sums: Sequence[OpenedSum]) -> None:
        """A slice with opaque cells cannot be run on other data, so its plain cells stay open."""
        cells = self.hidden.cells.values()
        for cell, value, fact in fixed_by_sums(cells, sums):
            self.determined[cell] = value, fact
        for cell in cells:
            if cell not in self.determined and type(cell.value) is not OpaqueNumber:
                self.undecided[cell] = _BESIDE_SUMS

    def _judge(self, clock: Clock) -> None:
        recording, reruns = self.trace.recording, Reruns(self.trace, self.hidden, self.view)
        graph, formulas = self._deduced(clock, blanks=False)
        knowledge = formulas.knowledge
        trials = Trials(reruns, self.hidden, graph, formulas, Clock(clock.left * 0.75))
        follow = {cell for cell, term in graph.cells.items() if knowledge.leaked(term)}
        for cell, paths in reruns.flags_shown(self._open(), clock).items():
            self._leak(cell, cell.value, following([Fact(figure=path) for path in paths]))
        trials.search([cell for cell in self._open() if follow.isdisjoint(cell.twins)])
        fixed = set(self._open(reruns.safe)) - trials.loose
        for moves in _solved(formulas, fixed, clock) if self.view is EXPRESSION else ():
            trials.attempt(moves)
        reasons: dict[HiddenCell | None, str] = {}
        for group in groups(formulas.terms, knowledge) if fixed - reruns.safe else ():
            notation = recording.inputs.notation
            reasons |= {
                t.cell: _reason(group, t, notation) for t in group.inputs if t.cell in fixed
            }
        follow = {cell for cell, term in graph.cells.items() if knowledge.leaked(term)}
        if follow and self.view is EXPRESSION:
            if 0 in recording.inputs.annotated[1:]:  # the published formulas may have blanks
                graph, formulas = self._deduced(clock, blanks=True)
                _solved(formulas, follow, clock)
            self.redundant = formulas.knowledge.redundant
            for cell, term in graph.cells.items():
                if estimate := formulas.knowledge.leaked(term):
                    self._leak(cell, estimate.value, estimate.fact)
        trials.search_blindly(self._open())
        is_late = not trials.clock.left
        for cell in self.hidden.cells.values():
            if cell not in self.determined and cell not in reruns.safe:
                reason = _LATE if is_late else reasons.get(cell.twins[0], _STEERS)
                self.undecided[cell] = _BY_PROGRAM if cell.twins[0] in follow else reason

    def _deduced(self, clock: Clock, blanks: bool) -> tuple[FormulaGraph, FormulaGroup]:
        """The result's formulas, and those of their terms that deduction leaves open."""
        recording, cells = self.trace.recording, self.hidden.cells
        kind = PythonGraph if recording.inputs.notation.is_dynamic else FormulaGraph
        graph, knowledge = kind(recording, cells, blanks), Knowledge()
        marks = recording.marks()
        for step in self._figures:
            marks[step] = CALCULATED
        mark_backward(recording.tape, marks)  # spares reading formulas that no secret enters
        if any(marks[twin.step] >= CALCULATED for cell in self._open() for twin in cell.twins):
            for step, path in self._figures.items():
                knowledge.publish(graph(step), path)
            graph.keep_only(map(graph, self._figures))
        return graph, FormulaGroup(deduce(graph, knowledge, clock), knowledge)


def _solved(formulas: FormulaGroup, cells: set[HiddenCell], clock: Clock) -> list[list[Move]]:
    """Asks the solver about `cells`, unless linear algebra has said all that there is to say."""
    knowledge, questions = formulas.knowledge, []
    for group in groups(formulas.terms, knowledge) if cells else ():
        asked = {t for t in group.inputs if t.cell in cells and not knowledge.leaked(t)}
        if asked and group.is_linear:
            asked &= knowledge.rough.keys()
        if asked and (asked := asked & group.constrained.keys()):
            questions.append((group, asked))
    if not questions:
        return []
    from tml.audit.inference.solver import solve

    return solve(questions, clock)


def _reason(group: FormulaGroup, cell: FormulaTerm, notation: Notation) -> str:
    above = group.unmodelled.get(cell) or next(iter(group.unmodelled.values()), None)
    if above is None:
        return _NARROWED if cell in group.knowledge.rough else _NO_OTHER
    if any(argument.value is None for argument in above.arguments):
        return _IN_PIECES
    if any(type(t.value) is float and not isfinite(t.value) for t in (above, *above.arguments)):
        return _NOT_FINITE
    if any(
        type(t.value) is Decimal and not is_moderate(t.value) for t in (above, *above.arguments)
    ):
        return _EXTREME
    return f"its figures use {notation.operator(above.function.rstrip()).text}, and {_NO_OTHER}"
