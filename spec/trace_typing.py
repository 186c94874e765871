"""Well-typed traces: `context |- trace : type`."""

from __future__ import annotations

from spec import traces
from spec.term_typing import (
    bind_fields,
    branches_type,
    code_context,
    constructed_type,
    function_type,
    stamp_type,
    term_type,
    variable_type,
)
from spec.traces import Trace
from spec.types import EXN, Signature, Type, constant_type, record_type
from spec.unification import Context, Derivation, fresh, unify
from tml.core.constructors import Constructor


def check_trace(signature: Signature, context: Context, trace: Trace, type_: Type) -> None:
    """Raises `IllTyped` unless the judgement holds."""
    derivation = Derivation(signature)
    unify(trace_type(derivation, context, trace), type_)
    derivation.finish()


def trace_type(derivation: Derivation, context: Context, trace: Trace) -> Type:
    def of(part: Trace, bindings: Context | None = None) -> Type:
        return trace_type(derivation, context | bindings if bindings else context, part)

    match trace:
        case traces.Const(constant):
            return constant_type(constant.value)

        case traces.Var(variable):
            return variable_type(context, variable)

        case traces.Prim(primitive, arguments) | traces.Access(primitive, arguments):
            return derivation.primitive(primitive, [of(argument) for argument in arguments])

        case traces.Let(variable, bound, body):
            return of(body, {variable: of(bound)})

        case traces.Record(labels, fields):
            return record_type(dict(zip(labels, map(of, fields), strict=True)))

        case traces.Field(label, shape, inner):
            fields_types = {name: fresh() for name in shape.labels}
            unify(of(inner), record_type(fields_types))
            return fields_types[label]

        case traces.Con(constructor, fields):
            return constructed_type(derivation, constructor, [of(field) for field in fields])

        case traces.Case(pointer, subject, taken, variables, body):
            subject_type = of(subject)
            result = branches_type(derivation, context, pointer, subject_type)
            if isinstance(taken, Constructor) and variables:
                unify(of(body, bind_fields(derivation, subject_type, taken, variables)), result)
            else:
                unify(of(body), result)
            return result

        case traces.Fun(code):
            return function_type(derivation, context, code)

        case traces.App(code, function, argument, body):
            inside = code_context(derivation, code)
            parameter, result = inside[code.function.name].parts
            unify(of(function), inside[code.function.name])
            unify(of(argument), parameter)
            inside = inside | {code.function.parameter: parameter}
            unify(trace_type(derivation, inside, body), result)
            return result

        case traces.Unroll(inner):
            return derivation.part(of(inner), None)

        case traces.Roll(inner):
            return derivation.rolled(of(inner))

        # The rest are not in the paper.

        case traces.Stamp(kind, arguments):
            return stamp_type(kind, [of(argument) for argument in arguments])

        case traces.Raise(exception):
            unify(of(exception), EXN)
            return fresh()

        case traces.Handle(pointer, body, handler):
            result = of(body)
            unify(term_type(derivation, context | {pointer.variable: EXN}, pointer.handler), result)
            if handler is not None:
                unify(of(handler, {pointer.variable: EXN}), result)
            return result

        case traces.Partial(parts):
            for part in parts:
                of(part)
            return fresh()

        case traces.Hole():
            return fresh()
