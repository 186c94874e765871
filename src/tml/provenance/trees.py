"""The trace as the paper has it: a tree, read back from a detailed tape."""

from __future__ import annotations

from tml import progress
from tml.core import terms
from tml.core.terms import Handle, Term
from tml.machine.bytecode import Place
from tml.machine.instructions import GROUPED, HOLED, INSPECTED, PASSED, REBUILT
from tml.provenance.trace import Trace, needed_for

_INSPECTING = (
    terms.Prim, terms.Field, terms.If, terms.Case, terms.Unroll, terms.Access, terms.Stamp,
)  # fmt: skip


class TraceNode:
    """The evaluation of `term`. A child that the slice lacks is None.

    The children are the traces of the subterms that ran, in order: for a call the function, the
    argument and the body of `callee`; for `if` and `case` the subject and the arm `branch` (the
    default is last); for a recursive group its functions and then its body; for `handle` the body
    and, if `branch` is 1, the handler.

    Inside a `handle`, a step may be kept for its operands' sake alone, or be cut short by one that
    raises. It then `is_partial`, and has no more children than those.
    """

    __slots__ = ("branch", "callee", "children", "is_partial", "term")

    def __init__(self, term: Term, children: list[TraceNode | None], branch: int | None) -> None:
        self.term = term
        self.children = children
        self.branch = branch
        self.callee: terms.Fun | None = None
        self.is_partial = False


def trace_tree(trace: Trace) -> TraceNode | None:
    recording = trace.detailed
    tape, places = recording.tape, recording.bytecode.places
    marks = needed_for(recording, recording.result) if trace.kind == "disclosure" else None
    finished: list[TraceNode | None] = []
    raising = recording.bytecode.raising
    callee = None
    for step in range(tape.first, tape.end):
        if not step & 0xFFFF:
            progress.tick("reading the trace", step, tape.end)
        kind, address, _, _ = tape.entry(step)
        if kind in (GROUPED, INSPECTED, REBUILT):
            continue
        term, branch = places[address]
        if kind == PASSED and isinstance(term, terms.Fun):  # a body ends; its call is next
            callee = term
            continue
        start = len(finished) - child_count(places[address], kind == HOLED)
        made = None
        if kind != HOLED and (marks is None or marks[step]):
            made = TraceNode(term, finished[start:], branch)
            made.callee = callee
        elif raising and any(finished[start:]) and not (kind == HOLED and type(term) is Handle):
            made = TraceNode(term, finished[start:], branch)
            made.callee = callee
            if kind == HOLED or (isinstance(term, _INSPECTING) and not raising.is_guard(term)):
                del made.children[len(terms.operands(term)) :]
                made.branch, made.is_partial = None, True
        finished[start:] = [made]
        callee = None
    return _without_idle_operands(finished) if raising else finished[0]


def _without_idle_operands(root: list[TraceNode | None]) -> TraceNode | None:
    """Outside every `handle`, a step that meets a hole is erased with its operands."""
    waiting = [(root, 0)]
    while waiting:
        siblings, at = waiting.pop()
        if (step := siblings[at]) is not None and step.is_partial:
            siblings[at] = None
        elif step is not None:
            first = type(step.term) is Handle
            waiting += [(step.children, n) for n in range(first, len(step.children))]
    return root[0]


def child_count(place: Place, stopped_by_hole: bool) -> int:
    """How many finished subtraces on the tape belong to an entry for `place`."""
    term, branch = place
    if stopped_by_hole and branch is not None:
        return branch + 1
    match term:
        case terms.Fun():
            return 0
        case Handle():
            return 1 + (branch or 0)
        case terms.If() | terms.Case():
            return 2 - stopped_by_hole
        case terms.App():
            return 3 - stopped_by_hole
    return len(terms.subterms(term))
