"""Evaluation: `environment, term => value, trace`.

    value, trace = evaluate({}, term)      # raises `Raised`; `spec.show.show(value)` prints it

A step that must look into a hole gives a hole, with a hole for its trace. So evaluating on a
partial input gives the obfuscation slice, which is how the product makes one.
"""

from collections.abc import Sequence

from spec import tables, traces
from spec.primitives import Raised, apply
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
    is_whole,
    members,
    record,
    shape_name,
)
from tml.core import terms
from tml.core.tables import Operation
from tml.core.terms import Term, Variable

HIDDEN: tuple[Value, Trace] = HOLE, traces.Hole()


class Stuck(Exception):
    """No rule applies, which cannot happen to a well-typed program."""


def evaluate(environment: Environment, term: Term) -> tuple[Value, Trace]:
    match term:
        case terms.Const(scalar):
            return Node(Constant(scalar)), traces.Const(Constant(scalar))

        case terms.Var(variable):
            return environment.get(variable, HOLE), traces.Var(variable)

        case terms.Prim(primitive, arguments):
            values, subtraces = _evaluate_each(environment, arguments)
            if not all(map(is_whole, values)):
                return HIDDEN
            return apply(primitive, values), traces.Prim(primitive, subtraces)

        case terms.Let(variable, bound, body):
            value, first = evaluate(environment, bound)
            result, second = evaluate({**environment, variable: value}, body)
            return result, traces.Let(variable, first, second)

        case terms.Record(labels, fields):
            values, subtraces = _evaluate_each(environment, fields)
            return record(labels, values), traces.Record(labels, subtraces)

        case terms.Field(label, inner):
            match evaluate(environment, inner):
                case Node(Fields(labels) as shape, parts), trace if label in labels:
                    return parts[labels.index(label)], traces.Field(label, shape, trace)
                case value, _:
                    return _unopened(value)

        case terms.Con(constructor, fields):
            values, subtraces = _evaluate_each(environment, fields)
            return Node(constructor, values), traces.Con(constructor, subtraces)

        case terms.Case(subject) | terms.If(subject):
            value, first = evaluate(environment, subject)
            if not isinstance(value, Node):
                return _unopened(value)
            variables, body = branch(term, value.shape)
            bindings = dict(zip(variables, value.parts, strict=False))
            result, second = evaluate({**environment, **bindings}, body)
            return result, traces.Case(term, first, value.shape, variables, second)

        case terms.Roll(inner):
            value, trace = evaluate(environment, inner)
            return Node(Rolled(), (value,)), traces.Roll(trace)

        case terms.Unroll(inner):
            match evaluate(environment, inner):
                case Node(Rolled(), (value,)), trace:
                    return value, traces.Unroll(trace)
                case value, _:
                    return _unopened(value)

        case terms.Fun():
            code = Code(term, (term,))
            return closure(code, environment), traces.Fun(code)

        case terms.App(function, argument):
            callee, first = evaluate(environment, function)
            value, second = evaluate(environment, argument)
            match callee:
                case Node(Code() as code, parts):
                    inside = call_environment(code, parts, value)
                    result, third = evaluate(inside, code.function.body)
                    return result, traces.App(code, first, second, third)
            return _unopened(callee)

        # The rest are not in the paper.

        case terms.LetRec(functions, body):
            group = members(functions)
            closures = {name: closure(code, environment) for name, code in group.items()}
            result, trace = evaluate({**environment, **closures}, body)
            for name, code in reversed(group.items()):
                trace = traces.Let(name, traces.Fun(code), trace)
            return result, trace

        case terms.Shared(inner) | terms.Mark(term=inner):
            return evaluate(environment, inner)

        case terms.Access(operation, arguments):
            values, subtraces = _evaluate_each(environment, arguments)
            return access(operation, values, subtraces)

        case terms.Hole():
            return HIDDEN

        case terms.Raise(exception):
            value, _ = evaluate(environment, exception)
            raise Raised(shape_name(value.shape) if isinstance(value, Node) else None)


def access(
    operation: Operation, values: Sequence[Value], subtraces: tuple[Trace, ...]
) -> tuple[Value, Trace]:
    if not values:
        return tables.access(operation, (), HOLE, None, Node), traces.Access(operation, ())
    container, key = values[0], values[1] if operation.has_key else HOLE
    if not isinstance(container, Node) or (operation.has_key and not is_whole(key)):
        return HIDDEN
    position = tables.position_of(container.shape, key) if operation.has_key else None
    trace = traces.Access(
        operation, subtraces, position, tables.outline(operation, container, position)
    )
    return tables.access(operation, values, key, position, Node), trace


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


def _evaluate_each(
    environment: Environment, parts: Sequence[Term]
) -> tuple[tuple[Value, ...], tuple[Trace, ...]]:
    results = [evaluate(environment, part) for part in parts]
    return tuple(value for value, _ in results), tuple(trace for _, trace in results)


def _unopened(value: Value) -> tuple[Value, Trace]:
    """The outcome of a step that cannot take `value` apart."""
    if value is not HOLE:
        raise Stuck(f"cannot take apart {value}")
    return HIDDEN
