"""Values and patterns: a shape and its parts. A value is a pattern with no hole in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import Final, TypeVar

from tml.core import terms
from tml.core.constructors import CONS, NIL, Constructor, sorted_labels
from tml.core.scalars import Scalar
from tml.core.terms import Variable

Part = TypeVar("Part")


@dataclass(frozen=True, eq=False)
class Constant:
    """Equal only to the very same constant: 1 is not 1.0 or true, 0.0 is not -0.0, NaN is NaN.

    Nor is the decimal 2.5 the decimal 2.50.
    """

    value: Scalar

    def _key(self) -> object:
        value = self.value
        return type(value), repr(value) if isinstance(value, float | Decimal) else value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constant) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


@dataclass(frozen=True)
class Fields:
    labels: tuple[str, ...]  # in `sorted_labels` order, unless it has a name
    name: str | None = None  # of an ordered record


@dataclass(frozen=True)
class Rolled:
    pass


@dataclass(frozen=True)
class Code:
    """The paper's code pointer: a function, and those it is mutually recursive with."""

    function: terms.Fun
    group: tuple[terms.Fun, ...]

    @cached_property
    def captured(self) -> tuple[Variable, ...]:
        """The variables whose values are a closure's parts. The whole group has the same."""
        return terms.free_variables(*self.group)

    @cached_property
    def members(self) -> dict[Variable, Code]:
        return members(self.group)


@dataclass(frozen=True)
class Table:
    """To have a table at all is to have its keys. Its parts are each key and then its value."""

    keys: tuple[Value, ...]
    identity: object = field(default_factory=object, compare=False)  # all its versions share it


@dataclass(frozen=True)
class Array:
    length: int
    identity: object = field(default_factory=object, compare=False)


Shape = Constant | Fields | Constructor | Rolled | Code | Table | Array


@dataclass(frozen=True, slots=True)
class Node:
    shape: Shape
    parts: tuple[Value, ...] = ()


class Gap(Enum):
    HOLE = "_"  # the paper's box: anything
    KEEP = "?"  # the paper's diamond: exactly what is there


Value = Node | Gap
Pattern = Value
Environment = Mapping[Variable, Value]  # a variable that it lacks is a hole

HOLE: Final = Gap.HOLE
KEEP: Final = Gap.KEEP


def members(group: tuple[terms.Fun, ...]) -> dict[Variable, Code]:
    return {function.name: Code(function, group) for function in group}


def constant(value: Scalar) -> Node:
    return Node(Constant(value))


def sort_fields(labels: Sequence[str], parts: Sequence[Part]) -> tuple[Fields, tuple[Part, ...]]:
    fields = dict(zip(labels, parts, strict=True))
    order = sorted_labels(labels)
    return Fields(order), tuple(fields[label] for label in order)


def record(labels: Sequence[str], parts: Sequence[Value]) -> Node:
    return Node(*sort_fields(labels, parts))


def tuple_labels(size: int) -> tuple[str, ...]:
    return tuple(str(position + 1) for position in range(size))


def tuple_of(*parts: Value) -> Node:
    return Node(Fields(tuple_labels(len(parts))), parts)


def list_of(*items: Value, rest: Value | None = None) -> Value:
    made = Node(NIL) if rest is None else rest
    for item in reversed(items):
        made = Node(CONS, (item, made))
    return made


def closure(code: Code, environment: Environment) -> Node:
    return Node(code, tuple(environment.get(variable, HOLE) for variable in code.captured))


def captures(code: Code, parts: Sequence[Part]) -> dict[Variable, Part]:
    """A closure's environment."""
    return dict(zip(code.captured, parts, strict=True))


def call_environment(code: Code, parts: tuple[Value, ...], argument: Value) -> Environment:
    """Where a function's body runs: its closure's environment, its group, and its argument."""
    group = {name: Node(member, parts) for name, member in code.members.items()}
    return {**captures(code, parts), **group, code.function.parameter: argument}


def size_of(shape: Shape) -> int:
    """How many parts a value of this shape has."""
    match shape:
        case Constructor(arity=size) | Array(size):
            return size
        case Fields(names) | Code(captured=names):
            return len(names)
        case Table(keys):
            return 2 * len(keys)
    return int(shape == Rolled())


def shape_name(shape: Shape) -> str:
    """What propagation functions call a branch, or a part of a primitive's argument."""
    match shape:
        case Constant(bool(truth)):
            return "true" if truth else "false"
        case Fields(labels, None):
            return "{" + ",".join(labels) + "}"
        case Constructor(name) | Fields(_, name):
            return name
    kinds = {Constant: "constant", Rolled: "roll", Code: "closure", Table: "table", Array: "array"}
    return kinds[type(shape)]


def opaque_name(shape: Shape) -> str:
    """What a dynamic primitive is told of a structure."""
    return "record" if isinstance(shape, Fields) and shape.name is None else shape_name(shape)
