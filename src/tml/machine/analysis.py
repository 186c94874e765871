"""What the compiler finds out about functions, so that calling them allocates nothing."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from tml.core import terms
from tml.core.constructors import CONS
from tml.core.terms import App, Field, Fun, Shared, Term, Var, Variable, binders, subterms

Projections = dict[Variable, tuple[str, ...]]


class Worker(NamedTuple):
    """A function taking its curried arguments at once, and records as the fields that it uses."""

    parameters: tuple[Variable, ...]
    body: Term
    projections: Projections


def applied(term: Term) -> tuple[Term, list[Term]]:
    """`f` and `[x, y]` for `f x y`."""
    arguments = []
    while type(term) is App:
        arguments.append(term.argument)
        term = term.function
    return term, arguments[::-1]


class _Body:
    """What one function's body does with variables, apart from what the functions in it do."""

    def __init__(self) -> None:
        self.used: dict[Variable, None] = {}  # in order of first use, by those functions too
        self.bound: set[Variable] = set()
        self.fields: dict[Variable, dict[str, None]] = {}
        self.whole: set[Variable] = set()

    def projections(self) -> Projections:
        return {name: tuple(self.fields[name]) for name in self.fields.keys() - self.whole}


class Survey:
    """Reads each term once."""

    def __init__(self, term: Term, given: list[Fun]) -> None:
        self.has_handler = False
        self.uses: Counter[Variable] = Counter()
        self.fewest: dict[Variable, int] = {}  # arguments that any use applies it to
        self._free: dict[Fun, list[Variable]] = {}
        self._bodies: dict[Fun, _Body] = {}
        self._shared: set[Term] = set()
        self.projections = self._read(term).projections()
        for function in given:
            self._read(function)

    def _read(self, term: Term) -> _Body:
        body = _Body()
        waiting = [term]
        while waiting:
            term = waiting.pop()
            count = 0
            while type(term) is App:
                waiting.append(term.argument)
                term = term.function
                count += 1
            if type(term) is Field and type(term.record) is Var:
                body.fields.setdefault(term.record.variable, {})[term.label] = None
                self._use(term.record.variable, 0, body)
            elif type(term) is Var:
                body.whole.add(term.variable)
                self._use(term.variable, count, body)
            elif type(term) is Fun:
                free = self._free_in(term)
                body.whole.update(free)
                body.used |= dict.fromkeys(free)
                body.bound.add(term.name)
            elif type(term) is not Shared or term not in self._shared:
                if type(term) is Shared:
                    self._shared.add(term)
                self.has_handler |= type(term) is terms.Handle
                body.bound.update(binders(term))
                waiting += reversed(subterms(term))
        return body

    def _use(self, variable: Variable, count: int, body: _Body) -> None:
        body.used[variable] = None
        self.uses[variable] += 1
        if count < self.fewest.get(variable, count + 1):
            self.fewest[variable] = count

    def _free_in(self, function: Fun) -> list[Variable]:
        """With its own name, if it calls itself."""
        if function not in self._free:
            body = self._bodies[function] = self._read(function.body)
            body.bound.add(function.parameter)
            self._free[function] = [name for name in body.used if name not in body.bound]
        return self._free[function]

    def captured(self, group: tuple[Fun, ...]) -> tuple[Variable, ...]:
        """`terms.free_variables` of a recursive group."""
        free = dict.fromkeys([name for function in group for name in self._free[function]])
        for function in group:
            free.pop(function.name, None)
        return tuple(free)

    def unary(self, function: Fun) -> Worker:
        """The function as a closure's caller finds it."""
        projections = self._bodies[function].projections()
        projections.pop(function.parameter, None)
        return Worker((function.parameter,), function.body, projections)

    def worker(self, function: Fun) -> Worker:
        chain = self._chain(function)
        parameters = tuple([each.parameter for each in chain])
        return Worker(parameters, chain[-1].body, self._bodies[chain[-1]].projections())

    def _chain(self, function: Fun) -> list[Fun]:
        chain = [function]
        while type(inner := chain[-1].body) is Fun and inner.name not in self.uses:
            chain.append(inner)
        return chain

    def hands_itself_on(self, group: tuple[Fun, ...], alias: Variable | None = None) -> bool:
        """Whether a recursive group may be called as a value, which has a step of its own."""
        names = {function.name for function in group}
        if all(names.isdisjoint(self._free[function]) for function in group):
            return False
        arities = [(function.name, len(self._chain(function))) for function in group]
        arities += [(alias, arities[0][1])] if alias else []
        return any(self.fewest.get(name, arity) < arity for name, arity in arities)

    def loop_in(self, term: terms.LetRec) -> Fun | None:
        """The function that `term` defines and calls, if all its calls of itself can be jumps."""
        function = term.functions[0]
        if len(term.functions) > 1 or type(term.body) is not App:
            return None
        chain = self._chain(function)
        calls = 0
        seen = set()
        waiting = [term.body, chain[-1].body]
        if not _is_call(term.body, function, len(chain)):
            return None
        while waiting:
            if (end := waiting.pop()) not in seen:
                seen.add(end)
                calls += _is_call(end, function, len(chain))
                waiting += _results(end)
        return function if calls == self.uses[function.name] else None


def _is_call(term: Term, function: Fun, count: int) -> bool:
    head, arguments = applied(term)
    return type(head) is Var and head.variable is function.name and len(arguments) == count


def is_prepending(term: Term) -> bool:
    """Whether it is `x :: f xs` or the like, whose tail can do without a frame of its own."""
    if type(term) is not terms.Con or term.constructor != CONS:
        return False
    return type(term.fields[1]) is App or type(term.fields[1]) is terms.Case


def _results(term: Term) -> tuple[Term, ...]:
    """The subterms that `term` may end with."""
    if type(term) in (terms.Let, terms.If, terms.Case) or is_prepending(term):
        return subterms(term)[1:]
    return (term.term,) if type(term) is Shared else ()
