"""Finds a unit's top-level `map f parts`, and splits the unit there: see `core.stages`."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

from tml.core.constructors import CONS, NIL
from tml.core.inputs import Input
from tml.core.stages import DONE, ELSEWHERE, UNDONE, Stages
from tml.core.terms import (
    App,
    Arm,
    Case,
    Con,
    Field,
    Fun,
    Let,
    LetRec,
    Raise,
    Record,
    Term,
    Var,
    Variable,
    free_variables,
    operands,
)
from tml.errors import Error
from tml.languages.ml.declared import Declared
from tml.languages.ml.unit import Unit
from tml.recursion import deep_recursion

_UNIT = Record((), ())


def stages_of(unit: Unit, parts: Input) -> Stages:
    name = parts.variable.name
    hint = (
        f"Do all the work on a file in one function f, and use {name} only in a top-level"
        f" `map f {name}`."
    )
    with deep_recursion():
        library_map = Declared(unit.edition).visible("List.map")
        assert library_map is not None
        way = next(_ways(unit.term, {library_map.variable}, parts.variable), None)
    if way is None:
        raise Error(f"a cluster needs a top-level map over {name}", parts.span, hint)
    call = way[-1]
    assert isinstance(call, App) and isinstance(call.function, App)
    if parts.variable in free_variables(_replaced(way, call.function, parts.variable)):
        raise Error(f"on a cluster, this must be the only use of {name}", call.span, hint)
    given = Variable("given")
    return Stages(
        parts, given, lambda: _each(way, call, given), lambda: _replaced(way, _rest(call))
    )


def _ways(term: Term, maps: set[Variable], parts: Variable) -> Iterator[list[Term]]:
    """The terms down to each such call that is sure to run once. `maps` are the names of `map`."""
    match term:
        case App(App(Var(function), _), Var(argument)) if function in maps and argument is parts:
            yield [term]
        case Let(variable, Var(function)) if function in maps:
            maps = maps | {variable}
    for inner in (*operands(term), *([term.body] if isinstance(term, Let | LetRec) else ())):
        for way in _ways(inner, maps, parts):
            yield [term, *way]


def _replaced(way: list[Term], new: Term, dropped: Variable | None = None) -> Term:
    """The whole term with `new` at the end of `way`, and without the idle mentions of `dropped`."""
    for outer, old in zip(way[-2::-1], way[:0:-1], strict=True):
        made = copy(outer)
        for field in outer.__match_args__:
            part = getattr(outer, field)
            if type(part) is tuple:
                setattr(made, field, tuple([new if each is old else each for each in part]))
            elif part is old:
                setattr(made, field, new)
        new = made
    return new if dropped is None else _without_mentions(new, dropped)


def _without_mentions(term: Term, variable: Variable) -> Term:
    """A unit that runs everything binds `_` to each input, after its last definition."""
    spine = [term]
    while isinstance(last := spine[-1], Let | LetRec):
        if isinstance(last, Let) and last.variable.name == "_":
            bound = last.bound
            if isinstance(bound, Var) and bound.variable is variable:
                return _replaced(spine, last.body)
        spine.append(last.body)
    return term


def _each(way: list[Term], call: App, given: Variable) -> Term:
    """The same call on a list of one table, under just the definitions that it needs."""
    table, result, results = Variable("table"), Variable("result"), Variable("results")
    alone = App(call.function, Con(CONS, (Var(table), Con(NIL, ()))), call.span)
    done = Raise(Con(DONE, (Record(("1", "2", "3"), (_UNIT, Var(result), _UNIT)),)))
    term: Term = Let(results, alone, _with_head(Var(results), result, done))
    term = _with_head(Field("2", Var(given)), table, term)
    needed = set(free_variables(term))
    for outer, inner in zip(way[-2::-1], way[:0:-1], strict=True):
        if isinstance(outer, Let) and inner is outer.body and outer.variable in needed:
            term = Let(outer.variable, outer.bound, term, outer.span)
            needed.update(free_variables(outer.bound))
        elif isinstance(outer, LetRec) and any(each.name in needed for each in outer.functions):
            term = LetRec(outer.functions, term, outer.span)
            needed.update(free_variables(*outer.functions))
    return term


def _with_head(items: Term, head: Variable, body: Term) -> Term:
    return Case(items, (Arm(CONS, (head, Variable("_")), body),), None)


def _rest(call: App) -> Term:
    """The same `map`, with a function that takes each file's result from its stand-in."""
    assert isinstance(call.function, App)
    table, outcome, result = Variable("table"), Variable("outcome"), Variable("result")
    arms = (
        Arm(DONE, (result,), Var(result)),
        Arm(UNDONE, (Variable("_"),), Raise(Var(outcome))),
    )
    body = Case(Var(table), (Arm(ELSEWHERE, (outcome,), Case(Var(outcome), arms, None)),), None)
    taking = Let(Variable("_"), call.function.argument, Fun(Variable("f"), table, body))
    return App(App(call.function.function, taking, call.function.span), call.argument, call.span)
