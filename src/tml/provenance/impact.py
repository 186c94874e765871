"""Which parts of the result an input part can change."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tml.data.printed_size import check_printable
from tml.errors import Error
from tml.machine.instructions import STEERED
from tml.machine.names import child_name, key_name
from tml.machine.parts import ELEMENT, TAIL, Column
from tml.machine.sweeps import mark_forward
from tml.machine.values import CLOSURE, CONS, HOLE, MAPPING, RECORD, Node, Value
from tml.machine.walks import holds_marked, mark_parts
from tml.provenance.inputs import cell_value, column_path
from tml.provenance.selection import Part
from tml.provenance.trace import Trace


class Affected(NamedTuple):
    """A part of the result. `it[3].total` has the column `it[*].total` and the positions `(3,)`."""

    column: Column
    positions: tuple[int, ...]

    @property
    def path(self) -> str:
        return column_path(*self)


def impact(trace: Trace, text: str) -> list[str]:
    return [part.path for part in affected_parts(trace, text)]


def affected_parts(trace: Trace, text: str) -> list[Affected]:
    """The outermost parts that depend on an input part: hiding it would turn them into holes."""
    marks = trace.recording.marks()
    mark_parts(starts_of_impact(trace, text), marks, STEERED)
    return affected_by(trace, marks)


def starts_of_impact(trace: Trace, text: str) -> list[tuple[Value, int]]:
    path = trace.path(text)
    selection = trace.input_at(path)
    if selection is None:
        for name in [name for name in path.names() if name in trace.unit.definitions]:
            message = f"{name} is computed by the program, and impact starts at an input"
            hint = "Name a cell behind it. `why` lists those, given the same path."
            raise Error(message, path.span, hint)
        raise trace.no_such_input(path)
    if selection.parts and all(value is HOLE for value, _ in selection.parts):
        raise Error(f"{path.text} is hidden in this slice")
    return selection.parts


def affected_by(trace: Trace, marks: bytearray) -> list[Affected]:
    """`marks` are on input steps, and are carried forward."""
    recording = trace.recording
    mark_forward(recording.tape, marks)
    check_printable(recording.result)
    return list(_outermost_marked(Part(trace.root, recording.result, recording.step), marks))


def _outermost_marked(root: Part, marks: bytearray) -> Iterator[Affected]:
    below = cache(Column)
    waiting: list[tuple[Value, int, Column, tuple[int, ...]]]
    waiting = [(root.value, root.step, Column(None, root.path), ())]
    while waiting:
        value, step, column, positions = waiting.pop()
        if value is HOLE or (type(value) is not Node and not marks[step]):
            continue
        # A cell or a function is reported as one, whatever changes inside it.
        if marks[step] or type(cell_value(value)) is not Node or value.tag.kind == CLOSURE:
            if marks[step] or holds_marked(value, marks):
                yield Affected(column, positions)
        elif value.tag is MAPPING:
            if (entries := _entries(value, column.in_list, marks)) is not None:
                waiting += [(v, s, below(column, name), positions) for name, v, s in entries[::-1]]
            elif holds_marked(value, marks):
                yield Affected(column, positions)
        elif value.tag is CONS:
            at = 0
            if column.key == TAIL and column.parent is not None:
                column, positions, at = column.parent, positions[:-1], positions[-1]
            waiting += [
                (value.second, value.second_step, below(column, TAIL), (*positions, at + 1)),
                (value.first, value.first_step, below(column, ELEMENT), (*positions, at)),
            ]
        else:
            # Most rows of a table can be skipped. Asking that at every level would be quadratic.
            is_row = value.tag.kind == RECORD and column.key == ELEMENT and len(positions) == 1
            if not is_row or holds_marked(value, marks):
                inner = [
                    below(column, child_name(value.tag, at, column.in_list))
                    for at in range(value.tag.size)
                ]
                children = zip(value.children(), value.steps(), inner, strict=True)
                waiting += [(*child, positions) for child in children][::-1]


def _entries(mapping: Node, in_list: bool, marks: bytearray) -> list[tuple[str, Value, int]] | None:
    """The name, value and step of each. None if a key could change, or cannot be written."""
    entries = []
    rest, step = mapping.first, mapping.first_step
    while rest is not HOLE and not marks[step] and rest.tag is CONS:
        if (pair := rest.first) is not HOLE:
            key, name = pair.first, key_name(pair.first, in_list)
            if not name or marks[rest.first_step] or marks[pair.first_step]:
                return None
            if type(key) is Node and holds_marked(key, marks):
                return None
            entries.append((name, pair.second, pair.second_step))
        rest, step = rest.second, rest.second_step
    return None if rest is not HOLE and marks[step] else entries
