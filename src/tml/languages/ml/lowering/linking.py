"""Joins the terms of the definitions that a unit needs into one."""

from __future__ import annotations

from collections.abc import Collection

from tml.core import terms
from tml.core.constructors import BIND
from tml.core.nodes import node
from tml.core.terms import Term, Variable
from tml.errors import Span
from tml.languages.lock import checking
from tml.languages.ml.lowering.elaborate import Elaborator
from tml.languages.ml.lowering.matching import MatchedVariable, Occurrence, compile_match
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import CheckedPattern, Definition, Symbol


@node
class _Code:
    """The term of one top-level variable. That of a pattern's is a match on `subject`."""

    term: Term
    needs: Collection[Symbol]
    subject: tuple[Variable, Term] | None = None


# A definition is elaborated once, so that a closure from one run is known to the next.
Elaborated = dict[Symbol, _Code]
_LIBRARY: Elaborated = {}  # shared by all programs, as the library's definitions are


@checking()
def link(
    roots: list[Symbol], hidden: Collection[Symbol], inputs: Collection[Symbol], own: Elaborated
) -> tuple[Term, set[Symbol]]:
    """The term that evaluates `roots` and gives the last, and every top-level value in it.

    `own` has the program's code that is elaborated so far, and gains the rest.
    """
    needed: set[Symbol] = set()
    order: dict[Definition, None] = {}

    def code(definition: Definition, symbol: Symbol) -> _Code:
        if symbol in hidden:
            return _Code(terms.Hole(definition.syntax.span), ())
        known = _LIBRARY if definition.library else own
        if symbol not in known:
            known |= _elaborate(definition)
        return known[symbol]

    def visit(symbol: Symbol) -> None:
        if symbol in needed:
            return
        needed.add(symbol)
        definition = symbol.definition
        if definition is None or symbol in inputs:
            return
        if symbol not in hidden:
            group = definition.symbols if definition.is_recursive else [symbol]
            needed.update([member for member in group if member not in inputs])
            for member in group:
                for need in () if member in inputs else code(definition, member).needs:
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
    term: Term = terms.Var(result.variable, span)
    if last.is_bare and definitions[-1:] == [last] and result not in hidden:
        term = code(definitions.pop(), result).term
    for root in roots[:-1]:
        if root in inputs:  # so that it is free in the term, even if nothing else uses it
            term = terms.Let(Variable("_"), terms.Var(root.variable, span), term, span)
    for definition in reversed(definitions):
        symbols = [
            symbol for symbol in definition.symbols if symbol in needed and symbol not in inputs
        ]
        codes = {symbol: code(definition, symbol) for symbol in symbols}
        term = _bind(
            codes,
            definition.is_recursive and symbols[0] not in hidden,
            term,
            definition.syntax.span,
        )
    return term, needed


def _bind(codes: Elaborated, is_recursive: bool, body: Term, span: Span) -> Term:
    if is_recursive:
        functions = [code.term for code in codes.values() if isinstance(code.term, terms.Fun)]
        return terms.LetRec(tuple(functions), body, span)
    for symbol, code in reversed(codes.items()):
        body = terms.Let(symbol.variable, code.term, body, span)
    subject = next(iter(codes.values())).subject
    return body if subject is None else terms.Let(subject[0], subject[1], body, span)


def _elaborate(definition: Definition) -> Elaborated:
    syntax = definition.syntax
    codes = {}
    if definition.is_recursive:
        for function in definition.facts.functions[syntax]:
            elaborator = Elaborator(definition)
            codes[function.symbol] = _Code(elaborator.function(function), elaborator.needs)
        return codes
    assert isinstance(syntax, tree.Val)
    [(written, expression)] = syntax.bindings
    pattern = definition.facts.patterns[written]
    elaborator = Elaborator(definition)
    term = elaborator.expression(expression)
    if pattern.test is None and not pattern.fields and len(pattern.symbols) == 1:
        return {pattern.symbols[0]: _Code(term, elaborator.needs)}
    subject = Variable("value")
    return {
        symbol: _Code(_part(symbol, pattern, subject), elaborator.needs, (subject, term))
        for symbol in definition.symbols
    }


def _part(wanted: Symbol, pattern: CheckedPattern, subject: Variable) -> Term:
    """The match of `subject` against `pattern` that gives one of its variables."""

    def body(_: int, bindings: list[MatchedVariable]) -> Term:
        return next(
            occurrence.read(span) for symbol, occurrence, span in bindings if symbol is wanted
        )

    failure = terms.Con(BIND, (), pattern.span)
    return compile_match([Occurrence(subject, pattern.span)], [[pattern]], body, failure, {})
