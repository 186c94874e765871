"""Writes one function's statements: temporaries, branches, jumps, exceptions and calls."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from tml.core.constructors import CONS, NIL, NONE, Constructor
from tml.core.dynamic import NOTE
from tml.core.tables import Operation
from tml.core.terms import Access, Con, Const, Hole, Prim, Term, Var
from tml.errors import Span
from tml.languages.python import objects, primitives
from tml.languages.python.failures import Problem, refusal, uncaught
from tml.languages.python.lowering.statements import (
    Assign,
    Block,
    Branch,
    Call,
    Exit,
    Fail,
    Label,
    Name,
    Statement,
)
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.meanings import Function

# A "test" is a bool that only the next branch uses.
SCALAR_KINDS = {"bool", "test", "int", "float", "str", "number", "scalar", "None"}
# The library does not know how CPython words these, so their arguments cannot be read.
_UNWORDED = {"TypeError", "AttributeError"}


class Place(NamedTuple):
    """Where a value was found: in a variable, or down some keys from it.

    `holders` are the containers on the way. They are None unless the value is surely there.
    """

    root: Name
    keys: tuple[Term, ...]
    holders: tuple[Term, ...] | None
    time: int
    loop: ast.AST | None = None  # the last key is known only if this loop keeps track of it


class Value(NamedTuple):
    """`term` is a variable or a constant. `kind` is its type, where that is plain to see."""

    term: Term
    kind: str | None = None
    place: Place | None = None
    parts: tuple[tuple[Term, Name], ...] = ()  # the variables that a display holds, by key

    @property
    def is_scalar(self) -> bool:
        return self.kind in SCALAR_KINDS


NOTHING = Value(Con(NONE, ()), "None")
EMPTY = Value(Con(NIL, ()))
UNBOUND = Value(Con(objects.UNBOUND, ()))

Writer = Callable[[], object]
Arm = tuple[Constructor, Callable[..., object]]


class Catch:
    def __init__(self, classes: frozenset[str], exception: Name) -> None:
        self.label = Label()
        self.classes = classes
        self.exception = exception
        self.arrived: frozenset[str] = frozenset()


class LoopLabels(NamedTuple):
    stop: Label
    skip: Label
    has_else: bool = False  # so `stop` is outside the guard that checks a `for` loop's source


# What a jump passes on its way out. A `Writer` writes what must run then.
Guard = Catch | LoopLabels | Writer


class Builder:
    def __init__(self, program: Compilation, function: Function) -> None:
        self.program = program
        self.function = function
        self.module = function.module
        self.span: Span | None = None
        self.out: list[Statement] = []
        self.end = Label()
        self.guards: list[Guard] = []
        self.loops: tuple[Label, ...] = ()
        self.time = 0
        self.is_failing = False
        self.written: dict[Name, int] = {}
        self.writes = dict(function.writes)
        self.changes = set(function.changes)
        self.throws, self.raises = function.throws, function.raises
        function.calls, function.captures, function.mentions = {}, [], {}
        function.assignments, function.definitions, function.problems = {}, {}, []

    def translate(self) -> None:
        function = self.function
        assert function.build is not None
        function.build(self)
        function.body = [Block(self.end, self.out)]
        if self.throws:
            function.body.insert(0, Assign(function.exception, NOTHING.term))
        function.writes, function.changes = self.writes, sorted(self.changes)
        function.throws, function.raises = self.throws, self.raises | function.raises
        self.program.spend(self.time)

    # What the later layers give

    def value(self, node: ast.expr) -> Value:
        raise NotImplementedError

    def changed(self, value: Value, new: Term) -> Value:
        raise NotImplementedError

    def refresh_linked(self, name: Name) -> None:
        raise NotImplementedError

    def result_place(self, callee: Function, arguments: list[Value]) -> Place | None:
        raise NotImplementedError

    # Statements and values

    def emit(self, statement: Statement) -> None:
        self.time += 1
        self.out.append(statement)

    def name(self) -> Name:
        return Name("value", self.function)

    def set(self, name: Name, term: Term) -> None:
        self.emit(Assign(name, term))

    def kept(self, term: Term, kind: str | None = None) -> Value:
        name = self.name()
        self.set(name, term)
        return Value(Var(name), kind)

    def constant(self, scalar: object) -> Value:
        if scalar is None:
            return NOTHING
        kind = type(scalar).__name__
        return Value(Const(scalar, self.span), kind if kind in SCALAR_KINDS else "scalar")  # type: ignore[arg-type]

    def hole(self) -> Value:
        return self.kept(Hole(self.span))

    def built(self, constructor: Constructor, *fields: Value, kind: str | None = None) -> Value:
        self.program.note_built(constructor)
        return self.kept(Con(constructor, tuple([f.term for f in fields]), self.span), kind)

    def raw(self, items: Sequence[Value], rest: Value = EMPTY) -> Value:
        """The core's own list of `items`."""
        for item in reversed(items):
            rest = self.built(CONS, item, rest)
        return rest

    def tuple_of(self, raw: Value, name: str = "tuple") -> Value:
        note = Value(Con(NOTE, (Const(name),)))
        return self.built(objects.TUPLE, raw, note, kind="tuple" if name == "tuple" else None)

    def access(self, operation: Operation, *arguments: Value) -> Value:
        return self.kept(Access(operation, tuple([a.term for a in arguments]), self.span))

    def unsupported(self, node: ast.AST | None, what: str, hint: str | None = None) -> Value:
        span = self.module.parsed.span(node) if node else self.span
        self.function.problems.append(Problem(what, span, hint))
        return NOTHING

    def note_write(self, name: Name) -> None:
        self.time += 1
        self.written[name] = self.time
        if name.owner is self.function:
            self.function.assignments.setdefault(name, []).append((self.time, self.loops))
        else:
            self.writes[name] = None

    # Branches and jumps

    def gathered(self, write: Writer) -> list[Statement]:
        outer, self.out = self.out, []
        write()
        inner, self.out = self.out, outer
        return inner

    def branch(self, test: Value, then: Writer, otherwise: Writer = tuple) -> None:
        subject, span = test.term, self.span
        if type(subject) is Const and subject.span is None:  # decided by the translator itself
            (then if subject.value else otherwise)()
            return
        last = self.out[-1] if self.out else None
        is_last = type(subject) is Var and type(last) is Assign and last.target is subject.variable
        if test.kind == "test" and is_last:  # nothing else uses it, so the machine can fuse it
            assert type(last) is Assign
            subject = last.term
            self.out.pop()
        self.emit(Branch(subject, None, [self.gathered(then), self.gathered(otherwise)], span))

    def match(self, subject: Value, arms: Sequence[Arm], default: Writer = tuple) -> None:
        """Each arm is given the constructor's fields."""
        arms = [arm for arm in arms if self.program.can_exist(arm[0], self.function)]
        if not arms:
            default()
            return
        span = self.span
        patterns, bodies = [], []
        for constructor, write in arms:
            names = tuple([self.name() for _ in range(constructor.arity)])
            fields = [Value(Var(name)) for name in names]
            patterns.append((constructor, names))
            bodies.append(self.gathered(lambda: write(*fields)))  # noqa: B023
        self.emit(Branch(subject.term, patterns, [*bodies, self.gathered(default)], span))

    def block(self, label: Label, write: Writer) -> None:
        self.emit(Block(label, self.gathered(write)))

    @contextmanager
    def guarded(self, guard: Guard) -> Iterator[None]:
        self.guards.append(guard)
        yield
        self.guards.pop()

    def jump(self, label: Label, depth: int) -> None:
        """Leaves the guards above `depth`."""
        guards = self.guards
        for position in range(len(guards) - 1, depth - 1, -1):
            if callable(cleanup := guards[position]):
                self.guards = guards[:position]
                cleanup()
        self.guards = guards
        self.emit(Exit(label))
        self.program.spend(len(guards))

    def give(self, value: Value) -> None:
        if not self.function.is_generator:
            self.set(self.function.result, value.term)
        self.jump(self.end, 0)

    # Exceptions. One that nothing can catch just ends the run, and so steers nothing.

    def catchable(self) -> frozenset[str]:
        found = frozenset() if self.is_failing else self.function.caught
        for guard in self.guards:
            if isinstance(guard, Catch):
                found = found | guard.classes
        return found

    def throw(self, classes: frozenset[str], exception: Value) -> None:
        """Raises `exception`, which is of one of `classes`."""
        self.raises |= classes
        for depth in range(len(self.guards) - 1, -1, -1):
            guard = self.guards[depth]
            if isinstance(guard, Catch) and not classes.isdisjoint(guard.classes):
                guard.arrived |= classes
                self.set(guard.exception, exception.term)
                self.jump(guard.label, depth)
                return
        if self.is_failing or classes.isdisjoint(self.function.caught):
            self.fail_with(exception)
            return
        self.throws |= classes
        self.set(self.function.exception, exception.term)
        self.jump(self.end, 0)

    def fail_with(self, exception: Value) -> None:
        name, texts = self.library("_class_of", exception), []
        if not self.is_failing:  # wording an exception may raise another
            guards, self.guards, self.is_failing = self.guards, [], True
            texts.append(self.library("_cause", exception).term)
            self.guards, self.is_failing = guards, False
        self.emit(Fail(uncaught(name.term, texts, self.span)))

    def raise_new(self, name: str, *arguments: Value, is_worded: bool = False) -> None:
        """Raises a built-in exception."""
        self.raises |= {name}
        if name not in self.catchable():
            self.emit(Fail(uncaught(Const(name), [each.term for each in arguments], self.span)))
            return
        listed = self.raw(arguments) if is_worded or name not in _UNWORDED else NOTHING
        self.throw(frozenset([name]), self.new_exception(Value(Const(name)), listed))

    def new_exception(self, name: Value, arguments: Value) -> Value:
        self.program.use_exceptions()
        return self.library("_exception", name, arguments)

    def refuse(self, message: str) -> None:
        self.emit(Fail(refusal(message, self.span)))

    # Calls

    def plain(self, name: str, *arguments: Value) -> Value:
        """Applies a primitive that cannot fail on these arguments."""
        terms = tuple([each.term for each in arguments])
        return self.kept(Prim(primitives.primitive(name), terms, self.span), primitives.gives(name))

    def primitive(self, name: str, *arguments: Value, keywords: tuple[str, ...] = ()) -> Value:
        classes = self.program.raised_by(name)
        self.raises |= classes
        is_soft = not classes.isdisjoint(self.catchable())
        applied = primitives.primitive(name, keywords, is_soft)
        term = Prim(applied, tuple([each.term for each in arguments]), self.span)
        result = self.kept(term, primitives.gives(name))
        if is_soft:
            arm = objects.FAILED, lambda c, given: self.throw(classes, self.new_exception(c, given))
            self.match(result, [arm])
        return result

    def run(
        self,
        callee: Function,
        arguments: list[Value],
        closure: Value | None = None,
        is_optional: bool = False,
    ) -> Value:
        """Calls with one argument for each parameter. Those that it changes are replaced."""
        self.program.need(callee, self.function, self.catchable())
        self.function.calls.setdefault(callee, (self.time, self.span))
        result, exception = self.name(), self.name()
        changed = {position: self.name() for position in callee.changes}
        targets = [result, *changed.values(), *[exception] * bool(callee.throws)]
        terms = [argument.term for argument in arguments]
        self.emit(Call(targets, callee, terms, self.span, closure and closure.term, is_optional))
        for name in callee.writes:
            self.note_write(name)
            if name in self.program.changed and not is_optional:  # as refreshing calls such a one
                self.refresh_linked(name)
        self.raises |= callee.raises
        for position, name in changed.items():
            arguments[position] = self.changed(arguments[position], Var(name))
        if classes := callee.throws:
            raised = Value(Var(exception))
            self.match(raised, [(NONE, tuple)], lambda: self.throw(classes, raised))
        return Value(Var(result), callee.kind, self.result_place(callee, arguments))

    def runtime(self, name: str) -> Function:
        function = self.program.built_in(name)
        assert isinstance(function, Function), name
        return function

    def library(self, name: str, *arguments: Value, is_optional: bool = False) -> Value:
        return self.run(self.runtime(name), list(arguments), is_optional=is_optional)
