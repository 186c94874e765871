"""Obfuscation slicing: `patterns, trace => pattern, slice`, what a partial input determines."""

from collections.abc import Sequence

from spec import traces
from spec.evaluation import access
from spec.primitives import apply
from spec.traces import Trace
from spec.values import (
    HOLE,
    Environment,
    Node,
    Pattern,
    Rolled,
    call_environment,
    closure,
    is_whole,
    record,
)


def obfuscate(patterns: Environment, trace: Trace) -> tuple[Pattern, Trace]:
    """The paper's `Obf`, for `patterns` with no `KEEP` that the traced input matches."""
    match trace:
        case traces.Var(variable):
            return patterns.get(variable, HOLE), trace

        case traces.Const(constant):
            return Node(constant), trace

        case traces.Fun(code):
            return closure(code, patterns), trace

        case traces.Let(variable, bound, body):
            value, first = obfuscate(patterns, bound)
            result, second = obfuscate({**patterns, variable: value}, body)
            return result, traces.Let(variable, first, second)

        case traces.Prim(primitive, arguments):
            values, slices = _obfuscate_each(patterns, arguments)
            if all(map(is_whole, values)):
                return apply(primitive, values), traces.Prim(primitive, slices)

        case traces.Record(labels, fields):
            values, slices = _obfuscate_each(patterns, fields)
            return record(labels, values), traces.Record(labels, slices)

        case traces.Field(label, shape, inner):
            value, sliced = obfuscate(patterns, inner)
            if isinstance(value, Node):
                return value.parts[shape.labels.index(label)], traces.Field(label, shape, sliced)

        case traces.Con(constructor, fields):
            values, slices = _obfuscate_each(patterns, fields)
            return Node(constructor, values), traces.Con(constructor, slices)

        case traces.Case(pointer, subject, taken, variables, body):
            value, first = obfuscate(patterns, subject)
            if isinstance(value, Node):
                bindings = dict(zip(variables, value.parts, strict=False))
                result, second = obfuscate({**patterns, **bindings}, body)
                return result, traces.Case(pointer, first, taken, variables, second)

        case traces.Roll(inner):
            value, sliced = obfuscate(patterns, inner)
            return Node(Rolled(), (value,)), traces.Roll(sliced)

        case traces.Unroll(inner):
            value, sliced = obfuscate(patterns, inner)
            if isinstance(value, Node):
                return value.parts[0], traces.Unroll(sliced)

        case traces.App(code, function, argument, body):
            callee, first = obfuscate(patterns, function)
            if isinstance(callee, Node):
                value, second = obfuscate(patterns, argument)
                result, third = obfuscate(call_environment(code, callee.parts, value), body)
                return result, traces.App(code, first, second, third)

        case traces.Access(operation, arguments):  # not in the paper
            return access(operation, *_obfuscate_each(patterns, arguments))

    # The figure's last seven rules: a step that meets a hole is erased, with its result.
    return HOLE, traces.Hole()


def _obfuscate_each(
    patterns: Environment, parts: Sequence[Trace]
) -> tuple[tuple[Pattern, ...], tuple[Trace, ...]]:
    results = [obfuscate(patterns, part) for part in parts]
    return tuple(value for value, _ in results), tuple(sliced for _, sliced in results)
