"""Says why a refused disclosure needs its hidden cells, and what the sender could change."""

from __future__ import annotations

from operator import mul
from shlex import quote

from tml.machine.instructions import CALCULATED, COPIED
from tml.provenance.inputs import Needed
from tml.provenance.refusals import Asked
from tml.provenance.selection import Part
from tml.provenance.steering import Test, tests_of
from tml.provenance.unsorted import avoids_hidden_cells, sorts_a_definition, unsorted_paths
from tml.provenance.why import role_marks
from tml.reports.cells import cell_lines
from tml.reports.steering import looked_at_for

_USES = {COPIED: "copied into the figure", CALCULATED: "used to compute the figure"}


def refusal_details(asked: Asked) -> tuple[list[str], str | None]:
    """The hidden cells, each group with what needs it; and advice, if a sort is the cause."""
    recording = asked.trace.recording
    selections = list(map(asked.trace.at, asked.at))
    parts = [part for selection in selections for part in selection.parts]
    whole = [Part("it", asked.claim, recording.step)]
    marks = role_marks(recording, parts if asked.at else whole, asked.claim)
    needed = recording.inputs.needed(bytearray(map(mul, asked.clashes, marks)))
    groups = sorted(needed.groups, key=lambda group: -group.level)
    tests = tests_of(recording, marks, groups)
    has_choice = any(selection.tested for selection in selections)
    notes = [
        _USES.get(group.level) or looked_at_for(found, has_choice)
        for group, found in zip(groups, tests, strict=True)
    ]
    return cell_lines(needed.inputs, groups, notes), _advice(asked, parts, needed, tests)


def _advice(asked: Asked, parts: list[Part], needed: Needed, tests: list[list[Test]]) -> str | None:
    sorts = [test for found in tests for test in found if test.is_sort]
    if not sorts or not parts or needed.at_levels(COPIED, CALCULATED):
        return None
    cause = "A place in a sorted list depends on everything that was sorted."
    if paths := unsorted_paths(asked):
        options = " ".join([f"--at {quote(path)}" for path in paths])
        return f"{cause}\nThe same figure from before the sort needs no hidden cell: {options}"
    unnamed = [sort for sort in sorts if not sorts_a_definition(asked.trace, sort.span)]
    if not unnamed or not avoids_hidden_cells(asked, parts):
        return None
    # A list with no name cannot be tried, and a filter before the sort may need these cells too.
    is_only_cause = all(found and all(test.is_sort for test in found) for found in tests)
    caution = "" if is_only_cause else "\nThat may not be enough, as the cells have other uses too."
    return (
        f"{cause}\nTo disclose the figure from before the sort, name the list that is sorted on"
        f" {unnamed[0].span.line_and_file}:\n"
        "define `val unsorted = ...` at the top level, sort that, and start the path at `unsorted`."
        f"{caution}"
    )
