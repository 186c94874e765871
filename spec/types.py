"""Types, and the signature: the types of constants, constructors and primitives."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from spec.values import Fields, sort_fields, tuple_labels
from tml.core.constructors import CONS, INL, INR, NIL, NONE, SOME, Constructor
from tml.core.primitives import Primitive
from tml.core.scalars import Char, Scalar


@dataclass(frozen=True)
class Bound:
    """The variable of a `mu`, counted outward from 0."""

    index: int


class Type(NamedTuple):
    """A name is a base type, a datatype, `->`, `mu`, or (with its quote) a parameter."""

    head: str | Fields | Bound | Unknown
    parts: tuple[Type, ...] = ()


@dataclass(eq=False)
class Unknown:
    """A type that a rule leaves open, until `unification` finds it."""

    solution: Type | None = None


class Datatype(NamedTuple):
    parameters: tuple[Type, ...]
    constructors: Mapping[Constructor, tuple[Type, ...]]  # the types of each one's fields


Signature = Mapping[str, Datatype]

BASE = tuple(map(Type, ("int", "real", "bool", "string", "char", "decimal", "date", "datetime")))
INT, REAL, BOOL, STRING, CHAR, DECIMAL, DATE, DATETIME = BASE
EXN = Type("exn")


def arrow(parameter: Type, result: Type) -> Type:
    return Type("->", (parameter, result))


def record_type(fields: Mapping[str, Type]) -> Type:
    return Type(*sort_fields(list(fields), list(fields.values())))


def tuple_type(*parts: Type) -> Type:
    return Type(Fields(tuple_labels(len(parts))), parts)


def list_type(item: Type) -> Type:
    return Type("list", (item,))


def mu(body: Type) -> Type:
    return Type("mu", (body,))


_A, _B = Type("'a"), Type("'b")

BUILT_IN: Signature = {
    "list": Datatype((_A,), {NIL: (), CONS: (_A, list_type(_A))}),
    "option": Datatype((_A,), {NONE: (), SOME: (_A,)}),
    "+": Datatype((_A, _B), {INL: (_A,), INR: (_B,)}),
}


def instantiate(type_: Type, replace: Callable[[Type], Type]) -> Type:
    """`type_` with its parameters replaced."""
    if isinstance(type_.head, str) and type_.head.startswith("'"):
        return replace(type_)
    return Type(type_.head, tuple(instantiate(part, replace) for part in type_.parts))


def constructors(signature: Signature, type_: Type) -> dict[Constructor, tuple[Type, ...]]:
    """Each constructor's field types in a value of the datatype `type_`."""
    datatype = signature[str(type_.head)]
    actual = dict(zip(datatype.parameters, type_.parts, strict=True))
    return {
        constructor: tuple(instantiate(field, actual.__getitem__) for field in fields)
        for constructor, fields in datatype.constructors.items()
    }


def unrolled(recursive: Type) -> Type:
    """The body of the closed type `recursive`, with that for its variable."""

    def substitute(type_: Type, depth: int) -> Type:
        if type_.head == Bound(depth):
            return recursive
        depth += type_.head == "mu"
        return Type(type_.head, tuple(substitute(part, depth) for part in type_.parts))

    return substitute(recursive.parts[0], 0)


def constant_type(scalar: Scalar) -> Type:
    return BASE[(int, float, bool, str, Char, Decimal, date, datetime).index(type(scalar))]


@cache
def primitive_type(primitive: Primitive) -> tuple[tuple[Type, ...], Type]:
    """The types of a primitive's arguments and of its result."""
    tokens = re.findall(r"->|[()*]|[\w']+", primitive.type)

    def product() -> Type:
        parts = [applied()]
        while tokens[:1] == ["*"]:
            tokens.pop(0)
            parts.append(applied())
        return parts[0] if len(parts) == 1 else tuple_type(*parts)

    def applied() -> Type:
        type_ = Type(tokens.pop(0))
        if type_.head == "(":
            type_ = product()
            tokens.pop(0)
        while tokens and tokens[0].rstrip("'").isalpha():
            type_ = Type(tokens.pop(0), (type_,))
        return type_

    argument = product()
    tokens.pop(0)
    return (argument,) if primitive.arity == 1 else argument.parts, product()


def admits(parameter: Type, type_: Type) -> bool:
    """Whether a primitive's type parameter may stand for `type_`."""
    if isinstance(type_.head, Unknown):
        return True
    match parameter.head:
        case "'num":
            return type_ in (INT, REAL, DECIMAL)
        case "'ord":
            return type_ in (INT, REAL, STRING, CHAR, DECIMAL, DATE, DATETIME)
        case "''a" | "''k":
            return type_.head != "->" and all(admits(parameter, part) for part in type_.parts)
    return True
