"""All that a page knows about a run: JSON, with arrays of integers among it."""

from __future__ import annotations

from array import array
from typing import Any

from tml.explorer.forest import Forest
from tml.explorer.formulas import formulas
from tml.explorer.graph import Graph
from tml.explorer.listing import Listing
from tml.explorer.sizes import check_size
from tml.provenance.inputs import NumberedInputs
from tml.provenance.trace import Trace
from tml.slicefile.code import as_written, code_of
from tml.slicefile.labels import renamed
from tml.text import printable


def contents_of(trace: Trace) -> dict[str, Any]:
    if trace.kind != "trace":
        trace = _afresh(trace)
    check_size(trace.recording.inputs.end - 1, "parts of data")
    check_size(trace.recording.tape.end, "steps of the trace")  # before the far longer tape
    recording = trace.detailed
    check_size(recording.tape.end, "steps of the trace")
    unit, numbered = trace.unit, recording.inputs
    inputs = Forest([(one.name, *numbered.roots[one.name], one.type) for one in unit.inputs])
    result = Forest([("it", recording.result, recording.step, unit.type)])
    listing = Listing(unit)
    graph = Graph(trace, listing, inputs.steps)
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


def _afresh(slice_: Trace) -> Trace:
    """The slice as the reader of its file would have it: nothing leads back to what it lacks."""
    old = slice_.unit
    keeps_names = old.scope.slice_file and not old.hides_definitions
    unit = as_written(old, sealed=keeps_names)
    givens = {
        new.name: renamed(slice_.givens[one.name], one.name, new.name)._replace(origin=None)
        for one, new in zip(old.inputs, unit.inputs, strict=True)
    }
    unit = code_of(unit).unit
    return Trace(
        unit, {one.name: givens[one.name] for one in unit.inputs}, slice_.kind, slice_.shown
    )


def _about_inputs(numbered: NumberedInputs, forest: Forest) -> dict[str, Any]:
    """Which parts `why` counts as cells, the user's labels, and where each input came from."""
    groups, _ = numbered.needed(bytearray(b"\1") * numbered.end)
    cells = {step for group in groups for step in group.steps}
    labels = numbered.labels
    origins = [numbered.givens[name].origin for name in numbered.roots]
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
