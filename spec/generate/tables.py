"""Builds terms that fill a table or an array and then read it, using each version once."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING

from spec.generate import dynamic
from spec.generate.scope import Rest, Scope
from spec.generate.signature import related_type
from spec.types import BOOL, INT, STRING, Type, admits, list_type, tuple_type
from tml.core import tables, terms
from tml.core.constructors import CONS, NIL
from tml.core.dynamic import NOTE, OTHER
from tml.core.terms import Access, Const, Term, Var

if TYPE_CHECKING:
    from spec.generate.programs import Builder

_LABELS = "b", "a", "ab", "", "c"


class _Container:
    """The terms for one table or array. Of the kinds of table:

    row    is made from a record
    mixed  has keys of any types, so that it cannot be listed
    noted  has a NOTE in each key, with a value of any type
    """

    def __init__(self, builder: Builder, scope: Scope, size: int) -> None:
        self.builder, self.random, self.size = builder, builder.random, size
        self.kind = self.random.choice(
            ("table", "lists", "array", "array", "row", "mixed", "noted")
        )
        key = related_type(self.random, scope.types)
        key = key if admits(Type("''a"), key) and self.kind != "array" else INT
        self.key_type = STRING if self.kind == "row" else key
        self.item = related_type(self.random, scope.types)
        self.stored = list_type(self.item) if self.kind == "lists" else self.item
        self.names = [builder.variable("k", self.key_type) for _ in range(2)]

    def value(self, scope: Scope) -> Term:
        return self.builder.term(self.item, scope, self.size // 10)

    def key(self, scope: Scope) -> Term:
        key: Term = Var(self.random.choice(self.names))
        if self.builder.chance(0.3):
            key = self.builder.term(self.key_type, scope, 1)
        if self.kind == "mixed":
            return terms.Prim(dynamic.LIKE, (key,))
        if self.kind == "noted":
            note = terms.Con(NOTE, (dynamic.anything(self.builder, scope, 1),))
            return terms.Record(("1", "2"), (key, note))
        return key

    def new(self, scope: Scope) -> Term:
        if self.kind == "array" and self.builder.chance(0.5):
            items = self.builder.term(list_type(self.item), scope, self.size // 8)
            return Access(tables.FROM_LIST, (items,))
        if self.kind != "row":
            empty = {"array": tables.ARRAY, "mixed": tables.STRICT_TABLE}
            return Access(empty.get(self.kind, tables.TABLE), ())
        labels = self.random.sample(_LABELS, self.random.randint(0, len(_LABELS)))
        record: Term = terms.Record(tuple(labels), tuple(self.value(scope) for _ in labels))
        if self.builder.chance(0.5):
            pairs = [terms.Record(("1", "2"), (Const(x), self.value(scope))) for x in labels]
            listed = reduce(lambda rest, x: terms.Con(CONS, (x, rest)), pairs, terms.Con(NIL, ()))
            record = Access(tables.TO_RECORD, (listed, self.builder.term(STRING, scope, 1)))
        row = terms.Mark("for", (Var(self.random.choice(scope.variables)),), record)
        return Access(tables.FROM_RECORD, (row,))

    def updated(self, container: Term, scope: Scope) -> Term:
        is_array = self.kind == "array"
        if self.builder.chance(0.2):
            key = () if is_array else (self.key(scope),)
            return Access(tables.POP if is_array else tables.REMOVE, (container, *key))
        if is_array and self.builder.chance(0.7):
            return Access(tables.PUSH, (container, self.value(scope)))
        update = {"array": tables.PUT, "lists": tables.APPEND}.get(self.kind, tables.STORE)
        return Access(update, (container, self.key(scope), self.value(scope)))

    def read(self, version: Term, first: Term, scope: Scope) -> tuple[Term, Type]:
        """`first` is the earliest version."""
        is_array = self.kind == "array"
        match self.random.choices(("list", "size", "same", "any", "find"), (3, 2, 1, 1, 4))[0]:
            case "list" if is_array:
                return Access(tables.ITEMS, (version,)), list_type(self.stored)
            case "list" if self.kind not in ("mixed", "noted"):
                entry = tuple_type(self.key_type, self.stored)
                return Access(tables.ENTRIES, (version,)), list_type(entry)
            case "size":
                return terms.Mark("over", (version,), Access(tables.SIZE, (version,))), INT
            case "same" if self.builder.chance(0.3):
                return Access(tables.IS_CURRENT, (version,)), BOOL
            case "same":
                other = first if self.builder.chance(0.6) else self.new(scope)
                return Access(tables.SAME, (version, other)), BOOL
            case "any":
                arm = terms.Arm(OTHER, (terms.Variable("_"),), Const(""))
                return terms.Case(version, (arm,), terms.Prim(dynamic.DESCRIBE, (version,))), STRING
        find = tables.ITEM if is_array else tables.FIND
        return Access(find, (version, self.key(scope))), Type("option", (self.stored,))


def fill_and_read(builder: Builder, scope: Scope, size: int, rest: Rest) -> Term:
    random, made = builder.random, _Container(builder, scope, size)
    # No scope has these variables, so nothing else can use the versions that they name.
    first = terms.Variable("table")

    def rounds(container: Term, scope: Scope, left: int) -> Term:
        for _ in range(random.randint(made.kind != "row", 3)):
            container = made.updated(container, scope)
        version = terms.Variable("table")
        read, found = made.read(Var(version), Var(first), scope)
        result = builder.variable("v", found)
        inner = scope.plus(result)
        if left:
            body = rounds(Var(version), inner, left - 1)
        else:
            body = builder.inspect(inner, size // 2, rest, result)
        return terms.Let(version, container, terms.Let(result, read, body))

    term = terms.Let(first, made.new(scope), rounds(Var(first), scope, random.randint(0, 1)))
    for name in made.names:
        term = terms.Let(name, builder.term(made.key_type, scope, size // 10), term)
    return term
