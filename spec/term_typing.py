"""Well-typed terms: `context |- term : type`."""

from __future__ import annotations

from spec.types import (
    BOOL,
    EXN,
    Signature,
    Type,
    arrow,
    constant_type,
    constructors,
    record_type,
)
from spec.unification import Context, Derivation, IllTyped, fresh, solved, unify, unify_each
from spec.values import Code, members
from tml.core import terms
from tml.core.constructors import Constructor
from tml.core.terms import Term, Variable


def check_term(signature: Signature, context: Context, term: Term, type_: Type) -> None:
    """Raises `IllTyped` unless the judgement holds."""
    derivation = Derivation(signature)
    unify(term_type(derivation, context, term), type_)
    derivation.finish()


def term_type(derivation: Derivation, context: Context, term: Term) -> Type:
    def of(part: Term, bindings: Context | None = None) -> Type:
        return term_type(derivation, context | bindings if bindings else context, part)

    match term:
        case terms.Const(scalar):
            return constant_type(scalar)

        case terms.Var(variable):
            return variable_type(context, variable)

        case terms.Prim(primitive, arguments) | terms.Access(primitive, arguments):
            return derivation.primitive(primitive, [of(argument) for argument in arguments])

        case terms.Let(variable, bound, body):
            return of(body, {variable: of(bound)})

        case terms.Record(labels, fields):
            return record_type(dict(zip(labels, map(of, fields), strict=True)))

        case terms.Field(label, inner):
            return derivation.part(of(inner), label)

        case terms.Con(constructor, fields):
            return constructed_type(derivation, constructor, [of(field) for field in fields])

        case terms.Case(subject) | terms.If(subject):
            return branches_type(derivation, context, term, of(subject))

        case terms.Fun():
            return function_type(derivation, context, Code(term, (term,)))

        case terms.App(function, argument):
            result = fresh()
            unify(of(function), arrow(of(argument), result))
            return result

        case terms.Unroll(inner):
            return derivation.part(of(inner), None)

        case terms.Roll(inner):
            return derivation.rolled(of(inner))

        # The rest are not in the paper.

        case terms.LetRec(functions, body):
            group = members(functions).items()
            return of(body, {f: function_type(derivation, context, code) for f, code in group})

        case terms.Shared(inner) | terms.Mark(term=inner):
            return of(inner)

        case terms.Hole():
            return fresh()

        case terms.Raise(exception):
            unify(of(exception), EXN)
            return fresh()

        case terms.Handle(body, variable, handler):
            result = of(body)
            unify(of(handler, {variable: EXN}), result)
            return result

        case terms.Stamp(kind, arguments):
            return stamp_type(kind, [of(argument) for argument in arguments])


def stamp_type(kind: str, arguments: list[Type]) -> Type:
    unify_each(arguments, [] if kind == "new" else [EXN, EXN])
    return BOOL if kind == "same" else EXN


def variable_type(context: Context, variable: Variable) -> Type:
    if variable not in context:
        raise IllTyped(f"{variable.name} is not bound")
    return context[variable]


def constructed_type(derivation: Derivation, constructor: Constructor, fields: list[Type]) -> Type:
    declared, result = derivation.constructor(constructor)
    unify_each(fields, declared)
    return result


def bind_fields(
    derivation: Derivation, subject: Type, constructor: Constructor, variables: tuple[Variable, ...]
) -> Context:
    bindings = {variable: fresh() for variable in variables}
    unify(constructed_type(derivation, constructor, list(bindings.values())), subject)
    return bindings


def branches_type(
    derivation: Derivation, context: Context, pointer: terms.Case | terms.If, subject: Type
) -> Type:
    """The type that every branch of a match pointer has."""
    if isinstance(pointer, terms.If):
        unify(subject, BOOL)
        branches = [(context, pointer.then), (context, pointer.otherwise)]
    else:
        branches = [
            (context | bind_fields(derivation, subject, arm.constructor, arm.variables), arm.body)
            for arm in pointer.arms
        ]
        if pointer.default is not None:
            branches.append((context, pointer.default))
        elif {arm.constructor for arm in pointer.arms} != set(
            constructors(derivation.signature, solved(subject))
        ):
            raise IllTyped("a constructor has no arm")
    result = fresh()
    for inside, body in branches:
        unify(term_type(derivation, inside, body), result)
    return result


def code_context(derivation: Derivation, code: Code) -> Context:
    """The types of what `code` captures and of its group, under which all their bodies check."""
    if code.group not in derivation.code_contexts:
        context = {variable: fresh() for variable in code.captured}
        context |= {name: arrow(fresh(), fresh()) for name in code.members}
        derivation.code_contexts[code.group] = context
        for function in code.group:
            parameter, result = context[function.name].parts
            inside = context | {function.parameter: parameter}
            unify(term_type(derivation, inside, function.body), result)
    return derivation.code_contexts[code.group]


def function_type(derivation: Derivation, context: Context, code: Code) -> Type:
    inside = code_context(derivation, code)
    for variable in code.captured:
        unify(variable_type(context, variable), inside[variable])
    return inside[code.function.name]
