"""Disclosure slicing: `pattern, trace => slice, patterns`, the needs of a part of the result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce

from spec import tables, traces
from spec.patterns import Incompatible, below, join, join_environments, restrict_environment
from spec.raising import has_raising_branch, is_guard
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
    size_of,
)
from spec.witness import witness
from tml.core.terms import Variable

# The steps that cannot be replayed on holes.
_INSPECTING = (
    traces.Prim | traces.Field | traces.Case | traces.Unroll | traces.Access | traces.Stamp
)


def disclose(
    pattern: Pattern, environment: Environment, trace: Trace, value: Value
) -> tuple[Environment, Trace]:
    """The paper's `Disc`: the partial input and trace that show whether `value` matches."""
    shown = pattern if below(pattern, value) else witness(pattern, value)
    sliced, needs = slice_backward(shown, trace)
    return restrict_environment(environment, needs), sliced


def slice_backward(
    pattern: Pattern, trace: Trace, handled: bool = False
) -> tuple[Trace, Environment]:
    """`handled` is set inside a `handle` whose outcome is needed: there every guard is needed too.

    Where `trace` ends in a raise, `pattern` is for the exception.
    """
    if isinstance(trace, traces.Hole) or (pattern is HOLE and not handled):
        return traces.Hole(), {}
    sliced, needs = _slice_step(pattern, trace, handled)
    is_needed = pattern is not HOLE or is_guard(trace)
    if is_needed or any(part != traces.Hole() for part in traces.subtraces(sliced)):
        return sliced, needs
    return traces.Hole(), {}


def _slice_step(pattern: Pattern, trace: Trace, handled: bool) -> tuple[Trace, Environment]:
    back, each = partial(slice_backward, handled=handled), partial(_slice_each, handled=handled)
    match pattern, trace:
        case Gap.HOLE, _ if isinstance(trace, _INSPECTING) and not is_guard(trace):
            operands = traces.subtraces(trace)[: 1 if isinstance(trace, traces.Case) else None]
            slices, needs = each([HOLE] * len(operands), operands)
            return traces.Partial(slices), needs

        case _, traces.Var(variable):
            return trace, {variable: pattern}

        case _, traces.Const():
            return trace, {}

        case Node(shape, patterns), traces.Fun(code) if shape == code:
            return trace, captures(code, patterns)

        case _, traces.Let(variable, bound, body):
            second, inside = back(pattern, body)
            first, needs = back(inside.get(variable, HOLE), bound)
            needs = join_environments(needs, _without(inside, [variable]))
            return traces.Let(variable, first, second), needs

        case _, traces.Prim(primitive, arguments, _, seen):
            slices, needs = each(seen if primitive.dynamic else [KEEP] * len(arguments), arguments)
            return replace(trace, arguments=slices), needs

        case Node(Fields(order), patterns), traces.Record(labels, fields):
            slices, needs = each([patterns[order.index(x)] for x in labels], fields)
            return traces.Record(labels, slices), needs

        case _, traces.Field(label, shape, inner):
            patterns = tuple(pattern if other == label else HOLE for other in shape.labels)
            sliced, needs = back(Node(shape, patterns), inner)
            return traces.Field(label, shape, sliced), needs

        case Node(shape, patterns), traces.Con(constructor, fields) if shape == constructor:
            slices, needs = each(patterns, fields)
            return traces.Con(constructor, slices), needs

        case Node(Rolled(), (inner_pattern,)), traces.Roll(inner):
            sliced, needs = back(inner_pattern, inner)
            return traces.Roll(sliced), needs

        case _, traces.Unroll(inner):
            sliced, needs = back(Node(Rolled(), (pattern,)), inner)
            return traces.Unroll(sliced), needs

        case _, traces.Case(pointer, subject, taken, variables, body):
            second, inside = back(pattern, body)
            unbound = (HOLE,) * size_of(taken)
            patterns = tuple(inside.get(variable, HOLE) for variable in variables) or unbound
            first, needs = back(Node(taken, patterns), subject)
            needs = join_environments(needs, _without(inside, variables))
            return traces.Case(pointer, first, taken, variables, second), needs

        case _, traces.App(code, function, argument, body):
            third, inside = back(pattern, body)
            recursive = [_as_member(code, inside.get(name, HOLE)) for name in code.members]
            callee = reduce(join, [closure(code, inside), *recursive])
            patterns = (callee, inside.get(code.function.parameter, HOLE))
            (first, second), needs = each(patterns, (function, argument))
            return traces.App(code, first, second, third), needs

        case _, traces.Access(operation, arguments, _, seen):  # not in the paper
            slices, needs = each(tables.needs(operation, seen, pattern), arguments)
            return replace(trace, arguments=slices), needs

        case _, traces.Stamp(kind, arguments, shapes):  # nor are the next three
            patterns = [Node(shape, (HOLE,) * shape.arity) for shape in shapes]
            if kind == "copy":
                patterns[0] = pattern
            slices, needs = each(patterns, arguments)
            return replace(trace, arguments=slices), needs

        case _, traces.Raise(exception):
            sliced, needs = back(pattern, exception)
            return traces.Raise(sliced), needs

        case _, traces.Partial(parts, raises):
            slices, needs = each([HOLE] * (len(parts) - 1) + [pattern if raises else HOLE], parts)
            return traces.Partial(slices, raises), needs

        case _, traces.Handle(pointer, body, handler):
            if pattern is HOLE and not has_raising_branch(pointer):
                return traces.Hole(), {}
            second, inside = (None, {}) if handler is None else back(pattern, handler)
            outcome = pattern if handler is None else inside.get(pointer.variable, HOLE)
            first, needs = slice_backward(outcome, body, True)
            needs = join_environments(needs, _without(inside, [pointer.variable]))
            return traces.Handle(pointer, first, second), needs

        case Gap(), traces.Fun(code):
            return trace, dict.fromkeys(code.captured, pattern)

        case Gap(), traces.Record(labels, fields):
            slices, needs = each([pattern] * len(fields), fields)
            return traces.Record(labels, slices), needs

        case Gap(), traces.Con(constructor, fields):
            slices, needs = each([pattern] * len(fields), fields)
            return traces.Con(constructor, slices), needs

        case Gap(), traces.Roll(inner):
            sliced, needs = back(pattern, inner)
            return traces.Roll(sliced), needs

    raise Incompatible


def _slice_each(
    patterns: Sequence[Pattern], parts: Sequence[Trace], handled: bool
) -> tuple[tuple[Trace, ...], Environment]:
    results = [slice_backward(*pair, handled) for pair in zip(patterns, parts, strict=True)]
    return tuple(s for s, _ in results), join_environments(*(needs for _, needs in results))


def _without(needs: Environment, bound: Iterable[Variable]) -> Environment:
    return {variable: pattern for variable, pattern in needs.items() if variable not in bound}


def _as_member(code: Code, pattern: Pattern) -> Pattern:
    """What is needed of any function in a group is needed of the callee, which made it."""
    return Node(code, pattern.parts) if isinstance(pattern, Node) else pattern
