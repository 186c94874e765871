"""Checks the declarations of types and exceptions."""

from __future__ import annotations

from collections.abc import Sequence

from tml.core.constructors import FAILURES, Constructor
from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.annotations import declared_type
from tml.languages.ml.typecheck.builtins import constructor_symbol, datatype_name
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.environment import (
    HANDLERS,
    TYPE,
    VALUE,
    Entries,
    Environment,
    Symbol,
    TypeName,
)
from tml.languages.ml.typecheck.types import EXN, GENERIC, Applied, Arrow, TypeConstructor, Variable
from tml.languages.ml.typecheck.unify import parts, variables

_RESERVED = ("true", "false", "nil", "::", "it")


def abbreviation(context: Context, env: Environment, binding: tree.TypeBinding) -> Entries:
    parameters = {name: Variable(GENERIC) for name in binding.parameters}
    body = declared_type(context, env, binding.type, parameters)
    return {(TYPE, binding.name): TypeName(list(parameters.values()), body, [], context.exporter)}


def datatypes(context: Context, env: Environment, syntax: tree.Datatype, prefix: str) -> Entries:
    """`prefix` is what qualifies the types' names outside the structures around them."""
    refuse_repeats([*syntax.bindings, *syntax.with_types])
    refuse_repeats([each for binding in syntax.bindings for each in binding.constructors])
    if context.in_expression or not context.library:
        context.level += 1
    made = [TypeConstructor(prefix + each.name, len(each.parameters)) for each in syntax.bindings]
    names = [datatype_name(datatype) for datatype in made]
    entries: Entries = {(TYPE, b.name): n for b, n in zip(syntax.bindings, names, strict=True)}
    inner = env.extended(dict(entries))
    for alias in syntax.with_types:
        entries |= abbreviation(context, inner, alias)
    inner = env.extended(dict(entries))
    for binding, datatype, name in zip(syntax.bindings, made, names, strict=True):
        name.item = context.exporter
        datatype.item = context.exporter
        datatype.level = context.level
        parameters = dict(zip(binding.parameters, datatype.parameters, strict=True))
        for each in binding.constructors:
            name.constructors.append(_constructor(context, inner, each, datatype, parameters))
        entries |= {(VALUE, symbol.name): symbol for symbol in name.constructors}
    _decide_equality(made)
    return entries


def datatype_copy(context: Context, env: Environment, syntax: tree.DatatypeCopy) -> Entries:
    original = context.type_name(env, syntax.original, syntax.span)
    symbols = [_copy(context, symbol, symbol.name) for symbol in original.constructors]
    name = TypeName(original.parameters, original.body, symbols, context.exporter)
    return {(TYPE, syntax.name): name} | {(VALUE, symbol.name): symbol for symbol in symbols}


def exception(context: Context, env: Environment, binding: tree.ConstructorBinding) -> Entries:
    if context.library and binding.name in FAILURES:
        symbol = constructor_symbol(EXN, FAILURES[binding.name])
        symbol.item = context.exporter
        return {(VALUE, symbol.name): symbol}
    symbol = _constructor(context, env, binding, EXN, {})
    if env.find(HANDLERS) and symbol.constructor:
        context.facts.made_afresh[binding] = symbol.constructor
    if variables(symbol.type):
        # One declaration is one constructor, so a match could take the argument at another type.
        raise Error("an exception's argument cannot have type variables", binding.span)
    return {(VALUE, symbol.name): symbol}


def exception_copy(context: Context, env: Environment, syntax: tree.ExceptionCopy) -> Entries:
    original, labels = context.reference(env, syntax.original, syntax.span)
    if original.datatype is not EXN or labels:
        raise Error(f"`{syntax.original}` is not an exception", syntax.span)
    return {(VALUE, syntax.name): _copy(context, original, syntax.name)}


def refuse_repeats(
    bindings: Sequence[tree.TypeBinding | tree.DatatypeBinding | tree.ConstructorBinding],
) -> None:
    seen = set()
    for binding in bindings:
        if binding.name in seen:
            raise Error(f"`{binding.name}` is declared twice here", binding.span)
        seen.add(binding.name)


def _constructor(
    context: Context,
    env: Environment,
    binding: tree.ConstructorBinding,
    datatype: TypeConstructor,
    parameters: dict[str, Variable],
) -> Symbol:
    if binding.name in _RESERVED:
        raise Error(f"`{binding.name}` cannot be declared as a constructor", binding.span)
    written = binding.argument
    argument = None if written is None else declared_type(context, env, written, parameters)
    constructor = Constructor(binding.name, len(datatype.constructors), int(written is not None))
    datatype.constructors[constructor] = argument
    symbol = constructor_symbol(datatype, constructor)
    symbol.item = context.exporter
    return symbol


def _copy(context: Context, original: Symbol, name: str) -> Symbol:
    assert original.datatype is not None and original.constructor is not None
    symbol = constructor_symbol(original.datatype, original.constructor)
    symbol.name, symbol.item = name, context.exporter
    return symbol


def _decide_equality(group: list[TypeConstructor]) -> None:
    """`=` works on each datatype unless a function or an exception can be inside it."""
    holders: dict[TypeConstructor, list[TypeConstructor]] = {datatype: [] for datatype in group}
    refused = []
    for datatype in group:
        arguments = [argument for argument in datatype.constructors.values() if argument]
        outer = {v for each in arguments for v in variables(each)} - set(datatype.parameters)
        if not all(variable.equality for variable in outer):
            refused.append(datatype)
        for part in [part for argument in arguments for part in parts(argument)]:
            if isinstance(part, Applied) and part.constructor in holders:
                holders[part.constructor].append(datatype)
            elif isinstance(part, Arrow) or (
                isinstance(part, Applied) and not part.constructor.equality
            ):
                refused.append(datatype)
    for datatype in refused:
        datatype.equality = False
        refused += holders.pop(datatype, [])
