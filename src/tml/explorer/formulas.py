"""The formulas of the result's cells, as pieces that the page strings together.

A piece is a text, an input part or a term, stored as `3 * index + kind`. A term refers to its
arguments by index, so a term that many cells share is stored once.
"""

from __future__ import annotations

from array import array
from typing import Any

from tml.explorer.forest import Forest
from tml.explorer.sizes import clipped
from tml.machine.values import HOLE, Node
from tml.provenance.formulas import Formula, FormulaPrinter, infix_text, post_order
from tml.provenance.recording import Recording
from tml.provenance.views import Formulas

_TEXT, _INPUT_PART, _TERM = range(3)


def formulas(recording: Recording, inputs: Forest, result: Forest) -> dict[str, Any]:
    """`roots` has a piece for each part of the result, and `infixes` one for each term; or -1."""
    part_of = {step: part for part, step in enumerate(inputs.steps)}
    # The page makes the paths itself, and links even the parts that views leave unlabelled.
    formula_of = Formulas(recording, lambda step: "input" if step in part_of else None)
    roots = [
        None if value is HOLE or type(value) is Node else formula_of(step)
        for value, step in zip(result.values, result.steps, strict=True)
    ]
    # The page folds a large term where the printer would name it.
    printer = FormulaPrinter([root for root in roots if root is not None], name_shared=False)
    texts: dict[str, int] = {}
    numbers = {
        formula: 3 * part_of[step] + _INPUT_PART for formula, step in formula_of.input_steps.items()
    }
    pieces, lengths, infixes = array("i"), array("i"), array("i")

    def piece(of: Formula | str | None) -> int:
        if isinstance(of, Formula):
            return numbers[of]
        return 3 * texts.setdefault(clipped(of or "_"), len(texts)) + _TEXT

    shown = [printer.shown[root] for root in roots]
    for formula in post_order(shown):
        if formula.operator is not None:
            numbers[formula] = 3 * len(lengths) + _TERM
            pieces.extend(own := list(map(piece, printer.pieces(formula))))
            lengths.append(len(own))
            infixes.append(piece(infix) if (infix := infix_text(formula)) else -1)
        elif formula not in numbers:
            numbers[formula] = piece(*printer.pieces(formula))
    return {
        "texts": list(texts),
        "pieces": pieces,
        "lengths": lengths,
        "infixes": infixes,
        "roots": array("i", [-1 if root is None else numbers[root] for root in shown]),
    }
