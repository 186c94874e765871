"""Joins the terms of the definitions that a unit needs into one."""

from __future__ import annotations

from collections.abc import Collection

from tml.core import terms
from tml.core.constructors import BIND
from tml.core.nodes import node
from tml.core.terms import Term, Variable
from tml.languages.ml.lowering.elaborate import Elaborator, variable_of
from tml.languages.ml.lowering.matching import Binding, Occurrence, compile_match
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.definitions import CheckedPattern, Definition
from tml.languages.ml.typecheck.environment import Symbol


@node
class _Code:
    """The term of one top-level variable. That of a pattern's is a match on `subject`."""

    term: Term
    needs: Collection[Symbol]
    subject: tuple[Variable, Term] | None = None


def link(
    roots: list[Symbol], hidden: Collection[Symbol], inputs: Collection[Symbol]
) -> tuple[Term, set[Symbol]]:
    """The term that evaluates `roots` and gives the last, and every top-level value in it."""
    needed: set[Symbol] = set()
    order: dict[Definition, None] = {}

    def visit(value: Symbol) -> None:
        if value in needed:
            return
        needed.add(value)
        definition = value.definition
        if definition is None or value in inputs:
            return
        if value not in hidden:
            group = definition.values if definition.is_recursive else [value]
            needed.update([member for member in group if member not in inputs])
            for member in group:
                for need in () if member in inputs else _code(definition, member).needs:
                    visit(need)
        order[definition] = None

    for root in roots:
        visit(root)
    # The library's order is that of first need, which does not depend on what ran earlier.
    definitions = sorted(order, key=lambda each: -1 if each.library else each.serial)
    result = roots[-1]
    last = result.definition
    assert last is not None
    span = last.syntax.span
    term: Term = terms.Var(variable_of(result), span)
    if last.is_bare and definitions[-1:] == [last] and result not in hidden:
        term = _code(definitions.pop(), result).term
    for root in roots[:-1]:
        if root in inputs:  # so that it is free in the term, even if nothing else uses it
            term = terms.Let(Variable("_"), terms.Var(variable_of(root), span), term, span)
    for definition in reversed(definitions):
        values = [value for value in definition.values if value in needed and value not in inputs]
        term = _bind(definition, values, values[0] in hidden, term)
    return term, needed


def _bind(definition: Definition, values: list[Symbol], is_hidden: bool, body: Term) -> Term:
    span = definition.syntax.span
    if is_hidden:
        codes = [_Code(terms.Hole(span), ()) for _ in values]
    else:
        codes = [_code(definition, value) for value in values]
        if definition.is_recursive:
            functions = [code.term for code in codes if isinstance(code.term, terms.Fun)]
            return terms.LetRec(tuple(functions), body, span)
    for value, code in zip(reversed(values), reversed(codes), strict=True):
        body = terms.Let(variable_of(value), code.term, body, span)
    subject = codes[0].subject
    return body if subject is None else terms.Let(subject[0], subject[1], body, span)


def _code(definition: Definition, value: Symbol) -> _Code:
    if definition.elaborated is None:
        definition.elaborated = _elaborate(definition)
    code: _Code = definition.elaborated[value]
    return code


def _elaborate(definition: Definition) -> dict[Symbol, _Code]:
    syntax = definition.syntax
    codes = {}
    if definition.is_recursive:
        for function in definition.facts.functions[syntax]:
            elaborator = Elaborator(definition)
            codes[function.value] = _Code(elaborator.function(function), elaborator.needs)
        return codes
    assert isinstance(syntax, tree.Val)
    [(written, expression)] = syntax.bindings
    pattern = definition.facts.patterns[written]
    elaborator = Elaborator(definition)
    term = elaborator.expression(expression)
    if pattern.test is None and not pattern.fields and len(pattern.values) == 1:
        return {pattern.values[0]: _Code(term, elaborator.needs)}
    subject = Variable("value")
    return {
        value: _Code(_part(value, pattern, subject), elaborator.needs, (subject, term))
        for value in definition.values
    }


def _part(wanted: Symbol, pattern: CheckedPattern, subject: Variable) -> Term:
    """The match of `subject` against `pattern` that gives one of its variables."""

    def body(_: int, bindings: list[Binding]) -> Term:
        return next(place.read(span) for value, place, span in bindings if value is wanted)

    return compile_match([Occurrence(subject, pattern.span)], [[pattern]], body, BIND, pattern.span)
