"""A compiled term: its instructions, its constants, and the way back from a place to a term."""

from __future__ import annotations

from array import array
from enum import Enum
from typing import NamedTuple

from tml.core.primitives import Primitive
from tml.core.raising import Raising
from tml.core.terms import Fun, Term
from tml.machine.calls import Routine
from tml.machine.instructions import GOTO, RETURN
from tml.machine.values import HOLE, Tag, Value, node


class Mode(Enum):
    """What a run records."""

    PLAIN = "nothing"
    # Enough for the built-in views, slices of inputs and replay. Variables, `let`, structures and
    # whatever inspects a value that no input touched are implied, not stored.
    TRACED = "the steps that carry provenance"
    DETAILED = "an entry for each node of the trace tree"


class Place(NamedTuple):
    """`branch` is the arm's position, with `then` before `else` and a default last.

    For a `handle` it is 1 if the handler ran. For a HOLED entry, it is the operand that raised.
    """

    term: Term
    branch: int | None = None


class JumpTarget:
    """An address that instructions may name before it is known."""

    __slots__ = ("address",)

    def __init__(self) -> None:
        self.address = -1


class Bytecode:
    """Starts at address 0, with the inputs in slots 1, 2, ..."""

    def __init__(self, mode: Mode, raising: Raising | None = None) -> None:
        self.mode = mode
        self.raising = raising  # only code with a handler needs guards
        self.code = array("i")
        self.constants: list[Value] = []
        self.literals: dict[int, Term] = {}  # the constants that get a tape entry, by position
        # The constants that a run builds at its start, from others that have steps, by position.
        self.structures: dict[int, tuple[Tag, list[int]]] = {}
        self.places: dict[int, Place] = {}
        self.selections: list[int] = []  # the addresses of the FIELD instructions
        self.adoptions: list[int] = []  # and of those that make a table of a record
        self.tags: dict[Fun, Tag] = {}
        self.frame_size = 0  # of the largest frame
        self.return_hole = 0  # the address of the body that a hidden function has
        self.stuck = JumpTarget()  # where a match goes that has no arm for its subject
        self._last = -1  # the address of the last instruction, unless a label follows it
        self._bare: dict[Tag, Value] = {}
        self._routines: dict[Primitive, Routine] = {}
        self._unresolved: list[tuple[int, JumpTarget]] = []
        self._shared_constants: dict[int, int] = {}

    def group_of(self, function: Fun) -> tuple[Fun, ...]:
        """The functions that it is mutually recursive with, itself included."""
        code = self.tags[function].code
        assert code is not None
        return code.group

    def emit(self, term: Term | None, *words: int | JumpTarget) -> int:
        address = self._last = len(self.code)
        if term is not None:
            self.places[address] = Place(term)
        for word in words:
            if type(word) is JumpTarget:
                self._unresolved.append((len(self.code), word))
                word = -1
            self.code.append(word)  # type: ignore[arg-type]
        return address

    def mark(self, label: JumpTarget) -> None:
        """The next instruction is where `label` leads. A bare jump to there is taken back."""
        at = self._last
        is_bare = (
            at >= 0 and self._unresolved[-1:] == [(at + 1, label)] and len(self.code) == at + 3
        )
        if is_bare and self.code[at] == GOTO and at not in self.places:
            del self.code[at:], self._unresolved[-1]
        self._last = -1
        label.address = len(self.code)

    def constant(self, value: Value) -> int:
        """The source operand of a value that no step produced."""
        if id(value) not in self._shared_constants:
            self._shared_constants[id(value)] = ~len(self.constants)
            self.constants.append(value)
        return self._shared_constants[id(value)]

    def routine(self, primitive: Primitive) -> int:
        if primitive not in self._routines:
            self._routines[primitive] = Routine(primitive)
        return self.constant(self._routines[primitive])

    def literal(self, value: Value, term: Term) -> int:
        """The source operand of a constant that formulas can mention."""
        self.literals[len(self.constants)] = term
        self.constants.append(value)
        return -len(self.constants)

    def structure(self, tag: Tag, children: list[int]) -> int:
        """The source operand of a node whose children are constants."""
        if not children:
            return self.constant(self._bare.get(tag) or self._bare.setdefault(tag, node(tag)))
        self.structures[len(self.constants)] = tag, children
        self.constants.append(None)
        return -len(self.constants)

    def literal_place(self, position: int) -> int:
        return len(self.code) + position

    def finish(self) -> None:
        self.return_hole = self.emit(None, RETURN, self.constant(HOLE))
        self.stuck.address = self.emit(None, -1)
        for address, label in self._unresolved:
            self.code[address] = label.address
        for position, term in self.literals.items():
            self.places[self.literal_place(position)] = Place(term)
