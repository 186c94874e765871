"""Generic extraction: pushes annotations through a trace that is consistent with the input."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from typing import Protocol

from spec import tables, traces
from spec.annotated import A, Annotated, AnnotatedEnvironment, Marked, erase
from spec.inspection import Hidden, Opens, lists, opened_by, parts_seen, whole
from spec.paths import Path, annotate
from spec.raising import Thrown, has_raising_branch, is_guard, stamping
from spec.replay import Diverged, Failed, apply_again, fits
from spec.traces import Trace
from spec.values import (
    HOLE,
    Constant,
    Environment,
    Gap,
    Rolled,
    Shape,
    Value,
    captures,
    opaque_name,
    shape_name,
    sort_fields,
)
from tml.core.scalars import Scalar
from tml.core.tables import FROM_LIST, FROM_RECORD, TO_RECORD


class View(Protocol[A]):
    """The paper's propagation functions, its blank, and the annotation of an input's part."""

    @property
    def blank(self) -> A: ...
    def input(self, path: Path) -> A: ...
    def constant(self, value: Scalar) -> A: ...
    def function(self) -> A: ...
    def field(self, label: str, record: A, field: A) -> A: ...
    def case(self, constructor: str, subject: A, result: A) -> A: ...
    def call(self, function: A, result: A) -> A: ...
    def unroll(self, rolled: A, inner: A) -> A: ...
    def primitive(self, name: str, arguments: Sequence[A]) -> A: ...


def view_of(view: View[A], trace: Trace, environment: Environment) -> Annotated[A]:
    """The annotated result, where every part of the input is labelled by its path."""
    return extract(view, trace, annotate(environment, view.input))


def extract(
    view: View[A], trace: Trace, environment: AnnotatedEnvironment[A], guards: list[A] | None = None
) -> Annotated[A]:
    """Inside a `handle`, `guards` gains the annotation of what each guard inspects."""

    def of(part: Trace, inside: AnnotatedEnvironment[A] = environment) -> Annotated[A]:
        return extract(view, part, inside, guards)

    def inspected(annotation: A) -> A:
        if guards is not None and is_guard(trace):
            guards.append(annotation)
        return annotation

    def opened(value: Annotated[A]) -> Marked[A]:
        if isinstance(value, Gap) or not fits(trace, value.shape):
            raise Diverged(trace, value)
        inspected(value.annotation)
        return value

    match trace:
        case traces.Var(variable):
            return environment.get(variable, HOLE)

        case traces.Let(variable, bound, body):
            return of(body, {**environment, variable: of(bound)})

        case traces.Const(constant):
            return Marked(constant, (), view.constant(constant.value))

        case traces.Prim(primitive, arguments):
            values = [of(argument) for argument in arguments]
            operands = [_rebuilt(view, value, opened_by(primitive), trace) for value in values]
            annotation = view.primitive(primitive.name, operands)
            made = partial(_everywhere, annotation=inspected(annotation))
            return apply_again(trace, [erase(v) for v in values], made)

        case traces.Record(labels, fields):
            shape, parts = sort_fields(labels, [of(field) for field in fields])
            return Marked(shape, parts, view.blank)

        case traces.Field(label, shape, inner):
            record = opened(of(inner))
            if isinstance(field := record.parts[shape.labels.index(label)], Gap):
                return field
            return _with(field, view.field(label, record.annotation, field.annotation))

        case traces.Con(constructor, fields):
            return Marked(constructor, tuple(of(field) for field in fields), view.blank)

        case traces.Case(_, subject, _, variables, body):
            tested = opened(of(subject))
            bindings = dict(zip(variables, tested.parts, strict=False))
            if isinstance(result := of(body, {**environment, **bindings}), Gap):
                return result
            taken = shape_name(tested.shape)
            return _with(result, view.case(taken, tested.annotation, result.annotation))

        case traces.Fun(code):
            parts = tuple(environment.get(variable, HOLE) for variable in code.captured)
            return Marked(code, parts, view.function())

        case traces.App(code, function, argument, body):
            found, value = of(function), of(argument)
            callee = opened(found)
            inside = captures(code, callee.parts) | {code.function.parameter: value}
            for name, member in code.members.items():
                inside[name] = Marked(member, callee.parts, callee.annotation)
            if isinstance(result := of(body, inside), Gap):
                return result
            return _with(result, view.call(callee.annotation, result.annotation))

        case traces.Roll(inner):
            return Marked(Rolled(), (of(inner),), view.blank)

        case traces.Unroll(inner):
            rolled = opened(of(inner))
            if isinstance(result := rolled.parts[0], Gap):
                return result
            return _with(result, view.unroll(rolled.annotation, result.annotation))

        # The rest are not in the paper.

        case traces.Access(_, arguments):
            return _access(view, trace, [of(argument) for argument in arguments])

        case traces.Stamp(kind, arguments):
            values = [of(argument) for argument in arguments]
            if any(isinstance(value, Gap) for value in values):
                raise Diverged(trace, HOLE)
            shape = stamping(kind, [value.shape for value in values])
            if kind == "new":
                return Marked(shape, (), view.blank)
            annotation = view.case("stamp", values[1].annotation, values[0].annotation)
            if kind == "same":  # which is computed, and no copy of either
                annotation = view.primitive("stamp", [value.annotation for value in values])
            return Marked(shape, values[0].parts if kind == "copy" else (), annotation)

        case traces.Raise(exception):
            value = of(exception)
            inspected(view.blank)
            raise Thrown(value, trace)

        case traces.Handle(pointer, body, handler):
            own: list[A] = []
            try:
                result = extract(view, body, environment, own)
            except Failed as failed:
                raise Diverged(failed.step, failed.found) from None
            except Thrown as thrown:
                result = thrown.value
            tested = reduce(lambda before, one: view.case("handle", one, before), own, view.blank)
            if own and guards is not None and has_raising_branch(pointer):
                guards.append(tested)
            if handler is not None:
                result = of(handler, {**environment, pointer.variable: result})
            if isinstance(result, Gap):
                return result
            return _with(result, view.case("handle", tested, result.annotation))

        case traces.Partial(parts):
            for part in parts:
                of(part)
            return HOLE

        case traces.Hole():  # gives a slice its views
            return HOLE


def _with(value: Marked[A], annotation: A) -> Marked[A]:
    return Marked(value.shape, value.parts, annotation)


def _access(view: View[A], step: traces.Access, values: list[Annotated[A]]) -> Annotated[A]:
    """A size, a truth value or a label is the same wherever the trace replays: a constant."""

    def make(shape: Shape, parts: tuple[Annotated[A], ...]) -> Marked[A]:
        is_constant = isinstance(shape, Constant)
        return Marked(shape, parts, view.constant(shape.value) if is_constant else view.blank)

    def joined(before: A, part: Marked[A]) -> A:
        return view.case(shape_name(part.shape), part.annotation, before)

    operation = step.operation
    try:
        given = tables.inspects(operation, values)
    except Hidden:
        raise Diverged(step, HOLE) from None
    made = tables.access(operation, values, given, make)
    if not values:
        return made
    if operation in (FROM_LIST, TO_RECORD):
        parts = [
            part
            for pair in zip(values[::-1], given[::-1], strict=True)
            for part in parts_seen(*pair)
        ]
        tested, result = reduce(joined, parts, view.blank), view.blank
    elif operation in (*tables.ANSWERS, FROM_RECORD):
        tested, result = reduce(joined, values[1:], values[0].annotation), made.annotation
    else:
        tested = _rebuilt(view, values[1], whole, step) if operation.has_key else view.blank
        result = values[0].annotation
    made = _with(made, view.case(operation.name.removeprefix("Prim."), tested, result))
    if tables.finds(operation, given) != step.found:
        raise Diverged(step, made)
    return made


def _rebuilt(view: View[A], value: Annotated[A], opens: Opens, step: Trace) -> A:
    """A primitive's argument: as if each structure in it were tested, then rebuilt."""
    if isinstance(value, Gap):
        raise Diverged(step, value)
    if isinstance(value.shape, Constant):
        return value.annotation
    name = opaque_name(value.shape) if opens is lists else shape_name(value.shape)
    parts = [_rebuilt(view, part, opens, step) for part in value.parts if opens(value.shape)]
    return view.case(name, value.annotation, view.primitive(name, parts))


def _everywhere(value: Value, annotation: A) -> Annotated[A]:
    if isinstance(value, Gap):
        return value
    return Marked(value.shape, tuple(_everywhere(p, annotation) for p in value.parts), annotation)
