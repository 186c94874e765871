"""Which parts of the result an input part can change."""

from tml.errors import Error
from tml.machine.instructions import STEERED
from tml.machine.sweeps import mark_forward
from tml.machine.values import CLOSURE, HOLE, RECORD, SOME, Node
from tml.machine.walks import holds_marked, mark_parts
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Trace


def impact(trace: Trace, text: str) -> list[str]:
    """The outermost parts that depend on it: those that hiding it would turn into holes."""
    recording = trace.recording
    path = trace.path(text)
    selection = trace.input_at(path)
    if selection is None:
        raise trace.no_such_input(path)
    if selection.parts and all(value is HOLE for value, _ in selection.parts):
        raise Error(f"{path.text} is hidden in this slice")
    marks = recording.marks()
    mark_parts(selection.parts, marks, STEERED)
    mark_forward(recording.tape, marks)

    def changes(part: Part) -> bool:
        _, value, step = part
        if marks[step] or type(value) is not Node:
            return bool(marks[step])
        # These are reported as one, whatever changes inside them.
        is_cell = value.tag is SOME and type(value.first) is not Node
        return (is_cell or value.tag.kind == CLOSURE) and holds_marked(value, marks)

    def may_hold_changes(part: Part) -> bool:
        # Searching each tail of a list would be quadratic, and so would each level of a datatype.
        is_row = (
            part.value.tag.kind == RECORD and part.path.endswith("]") and part.path.count("[") == 1
        )
        return not changes(part) and (not is_row or holds_marked(part.value, marks))

    root = Part("it", recording.result, recording.step)
    return [part.path for part in parts_of(root, may_hold_changes) if changes(part)]
