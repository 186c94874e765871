"""Evaluation: `environment, term => value, trace`.

    value, trace = evaluate({}, term)      # raises `Raised`; `spec.show.show(value)` prints it

A step that must look into a hole gives a hole, with a hole for its trace. So evaluating on a
partial input gives the obfuscation slice, which is how the product makes one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from spec import sums, tables, traces
from spec.inspection import Hidden, opened_by, seen
from spec.primitives import Raised, apply
from spec.raising import Blocked, Thrown, ending_in, has_raising_branch, in_order, stamp
from spec.traces import Trace
from spec.values import (
    HOLE,
    Code,
    Constant,
    Environment,
    Fields,
    Node,
    Rolled,
    Shape,
    Value,
    call_environment,
    closure,
    members,
    record,
    shape_name,
)
from tml.core import terms
from tml.core.constructors import FAILURES
from tml.core.primitives import Primitive
from tml.core.tables import Operation
from tml.core.terms import Term, Variable

HIDDEN: tuple[Value, Trace] = HOLE, traces.Hole()


class Stuck(Exception):
    """No rule applies, which cannot happen to a well-typed program."""


def evaluate(environment: Environment, term: Term) -> tuple[Value, Trace]:
    try:
        return _evaluate(environment, term, False)
    except Thrown as thrown:
        value = thrown.value
        raise Raised(shape_name(value.shape) if isinstance(value, Node) else None) from None


def _evaluate(environment: Environment, term: Term, handled: bool) -> tuple[Value, Trace]:
    """`handled` is set inside the body of a `handle`."""

    def each(*parts: Term) -> tuple[tuple[Value, ...], tuple[Trace, ...]]:
        return in_order(lambda part: _evaluate(environment, part, handled), parts)

    def then(
        inside: Environment, body: Term, step: Callable[[Trace], Trace]
    ) -> tuple[Value, Trace]:
        return ending_in(lambda: _evaluate(inside, body, handled), step)

    def unopened(value: Value, is_guard: bool, *parts: Trace) -> tuple[Value, Trace]:
        if value is not HOLE:
            raise Stuck(f"cannot take apart {value}")
        return stopped(parts, handled, is_guard)

    match term:
        case terms.Const(scalar):
            return Node(Constant(scalar)), traces.Const(Constant(scalar))

        case terms.Var(variable):
            return environment.get(variable, HOLE), traces.Var(variable)

        case terms.Prim(primitive, arguments):
            return compute(primitive, *each(*arguments), handled)

        case terms.Let(variable, bound, body):
            [value], [first] = each(bound)
            step = partial(traces.Let, variable, first)
            return then({**environment, variable: value}, body, step)

        case terms.Record(labels, fields):
            values, subtraces = each(*fields)
            return record(labels, values), traces.Record(labels, subtraces)

        case terms.Field(label, inner):
            match each(inner):
                case [Node(Fields(labels) as shape, parts)], [trace] if label in labels:
                    return parts[labels.index(label)], traces.Field(label, shape, trace)
                case [value], [trace]:
                    return unopened(value, False, trace)

        case terms.Con(constructor, fields):
            values, subtraces = each(*fields)
            return Node(constructor, values), traces.Con(constructor, subtraces)

        case terms.Case(subject) | terms.If(subject):
            [value], [first] = each(subject)
            value = sums.matched(value)
            if not isinstance(value, Node):
                return unopened(value, has_raising_branch(term), first)
            variables, body = branch(term, value.shape)
            bindings = dict(zip(variables, value.parts, strict=False))
            step = partial(traces.Case, term, first, value.shape, variables)
            return then({**environment, **bindings}, body, step)

        case terms.Roll(inner):
            values, [trace] = each(inner)
            return Node(Rolled(), values), traces.Roll(trace)

        case terms.Unroll(inner):
            match each(inner):
                case [Node(Rolled(), (value,))], [trace]:
                    return value, traces.Unroll(trace)
                case [value], [trace]:
                    return unopened(value, False, trace)

        case terms.Fun():
            code = Code(term, (term,))
            return closure(code, environment), traces.Fun(code)

        case terms.App(function, argument):
            [callee, value], [first, second] = each(function, argument)
            match callee:
                case Node(Code() as code, parts):
                    step = partial(traces.App, code, first, second)
                    return then(call_environment(code, parts, value), code.function.body, step)
            return unopened(callee, True)

        # The rest are not in the paper.

        case terms.LetRec(functions, body):
            group = members(functions)

            def bound_first(trace: Trace) -> Trace:
                for name, code in reversed(group.items()):
                    trace = traces.Let(name, traces.Fun(code), trace)
                return trace

            closures = {name: closure(code, environment) for name, code in group.items()}
            return then({**environment, **closures}, body, bound_first)

        case terms.Shared(inner) | terms.Mark(term=inner):
            return _evaluate(environment, inner, handled)

        case terms.Access(operation, arguments):
            return access(operation, *each(*arguments), handled)

        case terms.Stamp(kind, arguments):
            return stamped(kind, *each(*arguments), handled)

        case terms.Hole():
            return HIDDEN

        case terms.Raise(exception):
            [value], [trace] = each(exception)
            raise Thrown(value, traces.Raise(trace))

        case terms.Handle(body, variable, handler):
            try:
                value, first = _evaluate(environment, body, True)
            except Blocked:
                return blocked(term, handled)
            except Thrown as thrown:
                step = partial(traces.Handle, term, thrown.trace)
                return then({**environment, variable: thrown.value}, handler, step)
            return value, traces.Handle(term, first, None)


def stopped(parts: Sequence[Trace], handled: bool, is_guard: bool) -> tuple[Value, Trace]:
    """The outcome of a step that meets a hole. Its operands stay if they may hold guards."""
    if handled and is_guard:
        raise Blocked
    return (HOLE, traces.Partial(tuple(parts))) if handled else HIDDEN


def blocked(pointer: terms.Handle, handled: bool) -> tuple[Value, Trace]:
    """The outcome of a `handle` that cannot tell whether to run its handler."""
    if handled and has_raising_branch(pointer):
        raise Blocked
    return HIDDEN


def compute(
    primitive: Primitive, values: Sequence[Value], subtraces: tuple[Trace, ...], handled: bool
) -> tuple[Value, Trace]:
    if (opaque := sums.linear(primitive, values)) is not None:
        return opaque, traces.Prim(primitive, subtraces)
    values = sums.operands(primitive, values)
    try:
        given = tuple(seen(value, opened_by(primitive)) for value in values)
        return apply(primitive, given), traces.Prim(primitive, subtraces, False, given)
    except Hidden:
        return stopped(subtraces, handled, primitive.can_fail)
    except Raised as raised:
        trace = traces.Prim(primitive, subtraces, True, given)
        raise Thrown(Node(FAILURES[raised.name]), trace) from None


def access(
    operation: Operation, values: Sequence[Value], subtraces: tuple[Trace, ...], handled: bool
) -> tuple[Value, Trace]:
    if operation.has_key:
        values = [values[0], sums.in_the_clear(values[1]), *values[2:]]
    try:
        given = tables.inspects(operation, values)
    except Hidden:
        return stopped(subtraces, handled, False)
    trace = traces.Access(operation, subtraces, tables.finds(operation, given), given)
    return tables.access(operation, values, given, Node), trace


def stamped(
    kind: str, values: Sequence[Value], subtraces: tuple[Trace, ...], handled: bool
) -> tuple[Value, Trace]:
    if HOLE in values:
        return stopped(subtraces, handled, False)
    shapes = tuple(value.shape for value in values)
    return stamp(kind, values), traces.Stamp(kind, subtraces, shapes)


def branch(pointer: terms.Case | terms.If, shape: Shape) -> tuple[tuple[Variable, ...], Term]:
    """The variables and the body of the arm that a subject of this shape takes."""
    match pointer, shape:
        case terms.If(_, then, otherwise), Constant(bool(truth)):
            return (), then if truth else otherwise
        case terms.Case(_, arms, default), _:
            for arm in arms:
                if arm.constructor == shape:
                    return arm.variables, arm.body
            if default is not None:
                return (), default
    raise Stuck(f"no branch for {shape}")
