"""Types as inference sees them, and the built-in type constructors."""

from __future__ import annotations

from collections.abc import Reversible

from tml.core.constructors import (
    BIND,
    CONS,
    FAILURES,
    INL,
    INR,
    MATCH,
    NIL,
    NONE,
    SOME,
    Constructor,
)
from tml.core.nodes import node
from tml.core.scalars import SCALARS
from tml.errors import Span
from tml.languages.ml.typecheck.items import TopLevelItem

GENERIC = 1 << 29  # the level of a variable that stands for a new one at each use


class Variable:
    """An unknown type, until unification sets `link`.

    `level` counts the bindings and datatypes around the outermost place that knows the variable.
    """

    equality = False
    choices: tuple[TypeConstructor, ...] | None = None  # if overloaded; the first is the default
    fields: dict[str, Type] | None = None  # if it must be a record that has at least these
    selections: dict[str, Span] | None = None  # where those fields were asked for
    rigid: str | None = None  # its name, if it may not be solved

    def __init__(self, level: int = 0) -> None:
        self.link: Type | None = None
        self.level = level


class TypeConstructor:
    """`int`, `list`, or a datatype: then each constructor's argument type, over `parameters`."""

    equality = True  # whether `=` works on it, given that it works on the arguments
    level = 0  # variables of a lower level are older than the type, and cannot stand for it
    item: TopLevelItem | None = None  # its declaration, if that is a top-level one

    def __init__(self, name: str, arity: int = 0) -> None:
        self.name = name
        self.parameters = [Variable(GENERIC) for _ in range(arity)]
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
Classes = dict[str, tuple[TypeConstructor, ...]]  # the types that `'num` and `'ord` stand for

SCALAR_TYPES = {name: TypeConstructor(name) for name in SCALARS}  # those of every edition
INT, REAL, BOOL, STRING, CHAR = [SCALAR_TYPES[n] for n in ("int", "real", "bool", "string", "char")]
DECIMAL = SCALAR_TYPES["decimal"]
EXN = TypeConstructor("exn")
LIST = TypeConstructor("list", 1)
OPTION = TypeConstructor("option", 1)
SUM = TypeConstructor("+", 2)
EXN.equality = False
DEFAULTED = Applied(INT)  # an int that nothing asked for, which errors point out

_item = LIST.parameters[0]
LIST.constructors = {NIL: None, CONS: RecordType({"1": _item, "2": Applied(LIST, (_item,))})}
OPTION.constructors = {NONE: None, SOME: OPTION.parameters[0]}
SUM.constructors = {INL: SUM.parameters[0], INR: SUM.parameters[1]}
# Each declared exception is added, with the next rank.
EXN.constructors = dict.fromkeys((MATCH, BIND, *FAILURES.values()))


def is_fraction(type_: Type) -> bool:
    """Whether it is that of a number such as 0.5, which is a real unless its uses say decimal."""
    return isinstance(type_, Variable) and type_.choices == (REAL, DECIMAL)


def resolve(type_: Type) -> Type:
    """`type_` with solved variables followed, at its top only."""
    end = type_
    while isinstance(end, Variable) and end.link is not None:
        end = end.link
    while isinstance(type_, Variable) and type_.link is not None and type_.link is not end:
        type_.link, type_ = end, type_.link
    return end


def components(type_: Type) -> Reversible[Type]:
    """The types directly inside a resolved type. A variable's are the fields that it must have."""
    if isinstance(type_, Applied):
        return type_.arguments
    if isinstance(type_, Arrow):
        return type_.parameter, type_.result
    if isinstance(type_, Mu):
        return (type_.body,)
    return type_.fields.values() if type_.fields else ()


def with_components(type_: Applied | RecordType | Arrow | Mu, new: list[Type]) -> Type:
    if isinstance(type_, Applied):
        return Applied(type_.constructor, tuple(new))
    if isinstance(type_, RecordType):
        return RecordType(dict(zip(type_.fields, new, strict=True)))
    return Arrow(new[0], new[1]) if isinstance(type_, Arrow) else Mu(type_.variable, new[0])


def substitute(type_: Type, replacements: dict[Variable, Type]) -> Type:
    type_ = resolve(type_)
    if isinstance(type_, Variable):
        return replacements.get(type_, type_)
    if isinstance(type_, Mu):
        replacements = {v: t for v, t in replacements.items() if v is not type_.variable}
    return with_components(type_, [substitute(part, replacements) for part in components(type_)])


def unrolled(type_: Mu) -> Type:
    return substitute(type_.body, {type_.variable: type_})
