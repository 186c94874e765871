"""What tested each input column anywhere in the run, and which functions loop by hand."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

from tml.errors import Span
from tml.explorer.forest import Forest
from tml.explorer.listing import Listing
from tml.machine.values import Node
from tml.provenance.inputs import CellGroup
from tml.provenance.recording import Recording
from tml.provenance.rows import loops_by_hand
from tml.provenance.steering import steering
from tml.provenance.trace import needed_for
from tml.text import printable


def steering_notes(
    recording: Recording, listing: Listing, inputs: Forest, groups: list[CellGroup]
) -> dict[str, Any]:
    """A column is known by one `part` in it."""

    def note(span: Span, function: str | None = None) -> dict[str, Any]:
        name = function and printable(function)
        return {"site": listing.site_at(span), "line": span.line, "function": name}

    marks = needed_for(recording, recording.result)
    found = steering(recording, marks, [_with_values(recording, group) for group in groups])
    columns = [
        {"part": bisect_left(inputs.steps, group.steps[0]), "tests": [note(*one) for one in tests]}
        for group, tests in zip(groups, found.by_group, strict=True)
        if tests
    ]
    loops = loops_by_hand(recording, [test.span for test in found.everywhere])
    return {"columns": columns, "loops": list(map(note, loops))}


def _with_values(recording: Recording, group: CellGroup) -> list[int]:
    """The steps of the cells, and of the values in those that are options."""
    values = recording.inputs.parts.values
    return group.steps + [
        inner
        for step in group.steps
        if type(values[step]) is Node
        for inner in values[step].steps()
    ]
