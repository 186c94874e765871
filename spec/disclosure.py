"""Disclosure slicing: `pattern, trace => slice, patterns`, the needs of a part of the result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

from spec import tables, traces
from spec.patterns import Incompatible, below, join, join_environments, restrict_environment
from spec.traces import Trace
from spec.values import (
    HOLE,
    KEEP,
    Code,
    Environment,
    Fields,
    Gap,
    Node,
    Pattern,
    Rolled,
    Value,
    captures,
    closure,
)
from spec.witness import witness
from tml.core.constructors import Constructor
from tml.core.terms import Variable


def disclose(
    pattern: Pattern, environment: Environment, trace: Trace, value: Value
) -> tuple[Environment, Trace]:
    """The paper's `Disc`: the partial input and trace that show whether `value` matches."""
    shown = pattern if below(pattern, value) else witness(pattern, value)
    sliced, needs = slice_backward(shown, trace)
    return restrict_environment(environment, needs), sliced


def slice_backward(pattern: Pattern, trace: Trace) -> tuple[Trace, Environment]:
    match pattern, trace:
        case (Gap.HOLE, _) | (_, traces.Hole()):  # the second is not in the paper
            return traces.Hole(), {}

        case _, traces.Var(variable):
            return trace, {variable: pattern}

        case _, traces.Const():
            return trace, {}

        case Node(shape, patterns), traces.Fun(code) if shape == code:
            return trace, captures(code, patterns)

        case _, traces.Let(variable, bound, body):
            second, inside = slice_backward(pattern, body)
            first, needs = slice_backward(inside.get(variable, HOLE), bound)
            needs = join_environments(needs, _without(inside, [variable]))
            return traces.Let(variable, first, second), needs

        case _, traces.Prim(primitive, arguments):
            slices, needs = _slice_each([KEEP] * len(arguments), arguments)
            return traces.Prim(primitive, slices), needs

        case Node(Fields(order), patterns), traces.Record(labels, fields):
            slices, needs = _slice_each([patterns[order.index(x)] for x in labels], fields)
            return traces.Record(labels, slices), needs

        case _, traces.Field(label, shape, inner):
            patterns = tuple(pattern if other == label else HOLE for other in shape.labels)
            sliced, needs = slice_backward(Node(shape, patterns), inner)
            return traces.Field(label, shape, sliced), needs

        case Node(shape, patterns), traces.Con(constructor, fields) if shape == constructor:
            slices, needs = _slice_each(patterns, fields)
            return traces.Con(constructor, slices), needs

        case Node(Rolled(), (inner_pattern,)), traces.Roll(inner):
            sliced, needs = slice_backward(inner_pattern, inner)
            return traces.Roll(sliced), needs

        case _, traces.Unroll(inner):
            sliced, needs = slice_backward(Node(Rolled(), (pattern,)), inner)
            return traces.Unroll(sliced), needs

        case _, traces.Case(pointer, subject, taken, variables, body):
            second, inside = slice_backward(pattern, body)
            unbound = (HOLE,) * taken.arity if isinstance(taken, Constructor) else ()
            patterns = tuple(inside.get(variable, HOLE) for variable in variables) or unbound
            first, needs = slice_backward(Node(taken, patterns), subject)
            needs = join_environments(needs, _without(inside, variables))
            return traces.Case(pointer, first, taken, variables, second), needs

        case _, traces.App(code, function, argument, body):
            third, inside = slice_backward(pattern, body)
            recursive = [_as_member(code, inside.get(name, HOLE)) for name in code.members]
            callee = reduce(join, [closure(code, inside), *recursive])
            patterns = (callee, inside.get(code.function.parameter, HOLE))
            (first, second), needs = _slice_each(patterns, (function, argument))
            return traces.App(code, first, second, third), needs

        case _, traces.Access(operation, arguments, position, before):  # not in the paper
            slices, needs = _slice_each(
                tables.needs(operation, before, position, pattern), arguments
            )
            return replace(trace, arguments=slices), needs

        case Gap.KEEP, traces.Fun(code):
            return trace, dict.fromkeys(code.captured, KEEP)

        case Gap.KEEP, traces.Record(labels, fields):
            slices, needs = _slice_each([KEEP] * len(fields), fields)
            return traces.Record(labels, slices), needs

        case Gap.KEEP, traces.Con(constructor, fields):
            slices, needs = _slice_each([KEEP] * len(fields), fields)
            return traces.Con(constructor, slices), needs

        case Gap.KEEP, traces.Roll(inner):
            sliced, needs = slice_backward(KEEP, inner)
            return traces.Roll(sliced), needs

    raise Incompatible


def _slice_each(
    patterns: Sequence[Pattern], parts: Sequence[Trace]
) -> tuple[tuple[Trace, ...], Environment]:
    results = [slice_backward(*pair) for pair in zip(patterns, parts, strict=True)]
    return tuple(s for s, _ in results), join_environments(*(needs for _, needs in results))


def _without(needs: Environment, bound: Iterable[Variable]) -> Environment:
    return {variable: pattern for variable, pattern in needs.items() if variable not in bound}


def _as_member(code: Code, pattern: Pattern) -> Pattern:
    """What is needed of any function in a group is needed of the callee, which made it."""
    return Node(code, pattern.parts) if isinstance(pattern, Node) else pattern
