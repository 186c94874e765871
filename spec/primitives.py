"""The meaning of a primitive on values. Unlike the paper's, some take or give structures."""

from collections.abc import Iterator, Sequence
from typing import Any

from spec.values import Constant, Fields, Node, Value, constant, list_of, opaque_name, tuple_of
from tml.core.constructors import CONS, NIL, NONE, Constructor
from tml.core.dynamic import Built, Opaque
from tml.core.primitives import COMPARISONS, Failure, Primitive


class Raised(Exception):
    """The run ended with the TML exception `name`, which is None where that is a hole."""

    def __init__(self, name: str | None) -> None:
        super().__init__(name)
        self.name = name


def apply(primitive: Primitive, arguments: Sequence[Value]) -> Value:
    """The result on arguments that have no hole where it looks."""
    if primitive.dynamic:
        operands = tuple(_given(argument) for argument in arguments)
    elif primitive.name in COMPARISONS:
        left, right = arguments
        differences = _differences(left, right, nans_differ=primitive.name != "Prim.compare")
        operands = next(differences, (0, 0))
    else:
        operands = tuple(_to_python(argument) for argument in arguments)
    try:
        return _from_python(primitive.function(*operands))
    except Failure as failure:
        raise Raised(failure.name) from None


def _differences(left: Value, right: Value, nans_differ: bool) -> Iterator[tuple[Any, ...]]:
    match left, right:
        case Node(Constant(first)), Node(Constant(second)):
            both_nan = first != first and second != second
            if first != second and (nans_differ or not both_nan):
                yield first, second
        case Node(Constructor(rank=one)), Node(Constructor(rank=other)) if one != other:
            yield one, other
        case Node(_, lefts), Node(_, rights):
            for pair in zip(lefts, rights, strict=True):
                yield from _differences(*pair, nans_differ)
        case _:
            raise TypeError("a primitive needs its arguments whole")


def _to_python(value: Value) -> Any:
    match value:
        case Node(Constant(scalar)):
            return scalar
        case Node(Fields(), parts):
            return tuple(_to_python(part) for part in parts)
        case Node(shape, ()) if shape == NIL:
            return []
        case Node(shape, (head, tail)) if shape == CONS:
            return [_to_python(head), *_to_python(tail)]
        case Node(Constructor(name=name)):
            return name
    raise TypeError(f"no primitive takes {value}")


def _given(value: Node) -> Any:
    """A dynamic primitive's argument."""
    match value:
        case Node(Constant(scalar)):
            return scalar
        case Node(shape, (head, tail)) if shape == CONS:
            return [_given(head), *_given(tail)]
    return (
        []
        if value.shape == NIL
        else None
        if value.shape == NONE
        else Opaque(opaque_name(value.shape))
    )


def _from_python(result: Any) -> Value:
    match result:
        case None:
            return Node(NONE)
        case Built(constructor, fields):
            return Node(constructor, tuple(map(_from_python, fields)))
        case list():
            return list_of(*map(_from_python, result))
        case tuple():
            return tuple_of(*map(_from_python, result))
    return constant(result)
