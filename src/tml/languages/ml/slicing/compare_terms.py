"""Whether a unit is another with some definitions hidden, whichever way they came to be hidden.

Hiding `f`, saving, and then hiding `g` can print another text than hiding both at once: inputs and
types may get other made-up names, and other declarations may stay joined by `and`. The terms are
the same either way, so this compares those.
"""

from __future__ import annotations

from tml.core import terms
from tml.core.constructors import FAILURES, Constructor
from tml.core.inputs import Input
from tml.core.language import Unit
from tml.core.scalars import scalar_type
from tml.core.terms import Term, Variable, binders, subterms
from tml.languages.ml.slicing.top_level import top_level
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import descendants
from tml.languages.ml.typecheck.types import EXN


def paired_inputs(
    partial: Unit, whole: Unit, exceptions: set[str]
) -> list[tuple[Input, Input]] | None:
    """Each input of `partial` with the one of `whole` in its place. None if the code differs.

    Every name must agree, but for those of inputs. `exceptions` names those that the two
    may each have declared for itself.
    """
    (ours, result), (theirs, other_result) = top_level(partial), top_level(whole)
    inputs, other_inputs = ({one.variable: one for one in unit.inputs} for unit in (partial, whole))
    paired: dict[Variable, Variable] = {}
    taken: set[Variable] = set()
    seen: set[tuple[Term, Term]] = set()
    waiting = [(result, other_result)]
    forth: dict[Constructor, Constructor] = {}
    back: dict[Constructor, Constructor] = {}

    def is_same(one: Constructor, other: Constructor) -> bool:
        """An exception's rank only tells it from others: each declaration gets a new one."""
        is_built_in = not {one, other}.isdisjoint(FAILURES.values())
        if is_built_in or other.name not in exceptions or other not in EXN.constructors:
            return one == other
        is_paired = forth.setdefault(one, other) == other and back.setdefault(other, one) == one
        return is_paired and (one.name, one.arity) == (other.name, other.arity)

    def pair(one: Variable, other: Variable) -> bool:
        if one in paired or other in taken:
            return paired.get(one) is other
        paired[one] = other
        taken.add(other)
        if one in inputs:
            return other in other_inputs
        code, other_code = ours.get(one, ()), theirs.get(other, ())
        is_hidden = bool(code) and isinstance(code[0], terms.Hole)
        if one is other or is_hidden:  # the library's variables are shared
            return one.name == other.name
        waiting.extend(zip(code, other_code, strict=False))
        return one.name == other.name and len(code) == len(other_code)

    while waiting:
        both = one, other = waiting.pop()
        if both in seen:
            continue
        seen.add(both)
        if not (
            _head(one) == _head(other)
            and all(map(is_same, _constructors(one), _constructors(other)))
            and all(map(pair, _variables(one), _variables(other)))
        ):
            return None
        waiting += zip(subterms(one), subterms(other), strict=True)
    if not inputs.keys() <= paired.keys():
        return None
    return [(one, other_inputs[paired[one.variable]]) for one in partial.inputs]


def _variables(term: Term) -> tuple[Variable, ...]:
    return (term.variable,) if isinstance(term, terms.Var) else binders(term)


def _constructors(term: Term) -> list[Constructor]:
    if isinstance(term, terms.Case):
        return [arm.constructor for arm in term.arms]
    return [term.constructor] if isinstance(term, terms.Con) else []


def exception_names(syntax: list[tree.Declaration]) -> set[str]:
    parts = [part for declaration in syntax for part in descendants(declaration)]
    return {b.name for part in parts if isinstance(part, tree.Exceptions) for b in part.bindings}


def _head(term: Term) -> tuple[object, ...]:
    """All of a term but its variables, constructors and subterms."""
    detail: object = None
    match term:
        case terms.Const(value):
            detail = scalar_type(value).sealed(value)
        case terms.Prim(detail) | terms.Access(detail) | terms.Record(detail) | terms.Field(detail):
            pass
        case terms.Stamp(detail):
            pass
    return type(term), detail, len(subterms(term)), len(_constructors(term))
