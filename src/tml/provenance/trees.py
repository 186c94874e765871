"""The trace as the paper has it: a tree, read back from a detailed tape."""

from __future__ import annotations

from tml import progress
from tml.core import terms
from tml.core.terms import Term
from tml.machine.instructions import GROUPED, HOLED, INSPECTED, PASSED, REBUILT
from tml.provenance.trace import Trace, needed_for


class TraceNode:
    """The evaluation of `term`. A child that the slice lacks is None.

    The children are the traces of the subterms that ran, in order: for a call the function, the
    argument and the body of `callee`; for `if` and `case` the subject and the arm `branch` (the
    default is last); for a recursive group its functions and then its body.
    """

    __slots__ = ("branch", "callee", "children", "term")

    def __init__(self, term: Term, children: list[TraceNode | None], branch: int | None) -> None:
        self.term = term
        self.children = children
        self.branch = branch
        self.callee: terms.Fun | None = None


def trace_tree(trace: Trace) -> TraceNode | None:
    recording = trace.detailed
    tape, places = recording.tape, recording.bytecode.places
    marks = needed_for(recording, recording.result) if trace.kind == "disclosure" else None
    finished: list[TraceNode | None] = []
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
        start = len(finished) - child_count(term, kind == HOLED)
        made = None
        if kind != HOLED and (marks is None or marks[step]):
            made = TraceNode(term, finished[start:], branch)
            made.callee = callee
        finished[start:] = [made]
        callee = None
    return finished[0]


def child_count(term: Term, stopped_by_hole: bool) -> int:
    """How many finished subtraces on the tape belong to an entry for `term`."""
    match term:
        case terms.Fun():
            return 0
        case terms.If() | terms.Case():
            return 2 - stopped_by_hole
        case terms.App():
            return 3 - stopped_by_hole
    return len(terms.subterms(term))
