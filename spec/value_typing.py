"""Well-typed values and environments: `|- value : type`."""

from spec.term_typing import constructed_type, function_type
from spec.types import Signature, Type, constant_type
from spec.unification import Context, Derivation, IllTyped, fresh, unify
from spec.values import Code, Constant, Environment, Fields, Gap, Rolled, Value, captures
from tml.core.constructors import Constructor


def check_value(signature: Signature, value: Value, type_: Type) -> None:
    """Raises `IllTyped` unless the judgement holds."""
    derivation = Derivation(signature)
    unify(value_type(derivation, value), type_)
    derivation.finish()


def check_environment(signature: Signature, environment: Environment, context: Context) -> None:
    if environment.keys() != context.keys():
        raise IllTyped("the environment and the context have different variables")
    for variable, value in environment.items():
        check_value(signature, value, context[variable])


def value_type(derivation: Derivation, value: Value) -> Type:
    if isinstance(value, Gap):  # not in the paper: a hole has every type
        return fresh()
    parts = [value_type(derivation, part) for part in value.parts]
    match value.shape:
        case Constant(scalar):
            return constant_type(scalar)

        case Fields() as fields:
            return Type(fields, tuple(parts))

        case Constructor() as constructor:
            return constructed_type(derivation, constructor, parts)

        case Code() as code:
            return function_type(derivation, captures(code, parts), code)

        case Rolled():
            return derivation.rolled(parts[0])
