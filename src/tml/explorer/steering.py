"""What tested each input column anywhere in the run, and which functions loop by hand."""

from __future__ import annotations

from bisect import bisect_left
from typing import Any

from tml.errors import Span
from tml.explorer.forest import Forest
from tml.explorer.listing import Listing
from tml.provenance.inputs import CellGroup
from tml.provenance.recording import Recording
from tml.provenance.steering import tests_of
from tml.provenance.trace import needed_for
from tml.provenance.why import loops_hiding_rows
from tml.text import printable


def steering_notes(
    recording: Recording, listing: Listing, inputs: Forest, groups: list[CellGroup]
) -> dict[str, Any]:
    """A column is known by one `part` in it."""

    def note(span: Span, function: str | None = None, kind: str | None = None) -> dict[str, Any]:
        function = function or (f"the {kind}" if kind and kind != "test" else None)
        name = function and printable(function)
        return {"site": listing.site_at(span), "line": span.line, "function": name}

    marks = needed_for(recording, recording.result)
    columns = [
        {"part": bisect_left(inputs.steps, group.steps[0]), "tests": [note(*one) for one in tests]}
        for group, tests in zip(groups, tests_of(recording, marks, groups), strict=True)
        if tests
    ]
    loops = loops_hiding_rows(recording, marks, [])  # the page knows a selection's rows
    return {"columns": columns, "loops": list(map(note, loops))}
