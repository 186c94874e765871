"""The library's values that have no code of their own: primitives, aliases and overloaded names."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from tml.core.primitives import PRIMITIVES
from tml.core.tables import OPERATIONS
from tml.errors import Error, Source, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.parser import parse_type
from tml.languages.ml.syntax.walk import descendants, tuple_items, unannotated
from tml.languages.ml.typecheck.annotations import declared_type, named_variable
from tml.languages.ml.typecheck.builtins import polymorphic
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.declarations import declare_all
from tml.languages.ml.typecheck.environment import VALUE, Entries, Environment, Symbol
from tml.languages.ml.typecheck.types import (
    GENERIC,
    Applied,
    Classes,
    Type,
    TypeConstructor,
    Variable,
    components,
    resolve,
    with_components,
)
from tml.languages.ml.typecheck.unify import parts

_Heads = tuple[TypeConstructor, ...]  # what each of some types has in one place


def primitive_loader(built_in: Environment, classes: Classes) -> Callable[[str], Symbol]:
    """Gives the symbol of a primitive, as it is in the edition that has these types."""

    @cache
    def scheme(text: str) -> Type:
        syntax = parse_type(Source("a primitive's type", text, library=True))
        names = [part.name for part in descendants(syntax) if isinstance(part, tree.TypeVariable)]
        variables = {name: named_variable(name, GENERIC, classes) for name in names}
        return declared_type(Context(library=True), built_in, syntax, variables)

    @cache
    def primitive(name: str) -> Symbol:
        symbol = polymorphic(name, scheme((OPERATIONS.get(name) or PRIMITIVES[name]).type))
        symbol.primitive = name
        return symbol

    return primitive


def alias(context: Context, env: Environment, syntax: tree.Declaration) -> Entries | None:
    """What `val x = y`, `val x : t = y` or `val x = overloaded (y, z)` binds; None for all else."""
    if not isinstance(syntax, tree.Val):
        return None
    pattern, expression = syntax.bindings[0]
    match unannotated(expression):
        case tree.Name() as name:
            entries = declare_all(context, env, [syntax])
            [symbol] = entries.values()
            assert isinstance(symbol, Symbol)
            original = context.facts.references[name]
            if original.alternatives is not None:
                chosen = resolve(context.facts.overloads[name][0])  # by an annotation, if at all
                if isinstance(chosen, Applied):
                    original = original.alternatives[chosen.constructor]
                return dict.fromkeys(entries, original)
            symbol.alias = original.alias or original
            return entries
        case tree.Apply(_, tree.Name(_, "overloaded"), argument):
            assert isinstance(pattern, tree.NamePattern)
            names = [item for item in tuple_items(argument) or () if isinstance(item, tree.Name)]
            symbols = [context.reference(env, each.name, each.span)[0] for each in names]
            qualified = ".".join([*(str(block.name) for block in context.blocks), pattern.name])
            return {(VALUE, pattern.name): _overloaded(qualified, symbols, syntax.span)}
    return None


def _overloaded(name: str, symbols: list[Symbol], span: Span) -> Symbol:
    """The values' types must be alike but for one base type, which may occur many times.

    A second may follow from the first, as the mean of ints is a real and of decimals a decimal.
    """
    choices: dict[_Heads, Variable] = {}
    merged = _merged([symbol.type for symbol in symbols], choices)
    first, *others = [*choices] or [()]
    is_alike = len({len(parts(symbol.type)) for symbol in symbols}) == 1
    if len(set(first)) != len(symbols) or len(others) > 1 or not is_alike:
        raise Error("overloaded values must differ in one base type only", span)
    symbol = polymorphic(name, merged)
    symbol.alternatives = dict(zip(first, symbols, strict=True))
    symbol.implied = dict(zip(first, others[0], strict=True)) if others else None
    return symbol


def _merged(types: list[Type], choices: dict[_Heads, Variable]) -> Type:
    """The first of `types`, with one of the `choices` wherever they differ."""
    first, *_ = resolved = [resolve(each) for each in types]
    heads = tuple([each.constructor for each in resolved if isinstance(each, Applied)])
    if len(set(heads)) > 1:
        choice = choices.setdefault(heads, Variable(GENERIC))
        choice.choices = tuple(dict.fromkeys(heads))
        return choice
    if isinstance(first, Variable):
        return first
    places = zip(*map(components, resolved), strict=False)
    return with_components(first, [_merged(list(place), choices) for place in places])
