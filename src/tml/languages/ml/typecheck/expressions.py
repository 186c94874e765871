"""Checks expressions. The expected type is pushed inward, so errors point at the smallest part."""

from __future__ import annotations

from tml.core.constructors import CONS
from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import tuple_items, unannotated
from tml.languages.ml.typecheck import declarations
from tml.languages.ml.typecheck.annotations import annotation
from tml.languages.ml.typecheck.builtins import BOOL, EXN, INPUT, ROLL, UNROLL
from tml.languages.ml.typecheck.constants import spelt_constant
from tml.languages.ml.typecheck.context import Context, Rolling, Why
from tml.languages.ml.typecheck.coverage import check_coverage
from tml.languages.ml.typecheck.environment import FRACTION, HANDLERS, Environment, Function, Symbol
from tml.languages.ml.typecheck.labels import check_label
from tml.languages.ml.typecheck.patterns import Patterns, scalar_type
from tml.languages.ml.typecheck.types import EXN as EXCEPTIONS
from tml.languages.ml.typecheck.types import LIST, Applied, Arrow, RecordType, Type, resolve
from tml.languages.ml.typecheck.unify import outline

# Kinds of expression. Literal DATA is also a VALUE. A COMPUTATION cannot be polymorphic.
COMPUTATION, VALUE, DATA = range(3)

_CONDITION = "A condition is true or false."


def check(
    context: Context, env: Environment, syntax: tree.Expression, expected: Type, why: Why = None
) -> int:
    """Makes `syntax` have the type `expected`, and gives its kind."""
    if context.assumed and syntax in context.assumed:
        context.expect(expected, context.instantiate(context.assumed[syntax]), syntax, why)
        return VALUE
    literals, uses = len(context.literals), len(context.item.uses)
    kind = _check(context, env, syntax, expected, why)
    if kind == DATA and len(context.literals) > literals:
        context.literals[literals:] = [(syntax, expected)]
        del context.item.uses[uses:]  # which constructors an input uses is part of its data
    return kind


def check_rules(
    context: Context,
    env: Environment,
    rules: list[tree.Rule],
    parameters: list[Type],
    result: Type,
    span: Span | None,
    why: Why = None,
) -> None:
    """`span` is that of the match, if it ought to cover every value."""
    clauses = []
    for rule in rules:
        patterns = Patterns(context, env)
        clauses.append(
            [patterns.check(p, t) for p, t in zip(rule.patterns, parameters, strict=True)]
        )
        check(context, env.extended(patterns.entries()), rule.body, result, why)
        why = why or "All the clauses of a match give one type."
    check_coverage(context, clauses, [rule.span for rule in rules], span)


def _check(
    context: Context, env: Environment, syntax: tree.Expression, expected: Type, why: Why
) -> int:
    match syntax:
        case tree.Constant():
            if (constant := _type_of_constant(context, env, syntax)) is not resolve(expected):
                context.expect(expected, constant, syntax, why)
            return DATA
        case tree.Name():
            return _name(context, env, syntax, expected, why)
        case tree.Record():
            return _record(context, env, syntax, expected, why)
        case tree.Apply():
            return _apply(context, env, syntax, expected, why)
        case tree.List():
            return _list(context, env, syntax, expected, why)
        case tree.Fn():
            return _fn(context, env, syntax, expected, why)
        case tree.Hole():
            return DATA
        case tree.Keep():
            raise Error("`?` can only be part of a pattern to disclose", syntax.span)
        case tree.Labelled(_, inner):
            check_label(context, env, syntax, check(context, env, inner, expected, why) == DATA)
            context.facts.labels[syntax] = expected
            context.literals.append((syntax, expected))
            return DATA
        case tree.Typed(_, inner, written):
            type_ = annotation(context, env, written)
            kind = check(context, env, inner, type_, "That is the type in its annotation.")
            context.expect(expected, type_, syntax, why)
            return kind
        case tree.Selector(span, label):
            field = context.fresh()
            record = context.having({label: field}, span)
            context.expect(expected, Arrow(record, field), syntax, why)
            return VALUE
    _check_computation(context, env, syntax, expected, why)
    return COMPUTATION


def _check_computation(
    context: Context, env: Environment, syntax: tree.Expression, expected: Type, why: Why
) -> None:
    match syntax:
        case tree.Select(_, record, label):
            type_ = context.fresh()
            check(context, env, record, type_)
            context.expect(expected, _field(context, type_, label, syntax), syntax, why)
        case tree.AndAlso(_, left, right) | tree.OrElse(_, left, right):
            check(context, env, left, BOOL, _CONDITION)
            check(context, env, right, BOOL, _CONDITION)
            context.expect(expected, BOOL, syntax, why)
        case tree.If(_, condition, then, otherwise):
            check(context, env, condition, BOOL, _CONDITION)
            check(context, env, then, expected, why)
            check(context, env, otherwise, expected, "Both branches of an `if` have one type.")
        case tree.Case(span, subject, rules):
            type_ = context.fresh()
            check(context, env, subject, type_)
            check_rules(context, env, rules, [type_], expected, span, why)
        case tree.Handle(span, body, rules):
            if not env.find(HANDLERS):
                raise Error("`handle` needs edition 2 of the library", span)
            check(context, env, body, expected, why)
            why = "A handler gives the same type as the expression before `handle`."
            check_rules(context, env, rules, [EXN], expected, None, why)
        case tree.Let(_, declared, body):
            level = context.level
            inner = env.extended(declarations.declare_all(context, env, declared))
            check(context, inner, body, expected, why)
            context.level = level
        case tree.Sequence(_, items):
            for item in items[:-1]:
                check(context, env, item, context.fresh())
            check(context, env, items[-1], expected, why)
        case _:
            assert isinstance(syntax, tree.Raise)
            why = 'Only an exception can be raised, as in `raise Fail "no rows"`.'
            check(context, env, syntax.exception, EXN, why)


def _type_of_constant(context: Context, env: Environment, syntax: tree.Constant) -> Type:
    if type(syntax.value) is float and not context.library:
        fraction = env.find(FRACTION)
        if isinstance(fraction, Symbol):
            return context.instance(fraction, syntax)
    return scalar_type(syntax.value)


def _name(context: Context, env: Environment, syntax: tree.Name, expected: Type, why: Why) -> int:
    context.expect(expected, _type_of_name(context, env, syntax), syntax, why)
    if syntax in context.facts.selections:
        return COMPUTATION
    symbol = context.facts.references[syntax]
    is_constant = symbol.constructor is not None and symbol.constructor.arity == 0
    return DATA if is_constant and symbol.datatype is not EXCEPTIONS else VALUE


def _type_of_name(context: Context, env: Environment, syntax: tree.Name) -> Type:
    symbol, labels = context.reference(env, syntax.name, syntax.span)
    if symbol is INPUT:
        hint = 'Declare it on its own: `val rows : {name: string} list = input "rows.csv"`.'
        raise Error("`input` can only be the whole of a top-level `val`", syntax.span, hint)
    symbol.used = True
    context.facts.references[syntax] = symbol
    type_ = context.instance(symbol, syntax)
    if symbol is ROLL or symbol is UNROLL:
        assert isinstance(type_, Arrow)
        sides = (
            (type_.result, type_.parameter) if symbol is ROLL else (type_.parameter, type_.result)
        )
        context.rollings.append(Rolling(syntax, sides[0], sides[1]))
        context.facts.rolls[syntax] = type_
        if syntax in context.known_rolls:
            context.expect(outline(context.known_rolls[syntax], context.level), type_, syntax)
    for label in labels:
        type_ = _field(context, type_, label, syntax)
    if labels:
        context.facts.selections[syntax] = labels
    return type_


def _field(context: Context, record: Type, label: str, syntax: tree.Expression) -> Type:
    field = context.fresh()
    why = f"`.{label}` selects a field of a record."
    context.expect(context.having({label: field}, syntax.span), record, syntax, why)
    return field


def _record(
    context: Context, env: Environment, syntax: tree.Record, expected: Type, why: Why
) -> int:
    record = resolve(expected)
    fitted = isinstance(record, RecordType) and record.fields.keys() == dict(syntax.fields).keys()
    if not fitted:
        record = RecordType({label: context.fresh() for label, _ in syntax.fields})
        fitted = context.fits(expected, record)
    assert isinstance(record, RecordType)
    kind = DATA
    for label, field in syntax.fields:
        kind = min(kind, check(context, env, field, record.fields[label], why))
    if not fitted:
        context.expect(expected, record, syntax, why)
    return kind


def _list(context: Context, env: Environment, syntax: tree.List, expected: Type, why: Why) -> int:
    item_type = context.fresh()
    list_type = Applied(LIST, (item_type,))
    fitted = context.fits(expected, list_type)
    kind, reason = DATA, why
    for item in syntax.items:
        kind = min(kind, check(context, env, item, item_type, reason))
        reason = "All the items of a list have one type."
    if not fitted:
        context.expect(expected, list_type, syntax, why)
    return kind


def _apply(context: Context, env: Environment, syntax: tree.Apply, expected: Type, why: Why) -> int:
    waiting = len(context.rollings)
    if isinstance(syntax.function, tree.Name):
        type_ = _type_of_name(context, env, syntax.function)
    else:
        type_ = context.fresh()
        check(context, env, syntax.function, type_)
    function = resolve(type_)
    if not isinstance(function, Arrow):
        function = Arrow(context.fresh(), context.fresh())
        if not context.fits(type_, function):
            from tml.languages.ml.typecheck.mismatches import not_a_function

            raise not_a_function(syntax, type_)
    callee = _callee(context, syntax)
    builds = callee is not None and (callee.constructor is not None or callee is ROLL)
    fitted = builds and context.fits(expected, function.result)
    if callee is ROLL:
        context.solve_rollings(waiting)
    if syntax.fixity is None:
        kind = check(context, env, syntax.argument, function.parameter, syntax)
    else:  # the operands are not a pair that the user wrote, so they are never one literal
        assert isinstance(syntax.function, tree.Name) and isinstance(syntax.argument, tree.Record)
        context.use_fixity(env, syntax.function.name)
        kind = _record(context, env, syntax.argument, function.parameter, syntax)
    if callee is not None and callee.implied:
        context.solve_implications()
    if callee is UNROLL:
        context.solve_rollings(waiting)
    if not fitted:
        context.expect(expected, function.result, syntax, why)
    if callee is None or not builds:
        return COMPUTATION if spelt_constant(syntax, context.facts) is None else DATA
    is_opaque_pair = callee.constructor == CONS and tuple_items(syntax.argument) is None
    return min(kind, VALUE) if callee.datatype is EXCEPTIONS or is_opaque_pair else kind


def _callee(context: Context, syntax: tree.Apply) -> Symbol | None:
    head = unannotated(syntax.function)
    return context.facts.references[head] if isinstance(head, tree.Name) else None


def _fn(context: Context, env: Environment, syntax: tree.Fn, expected: Type, why: Why) -> int:
    arrow = Arrow(context.fresh(), context.fresh())
    fitted = context.fits(expected, arrow)
    if syntax.name is not None:
        itself = Patterns(context, env)
        symbol = itself.bind(syntax.name, arrow, syntax.span)
        context.facts.functions[syntax] = [Function(symbol, syntax.rules, syntax.span)]
        env = env.extended(itself.entries())
    check_rules(context, env, syntax.rules, [arrow.parameter], arrow.result, syntax.span, why)
    if not fitted:
        context.expect(expected, arrow, syntax, why)
    return VALUE
