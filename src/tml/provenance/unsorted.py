"""Finds a figure in a definition from before a sort, where its position needs no other figure."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from tml.core.terms import App, Var
from tml.errors import Error, Span
from tml.machine.instructions import STEERED
from tml.machine.sweeps import mark_backward, origins
from tml.machine.values import CLOSURE, Node
from tml.machine.walks import mark_parts
from tml.provenance.paths import Path
from tml.provenance.recording import record
from tml.provenance.refusals import Asked
from tml.provenance.selection import Part, select
from tml.provenance.slices import disclose_at
from tml.provenance.trace import Trace

_MOST_DEFINITIONS = 6  # each takes a run to try
_MOST_PARTS = 200_000  # of a definition, in a search for the figure
_MOST_PATHS = 12


def unsorted_paths(asked: Asked) -> list[str]:
    """Paths to the very same parts in an earlier definition, if they disclose nothing hidden."""
    trace = asked.trace
    unit = trace.unit
    inputs = {one.variable for one in unit.inputs}
    names = [
        name
        for variable, name in reversed(unit.variables().items())
        if variable not in inputs and name not in (unit.result_name, unit.definition)
    ]
    lists = (name for name in names if unit.can_name(name) and _may_hold_a_list(trace, name))
    for name, _ in zip(lists, range(_MOST_DEFINITIONS), strict=False):
        with suppress(Error):  # it needs a hidden cell too, or is over a limit
            if paths := _same_parts(trace, list(map(trace.result_path, asked.at)), name):
                disclose_at(trace, paths, asked.hide)
                return paths
    return []


def sorts_a_definition(trace: Trace, call: Span) -> bool:
    """Whether the last argument of the call at that place is a top-level name."""
    for term, _ in trace.recording.bytecode.places.values():
        if term.span == call and isinstance(term, App) and isinstance(term.argument, Var):
            return term.argument.variable in trace.unit.variables()
    return False


def avoids_hidden_cells(asked: Asked, parts: list[Part]) -> bool:
    """Whether `parts` themselves need no hidden cell. The way to them may, sorted or not."""
    recording = asked.trace.recording
    marks = recording.marks()
    # An element's own step is the last of the way there, so a record starts at its fields.
    starts = [(value, 0 if type(value) is Node else step) for _, value, step in parts]
    mark_parts(starts, marks, STEERED)
    mark_backward(recording.tape, marks)
    return not any(map(min, marks, asked.clashes))


def _may_hold_a_list(trace: Trace, name: str) -> bool:
    return trace.unit.ending_at(name).shape.kind in ("list", "record")


def _same_parts(trace: Trace, paths: list[Path], name: str) -> list[str]:
    """Parts are the same if one step made both: equal values could be a coincidence."""
    recording = record(trace.unit.paired_with(name), trace.input_values)
    pair, made_at = recording.result, origins(recording.tape)
    result, other = (
        Part("it", pair.first, pair.first_step),
        Part(name, pair.second, pair.second_step),
    )

    def identity(part: Part) -> int:
        is_built = type(part.value) is Node and part.value.tag.size  # which takes no step
        return -id(part.value) if is_built else made_at[part.step]

    found = []
    for path in paths:
        parts = select(result, path, with_pattern=False).parts
        wanted = sorted(map(identity, parts))
        if not wanted or not all(wanted):  # constants all have the step 0
            return []
        with suppress(Error):  # where the user chose by a field, their own path may well do
            if sorted(map(identity, select(other, path, with_pattern=False).parts)) == wanted:
                found.append(name + _after_root(path))
                continue
        fields = {identity(part): _field(part) for part in parts}
        for part in _parts_of(other):
            if fields.get(identity(part)) == _field(part):
                del fields[identity(part)]
                found.append(part.path)
                if not fields:
                    break
        if fields or len(found) > _MOST_PATHS:
            return []
    return found


def _after_root(path: Path) -> str:
    return path.span.source.text[path.steps[0].span.start :].strip() if path.steps else ""


def _field(part: Part) -> str:
    return part.path.rpartition("]")[2]


def _parts_of(root: Part) -> Iterator[Part]:
    waiting = [root]
    for _ in range(_MOST_PARTS):
        if not waiting:
            return
        yield (part := waiting.pop())
        if type(part.value) is Node and part.value.tag.kind != CLOSURE:
            waiting += map(part.child, reversed(range(part.value.tag.size)))
