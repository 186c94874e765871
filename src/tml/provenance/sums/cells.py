"""Where a slice's opaque cells are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.machine.bytecode import Mode
from tml.machine.parts import Column
from tml.machine.values import Node
from tml.provenance.inputs import cell_value, sums_of
from tml.provenance.recording import compile_unit, number_inputs
from tml.provenance.trace import Trace


class OpaqueCells:
    """`steps` has each cell's step in `inputs`, or its option's. It does not run the slice."""

    def __init__(self, trace: Trace) -> None:
        if "recording" in vars(trace):
            self.inputs = trace.recording.inputs
        else:
            bytecode = compile_unit(trace.unit, Mode.PLAIN, trace.input_values)
            self.inputs = number_inputs(trace.unit, trace.input_values, bytecode)
        parts = self.inputs.parts
        self.steps: dict[OpaqueNumber, int] = {}
        self.columns: dict[Column, list[int]] = {}  # the same steps, in order
        self.may_be_empty: set[Column] = set()
        for (column, _, _), steps in parts.needed(bytearray(b"\1") * self.inputs.end).items():
            values = list(map(parts.values.__getitem__, steps))
            if Node in (kinds := set(map(type, values))):
                self.may_be_empty.add(column)
                values = list(map(cell_value, values))
            elif OpaqueNumber not in kinds:
                continue
            own = {c: at for c, at in zip(values, steps, strict=True) if type(c) is OpaqueNumber}
            self.steps |= own
            if own:
                self.columns[column] = sorted([*self.columns.get(column, ()), *own.values()])
        sums = sums_of(trace.input_values)
        self.sums: Sequence[OpenedSum] = sums.opened if sums else ()

    def by_column(self, cells: Iterable[OpaqueNumber]) -> dict[Column, list[int]]:
        """Their steps, in order."""
        steps = sorted(map(self.steps.__getitem__, cells))
        if len(self.columns) == 1:
            return dict.fromkeys(self.columns, steps)
        found: dict[Column, list[int]] = {}
        for step, column in zip(
            steps, map(self.inputs.parts.columns.__getitem__, steps), strict=True
        ):
            found.setdefault(column, []).append(step)
        return found

    def path(self, cell: OpaqueNumber) -> str:
        return self.inputs.parts.path(self.steps[cell])
