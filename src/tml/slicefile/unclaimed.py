"""Notices a disclosure that still has the evidence for a figure which it no longer states."""

from __future__ import annotations

from tml.machine.walks import count_whole
from tml.provenance.inputs import InputValue
from tml.provenance.patterns import restrict
from tml.provenance.recording import record
from tml.provenance.trace import Trace, needed_for

_IS_MARKED = bytes([0] + [1] * 255)


def has_holes(input_values: dict[str, InputValue]) -> bool:
    return any(count_whole(given.value) < 0 for given in input_values.values())


def unclaimed_evidence(trace: Trace) -> str | None:
    """A revealed input part that only the unclaimed rest of the result needs.

    A disclosure slice has none, since it reveals just what its claim needs.
    """
    whole = record(trace.unit, trace.input_values)
    claimed = restrict(whole.result, trace.shown)
    trace.input_values, trace.recording = whole.inputs.input_values, whole._replace(result=claimed)
    inputs = whole.inputs
    for_claim, for_all = (
        int.from_bytes(needed_for(whole, part)[: inputs.end].translate(_IS_MARKED), "little")
        for part in (claimed, whole.result)
    )
    extra = bytearray((for_all & ~for_claim).to_bytes(inputs.end, "little"))
    if not any(extra):
        return None
    _, groups, shape = inputs.needed(extra)
    steps = [group.steps[0] for group in groups] or shape
    return inputs.parts.path(min(steps)) if steps else None
