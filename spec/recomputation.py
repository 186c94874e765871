"""The value of an expression annotation in an environment: the paper's `gamma(t)`."""

from spec.generate import dynamic
from spec.paths import Path, lookup
from spec.primitives import apply
from spec.types import Signature
from spec.values import Constant, Environment, Fields, Node, Rolled, Shape, Value
from spec.views import Formula, Operation
from tml.core import primitives
from tml.core.constructors import Constructor

PRIMITIVES = {**primitives.PRIMITIVES, **dynamic.PRIMITIVES}


def recompute(signature: Signature, environment: Environment, formula: Formula) -> Value:
    match formula:
        case Path():
            return lookup(environment, formula)

        case Constant():
            return Node(formula)

        case Operation(name, arguments):
            values = tuple(recompute(signature, environment, part) for part in arguments)
            if name in PRIMITIVES:
                return apply(PRIMITIVES[name], values)
            return Node(_named_shape(signature, name), values)

        case None:
            raise ValueError("the blank annotation has no value")


def _named_shape(signature: Signature, name: str) -> Shape:
    if name == "roll":
        return Rolled()
    if name.startswith("{"):
        return Fields(tuple(filter(None, name[1:-1].split(","))))
    known = [c for type_ in signature.values() for c in type_.constructors if c.name == name]
    return known[0] if known else Constructor(name, 0, 0)  # all that a dynamic primitive saw
