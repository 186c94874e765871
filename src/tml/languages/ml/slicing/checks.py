"""A program's checks: the top-level declarations that could stop it, but that a unit never runs."""

from __future__ import annotations

from collections.abc import Callable

from tml.core import terms
from tml.core.language import Check, Unit
from tml.core.terms import Term, Variable, subterms
from tml.languages.lock import checking
from tml.languages.ml.slicing.top_level import top_level
from tml.languages.ml.typecheck.environment import ANONYMOUS, Definition, Symbol
from tml.languages.ml.typecheck.types import Arrow
from tml.languages.ml.typecheck.unify import datatypes, parts


def checks_among(
    left_out: list[Definition], symbols: list[Symbol], whole: Callable[[], Unit]
) -> list[Check]:
    """Each `val` that binds no name or may raise. `whole` gives the unit of all `symbols`."""
    unused = [each for each in left_out if not each.is_recursive and each.input is None]
    failing = set() if all(map(_binds_nothing, unused)) else _failing(whole(), symbols)
    return [
        Check(each.syntax.span, _binds_nothing(each))
        for each in unused
        if _binds_nothing(each) or each.symbols[0].variable in failing
    ]


def _binds_nothing(definition: Definition) -> bool:
    """As `val () = ...` and `val _ = ...`, which can only be there to check something."""
    return definition.symbols[0].name == ANONYMOUS


def _failing(unit: Unit, symbols: list[Symbol]) -> set[Variable]:
    """The top-level variables whose own declaration may raise, going by the code it can reach."""
    with checking():
        data = {symbol.variable for symbol in symbols if not _may_hold_code(symbol)}
    failing: set[Variable] = set()
    raising: set[Variable] = set()  # functions that may raise when called
    for variable, code in top_level(unit)[0].items():
        if _may_raise(code, raising):
            if variable not in data:
                raising.add(variable)
            only_names = isinstance(code[0], terms.Var) and code[0].variable not in failing
            if not (only_names or isinstance(code[0], terms.Fun)):
                failing.add(variable)
    return failing


def _may_hold_code(symbol: Symbol) -> bool:
    has_function = any(isinstance(part, Arrow) for part in parts(symbol.type))
    return has_function or any(
        each.item and not each.item.library for each in datatypes(symbol.type)
    )


def _may_raise(code: tuple[Term, ...], raising: set[Variable]) -> bool:
    waiting = list(code)
    seen: set[Term] = set()
    while waiting:
        match term := waiting.pop():
            case terms.Raise():
                return True
            case terms.Prim(primitive) if primitive.can_fail:
                return True
            case terms.Var(variable) if variable in raising:
                return True
        if term not in seen:
            seen.add(term)
            waiting += subterms(term)
    return False
