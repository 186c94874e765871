"""Learns all that follows without search: forwards, backwards, and by linear algebra."""

from __future__ import annotations

from decimal import Decimal

from tml import progress
from tml.audit.inference.clock import Clock
from tml.audit.inference.equations import Equations
from tml.audit.inference.graph import FormulaGraph, FormulaTerm
from tml.audit.inference.inverses import undo
from tml.audit.inference.knowledge import Knowledge
from tml.core.primitives import Failure
from tml.linear.elimination import System
from tml.linear.facts import following


def deduce(graph: FormulaGraph, knowledge: Knowledge, clock: Clock) -> list[FormulaTerm]:
    """Gives the terms that are left open: unknown, or with an unknown argument."""
    terms = graph.terms
    solved_at = None
    while True:
        progress.tick("following formulas")
        terms = _propagate(terms, knowledge)
        state = len(knowledge.known), len(knowledge.rounded), len(knowledge.rough)
        if state == solved_at or (solved_at is not None and not clock.left):
            return terms
        solved_at = state
        for exact, kinds in (True, (int,)), (False, (float, Decimal)):
            if len(knowledge.known) == state[0] and any(type(t.value) in kinds for t in terms):
                equations = list(Equations(graph, terms, knowledge, exact))
                system = knowledge.system = System(equations, exact, lambda: clock.left)
                for term, estimate in system.fixed():
                    knowledge.learn(term, *estimate)
                knowledge.redundant = knowledge.redundant or system.redundant


def _propagate(terms: list[FormulaTerm], knowledge: Knowledge) -> list[FormulaTerm]:
    known = knowledge.known
    while True:
        before = len(known)
        for term in reversed(terms):
            if term in known:
                undo(term, knowledge)
        for term in terms:
            if term not in known and term.arguments and knowledge.knows_all(term.arguments):
                _compute(term, knowledge)
        terms = [t for t in terms if t not in known or not knowledge.knows_all(t.arguments)]
        if len(known) == before:
            return terms


def _compute(term: FormulaTerm, knowledge: Knowledge) -> None:
    if term.value is None:
        return
    arguments = [knowledge.of(argument) for argument in term.arguments]
    try:
        value = term.compute(*[argument.value for argument in arguments])
    except Failure:  # an estimate can fall just outside a function's domain
        return
    knowledge.learn(term, value, 0.0, following(argument.fact for argument in arguments))
