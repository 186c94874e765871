"""Builds terms that fill a table or an array and then read it, using each version once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spec.generate.scope import Rest, Scope
from spec.generate.signature import related_type
from spec.types import INT, Type, admits, list_type, tuple_type
from tml.core import tables, terms
from tml.core.terms import Term

if TYPE_CHECKING:
    from spec.generate.programs import Builder


def fill_and_read(builder: Builder, scope: Scope, size: int, rest: Rest) -> Term:
    random = builder.random
    update = random.choice((tables.STORE, tables.APPEND, tables.PUT))
    is_array = update == tables.PUT
    key = related_type(random, scope.types)
    key = key if admits(Type("''a"), key) and not is_array else INT
    item = related_type(random, scope.types)
    stored = list_type(item) if update == tables.APPEND else item
    keys = [builder.term(key, scope, size // 10) for _ in range(2)]
    names = [builder.variable("k", key) for _ in keys]

    def some_key() -> Term:
        return (
            terms.Var(random.choice(names)) if builder.chance(0.7) else builder.term(key, scope, 1)
        )

    def rounds(container: Term, scope: Scope, left: int) -> Term:
        for _ in range(random.randint(1, 3)):
            value = builder.term(item, scope, size // 10)
            is_pushed = is_array and builder.chance(0.7)
            arguments = (container, value) if is_pushed else (container, some_key(), value)
            container = terms.Access(tables.PUSH if is_pushed else update, arguments)
        # No scope has this variable, so nothing else can use the version that it names.
        version = terms.Variable("table")
        if builder.chance(0.6):
            find = tables.ITEM if is_array else tables.FIND
            read, found = (
                terms.Access(find, (terms.Var(version), some_key())),
                Type("option", (stored,)),
            )
        else:
            read = terms.Access(tables.ITEMS if is_array else tables.ENTRIES, (terms.Var(version),))
            found = list_type(stored if is_array else tuple_type(key, stored))
        result = builder.variable("v", found)
        inner = scope.plus(result)
        if left:
            body = rounds(terms.Var(version), inner, left - 1)
        else:
            body = builder.inspect(inner, size // 2, rest, result)
        return terms.Let(version, container, terms.Let(result, read, body))

    made = rounds(
        terms.Access(tables.ARRAY if is_array else tables.TABLE, ()), scope, random.randint(0, 1)
    )
    for name, term in zip(names, keys, strict=True):
        made = terms.Let(name, term, made)
    return made
