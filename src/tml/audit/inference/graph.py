"""The result's formulas as one graph. What no secret enters is a constant; equal terms are one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from math import isfinite
from typing import Any

from tml import progress
from tml.audit.inference.cells import HiddenCell, Move
from tml.core import terms
from tml.core.primitives import PRIMITIVES, Failure, Primitive
from tml.core.scalars import Char
from tml.linear.decimals import decimal, is_moderate
from tml.machine.instructions import COMPUTED, REBUILT
from tml.machine.values import Node
from tml.provenance.recording import Recording
from tml.provenance.views import Formulas

# Operators that are no primitives. A BLANK is one `_` in a formula. ALL is a conjunction, and
# JOIN concatenates. A STRUCTURE, whose value is its tag, is taken apart by the term that uses it.
CONSTANT, CELL, BLANK, ALL, JOIN, STRUCTURE = "constant", "cell", "_", "all", "join", "structure"
CONVERT = "convert"  # between a real and a decimal
NUMBER_TEXT = "number text"  # all of a number's digits, perhaps with padding or a sign

# Primitives that obey the laws of another operator, and are reasoned about as that.
_ALIKE = {
    "Decimal.fromInt": "real",
    **dict.fromkeys(("Decimal.fromReal", "Decimal.toReal"), CONVERT),
    **dict.fromkeys(("Decimal.roundHalfUp", "Prim.roundHalfUp"), "roundTo"),
    **{f"Decimal.{name}": name for name in ("/", "roundTo", "floor", "ceil", "trunc", "round")},
}

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: primitive.function for name, primitive in PRIMITIVES.items()},
    ALL: lambda *parts: all(parts),
    JOIN: lambda *parts: "".join(parts),
}


class FormulaTerm:
    """`value` is what the run computed. `cell` is the hidden cell that it stands for, if any.

    The value is None from where a list or tuple was computed: its parts all have one formula.
    Only an `ordinary` operation is reasoned about: one whose arguments and result are ordinary.
    `function` names what computed it, `compute` is that, and `operator` the laws that it obeys.
    """

    __slots__ = ("arguments", "cell", "compute", "function", "operator", "ordinary", "value")

    def __init__(
        self,
        operator: str,
        arguments: tuple[FormulaTerm, ...],
        value: Any,
        cell: HiddenCell | None = None,
    ) -> None:
        self.function = operator
        self.compute: Any = FUNCTIONS.get(operator)
        self.operator = _ALIKE.get(operator, operator)
        self.arguments = arguments
        self.value = value
        self.cell = cell
        self.ordinary = is_ordinary(value)
        for argument in arguments:
            self.ordinary = self.ordinary and is_ordinary(argument.value)


def constant_key(value: Any) -> object:
    """Equal just for constants that nothing tells apart."""
    return type(value), value if type(value) is int else repr(value)


def is_ordinary(value: Any) -> bool:
    """Whether the laws that we reason by hold of it: not of nan, nor of dates."""
    if type(value) is Decimal:
        return is_moderate(value)
    return isfinite(value) if type(value) is float else type(value) in (int, bool, str, Char)


class FormulaGraph(Formulas):
    """Calling it gives a step's term. `terms` are those that are not constant, arguments first.

    Without `blanks`, an unlabelled input part is read as if the formula named it.
    """

    def __init__(
        self, recording: Recording, hidden: Mapping[int, HiddenCell], blanks: bool
    ) -> None:
        super().__init__(recording)
        self.known[0] = FormulaTerm(CONSTANT, (), None)
        self.hidden = hidden
        self.blanks = blanks
        self.terms: list[FormulaTerm] = []
        self.cells: dict[HiddenCell, FormulaTerm] = {}
        self.made: dict[object, FormulaTerm] = {}

    def changes(self, move: Move) -> dict[FormulaTerm, Any]:
        """The move, by the terms of its cells. One that becomes NONE is left out."""
        return {
            self.cells[cell]: decimal(value) if type(cell.value) in (float, Decimal) else value
            for cell, value in move.items()
            if cell in self.cells and type(value) is not Node
        }

    def keep_only(self, figures: Iterable[FormulaTerm]) -> None:
        """Drops any terms that are no part of `figures`."""

    def annotation(self, step: int, used: list[FormulaTerm]) -> FormulaTerm:
        tape, inputs = self.recording.tape, self.recording.inputs
        if not len(self.known) % 10_000:
            progress.tick("reading formulas", len(self.known))
        if step < tape.first:
            value = inputs.parts.values[step]
            if self.blanks and not inputs.annotated[step]:
                return FormulaTerm(BLANK, (), value)
            if step not in self.hidden or type(value) is Node:
                return self._constant(value)
            return self._cell(self.hidden[step])
        if step in tape.literals:
            return self._constant(tape.literals[step])
        kind, place, _, _ = tape.entry(step)
        arguments = tuple([self._own(term) for term in used])
        if kind == REBUILT:
            return FormulaTerm(STRUCTURE, arguments, tape.tags[place])
        match self.recording.bytecode.places[place].term:
            case terms.Prim(primitive) if kind == COMPUTED:
                return self._primitive(primitive, arguments)
            case terms.Const(value):
                return self._constant(value)
        return self._constant(None)

    def _cell(self, cell: HiddenCell) -> FormulaTerm:
        """One term stands for all the readings of a cell in a file that have one type."""
        first = next(twin for twin in cell.twins if type(twin.value) is type(cell.value))
        if type(cell.value) is float and type(cell.twins[0].value) is int:
            return self._apply("real", (self._cell(cell.twins[0]),))
        if first not in self.cells:
            self.cells[first] = self._add(FormulaTerm(CELL, (), first.value, first))
        return self.cells[first]

    def _add(self, term: FormulaTerm) -> FormulaTerm:
        self.terms.append(term)
        return term

    def _own(self, term: FormulaTerm) -> FormulaTerm:
        """Nothing tells a reader that two blanks are the same."""
        return self._add(FormulaTerm(BLANK, (), term.value)) if term.operator is BLANK else term

    def _constant(self, value: Any) -> FormulaTerm:
        key = value if value is None or type(value) is Node else constant_key(value)
        found = self.made.get(key)
        if found is None:
            found = self.made[key] = FormulaTerm(CONSTANT, (), value)
        return found

    def _primitive(self, primitive: Primitive, arguments: tuple[FormulaTerm, ...]) -> FormulaTerm:
        name = primitive.name
        if name == "<>":
            return self._apply("not", (self._primitive(PRIMITIVES["="], arguments),))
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
        return self._opaque(name, arguments)

    def _opaque(self, name: str, arguments: tuple[FormulaTerm, ...]) -> FormulaTerm:
        return self._apply(name, (self._constant(None), *_leaves(arguments)))

    def _apply(
        self,
        name: str,
        arguments: tuple[FormulaTerm, ...],
        law: str | None = None,
        compute: Callable[..., Any] | None = None,
    ) -> FormulaTerm:
        """The last two are for a function that is none of ML's."""
        found = self.made.get((name, arguments))
        if found is not None:
            return found
        values = [argument.value for argument in arguments]
        try:
            value = None if None in values else (compute or FUNCTIONS[name])(*values)
        except Failure:
            value = None
        value = None if type(value) in (list, tuple) else value
        for argument in arguments:
            if argument.operator is not CONSTANT:
                found = self.made[name, arguments] = self._add(FormulaTerm(name, arguments, value))
                found.operator, found.compute = law or found.operator, compute or found.compute
                return found
        return self._constant(value)


def _items(link: FormulaTerm) -> list[FormulaTerm]:
    items = []
    while link.arguments:
        item, link = link.arguments
        items.append(item)
    return items


def _paired(left: FormulaTerm, right: FormulaTerm) -> list[tuple[FormulaTerm, FormulaTerm]] | None:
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


def _leaves(structures: tuple[FormulaTerm, ...]) -> list[FormulaTerm]:
    pairs = [pair for structure in structures for pair in _paired(structure, structure) or ()]
    return [leaf for leaf, _ in pairs]
