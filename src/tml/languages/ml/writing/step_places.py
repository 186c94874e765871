"""Where the steps of a trace stand: in which part of the program's text, and in which call."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Container, Sequence

from tml.core import terms
from tml.errors import Span
from tml.languages.ml.syntax import tree
from tml.provenance.trees import TraceNode

# A term that ran, with its step, or None where the slice has a hole.
Ran = tuple[terms.Term, TraceNode | None]


def calling_back(root: TraceNode | None, users: Container[Span | None]) -> set[TraceNode] | None:
    """The calls during which one of the `users` functions runs.

    None if the user's own code neither calls nor branches, so that the library's is all there is.
    """
    found: set[TraceNode] = set()
    has_own = False
    callers: dict[TraceNode, TraceNode | None] = {}
    waiting: list[tuple[TraceNode | None, TraceNode | None]] = [(root, None)]
    while waiting:
        step, caller = waiting.pop()
        if step is None:
            continue
        if step.callee is None:
            span = step.term.span
            has_own = has_own or (step.branch is not None and not (span and span.source.library))
            waiting += [(child, caller) for child in step.children]
            continue
        callers[step] = caller
        waiting += zip(step.children, (caller, caller, step), strict=True)
        if step.callee.span in users:
            has_own = True
            while caller is not None and caller not in found:
                found.add(caller)
                caller = callers[caller]
    return found if has_own else None


def below(step: TraceNode) -> list[Ran]:
    """What ran as part of `step`, but for the body of a function that it called."""
    inner = terms.subterms(step.term)
    if step.branch is not None and not isinstance(step.term, terms.Handle):
        inner = inner[0], inner[1 + step.branch]
    return list(zip(inner, step.children, strict=False))


def shared_out(
    ran: list[Ran], parts: Sequence[tree.Syntax], others: Sequence[tree.Syntax] = ()
) -> list[list[Ran]]:
    """For each of `parts`, the outermost steps of `ran` in it. Those in `others` are left alone."""
    spans = [part.span for part in (*parts, *others)]
    starts = sorted((id(span.source), span.start, at) for at, span in enumerate(spans))
    shares: list[list[Ran]] = [[] for _ in spans]
    waiting = ran[::-1]
    while waiting:
        run = term, step = waiting.pop()
        span = term.span
        after = bisect_right(starts, (id(span.source), span.start, len(spans))) if span else 0
        if after and spans[at := starts[after - 1][2]].holds(span):
            shares[at].append(run)
        elif step is not None:
            waiting += reversed(below(step))
    return shares[: len(parts)]
