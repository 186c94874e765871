"""The result's formulas as one graph. What no secret enters is a constant; equal terms are one."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from math import isfinite
from typing import Any

from tml import progress
from tml.core import terms
from tml.core.primitives import PRIMITIVES
from tml.machine.instructions import COMPUTED, INSPECTED, REBUILT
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
    """`value` is what the run computed. `step` is the input part that a cell or blank stands for.

    The value is None from where a list or tuple was computed: its parts all have one formula.
    """

    __slots__ = ("arguments", "operator", "ordinary", "step", "value")

    def __init__(
        self, operator: str, arguments: tuple[Term, ...], value: Any, step: int = 0
    ) -> None:
        self.operator = operator
        self.arguments = arguments
        self.value = value
        self.step = step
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
        self, recording: Recording, origins: Sequence[int], hidden: Container[int], blanks: bool
    ) -> None:
        super().__init__(recording, View())
        self.known[0] = Term(CONSTANT, (), None)
        self.origins = origins
        self.hidden = hidden
        self.blanks = blanks
        self.terms: list[Term] = []
        self.cells: dict[int, Term] = {}
        self.spelled: set[int] = set()  # input parts whose constructor a formula spells out
        self.made: dict[tuple[Any, ...], Term] = {}

    def uses(self, step: int) -> list[int]:
        tape = self.recording.tape
        operands = super().uses(step)
        for operand in operands:
            if operand >= tape.first and (entry := tape.entry(operand))[0] == INSPECTED:
                self.spelled.add(self.origins[entry[2]])
        return [self.origins[operand] for operand in operands]

    def annotation(self, step: int, used: list[Term]) -> Term:
        tape, inputs = self.recording.tape, self.recording.inputs
        if not len(self.known) % 10_000:
            progress.tick("reading formulas", len(self.known))
        if step < tape.first:
            value = inputs.parts.values[step]
            if self.blanks and not inputs.annotated[step]:
                return Term(BLANK, (), value, step)
            if step not in self.hidden or type(value) is Node:
                return self._constant(value)
            self.cells[step] = self._add(Term(CELL, (), value, step))
            return self.cells[step]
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

    def _add(self, term: Term) -> Term:
        self.terms.append(term)
        return term

    def _own(self, term: Term) -> Term:
        """Nothing tells a reader that two blanks are the same."""
        return self._add(Term(BLANK, (), term.value, term.step)) if term.operator is BLANK else term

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
