"""Replay: `environment, trace ~> value`, where the same branches and callees must come up."""

from collections.abc import Callable
from typing import Any

from spec import traces
from spec.evaluation import access
from spec.inspection import Hidden, opened_by, seen
from spec.primitives import Raised, apply
from spec.raising import Thrown, stamp
from spec.traces import Trace
from spec.values import (
    HOLE,
    Environment,
    Node,
    Rolled,
    Shape,
    Value,
    call_environment,
    closure,
    record,
)
from tml.core.constructors import FAILURES


class Diverged(Exception):
    """No rule applies at `step`, which `found` something that the trace does not allow."""

    def __init__(self, step: Trace, found: object) -> None:
        super().__init__(type(step).__name__)
        self.step = step
        self.found = found


class Failed(Raised):
    """A primitive that did not fail before does now. Inside a `handle`, that is a divergence."""

    def __init__(self, name: str, step: Trace, found: object) -> None:
        super().__init__(name)
        self.step = step
        self.found = found


def replay(environment: Environment, trace: Trace) -> Value:
    match trace:
        case traces.Const(constant):
            return Node(constant)

        case traces.Var(variable):
            return environment.get(variable, HOLE)

        case traces.Prim(_, arguments):
            values = [replay(environment, argument) for argument in arguments]
            return apply_again(trace, values, lambda value: value)

        case traces.Let(variable, bound, body):
            return replay({**environment, variable: replay(environment, bound)}, body)

        case traces.Record(labels, fields):
            return record(labels, [replay(environment, field) for field in fields])

        case traces.Field(label, shape, inner):
            return _parts(replay(environment, inner), trace)[shape.labels.index(label)]

        case traces.Con(constructor, fields):
            return Node(constructor, tuple(replay(environment, field) for field in fields))

        case traces.Case(_, subject, _, variables, body):
            parts = _parts(replay(environment, subject), trace)
            return replay({**environment, **dict(zip(variables, parts, strict=False))}, body)

        case traces.Roll(inner):
            return Node(Rolled(), (replay(environment, inner),))

        case traces.Unroll(inner):
            return _parts(replay(environment, inner), trace)[0]

        case traces.Fun(code):
            return closure(code, environment)

        case traces.App(code, function, argument, body):
            callee, value = replay(environment, function), replay(environment, argument)
            return replay(call_environment(code, _parts(callee, trace), value), body)

        # The rest are not in the paper.

        case traces.Access(operation, arguments, found):
            values = [replay(environment, argument) for argument in arguments]
            value, again = access(operation, values, arguments, False)
            if not isinstance(again, traces.Access) or again.found != found:
                raise Diverged(trace, values)
            return value

        case traces.Stamp(kind, arguments):
            values = [replay(environment, argument) for argument in arguments]
            if HOLE in values:
                raise Diverged(trace, values)
            return stamp(kind, values)

        case traces.Raise(exception):
            raise Thrown(replay(environment, exception), trace)

        case traces.Handle(pointer, body, handler):
            try:
                return replay(environment, body)
            except Failed as failed:
                raise Diverged(failed.step, failed.found) from None
            except Thrown as thrown:
                return replay({**environment, pointer.variable: thrown.value}, handler)

        case traces.Partial(parts):
            for part in parts:
                replay(environment, part)
            return HOLE

        case traces.Hole():  # lets a slice be replayed
            return HOLE


def apply_again(step: traces.Prim, values: list[Value], made: Callable[[Value], Any]) -> Any:
    """What `made` makes of the primitive's result. It must fail if, and only if, it did before."""
    try:
        result = apply(step.primitive, [seen(value, opened_by(step.primitive)) for value in values])
    except Hidden:
        raise Diverged(step, values) from None
    except Raised as raised:
        exception = made(Node(FAILURES[raised.name]))
        if step.fails:
            raise Thrown(exception, step) from None
        raise Failed(raised.name, step, exception) from None
    if step.fails:
        raise Diverged(step, made(result))
    return made(result)


def fits(step: Trace, shape: Shape) -> bool:
    """Whether `step` can take apart a value of this shape. A default arm takes several."""
    match step:
        case traces.Field(_, fields):
            return shape == fields
        case traces.App(code):
            return shape == code
        case traces.Case(_, _, taken):
            return step.arm(shape) == step.arm(taken)
    return shape == Rolled()


def _parts(value: Value, step: Trace) -> tuple[Value, ...]:
    if not isinstance(value, Node) or not fits(step, value.shape):
        raise Diverged(step, value)
    return value.parts
