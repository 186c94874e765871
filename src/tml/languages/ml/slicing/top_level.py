"""A unit's term, taken apart into its top-level definitions."""

from __future__ import annotations

from tml.core import terms
from tml.core.language import Unit
from tml.core.terms import Term, Variable, free_variables


def top_level(unit: Unit) -> tuple[dict[Variable, tuple[Term, ...]], Term]:
    """The code of each top-level variable, with its whole recursive group; and the result's."""
    own = unit.variables()
    code: dict[Variable, tuple[Term, ...]] = {}
    pending: dict[Variable, tuple[Term, ...]] = {}
    term = result = unit.term
    while isinstance(term, terms.Let | terms.LetRec):
        if isinstance(term, terms.Let):
            pending[term.variable] = (term.bound,)
        else:
            pending |= {function.name: term.functions for function in term.functions}
        # The result's own `let` comes after the last of these.
        if (term.span and term.span.source.library) or next(reversed(pending)) in own:
            code |= pending
            pending, result = {}, term.body
        term = term.body
    return code, result


def constant_definitions(unit: Unit) -> list[str]:
    """Definitions that look like data but are code, as in `val rates = Map.fromList [("a", 1)]`."""
    code, _ = top_level(unit)
    own = unit.variables()
    names = {variable: name for variable, name in own.items() if name in unit.definitions}
    return [
        names[variable]
        for variable, (term, *_) in code.items()
        if variable in names
        and not isinstance(term, terms.Fun | terms.Var | terms.Hole)
        and all(used in code and used not in own for used in free_variables(term))
    ]
