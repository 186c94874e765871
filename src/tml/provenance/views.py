"""The paper's three views, and the annotations that any view gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from tml.core.language import Notation
from tml.errors import Error
from tml.machine.sweeps import Dependencies, origins
from tml.machine.values import SOME, Node
from tml.provenance.extraction import Extraction, NameOf, View
from tml.provenance.formulas import Formula
from tml.provenance.recording import Recording
from tml.provenance.trace import Trace


class _Where(View):
    """Annotates a part that was copied from the input with its label."""

    def __repr__(self) -> str:
        return "tml.WHERE"


class _Expression(View):
    """Annotates a part with the formula that computed it, to be printed in `notation`."""

    _notation: Notation  # `tml.views` sets the default, as this layer knows no language

    def __init__(self, notation: Notation | None = None) -> None:
        if notation is not None:
            self._notation = notation

    def label(self, name: str, value: Any) -> Formula:
        return Formula(self._notation, label=name, value=value)

    def constant(self, value: Any) -> Formula:
        return Formula(self._notation, value=value)

    def primitive(self, name: str, arguments: Sequence[Formula | None]) -> Formula:
        return Formula(self._notation, name, tuple(arguments))

    def __repr__(self) -> str:
        return "tml.EXPRESSION"


class _Dependency(View):
    """Annotates a part with the set of labels that could change it.

    These methods define it. Uniting sets at each step is quadratic, so `Dependencies` computes it.
    """

    blank: frozenset[str] = frozenset()

    def label(self, name: str, value: Any) -> frozenset[str]:
        return frozenset([name])

    def primitive(self, name: str, arguments: Sequence[frozenset[str]]) -> frozenset[str]:
        return self.blank.union(*arguments)

    def call(self, function: frozenset[str], result: frozenset[str]) -> frozenset[str]:
        return function | result

    def field(self, label: str, record: frozenset[str], field: frozenset[str]) -> frozenset[str]:
        return record | field

    case = field  # type: ignore[assignment]
    unroll = call  # type: ignore[assignment]

    def __repr__(self) -> str:
        return "tml.DEPENDENCY"


WHERE: View = _Where()
EXPRESSION = _Expression()
DEPENDENCY: View = _Dependency()
VIEWS = {"where": WHERE, "expression": EXPRESSION, "dependency": DEPENDENCY}


class Formulas(Extraction):
    """The expression view. It ignores control, so it skips the steps that only pass a value on."""

    def __init__(self, recording: Recording, name_of: NameOf | None = None) -> None:
        super().__init__(recording, _Expression(recording.inputs.notation), name_of)
        self.origins = origins(recording.tape)
        self.input_steps: dict[Formula, int] = {}  # of the formulas that are input parts

    def __call__(self, step: int) -> Any:
        return super().__call__(self.origins[step])

    def uses(self, step: int) -> list[int]:
        return [self.origins[used] for used in super().uses(step)]

    def input_part(self, step: int) -> Any:
        if (formula := super().input_part(step)) is not None:
            self.input_steps[formula] = step
        return formula

    def cell_name(self, formula: Formula) -> str | None:
        """An input part's label, but `staff[3].bonus` for the value at `staff[3].bonus.SOME`."""
        inputs, step = self.recording.inputs, self.input_steps.get(formula)
        if step is None or step in inputs.labels:
            return formula.label
        above = inputs.parts.values[step - 1]  # parts are numbered in pre-order
        is_filled = type(above) is Node and above.tag is SOME and above.first_step == step
        return inputs.parts.path(step - is_filled)


def annotator(trace: Trace, view: View) -> tuple[Recording, Callable[[int], Any]]:
    """A recording of `trace`, and the annotation of each of its steps."""
    if view is EXPRESSION:
        return trace.recording, Formulas(trace.recording)
    if view is WHERE:
        copied, inputs = origins(trace.recording.tape), trace.recording.inputs
        return (
            trace.recording,
            lambda step: inputs.label(copied[step]) if copied[step] < inputs.end else None,
        )
    if view is DEPENDENCY:
        inputs = trace.recording.inputs
        dependencies = Dependencies(trace.recording.tape, inputs.annotated)
        name = inputs.label if inputs.labels else inputs.parts.path
        return trace.recording, lambda step: frozenset(map(name, dependencies.of(step)))
    if not isinstance(view, View):
        raise Error(
            f"expected a view, not {view!r}",
            hint="Use tml.WHERE, tml.EXPRESSION, tml.DEPENDENCY or an instance of your tml.View.",
        )
    return trace.detailed, Extraction(trace.detailed, view)
