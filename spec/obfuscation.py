"""Obfuscation slicing: `patterns, trace => pattern, slice`, what a partial input determines."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from spec import traces
from spec.evaluation import HIDDEN, access, blocked, compute, stamped, stopped
from spec.raising import Blocked, Thrown, ending_in, in_order, is_guard
from spec.traces import Trace
from spec.values import HOLE, Environment, Node, Pattern, Rolled, call_environment, closure, record


def obfuscate(patterns: Environment, trace: Trace, handled: bool = False) -> tuple[Pattern, Trace]:
    """The paper's `Obf`, for `patterns` with no `KEEP` that the traced input matches.

    `handled` is set inside the body of a `handle`.
    """

    def each(*parts: Trace) -> tuple[tuple[Pattern, ...], tuple[Trace, ...]]:
        return in_order(lambda part: obfuscate(patterns, part, handled), parts)

    def then(
        inside: Environment, body: Trace, step: Callable[[Trace], Trace]
    ) -> tuple[Pattern, Trace]:
        return ending_in(lambda: obfuscate(inside, body, handled), step)

    match trace:
        case traces.Var(variable):
            return patterns.get(variable, HOLE), trace

        case traces.Const(constant):
            return Node(constant), trace

        case traces.Fun(code):
            return closure(code, patterns), trace

        case traces.Let(variable, bound, body):
            [value], [first] = each(bound)
            return then({**patterns, variable: value}, body, partial(traces.Let, variable, first))

        case traces.Prim(primitive, arguments):
            return compute(primitive, *each(*arguments), handled)

        case traces.Record(labels, fields):
            values, slices = each(*fields)
            return record(labels, values), traces.Record(labels, slices)

        case traces.Field(label, shape, inner):
            [value], slices = each(inner)
            if isinstance(value, Node):
                return value.parts[shape.labels.index(label)], traces.Field(label, shape, *slices)

        case traces.Con(constructor, fields):
            values, slices = each(*fields)
            return Node(constructor, values), traces.Con(constructor, slices)

        case traces.Case(pointer, subject, taken, variables, body):
            [value], slices = each(subject)
            if isinstance(value, Node):
                bindings = dict(zip(variables, value.parts, strict=False))
                step = partial(traces.Case, pointer, *slices, taken, variables)
                return then({**patterns, **bindings}, body, step)

        case traces.Roll(inner):
            values, slices = each(inner)
            return Node(Rolled(), values), traces.Roll(*slices)

        case traces.Unroll(inner):
            [value], slices = each(inner)
            if isinstance(value, Node):
                return value.parts[0], traces.Unroll(*slices)

        case traces.App(code, function, argument, body):
            [callee, value], slices = each(function, argument)
            if isinstance(callee, Node):
                inside = call_environment(code, callee.parts, value)
                return then(inside, body, partial(traces.App, code, *slices))

        # The rest are not in the paper.

        case traces.Access(operation, arguments):
            return access(operation, *each(*arguments), handled)

        case traces.Stamp(kind, arguments):
            return stamped(kind, *each(*arguments), handled)

        case traces.Raise(exception):
            [value], slices = each(exception)
            raise Thrown(value, traces.Raise(*slices))

        case traces.Partial(parts):
            _, slices = each(*parts)

        case traces.Handle(pointer, body, handler):
            try:
                value, first = obfuscate(patterns, body, True)
            except Blocked:
                return blocked(pointer, handled)
            except Thrown as thrown:
                step = partial(traces.Handle, pointer, thrown.trace)
                return then({**patterns, pointer.variable: thrown.value}, handler, step)
            return value, traces.Handle(pointer, first, None)

        case traces.Hole():
            return HIDDEN

    # The figure's last seven rules: a step that meets a hole is erased, with its result.
    return stopped(slices, handled, is_guard(trace))
