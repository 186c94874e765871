"""A trace: a program with its inputs. Where either has holes it is a slice."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, NamedTuple

from tml.core.inputs import Input
from tml.core.language import Unit
from tml.core.shapes import ANY
from tml.data.python_values import to_python
from tml.errors import Error
from tml.machine.bytecode import Mode
from tml.machine.instructions import STEERED
from tml.machine.sweeps import mark_backward
from tml.machine.values import HOLE, Value
from tml.machine.walks import column, mark_parts
from tml.provenance.inputs import InputValue
from tml.provenance.paths import Every, Having, Into, Path, parse_path
from tml.provenance.patterns import KEEP, Pattern, restrict
from tml.provenance.recording import Recording, record
from tml.provenance.selection import Part, Selection, input_part, select

Kind = Literal["trace", "disclosure", "obfuscation"]


class InputParts(NamedTuple):
    parts: list[tuple[Value, int]]
    tested: list[tuple[Having, int]]  # as in a Selection


class Whole(NamedTuple):
    """All the code that a trace is a part of, and the data of any of its inputs."""

    unit: Callable[[], Unit]
    read: Callable[[Input], InputValue]
    is_program: bool = True  # or else just another trace


def within_result(unit: Unit, path: Path) -> Path | None:
    """`path` with the result as its root, under the name to print. None if it starts elsewhere."""
    if unit.definition in path.names():
        name = str(unit.definition)
        return path._replace(root=name, steps=path.steps[name.count(".") :])
    return path._replace(root="it") if path.root in ("it", unit.result_name) else None


class Trace:
    """Runs when first asked. `input_values` has an entry for each of the unit's inputs.

    A disclosure slice may compute more of the result than it discloses, so `shown` is a pattern
    for the disclosed part. `result` saves a run where that part is already known. `cut_from` is
    the run that a slice was made from, directly or through other slices. With `whole`, paths can
    start at definitions that the result does not use.
    """

    def __init__(
        self,
        unit: Unit,
        input_values: dict[str, InputValue],
        kind: Kind = "trace",
        shown: Pattern = KEEP,
        result: Value = None,
        cut_from: Trace | None = None,
        whole: Whole | None = None,
    ) -> None:
        self.unit = unit
        self.input_values = input_values
        self.kind = kind
        self.shown = shown
        self.cut_from = cut_from
        self.whole = whole
        self.at_definitions: dict[str, Trace] = {}  # what `roots.rooted` has made of it
        self._result = result

    @property
    def root(self) -> str:
        """What printed paths call the result."""
        return self.unit.definition or "it"

    def _record(self, mode: Mode) -> Recording:
        recording = record(self.unit, self.input_values, mode)
        self.input_values = recording.inputs.input_values
        return recording._replace(result=restrict(recording.result, self.shown))

    @cached_property
    def recording(self) -> Recording:
        return self._record(Mode.TRACED)

    @cached_property
    def detailed(self) -> Recording:
        """The same run again, with an entry for each node of the trace tree."""
        return self._record(Mode.DETAILED)

    def free_tape(self) -> None:
        """A later question will run it again."""
        vars(self).pop("recording", None)

    @property
    def result(self) -> Value:
        """The result to print. To follow its parts back, use `recording.result`."""
        return self.recording.result if self._result is None else self._result

    def python_result(self) -> Any:
        return to_python(self.result, self.unit.shape)

    def python_inputs(self) -> dict[str, Any]:
        given = self.input_values
        return {one.name: to_python(given[one.name].value, one.shape) for one in self.unit.inputs}

    def path(self, text: str) -> Path:
        return parse_path(text, self.unit.notation)

    def result_path(self, text: str) -> Path:
        written = self.path(text)
        if (path := within_result(self.unit, written)) is None:
            hint = f"The result is called {self.root}."
            raise Error("expected a path into the result", written.span, hint)
        return path

    def at(self, text: str, recording: Recording | None = None) -> Selection:
        """The parts of the result at a path. For one that may start elsewhere, see `rooted`."""
        recording = recording or self.recording
        path = self.result_path(text)
        return select(Part(path.root, recording.result, recording.step), path)

    def visible_at(self, text: str) -> Selection:
        """The same, for a question that has no answer about a hole."""
        selection = self.at(text)
        if selection.parts and all(part.value is HOLE for part in selection.parts):
            what = "the whole result" if text.strip() == "it" else text.strip()
            raise Error(f"{what} is hidden in this slice")
        return selection

    def python_at(self, text: str, parts: list[Part]) -> Any:
        """The `parts` at a path as a Python value: a list, unless the path leads to just one."""
        steps = self.result_path(text).steps
        several = len(parts) != 1 or any(isinstance(step, Every) for step in steps)
        shape = ANY if steps and not self.unit.shape.is_dynamic else self.unit.shape
        found = [to_python(part.value, shape) for part in parts]
        return found if several else found[0]

    def input_at(self, path: Path, hidden_is_empty: bool = False) -> InputParts | None:
        """The input parts at a path. None if it starts with neither an input nor a label."""
        inputs = self.recording.inputs
        if path.root in inputs.roots:
            roots = [Part(path.root, *inputs.roots[path.root])]
        else:
            steps = [step for step, label in inputs.labels.items() if label == path.root]
            roots = [input_part(inputs.parts, step) for step in steps]
        match roots, path.steps:
            case [table], (Every(), Into(name=field)) if cells := column(table.value, field):
                return InputParts(cells, [])  # the common case, without a path for each cell
        selections = [select(one, path, hidden_is_empty, with_pattern=False) for one in roots]
        parts = [(value, step) for selection in selections for _, value, step in selection.parts]
        tested = [test for selection in selections for test in selection.tested]
        return InputParts(parts, tested) if roots else None

    def no_such_input(self, path: Path, others: tuple[str, ...] = ()) -> Error:
        names = [*self.input_values, *dict.fromkeys(self.recording.inputs.labels.values()), *others]
        listed = ", ".join(names[:20]) + ", ..." * (len(names) > 20)
        hint = f"It uses: {listed}." if names else "It uses no input."
        what = "input, label or definition" if others else "input or label"
        subject = self.unit.definition or "the result"
        return Error(f"{subject} uses no {what} called {path.root}", path.span, hint)


class Traced:
    """The base class of `tml.Run`. It lets `audit`, a lower layer, accept a run from its caller."""

    _trace: Trace


def trace_of(run: Traced) -> Trace:
    return run._trace


def needed_for(recording: Recording, value: Value) -> bytearray:
    """The marks of the disclosure slice for `value`, a restriction of the recorded result."""
    marks = recording.marks()
    mark_parts([(value, recording.step)], marks, STEERED)
    mark_backward(recording.tape, marks)
    return marks
