"""All that a page knows about a run: JSON, with arrays of integers among it."""

from __future__ import annotations

from array import array
from typing import Any

from tml.data.origin import Origin
from tml.errors import LimitExceeded
from tml.explorer.detailed_graph import DetailedGraph
from tml.explorer.forest import Forest
from tml.explorer.formulas import formulas
from tml.explorer.graph import DependencyGraph
from tml.explorer.listing import Listing
from tml.explorer.rows import row_graph
from tml.explorer.sizes import MOST, check_size
from tml.explorer.steering import steering_notes
from tml.provenance.inputs import CellGroup, NumberedInputs
from tml.provenance.restating import restated
from tml.provenance.trace import Trace
from tml.slicefile.labels import renamed
from tml.text import printable

_DETAILED_STEPS_PER_STEP = 8  # about, in a report that filters, groups and sorts


def contents_of(trace: Trace) -> dict[str, Any]:
    if trace.kind != "trace":
        trace = _as_saved(trace)
    recording, unit = trace.recording, trace.unit
    numbered = recording.inputs
    check_size(numbered.end - 1, "parts of data")
    check_size(recording.tape.end, "steps of the trace")
    inputs = Forest([(one.name, *numbered.roots[one.name], one.shape) for one in unit.inputs])
    result = Forest([(trace.root, recording.result, recording.step, unit.shape)])
    listing = Listing(unit)
    cells = numbered.needed(bytearray(b"\1") * numbered.end).groups
    return {
        "kind": trace.kind,
        "inputs": inputs.contents() | _about_inputs(numbered, inputs, cells),
        "result": result.contents(),
        **_dependencies(trace, listing, inputs, result),
        "rows": row_graph(recording, inputs, result),
        "steering": steering_notes(recording, listing, inputs, cells),
        "formulas": formulas(recording, inputs, result),
        "listing": listing.contents(),
    }


def _dependencies(trace: Trace, listing: Listing, inputs: Forest, result: Forest) -> dict[str, Any]:
    """The graph, its node for each part of the result, and the outline if there is room for it."""
    graph: DependencyGraph
    if _has_room_for_detail(trace):
        graph = detailed = DetailedGraph(trace, listing, inputs.steps)
        outline = detailed.outline.contents()
        again = trace.detailed  # whose steps are numbered otherwise
        result = Forest([(trace.root, again.result, again.step, trace.unit.shape)])
    else:
        graph, outline = DependencyGraph(trace.recording, inputs.steps), None
    nodes = array("i", map(graph.node_of, result.values, result.steps))
    return {"graph": graph.contents(), "resultNodes": nodes, "outline": outline}


def _has_room_for_detail(trace: Trace) -> bool:
    tape, most = trace.recording.tape, MOST["detailed steps"]
    if (tape.end - tape.first) * _DETAILED_STEPS_PER_STEP > most:
        return False  # which saves recording a tape only to find it too long
    try:
        return trace.detailed.tape.end - tape.first <= most
    except LimitExceeded:
        return False


def _as_saved(slice_: Trace) -> Trace:
    """The slice as if it were saved and opened again, so that the page can show nothing hidden."""
    old = slice_.unit
    unit = old if old.is_as_read else old.renamed()
    input_values = {
        new.name: renamed(slice_.input_values[one.name], one.name, new.name)._replace(origin=None)
        for one, new in zip(old.inputs, unit.inputs, strict=True)
    }
    code = unit.slice_program()
    input_values = {one.name: input_values[one.name] for one in code.unit.inputs}
    if code.language:
        input_values = restated(slice_, code.unit, input_values, is_strict=False).input_values
    return Trace(code.unit, input_values, slice_.kind, slice_.shown)


def _about_inputs(
    numbered: NumberedInputs, forest: Forest, groups: list[CellGroup]
) -> dict[str, Any]:
    """Which parts `why` counts as cells, the user's labels, and where each input came from."""
    cells = {step for group in groups for step in group.steps}
    labels = numbered.labels
    origins = [numbered.input_values[name].origin for name in numbered.roots]
    return {
        "cells": array("i", [step in cells for step in forest.steps]),
        "labels": {part: labels[step] for part, step in enumerate(forest.steps) if step in labels},
        "origins": [origin and _origin(origin) for origin in origins],
    }


def _origin(origin: Origin) -> dict[str, Any]:
    found = {
        "file": printable(origin.file),
        "unit": origin.unit,
        "lines": array("i", origin.lines),
        "headers": [[field, printable(text)] for field, text in origin.headers.items()],
    }
    if origin.files:
        found |= {"files": list(map(_origin, origin.files)), "starts": list(origin.starts)}
    return found
