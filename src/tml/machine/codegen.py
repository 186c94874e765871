"""Compiles one function's body, giving each variable and intermediate value a slot of its frame."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from tml.core import constructors, terms
from tml.core.tables import ALL_OPERATIONS, FROM_RECORD
from tml.core.terms import Fun, Term, Variable
from tml.machine import instructions as op
from tml.machine.analysis import Projections, Worker
from tml.machine.bytecode import Bytecode, JumpTarget, Mode, Place
from tml.machine.fast_paths import OUTCOMES, primitive_instruction
from tml.machine.values import HOLE, ROLLED, Tag, constructor_tag, node, record_tag

_MARKS = {"for": op.FOR, "over": op.OVER, "fold": op.FOLD, "each": op.EACH, "during": op.DURING}
_STAMPS = {"new": op.NEW_STAMP, "copy": op.COPY_STAMP, "same": op.SAME_STAMP}


class Functions(Protocol):
    """What a frame asks of the compiler."""

    known: dict[Variable, Fun]  # variables that can hold no other function

    def declare(self, group: tuple[Fun, ...]) -> tuple[Variable, ...]:
        """Has a recursive group compiled, and gives the variables that its closures hold."""

    def worker(self, function: Fun) -> tuple[Worker, JumpTarget]: ...


class _Captured(NamedTuple):
    position: int


class _Exit(NamedTuple):
    """Where the branches of a term that is not in tail position deliver their value."""

    target: int
    label: JumpTarget


# A variable is a source operand, a variable of the closure, a function of the running group,
# or a record that was never built: a source for each field.
_Location = int | _Captured | Tag | dict[str, int]


class BodyCompiler:
    def __init__(self, bytecode: Bytecode, functions: Functions, projections: Projections) -> None:
        self.bytecode = bytecode
        self.emit = bytecode.emit
        self.functions = functions
        self.detailed = bytecode.mode is Mode.DETAILED
        self.marking = bytecode.mode is Mode.TRACED
        self.projections = {} if self.detailed else projections
        self.locations: dict[Variable, _Location] = {}
        self.shared: dict[Term, JumpTarget] = {}
        self.holed: list[tuple[JumpTarget, Term, _Exit | None]] = []
        self.free = 1

    def program(self, term: Term, inputs: Sequence[Variable]) -> None:
        for variable in inputs:
            self.locations[variable] = self.slot()
        self.body(term)

    def function(self, function: Fun, worker: Worker) -> None:
        tags = self.bytecode.tags
        group = self.bytecode.group_of(function)
        for position, variable in enumerate(self.functions.declare(group)):
            self.locations[variable] = _Captured(position)
        for member in group:
            self.locations[member.name] = 0 if len(group) == 1 else tags[member]
        for parameter in worker.parameters:
            labels = worker.projections.get(parameter)
            fields = labels and {label: self.slot() for label in labels}
            self.locations[parameter] = fields or self.slot()
        if self.detailed:
            self.emit(function, op.ENTER, op.PASSED)
        self.body(worker.body)

    def body(self, term: Term) -> None:
        self.deliver(term, None)
        for label, stopped, exit_ in self.holed:
            self.bytecode.mark(label)
            target = exit_.target if exit_ else 0
            self.leave(self.noted(stopped, self.bytecode.constant(HOLE), op.HOLED, target), exit_)

    def slot(self, wanted: int | None = None) -> int:
        if wanted is not None:
            return wanted
        self.free += 1
        self.bytecode.frame_size = max(self.bytecode.frame_size, self.free + 2)
        return self.free - 1

    def noted(self, term: Term, source: int, kind: int, target: int | None) -> int:
        """`source`, through an entry for `term` if the tape is detailed."""
        if not self.detailed:
            return source
        target = self.slot(target)
        self.emit(term, op.ENTRY, target, source, kind)
        return target

    def settled(self, term: Term, target: int) -> int:
        if self.detailed:
            self.emit(term, op.SETTLE, target)
        return target

    def is_guard(self, term: Term) -> bool:
        return self.bytecode.raising is not None and self.bytecode.raising.is_guard(term)

    def guarded(self, term: Term, source: int) -> int:
        if self.is_guard(term):
            self.emit(term, op.GUARD, source, isinstance(term, terms.Prim))
        return source

    def operands(self, term: Term) -> list[int]:
        """Their sources. If one raises, a detailed tape says how far `term` had come."""
        raising = self.bytecode.raising if self.detailed else None
        sources = []
        for position, operand in enumerate(terms.operands(term)):
            if is_risky := raising is not None and raising.can_raise(operand):
                self.bytecode.places[self.emit(None, op.ENTER, op.HOLED)] = Place(term, position)
            sources.append(self.value(operand))
            if is_risky:
                self.emit(None, op.DROP)
        return sources

    # Terms that end by choosing another term

    def deliver(self, term: Term, exit_: _Exit | None) -> None:
        """Computes `term` and leaves with it: by `exit_`, or else by returning."""
        free = self.free
        returns = exit_ is None and not self.detailed
        term = self.bindings(term)
        match term:
            case terms.If():
                self.conditional(term, exit_)
            case terms.Case():
                self.case(term, exit_)
            case terms.Handle():
                self.handle(term, exit_)
            case terms.Shared() if term in self.shared:
                self.emit(None, op.JUMP, self.shared[term])
            case terms.Shared():
                self.shared[term] = JumpTarget()
                self.bytecode.mark(self.shared[term])
                self.deliver(term.term, exit_)
            case terms.Mark(kind, _, inner) if kind == "also" or not self.marking:
                if self.marking:
                    self.emit(None, op.MARK, 0, 0, op.ALSO, 0, *self.counted(term.sources))
                self.deliver(inner, exit_)
            case terms.App() if returns:
                self.call(term, None)
            case terms.Con(constructors.CONS, (head, terms.App() | terms.Case() as rest)) if (
                returns
            ):
                self.emit(None, op.PREPEND, self.value(head))  # so `rest` needs no frame of its own
                self.deliver(rest, None)
            case _:
                self.leave(self.value(term, exit_.target if exit_ else None), exit_)
        self.free = free

    def leave(self, source: int, exit_: _Exit | None) -> None:
        if exit_ is None:
            self.emit(None, op.RETURN, source)
            return
        if source != exit_.target:
            self.emit(None, op.MOVE, exit_.target, source)
        self.emit(None, op.JUMP, exit_.label)

    def bindings(self, term: Term) -> Term:
        """Makes the bindings that `term` starts with, and gives what is under them."""
        while isinstance(term, terms.Let | terms.LetRec):
            if isinstance(term, terms.LetRec):
                for function in term.functions:
                    self.locations[function.name] = self.closure(function, term.functions, None)
            elif isinstance(term.bound, terms.Record) and term.variable in self.projections:
                self.locations[term.variable] = self.fields(term.bound)
            else:
                self.locations[term.variable] = self.operands(term)[0]
                if isinstance(term.bound, Fun):
                    self.functions.known[term.variable] = term.bound
            if self.detailed:
                self.emit(term, op.ENTER, op.PASSED)
            term = term.body
        return term

    def if_hole(self, term: Term, exit_: _Exit | None) -> JumpTarget:
        label = JumpTarget()
        self.holed.append((label, term, exit_))
        return label

    def conditional(self, term: terms.If, exit_: _Exit | None) -> None:
        free, otherwise, test = self.free, JumpTarget(), term.condition
        may_fuse = not self.detailed and not self.is_guard(term)
        if may_fuse and isinstance(test, terms.Prim) and test.primitive.name in OUTCOMES:
            # No formula can mention a test's constants, so they need no step.
            left, right = [
                self.bytecode.constant(a.value) if isinstance(a, terms.Const) else self.value(a)
                for a in test.arguments
            ]
            primitive = self.bytecode.routine(test.primitive)
            words = [op.TEST, OUTCOMES[test.primitive.name], primitive, 2, left, right]
        else:
            words = [op.BRANCH, self.guarded(term, *self.operands(term))]
        address = self.emit(term, *words, otherwise, self.if_hole(term, exit_))
        self.bytecode.places[address + 1] = Place(term, 0)
        self.bytecode.places[address + 2] = Place(term, 1)
        self.free = free
        self.deliver(term.then, exit_)
        self.bytecode.mark(otherwise)
        self.deliver(term.otherwise, exit_)

    def case(self, term: terms.Case, exit_: _Exit | None) -> None:
        subject = self.guarded(term, *self.operands(term))
        free = self.free
        labels = [JumpTarget() for _ in term.arms]
        labels.append(self.bytecode.stuck if term.default is None else JumpTarget())
        self.emit(term, op.CASE, subject, free, self.if_hole(term, exit_), len(term.arms))
        serials = [constructor_tag(arm.constructor).serial for arm in term.arms]
        for branch, serial in enumerate([*serials, 0]):
            self.bytecode.places[self.emit(None, serial, labels[branch])] = Place(term, branch)
        for arm, label in zip(term.arms, labels, strict=False):
            self.bytecode.mark(label)
            for variable in arm.variables:
                self.locations[variable] = self.slot()
            self.deliver(arm.body, exit_)
            self.free = free
        if term.default is not None:
            self.bytecode.mark(labels[-1])
            if self.detailed:
                self.emit(None, op.SEEN, subject)
            self.deliver(term.default, exit_)

    def handle(self, term: terms.Handle, exit_: _Exit | None) -> None:
        handler, slot = JumpTarget(), self.slot()
        hole = self.if_hole(term, exit_)
        address = self.emit(term, op.TRY, handler, hole, slot, self.is_guard(term))
        self.bytecode.places[address + 1] = Place(term, 0)
        self.bytecode.places[address + 2] = Place(term, 1)
        source = self.value(term.body, slot)
        self.emit(None, op.END_TRY)
        self.leave(source, exit_)
        self.bytecode.mark(handler)
        self.locations[term.variable] = slot
        self.deliver(term.handler, exit_)

    # Terms that compute a value

    def value(self, term: Term, target: int | None = None) -> int:
        """A source holding `term`'s value: `target` or a new slot, unless it is in one."""
        match term:
            case terms.Const(value) if self.bytecode.mode is Mode.TRACED:
                return self.bytecode.literal(value, term)
            case terms.Const(value):
                return self.noted(term, self.bytecode.constant(value), op.MADE, target)
            case terms.Mark(_, _, inner) if not self.marking:
                return self.value(inner, target)
            case terms.Hole():
                return self.noted(term, self.bytecode.constant(HOLE), op.HOLED, target)
            case terms.Var(variable):
                return self.noted(term, self.variable(variable, target), op.PASSED, target)
            case terms.Field(label, terms.Var(variable)) if isinstance(
                fields := self.locations[variable], dict
            ):
                return fields[label]
        target = self.slot(target)
        free = self.free
        source = self.computed(term, target)
        self.free = free
        return source

    def computed(self, term: Term, target: int) -> int:
        match term:
            case terms.Prim(primitive):
                sources = self.operands(term)
                self.emit(term, *primitive_instruction(self.bytecode, primitive, sources, target))
                return self.settled(term, self.guarded(term, target))
            case terms.Access(operation):
                return self.operation(term, op.ACCESS, ALL_OPERATIONS.index(operation), target)
            case terms.Stamp(kind):
                return self.operation(term, op.STAMP, _STAMPS[kind], target)
            case terms.Record(labels):
                tag, fields = record_tag(labels), self.fields(term)
                return self.node(term, tag, [fields[label] for label in tag.labels], target)
            case terms.Con(constructor):
                return self.node(term, constructor_tag(constructor), self.operands(term), target)
            case terms.Roll():
                return self.node(term, ROLLED, self.operands(term), target)
            case terms.Field(label):
                return self.field(term, self.operands(term)[0], label, target)
            case terms.Unroll():
                return self.field(term, self.operands(term)[0], ROLLED.labels[0], target)
            case Fun():
                return self.closure(term, (term,), target)
            case terms.App():
                self.call(term, target)
                return self.settled(term, target)
            case terms.Mark(kind, sources, inner) if kind != "also":
                start = self.slot()
                if kind in ("fold", "during"):
                    self.emit(None, op.BEGIN, start)
                source = self.value(inner)
                self.emit(
                    None, op.MARK, target, source, _MARKS[kind], start, *self.counted(sources)
                )
                return target
            case terms.Raise():
                self.emit(term, op.RAISE, *self.operands(term))
                return target
        return self.joined(term, target)

    def operation(self, term: Term, instruction: int, kind: int, target: int) -> int:
        sources = self.operands(term)
        address = self.emit(term, instruction, target, kind, len(sources), *sources)
        if isinstance(term, terms.Access) and term.operation is FROM_RECORD:
            self.bytecode.adoptions.append(address)
        return self.settled(term, target) if sources else self.noted(term, target, op.MADE, target)

    def joined(self, term: Term, target: int) -> int:
        """A term that binds or branches, where more follows."""
        exit_ = _Exit(target, JumpTarget())
        pending = None if self.bytecode.mode is Mode.PLAIN else self.slot()
        if pending is not None:
            self.emit(None, op.OPEN, pending)
        self.deliver(term, exit_)
        self.bytecode.mark(exit_.label)
        if pending is not None:
            self.emit(None, op.CLOSE, target, pending)
        return target

    def variable(self, variable: Variable, target: int | None = None) -> int:
        location = self.locations[variable]
        if isinstance(location, int):
            return location
        target = self.slot(target)
        if isinstance(location, _Captured):
            self.emit(None, op.CHILD, target, 0, location.position)
        else:
            self.emit(None, op.RETAG, target, 0, self.bytecode.constant(location))
        return target

    def counted(self, sources: Sequence[Term]) -> list[int]:
        return [len(sources), *[self.value(source) for source in sources]]

    def fields(self, record: terms.Record) -> dict[str, int]:
        return dict(zip(record.labels, self.operands(record), strict=True))

    def field(self, term: Term, record: int, label: str, target: int | None) -> int:
        target = self.slot(target)
        address = self.emit(term, op.FIELD, target, record, self.bytecode.constant(label), 0, 0)
        self.bytecode.selections.append(address)
        return self.settled(term, target)

    def node(self, term: Term, tag: Tag, children: list[int], target: int | None) -> int:
        if not children:
            return self.noted(term, self.bytecode.constant(node(tag)), op.MADE, target)
        target = self.slot(target)
        constant, nothing = self.bytecode.constant(tag), self.bytecode.constant(None)
        last = max(0, (len(children) - 2) // 2 * 2)
        self.emit(None, op.NODE, target, constant, *[*children[last:], nothing, nothing][:3])
        for start in range(last - 2, -1, -2):
            self.emit(None, op.NODE, target, constant, children[start], children[start + 1], target)
        return self.noted(term, target, op.MADE, target)

    def closure(self, function: Fun, group: tuple[Fun, ...], target: int | None) -> int:
        captured = [self.variable(variable) for variable in self.functions.declare(group)]
        return self.node(function, self.bytecode.tags[function], captured, target)

    def call(self, term: terms.App, target: int | None) -> None:
        """A tail call if `target` is None."""
        direct = None if self.detailed else self.direct_call(term)
        entry: JumpTarget | int
        entry, sources = direct or (-1, self.operands(term))
        self.guarded(term, sources[0])
        callee = self.callee(term)[0] if direct else None
        may_leave = terms.users_span(term) and not (callee and terms.users_span(callee))
        if target is not None:
            call = op.CALL_OUT if may_leave and self.marking else op.CALL
            self.emit(term, call, entry, self.free, len(sources), *sources, target)
            return
        self.free = max(self.free, len(sources))
        for position, source in enumerate(sources):
            if 0 <= source < position and sources[source] != source:  # overwritten before its turn
                sources[position] = self.slot()
                self.emit(None, op.MOVE, sources[position], source)
        if may_leave:
            self.emit(term, op.ORIGIN)
        self.emit(term, op.TAIL_CALL, entry, 0, len(sources), *sources)

    def callee(self, term: Term) -> tuple[Fun | None, Term, list[Term]]:
        """The function that `term` calls, if that is known; its head; and its arguments."""
        arguments = []
        while isinstance(term, terms.App):
            arguments.append(term.argument)
            term = term.function
        known = self.functions.known.get(term.variable) if isinstance(term, terms.Var) else None
        return known, term, arguments[::-1]

    def direct_call(self, term: terms.App) -> tuple[JumpTarget, list[int]] | None:
        function, head, arguments = self.callee(term)
        if function is None or not isinstance(head, terms.Var):
            return None
        worker, entry = self.functions.worker(function)
        if len(arguments) != len(worker.parameters):
            return None
        in_group = isinstance(self.locations[head.variable], Tag)
        sources = [0 if in_group else self.value(head)]
        for parameter, argument in zip(worker.parameters, arguments, strict=True):
            labels = worker.projections.get(parameter)
            if labels is None:
                sources.append(self.value(argument))
            elif isinstance(argument, terms.Record):
                fields = self.fields(argument)
                sources += [fields[label] for label in labels]
            else:
                record = self.value(argument)
                sources += [self.field(argument, record, label, None) for label in labels]
        return entry, sources
