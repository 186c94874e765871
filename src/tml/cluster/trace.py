"""The coordinator's trace: the rest of the run, whose inputs include the files' results."""

from __future__ import annotations

from functools import cached_property

from tml.cluster.gathering import Gathered
from tml.cluster.staged import Staged, Stopped
from tml.errors import Error
from tml.machine.bytecode import Mode
from tml.machine.values import Value
from tml.provenance.failures import failure_marks
from tml.provenance.inputs import RunFailed
from tml.provenance.recording import Recording, failure_of
from tml.provenance.trace import Trace
from tml.reports.errors import worded


class StagedTrace(Trace):
    """It runs at once. Paths into its result work as in any trace; sweeps stop at `crossings`."""

    def __init__(self, staged: Staged) -> None:
        self.staged = staged
        try:
            self._recording = staged.run(Mode.TRACED)
        except Stopped as stopped:
            raise _explained(staged, stopped) from None
        given = staged.inputs.input_values
        super().__init__(staged.unit, {one.name: given[one.name] for one in staged.unit.inputs})

    @cached_property
    def recording(self) -> Recording:
        return self._recording


def evaluated(staged: Staged) -> Value:
    """The result of a run that keeps no tape. If it fails, it is rerun to find the cells."""
    try:
        return staged.run(Mode.PLAIN).result
    except Stopped as stopped:
        unexplained = failure_of(stopped.raised, stopped.machine, staged.inputs, False)
    StagedTrace(staged)
    raise unexplained


def _explained(staged: Staged, stopped: Stopped) -> Error:
    error = failure_of(stopped.raised, stopped.machine, staged.inputs, False)
    needed = Gathered(staged, failure_marks(stopped.raised, stopped.machine)).needed
    return worded(RunFailed(error.message, error.span).about(needed))
