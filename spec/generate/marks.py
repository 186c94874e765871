"""Puts marks for rows on generated terms, in the forms that `terms.Mark` allows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spec.generate.scope import Scope, Typed
from spec.types import Type
from tml.core import terms
from tml.core.constructors import CONS, SOME
from tml.core.terms import Term

if TYPE_CHECKING:
    from spec.generate.programs import Builder

SHARE = 0.15  # of terms


def marked(builder: Builder, term: Term, type_: Type, scope: Scope) -> Term:
    random = builder.random

    def sources(fewest: int, among: tuple[Typed, ...] = scope.variables) -> tuple[Term, ...]:
        return tuple(map(terms.Var, random.choices(among, k=random.randint(fewest, 2))))

    lists = tuple(variable for variable in scope.variables if variable.type.head == "list")
    is_list = type_.head == "list"
    kinds = {"for": 3, "over": 4 * bool(lists), "each": 12 * is_list, "fold": 3, "also": 1}
    kinds["during"] = 2
    kind = random.choices(list(kinds), list(kinds.values()))[0]
    match kind:
        case "for":
            return terms.Mark(kind, sources(0), term)
        case "over":
            return terms.Mark(kind, sources(1, lists), term)
        case "each" | "during":
            return terms.Mark(kind, sources(1), term)
        case "fold" if is_list:
            before = builder.variable("acc", type_)
            after = terms.Con(CONS, (builder.term(type_.parts[0], scope, 1), terms.Var(before)))
            return terms.Let(
                before, term, terms.Mark(kind, (*sources(1), terms.Var(before)), after)
            )
        case "fold":
            return terms.Mark(kind, sources(1) + sources(1), term)
    item, kept = builder.variable("item", type_), builder.variable("kept", Type("option", (type_,)))
    extended = terms.Mark(kind, (terms.Var(kept), *sources(1)), terms.Var(item))
    holding = terms.Let(kept, terms.Con(SOME, (terms.Var(item),)), extended)
    return terms.Let(item, terms.Mark("for", sources(1), term), holding)
