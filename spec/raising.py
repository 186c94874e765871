"""Exceptions, which are not in the paper.

Inside the body of a `handle`, a guard is a step that could have led to a raise. The result of the
`handle` depends on what each guard inspected, and if a guard meets a hole, the result is a hole.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from spec import traces
from spec.traces import Trace
from spec.values import Constant, Node, Shape, Value
from tml.core import terms
from tml.core.constructors import MATCH, Constructor
from tml.core.terms import Term

Part = TypeVar("Part")


class Thrown(Exception):
    """An exception's `value` on its way to a handler, and the `trace` that has led to it."""

    def __init__(self, value: Any, trace: Trace) -> None:
        self.value = value
        self.trace = trace


class Blocked(Exception):
    """A guard has met a hole."""


@lru_cache(maxsize=100_000)
def can_raise(term: Term) -> bool:
    match term:
        case terms.Raise() | terms.App():
            return True
        case terms.Fun():
            return False
        case terms.Handle(handler=handler):
            return can_raise(handler)
        case terms.Prim(primitive) if primitive.can_fail:
            return True
    return any(map(can_raise, terms.subterms(term)))


def has_raising_branch(pointer: terms.Case | terms.If | terms.Handle) -> bool:
    return any(map(can_raise, terms.subterms(pointer)[1:]))


def is_guard(trace: Trace) -> bool:
    """A `Handle` is none itself, but passes on its own guards if its handler can raise."""
    match trace:
        case traces.Prim(primitive):
            return primitive.can_fail
        case traces.Case(pointer):
            return has_raising_branch(pointer)
    return isinstance(trace, traces.App | traces.Raise)


def in_order(
    run: Callable[[Part], tuple[Value, Trace]], parts: Sequence[Part]
) -> tuple[tuple[Value, ...], tuple[Trace, ...]]:
    """Runs the operands of a step. If one raises, the step is left unfinished."""
    values, done = [], []
    for part in parts:
        try:
            value, trace = run(part)
        except Thrown as thrown:
            raise Thrown(thrown.value, traces.Partial((*done, thrown.trace), True)) from None
        values.append(value)
        done.append(trace)
    return tuple(values), tuple(done)


def ending_in(
    run: Callable[[], tuple[Value, Trace]], step: Callable[[Trace], Trace]
) -> tuple[Value, Trace]:
    """Runs the branch or body that gives a `step` its outcome, be that a value or an exception."""
    try:
        value, trace = run()
    except Thrown as thrown:
        raise Thrown(thrown.value, step(thrown.trace)) from None
    return value, step(trace)


class Stamped(Constructor):
    """A local exception's constructor. Only `stamping` tells its stamps apart."""

    stamp: object


def stamping(kind: str, shapes: Sequence[Shape]) -> Shape:
    """The shape of the result of a `terms.Stamp`. A copy has the parts of its first argument."""
    stamps = [getattr(shape, "stamp", None) for shape in shapes]
    if kind == "same":
        return Constant(stamps[0] is stamps[1])
    made = Stamped(*(shapes[0] if shapes else MATCH))
    made.stamp = stamps[1] if shapes else object()
    return made


def stamp(kind: str, values: Sequence[Node]) -> Node:
    shape = stamping(kind, [value.shape for value in values])
    return Node(shape, values[0].parts if kind == "copy" else ())
