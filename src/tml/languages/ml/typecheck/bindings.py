"""Checks `val` and `fun`, and generalises their types."""

from __future__ import annotations

from tml.core.nodes import node
from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck import expressions
from tml.languages.ml.typecheck.annotations import annotation, named_variable
from tml.languages.ml.typecheck.context import Binder, Context, UnknownRecursiveType
from tml.languages.ml.typecheck.coverage import check_coverage
from tml.languages.ml.typecheck.environment import Environment, Function, Symbol
from tml.languages.ml.typecheck.patterns import Patterns
from tml.languages.ml.typecheck.types import GENERIC, Arrow, Type, Variable, substitute
from tml.languages.ml.typecheck.unify import (
    Clash,
    generalise,
    instantiate,
    rigid_variable,
    variables,
)


@node
class CheckedVal:
    symbols: list[Symbol]
    type: Type
    kind: int  # the expression's: COMPUTATION, VALUE or DATA
    pattern_uses: int  # how many of the item's uses come before the expression's


def check_val(
    context: Context, env: Environment, syntax: tree.Val, expected: Type | None = None
) -> CheckedVal:
    """For a `val` of one binding."""
    [(pattern_syntax, expression)] = syntax.bindings
    _enter(context, syntax)
    type_ = context.fresh() if expected is None else _demanded(context, expected)
    patterns = Patterns(context, env)
    pattern = patterns.check(pattern_syntax, type_)
    pattern_uses = len(context.item.uses)
    is_annotated = isinstance(pattern_syntax, tree.TypedPattern)
    why = "That is the type in the annotation before `=`." if is_annotated else None
    kind = expressions.check(context, env, expression, type_, why)
    if len(context.binders) > 1:  # at the top level, taking a value apart is its own check
        check_coverage(context, [[pattern]], [pattern.span], pattern.span)
    _leave(context)
    symbols = list(patterns.symbols.values())
    if kind == expressions.COMPUTATION:
        _keep_monomorphic(context, type_, expression)
    elif generalise(type_, context.level):
        for symbol in symbols:
            symbol.polymorphic = True
    return CheckedVal(symbols, type_, kind, pattern_uses)


def _demanded(context: Context, expected: Type) -> Type:
    """A copy of `expected` in which a generic variable stands for every type."""
    from tml.languages.ml.typecheck.show import TypeWriter

    unknown: dict[Variable, Type] = {
        variable: context.fresh()
        for variable in variables(expected)
        if variable.level != GENERIC and variable.rigid is None
    }
    names = TypeWriter()
    scheme = substitute(expected, unknown)
    return instantiate(scheme, lambda generic: rigid_variable(names.name(generic), context.level))


def check_functions(
    context: Context, env: Environment, syntax: tree.Val | tree.Fun
) -> list[Symbol]:
    """For a `fun` or a `val rec`: its functions."""
    _enter(context, syntax)
    names = Patterns(context, env)
    if isinstance(syntax, tree.Fun):
        functions = [
            Function(names.bind(each.name, context.fresh(), each.span), each.rules, each.span)
            for each in syntax.functions
        ]
    else:
        functions = [_recursive(context, env, names, p, e) for p, e in syntax.bindings]
    context.facts.functions[syntax] = functions
    signatures = [_signature(context, function) for function in functions]
    inner = env.extended(names.entries())
    for function, (parameters, result) in zip(functions, signatures, strict=True):
        expressions.check_rules(context, inner, function.rules, parameters, result, function.span)
    _leave(context)
    for function in functions:
        function.symbol.polymorphic = generalise(function.symbol.type, context.level)
    return [function.symbol for function in functions]


def _recursive(
    context: Context,
    env: Environment,
    names: Patterns,
    pattern: tree.Pattern,
    expression: tree.Expression,
) -> Function:
    function = unannotated(expression)
    if not isinstance(function, tree.Fn) or function.name is not None:
        raise Error("`val rec` defines functions, so this must be a `fn`", expression.span)
    type_ = context.fresh()
    symbols = names.check(pattern, type_).symbols
    if len(symbols) != 1:
        raise Error("`val rec` needs one name for each function", pattern.span)
    while isinstance(expression, tree.Typed):
        context.expect(type_, annotation(context, env, expression.type), expression)
        expression = expression.expression
    return Function(symbols[0], function.rules, function.span)


def _signature(context: Context, function: Function) -> tuple[list[Type], Type]:
    parameters: list[Type] = [context.fresh() for _ in function.rules[0].patterns]
    type_: Type = context.fresh()
    result = type_
    for parameter in reversed(parameters):
        type_ = Arrow(parameter, type_)
    context.expect(function.symbol.type, type_, function.rules[0])
    return parameters, result


def _enter(context: Context, syntax: tree.Val | tree.Fun) -> None:
    context.level += 1
    level = context.level
    declared = {
        name: named_variable(name, level, context.classes) for name in syntax.type_variables
    }
    context.binders.append(Binder(syntax, level, declared))


def _leave(context: Context) -> None:
    context.binders.pop()
    context.level -= 1
    context.solve_rollings()
    for rolling in context.rollings:  # what follows may yet tell their types
        _keep_monomorphic(context, Arrow(rolling.recursive, rolling.body), rolling.name)


def _keep_monomorphic(context: Context, type_: Type, expression: tree.Expression) -> None:
    try:
        context.unifier.lower(type_, context.level)
    except Clash as clash:
        from tml.languages.ml.typecheck.mismatches import not_general

        if isinstance(expression, tree.Name) and expression in context.facts.rolls:
            raise UnknownRecursiveType(expression) from None
        raise not_general(clash, expression) from None
