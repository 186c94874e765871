"""Why a part of the result is what it is: the input cells behind it, each with its role."""

from __future__ import annotations

from typing import NamedTuple

from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.sweeps import mark_backward
from tml.machine.walks import mark_parts
from tml.provenance.inputs import Needed
from tml.provenance.patterns import restrict
from tml.provenance.selection import Part
from tml.provenance.trace import Trace


class Why(NamedTuple):
    parts: list[Part]  # of the result
    needed: Needed
    calculations: int  # how many steps their formulas have


def why(trace: Trace, at: str) -> Why:
    recording = trace.recording
    selection = trace.visible_at(at)
    marks = recording.marks()
    mark_parts([(part.value, part.step) for part in selection.parts], marks, COPIED)
    way_there = restrict(recording.result, selection.pattern)
    mark_parts([(way_there, recording.step)], marks, STEERED)
    mark_backward(recording.tape, marks)
    return Why(selection.parts, recording.inputs.needed(marks), marks.count(CALCULATED))
