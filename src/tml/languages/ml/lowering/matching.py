"""Compiles a match to single tests, in the order that defines its provenance.

Clauses are tried top to bottom, and their parts left to right. Neighbouring clauses whose next
test is of one part share that test. When they all fail, the clauses after them start afresh.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from tml.core import terms
from tml.core.constructors import CONS, Constructor
from tml.core.nodes import node
from tml.core.primitives import PRIMITIVES
from tml.core.scalars import Scalar
from tml.core.terms import Term, Variable
from tml.errors import Span
from tml.languages.ml.typecheck.environment import CheckedPattern, Symbol
from tml.languages.ml.typecheck.types import EXN


class Occurrence:
    """A part of what is matched: a variable, a field of another, or a tuple that is never built."""

    def __init__(self, variable: Variable | None = None, span: Span | None = None) -> None:
        self.variable = variable
        self.span = span  # set if the variable is the user's, written there
        self.reads = 0
        self.is_shared = False  # whether a clause's variable is this part's own
        self.parts: dict[str, Occurrence] = {}
        self._field_of: tuple[Occurrence, str] | None = None
        self._is_named = span is not None

    def part(self, label: str) -> Occurrence:
        if label not in self.parts:
            self.parts[label] = Occurrence()
            self.parts[label]._field_of = self, label
        return self.parts[label]

    def read(self, span: Span) -> Term:
        self.reads += 1
        if self.variable is not None:
            return terms.Var(self.variable, self.span or span)
        if self._field_of is not None:
            record, label = self._field_of
            return terms.Field(label, record.read(span), span)
        fields = [part.read(span) for part in self.parts.values()]
        return terms.Record(tuple(self.parts), tuple(fields), span)

    def offer_name(self, symbol: Symbol) -> None:
        """Names a made-up variable after the first symbol that a clause binds it to and uses."""
        if self.variable is not None and not self._is_named:
            self.variable.name = symbol.name
            self._is_named = symbol.used

    def stands_for(self, symbol: Symbol) -> Variable | None:
        """This part's variable, if `symbol` can use it and needs none of its own."""
        if self.variable is None or self.span is not None or self.variable.name != symbol.name:
            return None
        self.is_shared = True
        return self.variable


Stamps = dict[object, Variable]  # what holds the stamp of each local exception's constructor
MatchedVariable = tuple[Symbol, Occurrence, Span]
Body = Callable[
    [int, list[MatchedVariable]], Term
]  # the term for a clause, given what it has bound


class _Row:
    """A clause on its way through the tests. `next` is the test that it is at, if any is left."""

    def __init__(
        self, index: int, occurrences: list[Occurrence], patterns: list[CheckedPattern]
    ) -> None:
        self.index = index
        self.bindings: list[MatchedVariable] = []
        self.next: tuple[Occurrence, CheckedPattern] | None = None
        self._waiting = list(zip(occurrences, patterns, strict=True))[::-1]
        self.advance()

    def advance(self, argument: Occurrence | None = None) -> _Row:
        """Goes on to the next test. `argument` is that of the constructor just found."""
        if argument is not None and self.next is not None and self.next[1].argument is not None:
            self._waiting.append((argument, self.next[1].argument))
        while self._waiting:
            occurrence, pattern = self.next = self._waiting.pop()
            for symbol in pattern.symbols:
                occurrence.offer_name(symbol)
                self.bindings.append((symbol, occurrence, pattern.span))
            if pattern.test is not None:
                return self
            self._waiting += [(occurrence.part(k), p) for k, p in reversed(pattern.fields.items())]
        self.next = None
        return self


@node
class _Fallback:
    """The clauses to try when those before them fail. With no `plan`, the match has failed."""

    plan: _Plan | None = None
    uses: int = 0
    term: Term | None = None


@node
class _Branch:
    pattern: CheckedPattern
    fields: list[Occurrence]
    plan: _Plan
    stamp: Variable | None


@node
class _Switch:
    occurrence: Occurrence
    branches: list[_Branch]
    default: _Fallback | None


_Plan = _Row | _Switch | _Fallback


def compile_match(
    occurrences: list[Occurrence],
    clauses: list[list[CheckedPattern]],
    body: Body,
    failure: Term,
    stamps: Stamps,
) -> Term:
    """The term that runs the first clause to match, and raises `failure` if none does."""
    rows = [_Row(index, occurrences, patterns) for index, patterns in enumerate(clauses)]
    return _term(_plan(rows, _Fallback(), stamps), body, terms.Raise(failure, failure.span))


def _plan(rows: list[_Row], outer: _Fallback, stamps: Stamps) -> _Plan:
    runs = [list(run) for _, run in groupby(rows, lambda row: row.next and row.next[0])]
    first = current = _Fallback()
    for run in runs:
        later = outer if run is runs[-1] else _Fallback()
        if run[0].next is None:
            current.plan = run[0]
            break
        current.plan = _switch(run[0].next[0], run, later, stamps)
        if later.uses == 0:
            break
        current = later
    assert first.plan is not None
    return first.plan


def _switch(occurrence: Occurrence, rows: list[_Row], later: _Fallback, stamps: Stamps) -> _Switch:
    groups: dict[Constructor | Scalar | None, tuple[CheckedPattern, list[_Row]]] = {}
    for row in rows:
        assert row.next is not None
        pattern = row.next[1]
        groups.setdefault(pattern.test, (pattern, []))[1].append(row)
    branches = []
    for test, (pattern, group) in groups.items():
        arity = test.arity if isinstance(test, Constructor) else 0
        fields = [Occurrence(Variable("part")) for _ in range(arity)]
        argument = fields[0] if fields else None
        if test == CONS:
            argument = Occurrence()
            argument.parts = {"1": fields[0], "2": fields[1]}
        passed = [row.advance(argument) for row in group]
        stamp = stamps.get(test) if pattern.datatype is EXN else None
        later.uses += stamp is not None
        branches.append(_Branch(pattern, fields, _plan(passed, later, stamps), stamp))
    if len(groups) == _outcomes(branches[0].pattern):
        return _Switch(occurrence, branches, None)
    later.uses += 1
    return _Switch(occurrence, branches, later)


def _outcomes(pattern: CheckedPattern) -> int | None:
    """How many tests like this one cover every value, if any number does."""
    if pattern.datatype is not None and pattern.datatype is not EXN:
        return len(pattern.datatype.constructors)
    return 2 if isinstance(pattern.test, bool) else None


def _term(plan: _Plan, body: Body, failed: Term) -> Term:
    if isinstance(plan, _Row):
        return body(plan.index, plan.bindings)
    if isinstance(plan, _Fallback):
        if plan.term is None:
            term = failed if plan.plan is None else _term(plan.plan, body, failed)
            plan.term = term if plan.uses == 1 else terms.Shared(term, term.span)
        return plan.term
    bodies = [(branch, _term(branch.plan, body, failed)) for branch in plan.branches]
    default = None if plan.default is None else _term(plan.default, body, failed)
    first = plan.branches[0].pattern
    if isinstance(first.test, Constructor):
        arms = tuple([_arm(plan.occurrence, branch, term, default) for branch, term in bodies])
        return terms.Case(plan.occurrence.read(first.span), arms, default, first.span)
    if isinstance(first.test, bool):
        matched, other = bodies[0][1], default or bodies[1][1]
        then, otherwise = (matched, other) if first.test else (other, matched)
        return terms.If(plan.occurrence.read(first.span), then, otherwise, first.span)
    assert default is not None
    for branch, term in reversed(bodies):
        constant, span = branch.pattern.test, branch.pattern.span
        assert constant is not None and not isinstance(constant, Constructor)
        sides = plan.occurrence.read(span), terms.Const(constant, span)
        default = terms.If(terms.Prim(PRIMITIVES["="], sides, span), term, default, span)
    return default


def _arm(subject: Occurrence, branch: _Branch, body: Term, default: Term | None) -> terms.Arm:
    if branch.stamp is not None and default is not None:
        span = branch.pattern.span
        is_ours = terms.Stamp("same", (subject.read(span), terms.Var(branch.stamp, span)), span)
        body = terms.If(is_ours, body, default, span)
    variables = [field.variable for field in branch.fields if field.variable is not None]
    assert isinstance(branch.pattern.test, Constructor)
    return terms.Arm(branch.pattern.test, tuple(variables), body)
