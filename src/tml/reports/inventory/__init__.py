"""What a slice reveals and hides of its inputs, by column and row. Every column is named."""

from tml.data.reading.mismatches import listed
from tml.provenance.trace import Trace
from tml.recursion import deep_recursion
from tml.reports.inventory.dynamic import DynamicInventory
from tml.reports.inventory.typed import Inventory


def inventory(trace: Trace) -> tuple[list[str], list[str]]:
    """Lines on what is revealed, and lines on what is hidden."""
    reveals: list[str] = []
    hides: list[str] = []
    for one in trace.unit.inputs:
        given = trace.input_values[one.name]
        taking = (DynamicInventory if one.shape.is_dynamic else Inventory)(
            given.origin, trace.unit.notation, reveals, hides
        )
        with deep_recursion():
            taking.column(one.name, one.shape, [given.value], None)
        if given.labels:
            reveals.append(f"{one.name}: labelled {listed(sorted(set(given.labels.values())))}")
    return reveals, hides
