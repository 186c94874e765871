"""The result's formulas as one graph. What no secret enters is a constant; equal terms are one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isfinite
from typing import Any

from tml import progress
from tml.audit.inference.cells import Cell, Move
from tml.audit.linear.decimals import decimal
from tml.core import terms
from tml.core.primitives import PRIMITIVES
from tml.machine.instructions import COMPUTED, GROUPED, PASSED, REBUILT
from tml.machine.sweeps import mark_forward
from tml.machine.values import Node
from tml.provenance.extraction import Extraction, View
from tml.provenance.recording import Recording

# Operators that are no primitives. A BLANK is one `_` in a formula. ALL is a conjunction, and
# JOIN concatenates. A STRUCTURE, whose value is its tag, is taken apart by the term that uses it.
CONSTANT, CELL, BLANK, ALL, JOIN, STRUCTURE = "constant", "cell", "_", "all", "join", "structure"

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: primitive.function for name, primitive in PRIMITIVES.items()},
    ALL: lambda *parts: all(parts),
    JOIN: lambda *parts: "".join(parts),
}


class Term:
    """`value` is what the run computed. `cell` is the hidden cell that it stands for, if any.

    The value is None from where a list or tuple was computed: its parts all have one formula.
    """

    __slots__ = ("arguments", "cell", "operator", "ordinary", "value")

    def __init__(
        self, operator: str, arguments: tuple[Term, ...], value: Any, cell: Cell | None = None
    ) -> None:
        self.operator = operator
        self.arguments = arguments
        self.value = value
        self.cell = cell
        # Whether the laws of arithmetic hold here.
        self.ordinary = is_ordinary(value)
        for argument in arguments:
            self.ordinary = self.ordinary and is_ordinary(argument.value)


def is_ordinary(value: Any) -> bool:
    return isfinite(value) if type(value) is float else value is not None


class Graph(Extraction):
    """Calling it gives a step's term. `terms` are those that are not constant, arguments first.

    Without `blanks`, an unlabelled input part is read as if the formula named it.
    """

    def __init__(
        self, recording: Recording, origins: Sequence[int], hidden: Mapping[int, Cell], blanks: bool
    ) -> None:
        super().__init__(recording, View())
        self.known[0] = Term(CONSTANT, (), None)
        self.origins = origins
        self.hidden = hidden
        self.blanks = blanks
        self.terms: list[Term] = []
        self.cells: dict[Cell, Term] = {}
        self.made: dict[tuple[Any, ...], Term] = {}

    def uses(self, step: int) -> list[int]:
        return [self.origins[operand] for operand in super().uses(step)]

    def changes(self, move: Move) -> dict[Term, Any]:
        """What a move does to the formulas, apart from making cells empty."""
        return {
            self.cells[cell]: decimal(value) if type(cell.value) is float else value
            for cell, value in move.items()
            if cell in self.cells and type(value) is not Node
        }

    def tests(self) -> Iterator[Term]:
        """The booleans and comparisons by which hidden cells chose a branch."""
        tape, marks = self.recording.tape, self.recording.marks()
        places = self.recording.bytecode.places
        for step in self.hidden:
            marks[step] = 1
        mark_forward(tape, marks)
        for step in range(tape.first, tape.end):
            kind, place, tested, _ = tape.entry(step)
            if kind != PASSED or not marks[tested]:
                continue
            match places[place].term:
                case terms.If() if tested >= tape.first and tape.entry(tested)[0] == GROUPED:
                    operands = [self(self.origins[one]) for one in tape.entry(tested)[2:]]
                case terms.If(terms.Prim(_, arguments)):  # the tape has only what varies
                    operands = [self(self.origins[tested])]
                    operands += [
                        self._constant(a.value) for a in arguments if type(a) is terms.Const
                    ]
                case terms.If():
                    operands = [self(self.origins[tested])]
                case _:
                    continue
            if type(operands[0].value) is bool:
                yield from operands
            elif [type(one.value) for one in operands] == [type(operands[0].value)] * 2:
                yield self._primitive("Prim.compare", tuple(operands))

    def annotation(self, step: int, used: list[Term]) -> Term:
        tape, inputs = self.recording.tape, self.recording.inputs
        if not len(self.known) % 10_000:
            progress.tick("reading formulas", len(self.known))
        if step < tape.first:
            value = inputs.parts.values[step]
            if self.blanks and not inputs.annotated[step]:
                return Term(BLANK, (), value)
            if step not in self.hidden or type(value) is Node:
                return self._constant(value)
            return self._cell(self.hidden[step])
        kind, place, _, _ = tape.entry(step)
        arguments = tuple([self._own(term) for term in used])
        if kind == REBUILT:
            return Term(STRUCTURE, arguments, tape.tags[place])
        match self.recording.bytecode.places[place].term:
            case terms.Prim(primitive) if kind == COMPUTED:
                return self._primitive(primitive.name, arguments)
            case terms.Const(value):
                return self._constant(value)
        return self._constant(None)

    def _cell(self, cell: Cell) -> Term:
        """One term stands for all the readings of a cell in a file that have one type."""
        first = next(twin for twin in cell.twins if type(twin.value) is type(cell.value))
        if type(cell.value) is float and type(cell.twins[0].value) is int:
            return self._apply("real", (self._cell(cell.twins[0]),))
        if first not in self.cells:
            self.cells[first] = self._add(Term(CELL, (), first.value, first))
        return self.cells[first]

    def _add(self, term: Term) -> Term:
        self.terms.append(term)
        return term

    def _own(self, term: Term) -> Term:
        """Nothing tells a reader that two blanks are the same."""
        return self._add(Term(BLANK, (), term.value)) if term.operator is BLANK else term

    def _constant(self, value: Any) -> Term:
        key = type(value), value.hex() if type(value) is float else value
        found = self.made.get(key)
        if found is None:
            found = self.made[key] = Term(CONSTANT, (), value)
        return found

    def _primitive(self, name: str, arguments: tuple[Term, ...]) -> Term:
        if name == "<>":
            return self._apply("not", (self._primitive("=", arguments),))
        if arguments[-1].operator is not STRUCTURE:
            return self._apply(JOIN if name == "^" else name, arguments)
        if name == "=":
            pairs = _paired(*arguments)
            if pairs is None:
                return self._constant(False)
            return self._apply(ALL, tuple([self._apply("=", pair) for pair in pairs]))
        if name in ("concat", "implode"):
            return self._apply(JOIN, tuple(_items(arguments[0])))
        if name == "Prim.concatWith":
            pieces = [piece for item in _items(arguments[1]) for piece in (arguments[0], item)]
            return self._apply(JOIN, tuple(pieces[1:]))
        return self._apply(name, (self._constant(None), *_leaves(arguments)))

    def _apply(self, name: str, arguments: tuple[Term, ...]) -> Term:
        found = self.made.get((name, arguments))
        if found is not None:
            return found
        values = [argument.value for argument in arguments]
        value = None if None in values else FUNCTIONS[name](*values)
        value = None if type(value) in (list, tuple) else value
        for argument in arguments:
            if argument.operator is not CONSTANT:
                found = self.made[name, arguments] = self._add(Term(name, arguments, value))
                return found
        return self._constant(value)


def _items(link: Term) -> list[Term]:
    items = []
    while link.arguments:
        item, link = link.arguments
        items.append(item)
    return items


def _paired(left: Term, right: Term) -> list[tuple[Term, Term]] | None:
    """The scalars that stand at the same places in two structures, if these have one shape."""
    pairs = [(left, right)]
    seen = set(pairs)
    for one, other in pairs:
        if one.operator is STRUCTURE:
            if one.value is not other.value:
                return None
            new = dict.fromkeys(zip(one.arguments, other.arguments, strict=True))
            pairs += [pair for pair in new if pair not in seen]
            seen.update(new)
    return [pair for pair in pairs if pair[0].operator is not STRUCTURE]


def _leaves(structures: tuple[Term, ...]) -> list[Term]:
    pairs = [pair for structure in structures for pair in _paired(structure, structure) or ()]
    return [leaf for leaf, _ in pairs]
