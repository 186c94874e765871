"""Turns assignment into binding. A branch, a loop or a call gives back just the variables that it
may assign and that are used later, so its tests steer those and no others.

A log is given back as only what was added to it, so a later test never steers an earlier line.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy

from tml.core import terms
from tml.core.constructors import CONS, NIL, NONE
from tml.core.terms import App, Con, Const, Field, Fun, Let, Term, Var, Variable, subterms
from tml.errors import Span
from tml.languages.python.failures import refusal
from tml.languages.python.lowering.jumps import without_jumps
from tml.languages.python.lowering.liveness import Liveness
from tml.languages.python.lowering.statements import (
    Assign,
    Branch,
    Call,
    Close,
    During,
    Fail,
    Loop,
    Name,
    Routine,
    Statement,
)
from tml.languages.python.objects import UNBOUND

_EMPTY, _UNBOUND = Con(NIL, ()), Con(UNBOUND, ())


class Linker:
    """Lowers each routine once, when a lowered term first calls it."""

    def __init__(self) -> None:
        self._variables: dict[Routine, Variable] = {}
        self._functions: dict[Routine, tuple[Fun, dict[Routine, None]]] = {}

    def variable(self, routine: Routine) -> Variable:
        if routine not in self._variables:
            self._variables[routine] = Variable(routine.name)
        return self._variables[routine]

    def program(self, main: Routine, inputs: dict[Name, Variable]) -> Term:
        lowering = _Lowering(self)
        values = _Values({name: Var(variable) for name, variable in inputs.items()}, set())
        term = lowering.giving(without_jumps(main), values, [main.result])
        # Callers come first, as they find out which outer variables may be unbound.
        reached = list(lowering.callees)
        seen = set(reached)
        for routine in reached:
            if routine not in self._functions:
                lowering = _Lowering(self)
                self._functions[routine] = lowering.function(routine), lowering.callees
            more = [callee for callee in self._functions[routine][1] if callee not in seen]
            reached += more
            seen.update(more)
        functions = tuple([self._functions[routine][0] for routine in reached])
        return terms.LetRec(functions, term) if functions else term


class _Values:
    """What each name holds here: a variable or a constant. `unsure` ones may be UNBOUND."""

    def __init__(self, atoms: dict[Name, Term], unsure: set[Name]) -> None:
        self.atoms = atoms
        self.unsure = unsure

    def copy(self) -> _Values:
        return _Values(dict(self.atoms), set(self.unsure))

    def atom(self, name: Name) -> Term:
        return copy(self.atoms.get(name) or (_EMPTY if name.is_log else _UNBOUND))

    def is_unsure(self, name: Name) -> bool:
        return name not in self.atoms or name in self.unsure

    def put(self, name: Name, atom: Term, is_unsure: bool = False) -> None:
        self.atoms[name] = atom
        if is_unsure:
            self.unsure.add(name)
        else:
            self.unsure.discard(name)

    def restart_logs(self, names: list[Name]) -> _Values:
        inner = self.copy()
        for name in names:
            if name.is_log:
                inner.atoms.pop(name, None)
        return inner

    def renamed(self, term: Term) -> Term:
        if type(term) is Var:
            assert isinstance(name := term.variable, Name)
            atom = self.atom(name)
            if term.span is not None:
                atom.span = term.span
                if self.is_unsure(name):
                    return _checked(atom, name, term.span)
            return atom
        made = copy(term)
        parts = tuple([self.renamed(part) for part in subterms(term)])
        if isinstance(made, terms.Prim | terms.Access):
            made.arguments = parts
        elif isinstance(made, terms.Record | Con):
            made.fields = parts
        elif isinstance(made, Field):
            made.record = parts[0]
        elif isinstance(made, terms.Mark):
            made.sources = tuple([part for part in parts[:-1] if type(part) is Var])
            made.term = parts[-1]
        return made


def _checked(atom: Term, name: Name, span: Span) -> Term:
    message = f"{name.name} has no value here: nothing has assigned it yet"
    failure = terms.Raise(refusal(message, span), span)
    return terms.Case(atom, (terms.Arm(UNBOUND, (), failure),), copy(atom), span)


def _packed(parts: Sequence[Term]) -> Term:
    return parts[0] if len(parts) == 1 else tuple_term(parts)


def tuple_term(parts: Sequence[Term]) -> Term:
    return terms.Record(tuple([str(n + 1) for n in range(len(parts))]), tuple(parts))


def _given(routine: Routine) -> list[Name]:
    """The outer variables that a call hands over."""
    return [name for name in routine.reads if not name.is_log]


def _can_fail(term: Term) -> bool:
    if isinstance(term, terms.Prim | terms.Access | terms.Case):
        return True
    return any([_can_fail(part) for part in subterms(term)])  # noqa: C419


_Bindings = list[tuple[Variable, Term]]


class _Lowering:
    def __init__(self, linker: Linker) -> None:
        self.linker = linker
        self.liveness = Liveness()
        self.callees: dict[Routine, None] = {}
        self.unsure: set[Name] = set()  # of all that the branch being lowered gives back

    def function(self, routine: Routine) -> Fun:
        parameter, values = Variable("arguments"), _Values({}, set())
        bindings = self.received(parameter, [*routine.parameters, *_given(routine)], values)
        values.unsure = {name for name in routine.reads if name.may_be_unbound}
        body = self.giving(without_jumps(routine), values, routine.outcome())
        return Fun(self.linker.variable(routine), parameter, _under(bindings, body), routine.span)

    def received(self, record: Variable, names: list[Name], values: _Values) -> _Bindings:
        bindings: _Bindings = []
        for position, name in enumerate(names):
            variable = Variable(name.name)
            bindings.append((variable, Field(str(position + 1), Var(record))))
            values.put(name, Var(variable), name in values.unsure)
        return bindings

    def giving(self, body: list[Statement], values: _Values, names: list[Name]) -> Term:
        """Runs `body`, and gives back `names`."""
        return self.sequence(body, values, self.liveness.bits(names), self.giving_back(names))

    def giving_back(self, names: list[Name]) -> Callable[[_Values], Term]:
        unsure = self.unsure

        def finish(last: _Values) -> Term:
            unsure.update([name for name in names if last.is_unsure(name)])
            return _packed([last.atom(name) for name in names])

        return finish

    def sequence(
        self,
        body: list[Statement],
        values: _Values,
        live: int,
        finish: Callable[[_Values], Term],
        stop: int = 0,
    ) -> Term:
        """A last branch that decides whether a loop will `stop` finishes in each of its arms."""
        kept = []
        at_end = live
        for statement in reversed(body):
            effect = self.liveness.of(statement)
            if effect.may_assign & live or not _is_optional(statement):
                kept.append((statement, live))
                live = effect.uses | live & ~effect.always_assigns
        bindings: _Bindings = []
        while kept:
            statement, live = kept.pop()
            if isinstance(statement, Fail):
                failure = terms.Raise(values.renamed(statement.term), statement.term.span)
                return _under(bindings, failure)
            assigns = self.liveness.of(statement).may_assign
            if isinstance(statement, Branch) and not kept and assigns & stop:
                term = self.branch(
                    statement, values, lambda arm, v: self.sequence(arm, v, at_end, finish, stop)
                )
                return _under(bindings, term)
            self.statement(statement, values, live, bindings)
        return _under(bindings, finish(values))

    def statement(
        self, statement: Statement, values: _Values, live: int, bindings: _Bindings
    ) -> None:
        match statement:
            case Assign(target, term):
                is_unsure = type(term) is Con and term.constructor == UNBOUND
                if type(term) is Var and term.span is None:
                    assert isinstance(term.variable, Name)
                    is_unsure = term.variable.is_users and values.is_unsure(term.variable)
                self.bind(target, values.renamed(term), values, bindings, is_unsure)
            case Call():
                names = [*statement.targets, *statement.callee.writes]
                unsure = {name for name in statement.callee.writes if values.is_unsure(name)}
                self.unpack(self.call(statement, values), names, unsure, live, values, bindings)
            case Close(target):
                self.bind(target, self.closure(statement, values), values, bindings)
            case _:
                names = self.liveness.names(self.liveness.of(statement).may_assign & live)
                outer, self.unsure = self.unsure, set()
                term = self.nested(statement, values.restart_logs(names), names)
                unsure, self.unsure = self.unsure, outer
                self.unpack(term, names, unsure, live, values, bindings)

    def bind(
        self, name: Name, term: Term, values: _Values, bindings: _Bindings, is_unsure: bool = False
    ) -> None:
        is_atom = type(term) in (Var, Const) or (type(term) is Con and not term.fields)
        if not is_atom or name.is_users:
            variable = Variable(name.name)
            bindings.append((variable, term))
            term = Var(variable)
        values.put(name, term, is_unsure)

    def unpack(
        self,
        term: Term,
        names: list[Name],
        unsure: set[Name],
        live: int,
        values: _Values,
        bindings: _Bindings,
    ) -> None:
        record = Variable(names[0].name if len(names) == 1 else "values")
        bindings.append((record, term))
        for position, name in enumerate(names):
            if self.liveness.bit(name) & live:
                part = Var(record) if len(names) == 1 else Field(str(position + 1), Var(record))
                if name.is_log and name in values.atoms:
                    self.bind(name, Con(CONS, (values.atom(name), part)), values, bindings)
                elif len(names) == 1:
                    values.put(name, part, name in unsure)
                else:
                    self.bind(name, part, values, bindings, name in unsure)

    def nested(self, statement: Statement, values: _Values, names: list[Name]) -> Term:
        if isinstance(statement, Branch):
            return self.branch(statement, values, lambda arm, v: self.giving(arm, v, names))
        if isinstance(statement, Loop):
            return self.loop(statement, values, names)
        assert isinstance(statement, During)
        sources = [values.renamed(element) for element in statement.elements]
        body = self.giving(statement.body, values, names)
        return terms.Mark("during", tuple([s for s in sources if type(s) is Var]), body)

    def branch(
        self, branch: Branch, values: _Values, arm: Callable[[list[Statement], _Values], Term]
    ) -> Term:
        subject = values.renamed(branch.subject)
        if branch.patterns is None:
            then, otherwise = branch.bodies
            if type(subject) is Const and subject.span is None:
                return arm(then if subject.value else otherwise, values.copy())
            first = arm(then, values.copy())
            return terms.If(subject, first, arm(otherwise, values.copy()), branch.span)
        arms = []
        for (constructor, names), body in zip(branch.patterns, branch.bodies, strict=False):
            inner = values.copy()
            variables = tuple([Variable(name.name) for name in names])
            for name, variable in zip(names, variables, strict=True):
                inner.put(name, Var(variable))
            arms.append(terms.Arm(constructor, variables, arm(body, inner)))
        return terms.Case(subject, tuple(arms), arm(branch.bodies[-1], values.copy()), branch.span)

    def loop(self, loop: Loop, values: _Values, names: list[Name]) -> Term:
        stop, leave = loop.stop, self.giving_back(names)
        assert stop is not None
        effect, after = self.liveness.of(loop), self.liveness.bits(names)
        at_start = effect.uses | after & ~effect.always_assigns
        carried = self.liveness.names(effect.may_assign & at_start)
        function, parameter = Variable("loop"), Variable("state")

        def again(last: _Values) -> Term:
            return App(Var(function), tuple_term([last.atom(name) for name in carried]))

        def finish(last: _Values) -> Term:
            flag = last.atom(stop)
            if type(flag) is Const:
                return leave(last) if flag.value else again(last)
            return terms.If(flag, leave(last), again(last))

        inner = values.copy()
        inner.unsure |= {n for n in carried if n not in values.atoms or n.may_be_unbound}
        bindings = self.received(parameter, carried, inner)
        bit = self.liveness.bit(stop)
        body = self.sequence(loop.body, inner, at_start | after | bit, finish, bit)
        repeated = Fun(function, parameter, _under(bindings, body), loop.span)
        return terms.LetRec((repeated,), again(values))

    def call(self, call: Call, values: _Values) -> Term:
        given = _given(call.callee)
        for name in given:
            name.may_be_unbound |= values.is_unsure(name)
        arguments = [values.renamed(argument) for argument in call.arguments]
        record = tuple_term(arguments + [values.atom(name) for name in given])
        if call.closure is not None:
            return App(values.renamed(call.closure), record, call.span)
        self.callees[call.callee] = None
        return App(Var(self.linker.variable(call.callee)), record, call.span)

    def closure(self, close: Close, values: _Values) -> Term:
        routine, protocol = close.routine, close.protocol
        parameter, inner = Variable("arguments"), values.restart_logs(list(protocol.writes))
        inner.unsure |= set(protocol.reads)
        bindings = self.received(parameter, [*protocol.parameters, *_given(protocol)], inner)
        targets = [protocol.result, *[protocol.exception] * bool(routine.throws)]
        body: list[Statement] = [
            Assign(protocol.exception, Con(NONE, ())),
            Call(targets, routine, [Var(name) for name in protocol.parameters], None),
        ]
        outer, self.unsure = self.unsure, set()
        term = self.giving(body, inner, protocol.outcome())
        self.unsure = outer
        return Fun(Variable(routine.name), parameter, _under(bindings, term))


def _is_optional(statement: Statement) -> bool:
    if isinstance(statement, Assign):
        term = statement.term
        return not _can_fail(term) and not (type(term) is Var and term.span)
    return isinstance(statement, Close) or (isinstance(statement, Call) and statement.is_optional)


def _under(bindings: _Bindings, body: Term) -> Term:
    """`body` under the bindings. A call that only ends it, or a list that it gives, needs none."""
    for variable, bound in reversed(bindings):
        match body:
            case Var(used) if used is variable:
                body = bound
            case Con(constructor, (Var(item) as head, Var(rest))) if (
                constructor == CONS and rest is variable and item is not variable
            ):
                body = Con(CONS, (head, bound), body.span)
            case _:
                body = Let(variable, bound, body)
    return body
