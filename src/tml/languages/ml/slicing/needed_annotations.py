"""Finds the names whose types only a dropped or hidden part of the program decided.

`fun twice x = x + x` works on reals if some later line applies it to one. Without that line the
`+` needs an annotation, or it would default to int. So may a `roll`, an `unroll`, or a number such
as 0.5 that is a decimal.
"""

from __future__ import annotations

from collections.abc import Callable

from tml.languages.ml import library
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.context import Context, UnknownRecursiveType
from tml.languages.ml.typecheck.declarations import declare_all
from tml.languages.ml.typecheck.environment import Definition, Facts
from tml.languages.ml.typecheck.types import Applied, Type, Variable, resolve
from tml.languages.ml.typecheck.unify import instantiate, outline

Annotations = dict[tree.Name | tree.Constant, Type]


def needed_annotations(
    definitions: list[Definition],
    program: Callable[[Annotations], list[tree.Declaration]],
    edition: int,
) -> Annotations:
    """What `program`, which is made of `definitions`, must be given to keep their meaning."""
    known = {
        name: definition.facts
        for definition in definitions
        for name in (*definition.facts.overloads, *definition.facts.rolls)
    }
    annotations: Annotations = {}
    while known:
        context = Context(slice_file=True)
        try:
            declare_all(context, library.environment(edition), program(annotations))
        except UnknownRecursiveType as unknown:
            if unknown.name in annotations:
                raise
            annotations[unknown.name] = outline(known[unknown.name].rolls[unknown.name], 0)
            continue
        for definition in context.definitions():
            for name, overloads in definition.facts.overloads.items():
                if _needs_annotation(overloads, known[name].overloads[name]):
                    annotations[name] = _resolved(name, known[name])
        break
    return annotations


def _needs_annotation(overloads: list[Variable], chosen: list[Variable]) -> bool:
    """Whether a default would be wrong. From now on the variables count as resolved."""
    is_wrong = False
    for overload, choice in zip(map(resolve, overloads), map(resolve, chosen), strict=True):
        if isinstance(overload, Variable) and overload.choices and isinstance(choice, Applied):
            is_wrong |= overload.choices[0] is not choice.constructor
            overload.link = choice
    return is_wrong


def _resolved(name: tree.Name | tree.Constant, facts: Facts) -> Type:
    if isinstance(name, tree.Constant):
        return facts.overloads[name][0]
    chosen = iter(facts.overloads[name])

    def fresh(generic: Variable) -> Variable:
        variable = Variable()
        variable.link = None if generic.choices is None else next(chosen)
        return variable

    return instantiate(facts.references[name].type, fresh)
