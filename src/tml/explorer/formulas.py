"""The formulas of the result's cells, as pieces that the page strings together.

A piece is a number: an index, times 3, plus what it indexes. A term's pieces include its
arguments by reference, so a term that many cells share is stored once.
"""

from __future__ import annotations

from array import array
from typing import Any

from tml.explorer.forest import Forest
from tml.explorer.sizes import clipped
from tml.machine.values import HOLE, Node
from tml.provenance.formulas import Formula, FormulaPrinter, post_order
from tml.provenance.recording import Recording
from tml.provenance.views import EXPRESSION, DataFlow

_TEXT, _INPUT_PART, _TERM = range(3)


class _ByPart(DataFlow):
    """The expression view, with each input part labelled by its place in the forest."""

    def __init__(self, recording: Recording, inputs: Forest) -> None:
        super().__init__(recording, EXPRESSION)
        self._inputs = inputs
        self._parts = {step: part for part, step in enumerate(inputs.steps)}

    def annotation(self, step: int, used: list[Any]) -> Any:
        if step not in self._parts:
            return super().annotation(step, used)
        part = self._parts[step]
        return Formula(label=str(part), value=self._inputs.values[part])


def _terms(roots: list[Formula | None]) -> dict[str, Any]:
    # The page folds a large term where the printer would name it.
    printer = FormulaPrinter([root for root in roots if root is not None], name_shared=False)
    texts: dict[str, int] = {}
    numbers: dict[Formula, int] = {}
    pieces, lengths = array("i"), array("i")

    def piece(of: Formula | str | None) -> int:
        if isinstance(of, Formula):
            return numbers[of]
        return 3 * texts.setdefault(clipped(of or "_"), len(texts)) + _TEXT

    shown = [printer.shown[root] for root in roots]
    for formula in post_order(shown):
        if formula.label is not None:
            numbers[formula] = 3 * int(formula.label) + _INPUT_PART
            continue
        own = list(map(piece, printer.pieces(formula)))
        if formula.operator is None:
            numbers[formula] = own[0]
            continue
        numbers[formula] = 3 * len(lengths) + _TERM
        pieces.extend(own)
        lengths.append(len(own))
    cells = array("i", [-1 if root is None else numbers[root] for root in shown])
    return {"texts": list(texts), "pieces": pieces, "lengths": lengths, "roots": cells}


def formulas(recording: Recording, inputs: Forest, result: Forest) -> dict[str, Any]:
    """`roots` has a piece for each part of the result, or -1."""
    formula_of = _ByPart(recording, inputs)
    roots = [
        None if value is HOLE or type(value) is Node else formula_of(step)
        for value, step in zip(result.values, result.steps, strict=True)
    ]
    return _terms(roots)
