"""Types as inference sees them, and the built-in type constructors."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from tml.syntax.tree import node


class Constructor(NamedTuple):
    """A datatype's constructor. `rank` is its place in the declaration, and orders values.

    `arity` counts its fields: 2 for `::`, otherwise 1 with an argument and 0 without.
    """

    name: str
    rank: int
    arity: int


class Variable:
    """An unknown type, until unification sets `link`."""

    def __init__(self) -> None:
        self.link: Type | None = None


class TypeConstructor:
    """`int`, `list`, or a datatype: then each constructor's argument type, over `parameters`."""

    def __init__(self, name: str, arity: int = 0) -> None:
        self.name = name
        self.parameters = [Variable() for _ in range(arity)]
        self.constructors: dict[Constructor, Type | None] = {}


@node
class Applied:
    constructor: TypeConstructor
    arguments: tuple[Type, ...] = ()


@node
class RecordType:
    """Also tuples. `fields` keeps the order in which they were written, for tables."""

    fields: dict[str, Type]


@node
class Arrow:
    parameter: Type
    result: Type


@node
class Mu:
    variable: Variable
    body: Type


Type = Variable | Applied | RecordType | Arrow | Mu

INT, REAL, BOOL, STRING, CHAR, EXN = map(
    TypeConstructor, ("int", "real", "bool", "string", "char", "exn")
)
LIST = TypeConstructor("list", 1)
OPTION = TypeConstructor("option", 1)
SUM = TypeConstructor("+", 2)

NIL, CONS = Constructor("nil", 0, 0), Constructor("::", 1, 2)
NONE, SOME = Constructor("NONE", 0, 0), Constructor("SOME", 1, 1)
INL, INR = Constructor("inl", 0, 1), Constructor("inr", 1, 1)

_item = LIST.parameters[0]
LIST.constructors = {NIL: None, CONS: RecordType({"1": _item, "2": Applied(LIST, (_item,))})}
OPTION.constructors = {NONE: None, SOME: OPTION.parameters[0]}
SUM.constructors = {INL: SUM.parameters[0], INR: SUM.parameters[1]}


def resolve(type_: Type) -> Type:
    """`type_` with solved variables followed, at its top only."""
    while isinstance(type_, Variable) and type_.link is not None:
        type_ = type_.link
    return type_


def substitute(type_: Type, replacements: dict[Variable, Type]) -> Type:
    match resolve(type_):
        case Applied(constructor, arguments):
            return Applied(constructor, tuple([substitute(t, replacements) for t in arguments]))
        case RecordType(fields):
            return RecordType({label: substitute(t, replacements) for label, t in fields.items()})
        case Arrow(parameter, result):
            return Arrow(substitute(parameter, replacements), substitute(result, replacements))
        case Mu(variable, body):
            inner = {v: t for v, t in replacements.items() if v is not variable}
            return Mu(variable, substitute(body, inner))
        case Variable() as variable:
            return replacements.get(variable, variable)


def argument_type(type_: Applied, constructor: Constructor) -> Type | None:
    """The type of `constructor`'s argument in a value of type `type_`."""
    declared = type_.constructor.constructors[constructor]
    actual = dict(zip(type_.constructor.parameters, type_.arguments, strict=True))
    return None if declared is None else substitute(declared, actual)


def unrolled(type_: Mu) -> Type:
    return substitute(type_.body, {type_.variable: type_})


def sorted_labels(labels: Iterable[str]) -> tuple[str, ...]:
    """The order of fields in every record value: numbers by size, then names."""
    return tuple(sorted(labels, key=lambda s: (0, len(s), s) if s.isdecimal() else (1, 0, s)))
