"""The program of a slice at a definition ends with `val it = totals`. This recognises that."""

from __future__ import annotations

from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import Symbol


def definition_shown(result: Symbol) -> str | None:
    """The `totals` of a result that is declared as `val it = totals`."""
    named = named_by(result)
    if named and named[0] == "it" and _is_expression(result):
        result = named[1]  # where a program has an expression, only a later one can be its result
        named = named_by(result)
    is_ending = result.name == "it" and not _is_expression(result)
    return named[0] if named and is_ending and named[0] != "it" else None


def named_by(symbol: Symbol) -> tuple[str, Symbol] | None:
    """If `symbol` is declared as just the name of another of the user's values: both of those."""
    definition = symbol.definition
    match definition and definition.syntax:
        case tree.Val(bindings=[(tree.NamePattern(), tree.Name() as name)]):
            assert definition is not None
            other = definition.facts.references.get(name)
            is_own = other and other.definition and not other.definition.library
            if other and is_own and not definition.facts.selections.get(name):
                return name.name, other
    return None


def _is_expression(symbol: Symbol) -> bool:
    return symbol.definition is not None and symbol.definition.is_bare
