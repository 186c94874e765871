"""The formulas of a result as operations. A term that is used twice is one operation."""

from __future__ import annotations

from collections import Counter
from typing import Any

from tml.export.graph import Operation, ProvenanceGraph, Room
from tml.provenance.formulas import Formula, integer_constant, post_order, symbol_of
from tml.provenance.recording import Recording
from tml.provenance.views import Formulas


class GraphFormulas(Formulas):
    """The expression view, with each input part labelled by its name in the graph."""

    def __init__(self, recording: Recording, names: dict[int, str], room: Room) -> None:
        super().__init__(recording, names.get)
        self.room = room

    def annotation(self, step: int, used: list[Any]) -> Any:
        formula: Formula | None = super().annotation(step, used)
        if formula is None or formula.operator is None:
            return formula
        # As when formulas are printed, a count is its number and not `1 + 1 + ...`.
        if symbol_of(formula) in ("+", "-") and None not in map(integer_constant, used):
            left, right = used[0].value, used[1].value
            return self.view.constant(left + right if symbol_of(formula) == "+" else left - right)
        self.room.take(statements=1)
        return formula


def add_operations(graph: ProvenanceGraph, derived: list[tuple[str, Formula]]) -> None:
    """`derived` pairs the names of result parts with the operations that gave them."""
    roots = [formula for _, formula in derived]
    order = list(post_order(roots))
    uses = Counter([*roots, *(argument for formula in order for argument in formula.arguments)])
    chains: dict[Formula, tuple[list[Formula | None], str | None]] = {}
    absorbed: set[Formula] = set()
    for formula in reversed(order):
        if formula.operator is not None and formula not in absorbed:
            chains[formula] = _chain(formula, uses, absorbed)
    names: dict[Formula, str] = {}
    constants: dict[str, str] = {}
    for formula in order:
        if formula.label is not None:
            names[formula] = formula.label
        elif formula.operator is None:
            text = graph.notation.text(formula.value)
            names[formula] = constants.setdefault(text, f"constant{len(constants) + 1}")
            graph.constants[names[formula]] = formula.value
        elif formula in chains:
            arguments, grouping = chains[formula]
            operands = [(at, names[one]) for at, one in enumerate(arguments, 1) if one is not None]
            number = len(graph.operations) + 1
            names[formula] = output = f"value{number}"
            operator = graph.notation.operator(formula.operator).text
            graph.operations.append(
                Operation(f"operation{number}", output, operator, operands, grouping)
            )
    graph.derivations += [(name, names[formula]) for name, formula in derived]


def _chain(
    top: Formula, uses: Counter[Formula | None], absorbed: set[Formula]
) -> tuple[list[Formula | None], str | None]:
    """The operands of `(a + b) + c` or `a + (b + c)`, where nothing else uses the inner sum."""
    for side, grouping in enumerate(("left", "right") if len(top.arguments) == 2 else ()):
        operands = [top.arguments[1 - side]]
        inner = top.arguments[side]
        while inner and _is_alike(inner, top) and uses[inner] == 1:
            absorbed.add(inner)
            operands.append(inner.arguments[1 - side])
            inner = inner.arguments[side]
        if len(operands) > 1:
            operands.append(inner)
            return operands if side else operands[::-1], grouping
    return list(top.arguments), None


def _is_alike(one: Formula, other: Formula) -> bool:
    return one.operator == other.operator and len(one.arguments) == len(other.arguments)
