"""Where a function's variables are while it runs, and the instructions that move and build them."""

from __future__ import annotations

from collections import Counter
from itertools import chain
from typing import NamedTuple, Protocol

from tml.core.terms import Fun, Term, Variable
from tml.machine import instructions as op
from tml.machine.analysis import Survey, Worker
from tml.machine.bytecode import Bytecode, JumpTarget, Mode
from tml.machine.values import Tag


class Functions(Protocol):
    """What a frame asks of the compiler."""

    survey: Survey
    known: dict[Variable, Fun]  # variables that can hold no other function
    # Variables whose values are constants, wherever they are used. No closure need be read for one.
    constants: dict[Variable, int]
    shares_constants: bool  # not if closures come from elsewhere, with other values for them

    def declare(self, group: tuple[Fun, ...]) -> tuple[Variable, ...]:
        """Makes a recursive group's tags, and gives the variables that its closures hold."""

    def entry(self, function: Fun) -> JumpTarget:
        """Has it compiled, so that its closures can be called."""

    def worker(self, function: Fun) -> Worker: ...

    def worker_entry(self, function: Fun) -> JumpTarget: ...


class Captured(NamedTuple):
    position: int


Fields = dict[str, int]  # a record that was never built: a source for each field that is used
Moves = list[tuple[int, int]]  # each a slot and a source

# A variable is a source operand, a variable of the closure, a function of the running group,
# or a record's fields.
Location = int | Captured | Tag | Fields


class Frame:
    """Slots from `free` on hold nothing that is still needed."""

    def __init__(self, bytecode: Bytecode, functions: Functions) -> None:
        self.bytecode = bytecode
        self.emit = bytecode.emit
        self.functions = functions
        self.detailed = bytecode.mode is Mode.DETAILED
        self.locations: dict[Variable, Location] = {}
        self.free = 1

    def slot(self, wanted: int | None = None) -> int:
        if wanted is not None:
            return wanted
        self.free += 1
        if self.free + 2 > self.bytecode.frame_size:
            self.bytecode.frame_size = self.free + 2
        return self.free - 1

    def parameter_slots(self, worker: Worker) -> list[int | Fields]:
        return [
            {label: self.slot() for label in worker.projections[parameter]}
            if parameter in worker.projections
            else self.slot()
            for parameter in worker.parameters
        ]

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

    def variable(self, variable: Variable, target: int | None = None) -> int:
        location = self.functions.constants.get(variable) or self.locations[variable]
        if type(location) is int:
            return location
        target = self.slot(target)
        if type(location) is Captured:
            self.emit(None, op.CHILD, target, location.position)
        else:
            self.emit(None, op.RETAG, target, self.bytecode.constant(location))
        return target

    def field(self, term: Term, record: int, label: str, target: int | None) -> int:
        target = self.slot(target)
        address = self.emit(term, op.FIELD, target, record, self.bytecode.constant(label), 0, 0)
        self.bytecode.selections.append(address)
        return self.settled(term, target)

    def node(self, term: Term, tag: Tag, children: list[int], target: int | None) -> int:
        if not children or (not self.detailed and max(children) < 0):
            return self.noted(term, self.bytecode.structure(tag, children), op.MADE, target)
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

    def at_once(self, moves: Moves) -> list[int]:
        """The operands for `moves`, in an order in which none overwrites a later one's source."""
        waiting = {slot: source for slot, source in moves if slot != source}
        if waiting.keys().isdisjoint(waiting.values()):
            return [len(waiting), *chain.from_iterable(waiting.items())]
        readers = Counter(waiting.values())
        ready = [slot for slot in waiting if slot not in readers]
        words: list[int] = []
        while waiting:
            if not ready:  # only cycles are left
                start = last = next(iter(waiting))
                while waiting[last] != start:
                    last = waiting[last]
                self.free = max(self.free, max([slot for slot, _ in moves]) + 1)
                waiting[last] = self.slot()
                words += waiting[last], start
                ready.append(start)
            source = waiting.pop(slot := ready.pop())
            words += slot, source
            readers[source] -= 1
            if source in waiting and not readers[source]:
                ready.append(source)
        return [len(words) // 2, *words]
