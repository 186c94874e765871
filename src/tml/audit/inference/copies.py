"""The hidden cells, and those of them that the result shows outright."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tml.errors import Error
from tml.machine.instructions import STEERED
from tml.machine.parts import TAIL
from tml.machine.values import CLOSURE, CONSTRUCTOR, HOLE, SOME, Node, Value
from tml.machine.walks import count_whole
from tml.provenance.inputs import NumberedInputs
from tml.provenance.paths import parse_path
from tml.provenance.recording import Recording
from tml.provenance.selection import Part, parts_of
from tml.provenance.slices import secrets_at
from tml.provenance.trace import Trace


class Hidden(NamedTuple):
    """`cells` takes the step of each hidden value to its cell's: for `SOME 3` these differ."""

    cells: dict[int, int]
    absent: list[str]  # the paths at which a slice has holes


def hidden_cells(trace: Trace, paths: Sequence[str]) -> Hidden:
    inputs = trace.recording.inputs
    hidden = Hidden({}, [])
    for path in map(parse_path, paths):
        selection = secrets_at(trace, path)
        if selection is None and path.root in trace.unit.definitions:
            message = f"{path.root} is computed by the program, and only input cells can be judged"
            raise Error(message, path.span, "Hide the input behind it.")
        if selection is None:
            raise trace.no_such_input(path)
        cells = _marked_cells(inputs, inputs.marks_of(selection.parts))
        hidden.cells.update(cells)
        found = [value for value, _ in selection.parts]
        if trace.kind != "trace" and (not found or min(map(count_whole, found)) < 0):
            hidden.absent.append(path.text)
        elif found and not cells:
            raise Error(f"there is no cell at {path.text}, and only cells can be judged", path.span)
    return hidden


def _marked_cells(inputs: NumberedInputs, marks: bytearray) -> dict[int, int]:
    values, columns = inputs.parts.values, inputs.parts.columns
    cells = {}
    step = marks.find(STEERED)
    while step >= 0:
        if _is_leaf(values[step]) and columns[step].key != TAIL:
            above = values[step - 1]  # parts are numbered in pre-order
            cells[step] = step - (type(above) is Node and above.tag is SOME and marks[step - 1])
        step = marks.find(STEERED, step + 1)
    return cells


def _is_leaf(value: Value) -> bool:
    if type(value) is Node:
        return bool(value.tag.kind == CONSTRUCTOR and not value.tag.size)
    return value is not HOLE


class Shown(NamedTuple):
    """What a result holds, each by the step of its origin, with the path where it first stands."""

    copies: dict[int, str]  # input parts that an annotation names, or names a part around
    nameless: set[int]  # other input parts
    computed: dict[int, str]


def shown(recording: Recording, origins: Sequence[int]) -> Shown:
    found = Shown({}, set(), {})
    annotated, first = recording.inputs.annotated, recording.tape.first
    inside_copies: set[int] = set()
    for path, value, step in parts_of(Part("it", recording.result, recording.step)):
        origin = origins[step]
        if origin >= first:
            found.computed.setdefault(origin, path)
        elif annotated[origin] or origin in inside_copies:
            found.copies.setdefault(origin, path)
            if type(value) is Node and value.tag.kind != CLOSURE:
                inside_copies.update(value.steps())
        else:
            found.nameless.add(origin)
    return found
