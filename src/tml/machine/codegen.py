"""Compiles one function's body, giving each variable and intermediate value a slot of its frame."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tml.core import terms
from tml.core.tables import ALL_OPERATIONS, FROM_RECORD
from tml.core.terms import Fun, Term, Var, Variable
from tml.machine import instructions as op
from tml.machine.analysis import Projections, Worker, applied, is_prepending
from tml.machine.bytecode import Bytecode, JumpTarget, Mode, Place
from tml.machine.fast_paths import OUTCOMES, primitive_instruction
from tml.machine.frames import Captured, Fields, Frame, Functions, Moves
from tml.machine.values import HOLE, ROLLED, Tag, constructor_tag, record_tag

_MARKS = {"for": op.FOR, "over": op.OVER, "fold": op.FOLD, "each": op.EACH, "during": op.DURING}
_STAMPS = {"new": op.NEW_STAMP, "copy": op.COPY_STAMP, "same": op.SAME_STAMP}
_OPERATIONS = {operation: number for number, operation in enumerate(ALL_OPERATIONS)}
_BRANCHING = terms.Let, terms.LetRec, terms.If, terms.Case, terms.Shared


class _Exit(NamedTuple):
    """Where the branches of a term that is not in tail position deliver their value."""

    target: int | Fields
    label: JumpTarget
    is_loop: bool = False  # a loop's, which completes what PREPEND leaves pending


class _Loop(NamedTuple):
    """A local function whose calls are jumps."""

    parameters: list[int | Fields]
    label: JumpTarget


class BodyCompiler(Frame):
    def __init__(self, bytecode: Bytecode, functions: Functions, projections: Projections) -> None:
        super().__init__(bytecode, functions)
        self.marking = bytecode.mode is Mode.TRACED
        self.projections = {} if self.detailed else dict(projections)
        self.shared: dict[Term, JumpTarget] = {}
        self.loops: dict[Variable, _Loop] = {}
        self.holed: list[tuple[JumpTarget, Term, _Exit | None]] = []

    def program(self, term: Term, inputs: Sequence[Variable]) -> None:
        for variable in inputs:
            self.locations[variable] = self.slot()
        self.body(term)

    def function(self, function: Fun, worker: Worker) -> None:
        group = self.bytecode.group_of(function)
        if not self.is_constant(function):
            for position, variable in enumerate(self.functions.declare(group)):
                self.locations[variable] = Captured(position)
            for member in group:
                self.locations[member.name] = 0 if len(group) == 1 else self.bytecode.tags[member]
        self.locations.update(zip(worker.parameters, self.parameter_slots(worker), strict=True))
        if self.detailed:
            self.emit(function, op.ENTER, op.PASSED)
        self.body(worker.body)

    def is_constant(self, function: Fun) -> bool:
        """Whether its body has no use for its closure."""
        return function.name in self.functions.constants

    def body(self, term: Term) -> None:
        self.deliver(term, None)
        for label, stopped, exit_ in self.holed:
            self.bytecode.mark(label)
            target = exit_.target if exit_ else 0
            hole = self.bytecode.constant(HOLE)
            if isinstance(target, int):
                self.leave(self.noted(stopped, hole, op.HOLED, target), exit_)
            elif exit_:
                self.goto(exit_.label, [(slot, hole) for slot in target.values()])

    def is_guard(self, term: Term) -> bool:
        return self.bytecode.raising is not None and self.bytecode.raising.is_guard(term)

    def guarded(self, term: Term, source: int) -> int:
        if self.is_guard(term):
            self.emit(term, op.GUARD, source, isinstance(term, terms.Prim))
        return source

    def operands(self, term: Term) -> list[int]:
        """Their sources. If one raises, a detailed tape says how far `term` had come."""
        raising = self.bytecode.raising if self.detailed else None
        if raising is None:
            return [self.value(operand) for operand in terms.operands(term)]
        sources = []
        for position, operand in enumerate(terms.operands(term)):
            if is_risky := raising.can_raise(operand):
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
                self.goto(self.shared[term], [])
            case terms.Shared():
                self.shared[term] = JumpTarget()
                self.bytecode.mark(self.shared[term])
                self.deliver(term.term, exit_)
            case terms.Mark(kind, _, inner) if kind == "also" or not self.marking:
                if self.marking:
                    self.emit(None, op.MARK, 0, 0, op.ALSO, 0, *self.counted(term.sources))
                self.deliver(inner, exit_)
            case terms.LetRec() if returns or (exit_ and exit_.is_loop):
                self.loop(term, exit_)
            case terms.App() if self.jump(term):
                pass
            case terms.App() if returns:
                self.call(term, None)
            case terms.Con(_, (head, rest)) if (
                returns or (exit_ and exit_.is_loop)
            ) and is_prepending(term):
                self.emit(None, op.PREPEND, self.value(head))
                self.deliver(rest, exit_)
            case _ if exit_ is None:
                self.emit(None, op.RETURN, self.value(term))
            case _ if exit_ and self.is_branching(term):
                self.joined(term, exit_.target)
                self.goto(exit_.label, [])
            case _ if exit_:
                self.goto(exit_.label, self.moves(term, exit_.target, True))
        self.free = free

    def goto(self, label: JumpTarget, moves: Moves, term: Term | None = None) -> None:
        self.emit(term, op.GOTO, label, *self.at_once(moves))

    def leave(self, source: int, exit_: _Exit | None) -> None:
        if exit_ is None:
            self.emit(None, op.RETURN, source)
        else:
            assert isinstance(exit_.target, int)
            self.goto(exit_.label, [(exit_.target, source)])

    def moves(self, term: Term, target: int | Fields, is_spare: bool) -> Moves:
        """Computes what is to go to `target`, and may put it there at once if that `is_spare`."""
        if isinstance(target, int):
            return [(target, self.value(term, target if is_spare else None))]
        spare = target if is_spare else {}
        if isinstance(term, terms.Record):
            fields = {
                label: self.value(field, spare.get(label))
                for label, field in zip(term.labels, term.fields, strict=True)
            }
        elif isinstance(term, terms.Raise):
            self.value(term)
            return []
        else:
            record = self.value(term)
            fields = {label: self.field(term, record, label, spare.get(label)) for label in target}
        return [(slot, fields[label]) for label, slot in target.items()]

    def bindings(self, term: Term) -> Term:
        """Makes the bindings that `term` starts with, and gives what is under them."""
        while True:
            if type(term) is terms.Let:
                self.bind(term)
            elif type(term) is terms.LetRec and not self.loop_in(term):
                self.define(term.functions, None)
            else:
                return term
            if self.detailed:
                self.emit(term, op.ENTER, op.PASSED)
            term = term.body

    def bind(self, term: terms.Let) -> None:
        variable, bound = term.variable, term.bound
        labels = self.projections.get(variable)
        if labels and type(bound) is terms.Record:
            self.locations[variable] = dict(zip(bound.labels, self.operands(bound), strict=True))
        elif labels and self.is_branching(bound):
            self.locations[variable] = fields = {label: self.slot() for label in labels}
            self.joined(bound, fields)
        elif type(bound) is Fun:
            self.define((bound,), variable)
        else:
            self.locations[variable] = source = self.operands(term)[0]
            if source < 0 and self.functions.shares_constants:
                self.functions.constants.setdefault(variable, source)

    def define(self, group: tuple[Fun, ...], alias: Variable | None) -> None:
        """Makes the closures of a recursive group, or of one function that `alias` names."""
        functions = self.functions
        is_constant = (
            functions.shares_constants
            and all(variable in functions.constants for variable in functions.declare(group))
            and not functions.survey.hands_itself_on(group, alias)
        )
        for function in group:
            if function.name in functions.constants:
                source = functions.constants[function.name]
            else:
                source = self.closure(function, group, None)
            self.locations[alias or function.name] = source
            functions.known[alias or function.name] = function
            if is_constant:
                functions.constants[function.name] = source
                functions.constants[alias or function.name] = source

    def loop_in(self, term: Term) -> Fun | None:
        if self.detailed or type(term) is not terms.LetRec:
            return None
        function = self.functions.survey.loop_in(term)
        return None if _may_leave(term.body, function) else function

    def loop(self, term: terms.LetRec, exit_: _Exit | None) -> None:
        """A function that only its own last step calls again runs in this frame."""
        [function] = term.functions
        self.functions.declare(term.functions)
        worker = self.functions.worker(function)
        self.projections |= worker.projections
        loop = self.loops[function.name] = _Loop(self.parameter_slots(worker), JumpTarget())
        free = self.free
        self.jump(term.body)
        self.free = free
        self.bytecode.mark(loop.label)
        self.locations.update(zip(worker.parameters, loop.parameters, strict=True))
        self.deliver(worker.body, exit_)
        del self.loops[function.name]

    def jump(self, term: Term) -> bool:
        """Goes round a loop, if that is what `term` calls."""
        head, arguments = applied(term)
        if loop := type(head) is Var and self.loops.get(head.variable):
            self.goto(loop.label, self.arguments(arguments, loop.parameters, False), term)
        return bool(loop)

    def if_hole(self, term: Term, exit_: _Exit | None) -> JumpTarget:
        if self.holed and self.holed[-1][2] is exit_ and not self.detailed:
            return self.holed[-1][0]
        label = JumpTarget()
        self.holed.append((label, term, exit_))
        return label

    def conditional(self, term: terms.If, exit_: _Exit | None) -> None:
        free, otherwise, test = self.free, JumpTarget(), term.condition
        may_fuse = not (self.detailed or self.is_guard(term) or self.is_guard(test))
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
        self.emit(term, op.CASE, subject, free, self.if_hole(term, exit_))
        serials = [constructor_tag(arm.constructor).serial for arm in term.arms]
        uses = self.functions.survey.uses
        for branch, serial in enumerate([*serials, 0]):
            variables = term.arms[branch].variables if serial else ()
            used = sum([1 << n for n, variable in enumerate(variables) if variable in uses])
            address = self.emit(None, serial, labels[branch], used)
            self.bytecode.places[address] = Place(term, branch)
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
        if exit_ and isinstance(exit_.target, dict):
            taken = [self.field(term.body, source, *pair) for pair in exit_.target.items()]
            self.goto(exit_.label, list(zip(taken, taken, strict=True)))
        else:
            self.leave(source, exit_)
        self.bytecode.mark(handler)
        self.locations[term.variable] = slot
        self.deliver(term.handler, exit_)

    def is_branching(self, term: Term) -> bool:
        while type(term) is terms.Mark and (term.kind == "during" or not self.marking):
            term = term.term
        return type(term) in _BRANCHING

    def joined(self, term: Term, target: int | Fields) -> None:
        """A term that binds or branches, where more follows."""
        free, loops, self.loops = self.free, self.loops, {}
        if type(term) is terms.Mark and term.kind == "during" and self.marking:
            start = self.slot()
            self.emit(None, op.BEGIN, start)
            self.joined(term.term, target)
            self.emit(None, op.MARK, 0, 0, op.DURING, start, *self.counted(term.sources))
        else:
            exit_ = _Exit(target, JumpTarget(), bool(self.loop_in(term)))
            opened = None if self.bytecode.mode is Mode.PLAIN and not exit_.is_loop else self.slot()
            if opened is not None:
                self.emit(None, op.OPEN, opened)
            self.deliver(term, exit_)
            self.bytecode.mark(exit_.label)
            if opened is not None and isinstance(target, int):
                self.emit(None, op.CLOSE, opened, target)
            elif opened is not None and isinstance(target, dict):
                self.emit(
                    terms.Field("", term), op.SPREAD, opened, min(target.values()), len(target)
                )
        self.free, self.loops = free, loops

    # Terms that compute a value

    def value(self, term: Term, target: int | None = None) -> int:
        """A source holding `term`'s value: `target` or a new slot, unless it is in one."""
        if type(term) is Var:
            if function := self.functions.known.get(term.variable):
                self.functions.entry(function)
            return self.noted(term, self.variable(term.variable, target), op.PASSED, target)
        match term:
            case terms.Const(value) if self.marking:
                return self.bytecode.literal(value, term)
            case terms.Const(value):
                return self.noted(term, self.bytecode.constant(value), op.MADE, target)
            case terms.Field(label, Var(variable)) if isinstance(
                fields := self.locations.get(variable), dict
            ):
                return fields[label]
            case terms.Mark(_, _, inner) if not self.marking:
                return self.value(inner, target)
            case terms.Hole():
                return self.noted(term, self.bytecode.constant(HOLE), op.HOLED, target)
        before = self.free
        target = self.slot(target)
        free = self.free
        source = self.computed(term, target)
        self.free = free if source == target else before
        return source

    def computed(self, term: Term, target: int) -> int:
        match term:
            case terms.Con(constructor):
                return self.node(term, constructor_tag(constructor), self.operands(term), target)
            case terms.App():
                self.call(term, target)
                return self.settled(term, target)
            case terms.Prim(primitive):
                sources = self.operands(term)
                self.emit(term, *primitive_instruction(self.bytecode, primitive, sources, target))
                return self.settled(term, self.guarded(term, target))
            case terms.Field(label):
                return self.field(term, self.operands(term)[0], label, target)
            case terms.Record(labels):
                tag, fields = (
                    record_tag(labels),
                    dict(zip(labels, self.operands(term), strict=True)),
                )
                return self.node(term, tag, [fields[label] for label in tag.labels], target)
            case terms.Access(operation):
                return self.operation(term, op.ACCESS, _OPERATIONS[operation], target)
            case terms.Stamp(kind):
                return self.operation(term, op.STAMP, _STAMPS[kind], target)
            case terms.Roll():
                return self.node(term, ROLLED, self.operands(term), target)
            case terms.Unroll():
                return self.field(term, self.operands(term)[0], ROLLED.labels[0], target)
            case Fun():
                source = self.closure(term, (term,), target)
                self.functions.entry(term)
                return source
            case terms.Mark(kind, sources, inner) if kind not in ("also", "during"):
                start = self.slot()
                if kind == "fold":
                    self.emit(None, op.BEGIN, start)
                source = self.value(inner)
                marked = self.counted(sources)
                self.emit(None, op.MARK, target, source, _MARKS[kind], start, *marked)
                return target
            case terms.Raise():
                self.emit(term, op.RAISE, *self.operands(term))
                return target
        self.joined(term, target)
        return target

    def operation(self, term: Term, instruction: int, kind: int, target: int) -> int:
        sources = self.operands(term)
        address = self.emit(term, instruction, target, kind, len(sources), *sources)
        if isinstance(term, terms.Access) and term.operation is FROM_RECORD:
            self.bytecode.adoptions.append(address)
        return self.settled(term, target) if sources else self.noted(term, target, op.MADE, target)

    def counted(self, sources: Sequence[Term]) -> list[int]:
        return [len(sources), *[self.value(source) for source in sources]]

    # Calls

    def arguments(self, given: list[Term], slots: list[int | Fields], is_spare: bool) -> Moves:
        pairs = zip(given, slots, strict=True)
        return [move for term, slot in pairs for move in self.moves(term, slot, is_spare)]

    def call(self, term: terms.App, target: int | None) -> None:
        """A tail call if `target` is None. Otherwise the callee's frame starts at a free slot."""
        head, arguments = applied(term)
        callee = self.functions.known.get(head.variable) if type(head) is Var else None
        worker = self.functions.worker(callee) if callee and not self.detailed else None
        if worker is None or len(worker.parameters) != len(arguments):
            callee = worker = None
        free, is_tail = self.free, target is None
        base = self.free = 0 if is_tail else free
        self.slot()
        slots: list[int | Fields] = self.parameter_slots(worker) if worker else [self.slot()]
        self.free = max(self.free, free)
        entry: JumpTarget | int = 0
        if callee and type(head) is Var:
            entry = self.functions.worker_entry(callee)
            in_group = type(self.locations.get(head.variable)) is Tag
            function = 0 if in_group else self.variable(head.variable, None if is_tail else base)
            moves = self.arguments(arguments, slots, not is_tail)
        elif self.detailed:
            function, argument = self.operands(term)
            moves = [(base + 1, argument)]
        else:
            function = self.value(term.function, None if is_tail else base)
            moves = self.moves(term.argument, base + 1, not is_tail)
        is_constant = callee and self.is_constant(callee)
        if not is_constant:
            moves.append((base, self.guarded(term, function)))
        may_leave = _may_leave(term, callee)
        if is_tail and may_leave:
            self.emit(term, op.ORIGIN)
        if is_tail and is_constant and isinstance(entry, JumpTarget):
            self.goto(entry, moves, term)
        else:
            call = (
                op.TAIL_CALL if is_tail else op.CALL_OUT if may_leave and self.marking else op.CALL
            )
            self.emit(term, call, entry, function, base, target or 0, *self.at_once(moves))


def _may_leave(call: Term, callee: Fun | None) -> bool:
    """Whether the user's own call may go into the library."""
    return bool(terms.users_span(call)) and not (callee and terms.users_span(callee))
