"""All that a page knows about a run: JSON, with arrays of integers among it."""

from __future__ import annotations

from array import array
from typing import Any

from tml.explorer.forest import Forest
from tml.explorer.formulas import formulas
from tml.explorer.graph import DependencyGraph
from tml.explorer.listing import Listing
from tml.explorer.sizes import check_size
from tml.provenance.inputs import NumberedInputs
from tml.provenance.trace import Trace
from tml.slicefile.labels import renamed
from tml.text import printable


def contents_of(trace: Trace) -> dict[str, Any]:
    if trace.kind != "trace":
        trace = _as_saved(trace)
    check_size(trace.recording.inputs.end - 1, "parts of data")
    check_size(trace.recording.tape.end, "steps of the trace")  # before the far longer tape
    recording = trace.detailed
    check_size(recording.tape.end, "steps of the trace")
    unit, numbered = trace.unit, recording.inputs
    inputs = Forest([(one.name, *numbered.roots[one.name], one.shape) for one in unit.inputs])
    result = Forest([("it", recording.result, recording.step, unit.shape)])
    listing = Listing(unit)
    graph = DependencyGraph(trace, listing, inputs.steps)
    nodes = array("i", map(graph.node_of, result.values, result.steps))
    return {
        "kind": trace.kind,
        "inputs": inputs.contents() | _about_inputs(numbered, inputs),
        "result": result.contents() | {"nodes": nodes},
        "graph": graph.contents(),
        "outline": graph.outline.contents(),
        "formulas": formulas(recording, inputs, result),
        "listing": listing.contents(),
    }


def _as_saved(slice_: Trace) -> Trace:
    """The slice as if it were saved and opened again, so that the page can show nothing hidden."""
    old = slice_.unit
    unit = old if old.is_as_read else old.renamed()
    input_values = {
        new.name: renamed(slice_.input_values[one.name], one.name, new.name)._replace(origin=None)
        for one, new in zip(old.inputs, unit.inputs, strict=True)
    }
    unit = unit.slice_program().unit
    return Trace(
        unit, {one.name: input_values[one.name] for one in unit.inputs}, slice_.kind, slice_.shown
    )


def _about_inputs(numbered: NumberedInputs, forest: Forest) -> dict[str, Any]:
    """Which parts `why` counts as cells, the user's labels, and where each input came from."""
    groups = numbered.needed(bytearray(b"\1") * numbered.end).groups
    cells = {step for group in groups for step in group.steps}
    labels = numbered.labels
    origins = [numbered.input_values[name].origin for name in numbered.roots]
    return {
        "cells": array("i", [step in cells for step in forest.steps]),
        "labels": {part: labels[step] for part, step in enumerate(forest.steps) if step in labels},
        "origins": [
            origin
            and {
                "file": printable(origin.file),
                "unit": origin.unit,
                "lines": array("i", origin.lines),
                "headers": [[field, printable(text)] for field, text in origin.headers.items()],
            }
            for origin in origins
        ],
    }
