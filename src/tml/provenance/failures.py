"""The error for a run that fails: the cause, the place, and the cells that led to it."""

from tml.core.language import Notation
from tml.errors import Error, Span
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.machine.loop import Machine
from tml.machine.stops import Raised
from tml.machine.sweeps import mark_backward
from tml.machine.values import Node
from tml.machine.walks import mark_parts
from tml.provenance.inputs import NumberedInputs, RunFailed

_MEANINGS = {
    "Match": "no clause matches this value",
    "Bind": "the value does not match this pattern",
    "Div": "division by zero",
    "Empty": "the list is empty",
    "Option": "the option is NONE",
    "Subscript": "the position is out of range",
}


def failure(
    raised: Raised,
    span: Span | None,
    machine: Machine,
    notation: Notation,
    inputs: NumberedInputs | None,
) -> Error:
    """`inputs` is None where the run kept no tape."""
    if raised.cause is not None and notation.is_dynamic:
        parts = [raised.exception] * (raised.exception != "refused") + [raised.cause]
        message = ": ".join(filter(None, parts))
    elif raised.cause is not None:
        message = f"{raised.cause} (exception {raised.exception})"
    else:
        name = notation.text(raised.exception, budget=500)
        is_bare = type(raised.exception) is Node and not raised.exception.tag.size
        meaning = is_bare and _MEANINGS.get(raised.exception.tag.name)
        message = f"{meaning} (exception {name})" if meaning else f"uncaught exception {name}"
    if inputs is None:
        return Error(message, span)
    return RunFailed(message, span).about(inputs.needed(failure_marks(raised, machine)))


def failure_marks(raised: Raised, machine: Machine) -> bytearray:
    marks = bytearray(machine.tape.end)
    for step in machine.tests_in_progress():
        marks[step] = STEERED
    for step in raised.steps:
        marks[step] = CALCULATED
    if raised.cause is None:
        mark_parts([(raised.exception, raised.steps[0])], marks, COPIED)
    mark_backward(machine.tape, marks)
    return marks
