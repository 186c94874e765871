"""Traces and partial traces. They compare by structure, and their pointers by identity."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from spec.values import Code, Constant, Fields, Shape, Value
from tml.core import terms
from tml.core.constructors import Constructor
from tml.core.primitives import Primitive
from tml.core.tables import Operation
from tml.core.terms import Variable


@dataclass(frozen=True, slots=True)
class Hole:
    pass


@dataclass(frozen=True, slots=True)
class Const:
    constant: Constant


@dataclass(frozen=True, slots=True)
class Var:
    variable: Variable


@dataclass(frozen=True, slots=True)
class Prim:
    primitive: Primitive
    arguments: tuple[Trace, ...]
    fails: bool = False
    seen: tuple[Value, ...] = field(default=(), compare=False)  # of a dynamic one's arguments


@dataclass(frozen=True, slots=True)
class Access:
    """`found` is where the key was, or what was converted. Replay must find the same again."""

    operation: Operation
    arguments: tuple[Trace, ...]
    found: int | Shape | None = None
    seen: tuple[Value, ...] = field(default=(), compare=False)  # as `tables.inspects` gives it


@dataclass(frozen=True, slots=True)
class Let:
    """A `LetRec` leaves one of these for each function: a code pointer knows its group."""

    variable: Variable
    bound: Trace
    body: Trace


@dataclass(frozen=True, slots=True)
class Record:
    labels: tuple[str, ...]  # in source order
    fields: tuple[Trace, ...]


@dataclass(frozen=True, slots=True)
class Field:
    """`shape` is the record's, which `fst` and `snd` leave unsaid since all pairs have one."""

    label: str
    shape: Fields
    record: Trace


@dataclass(frozen=True, slots=True)
class Con:
    constructor: Constructor
    fields: tuple[Trace, ...]


@dataclass(frozen=True, slots=True)
class Case:
    """`taken` is the subject's shape. A default arm has no `variables`."""

    pointer: terms.Case | terms.If
    subject: Trace
    taken: Shape
    variables: tuple[Variable, ...]
    body: Trace

    def arm(self, shape: Shape) -> int:
        """The position of the branch that a subject of this shape takes. A default is last."""
        if isinstance(self.pointer, terms.If):
            return int(shape != Constant(True))
        tested = [arm.constructor for arm in self.pointer.arms]
        return [*tested, shape].index(shape)


@dataclass(frozen=True, slots=True)
class Roll:
    inner: Trace


@dataclass(frozen=True, slots=True)
class Unroll:
    inner: Trace


@dataclass(frozen=True, slots=True)
class Fun:
    code: Code


@dataclass(frozen=True, slots=True)
class App:
    code: Code
    function: Trace
    argument: Trace
    body: Trace


@dataclass(frozen=True, slots=True)
class Raise:
    exception: Trace


@dataclass(frozen=True, slots=True)
class Handle:
    """`handler` is None if the body raised nothing."""

    pointer: terms.Handle
    body: Trace
    handler: Trace | None


@dataclass(frozen=True, slots=True)
class Partial:
    """Some step's operands, without the step. Either the last `raises`, or it gives a hole."""

    parts: tuple[Trace, ...]
    raises: bool = False


@dataclass(frozen=True, slots=True)
class Stamp:
    kind: str
    arguments: tuple[Trace, ...]
    shapes: tuple[Shape, ...] = field(compare=False)  # of the arguments


Trace = (
    Hole | Const | Var | Prim | Let | Record | Field | Con | Case | Roll | Unroll | Fun | App
    | Access | Raise | Handle | Partial | Stamp
)  # fmt: skip


def subtraces(trace: Trace) -> tuple[Trace, ...]:
    match trace:
        case Hole() | Const() | Var() | Fun():
            return ()
        case Prim(_, parts) | Access(_, parts) | Record(_, parts) | Con(_, parts):
            return parts
        case Partial(parts) | Stamp(_, parts):
            return parts
        case Field(_, _, inner) | Roll(inner) | Unroll(inner) | Raise(inner):
            return (inner,)
        case Handle(_, body, handler):
            return (body,) if handler is None else (body, handler)
        case Let(_, first, second) | Case(_, first, _, _, second):
            return first, second
        case App(_, function, argument, body):
            return function, argument, body


def steps(trace: Trace) -> list[Trace]:
    """Every node of `trace` but its holes."""
    found: list[Trace] = []
    waiting = [trace]
    while waiting:
        step = waiting.pop()
        if not isinstance(step, Hole):
            found.append(step)
        waiting += subtraces(step)
    return found


def _top(trace: Trace) -> Trace:
    """`trace` with holes for its subtraces."""
    match trace:
        case Partial(parts):
            return replace(trace, parts=(Hole(),) * len(parts))
        case Handle(pointer, _, handler):
            return Handle(pointer, Hole(), handler and Hole())
        case Prim(_, arguments) | Access(_, arguments) | Stamp(_, arguments):
            return replace(trace, arguments=(Hole(),) * len(arguments))
        case Record(_, fields) | Con(_, fields):
            return replace(trace, fields=(Hole(),) * len(fields))
        case Let(variable):
            return Let(variable, Hole(), Hole())
        case Field(label, shape):
            return Field(label, shape, Hole())
        case Case(pointer, _, taken, variables):
            return Case(pointer, Hole(), taken, variables, Hole())
        case Roll() | Unroll() | Raise():
            return type(trace)(Hole())
        case App(code):
            return App(code, Hole(), Hole(), Hole())
    return trace


def trace_below(partial: Trace, trace: Trace) -> bool:
    """Whether filling some holes of `partial` gives `trace`."""
    if isinstance(partial, Hole):
        return True
    is_operands = isinstance(partial, Partial) and not partial.raises
    return (is_operands or _top(partial) == _top(trace)) and all(
        map(trace_below, subtraces(partial), subtraces(trace))
    )


def same_route(one: Trace, other: Trace) -> bool:
    """Equality, but for which constructor a default arm met."""
    if isinstance(one, Case) and isinstance(other, Case):
        same = one.pointer is other.pointer and one.arm(one.taken) == other.arm(other.taken)
    else:
        same = _top(one) == _top(other)
    return same and all(map(same_route, subtraces(one), subtraces(other)))
