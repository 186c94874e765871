"""Finds the types that the typing rules leave open, since terms carry none. No polymorphism."""

from collections import defaultdict
from collections.abc import Sequence

from spec.types import (
    Signature,
    Type,
    Unknown,
    admits,
    constructors,
    instantiate,
    primitive_type,
    record_type,
    unrolled,
)
from spec.values import Fields
from tml.core import dynamic, terms
from tml.core.constructors import Constructor
from tml.core.primitives import Primitive
from tml.core.terms import Variable

Context = dict[Variable, Type]


class IllTyped(Exception):
    pass


def fresh() -> Type:
    return Type(Unknown())


def solved(type_: Type) -> Type:
    if isinstance(type_.head, Unknown) and type_.head.solution is not None:
        return solved(type_.head.solution)
    return Type(type_.head, tuple(map(solved, type_.parts))) if type_.parts else type_


def unify(left: Type, right: Type) -> None:
    left, right = solved(left), solved(right)
    if left == right:
        return
    if isinstance(right.head, Unknown):
        left, right = right, left
    if isinstance(left.head, Unknown) and not _occurs(left, right):
        left.head.solution = right
    elif left.head == right.head:
        unify_each(left.parts, right.parts)
    else:
        raise IllTyped(f"{left} is not {right}")


def unify_each(lefts: Sequence[Type], rights: Sequence[Type]) -> None:
    if len(lefts) != len(rights):
        raise IllTyped(f"{len(lefts)} parts where {len(rights)} are needed")
    for left, right in zip(lefts, rights, strict=True):
        unify(left, right)


def _occurs(unknown: Type, type_: Type) -> bool:
    return unknown == type_ or any(_occurs(unknown, part) for part in type_.parts)


class Derivation:
    """One typing derivation: its side conditions wait here until `finish` checks them."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        # The context that the paper writes on a code pointer, here with its group's own types.
        self.code_contexts: dict[tuple[terms.Fun, ...], Context] = {}
        self._parts: list[tuple[Type, str | None, Type]] = []
        self._instances: list[tuple[Type, Type]] = []

    def constructor(self, constructor: Constructor) -> tuple[tuple[Type, ...], Type]:
        """The types of a constructor's fields, and of its result. A dynamic one fits any."""
        if constructor in (dynamic.NOTE, dynamic.OTHER):
            return (fresh(),), fresh()
        for name, datatype in self.signature.items():
            if constructor in datatype.constructors:
                result = Type(name, tuple(fresh() for _ in datatype.parameters))
                return constructors(self.signature, result)[constructor], result
        raise IllTyped(f"{constructor.name} is not in the signature")

    def primitive(self, primitive: Primitive, arguments: Sequence[Type]) -> Type:
        """The type of a primitive's result on such arguments."""
        parameters, result = primitive_type(primitive)
        instances = defaultdict[Type, Type](fresh)
        if not getattr(primitive, "dynamic", False):
            unify_each(
                [instantiate(type_, instances.__getitem__) for type_ in parameters], arguments
            )
        self._instances += instances.items()
        return instantiate(result, instances.__getitem__)

    def part(self, whole: Type, label: str | None) -> Type:
        """The type of the field `label` of a record, or for None of what a `mu` unrolls to."""
        self._parts.append((whole, label, fresh()))
        return self._parts[-1][2]

    def rolled(self, inner: Type) -> Type:
        recursive = fresh()
        unify(self.part(recursive, None), inner)
        return recursive

    def finish(self) -> None:
        waiting, before = self._parts, -1
        still_open: dict[Type, dict[str | None, Type]] = {}
        while before != len(waiting):
            before, still_open = len(waiting), {}
            for whole, label, part in waiting:
                whole = solved(whole)
                if isinstance(whole.head, Unknown):
                    unify(still_open.setdefault(whole, {}).setdefault(label, part), part)
                else:
                    unify(_part_of(whole, label), part)
            waiting = [(w, *entry) for w, parts in still_open.items() for entry in parts.items()]
        for whole, parts in still_open.items():
            fields = {label: part for label, part in parts.items() if label is not None}
            if fields and None in parts:
                raise IllTyped("a record cannot be unrolled")
            if fields:
                unify(whole, record_type(fields))
        for parameter, instance in self._instances:
            if not admits(parameter, solved(instance)):
                raise IllTyped(f"{solved(instance)} is no {parameter.head}")


def _part_of(whole: Type, label: str | None) -> Type:
    match whole.head:
        case "mu" if label is None:
            return unrolled(whole)
        case Fields(labels) if label in labels:
            return whole.parts[labels.index(label)]
    raise IllTyped(f"{whole} has no part {label}")
