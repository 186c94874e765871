"""Where a slice's opaque cells are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tml.core.opaque import OpaqueNumber, OpenedSum
from tml.machine.bytecode import Mode
from tml.machine.parts import Column
from tml.provenance.inputs import sums_of
from tml.provenance.recording import compile_unit, number_inputs
from tml.provenance.trace import Trace


class OpaqueCells:
    """`steps` has each cell's step in `inputs`. It numbers those without running the slice."""

    def __init__(self, trace: Trace) -> None:
        if "recording" in vars(trace):
            self.inputs = trace.recording.inputs
        else:
            bytecode = compile_unit(trace.unit, Mode.PLAIN, trace.input_values)
            self.inputs = number_inputs(trace.unit, trace.input_values, bytecode)
        values = self.inputs.parts.values
        self.steps = {cell: at for at, cell in enumerate(values) if type(cell) is OpaqueNumber}
        sums = sums_of(trace.input_values)
        self.sums: Sequence[OpenedSum] = sums.opened if sums else ()

    def by_column(self, cells: Iterable[OpaqueNumber]) -> dict[Column, list[int]]:
        """Their steps, in order."""
        columns = self.inputs.parts.columns
        found: dict[Column, list[int]] = {}
        for step in sorted(map(self.steps.__getitem__, cells)):
            found.setdefault(columns[step], []).append(step)
        return found

    def path(self, cell: OpaqueNumber) -> str:
        return self.inputs.parts.path(self.steps[cell]).removesuffix(".SOME")
