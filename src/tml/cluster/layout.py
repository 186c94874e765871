"""How both sides number the inputs: the many files come last, so all else has the same steps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tml.core.inputs import Input
from tml.core.language import Notation, Unit
from tml.core.stages import ELSEWHERE, Stages
from tml.core.terms import Term
from tml.data.origin import Origin
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.compiler import compile_term
from tml.machine.loop import Machine
from tml.machine.values import Value, constructor_tag, make_list, node
from tml.provenance.inputs import InputValue, NumberedInputs
from tml.provenance.recording import number_inputs

ELSEWHERE_TAG = constructor_tag(ELSEWHERE)


class _Reordered(NamedTuple):
    term: Term
    inputs: tuple[Input, ...]
    notation: Notation


class Layout:
    def __init__(self, unit: Unit, stages: Stages) -> None:
        self.stages = stages
        self.name = stages.input.name
        inputs = (*[one for one in unit.inputs if one.name != self.name], stages.input)
        self._unit = _Reordered(unit.term, inputs, unit.notation)

    def compiled(self, term: Term, mode: Mode) -> Bytecode:
        variables = [one.variable for one in self._unit.inputs]
        return compile_term(term, [*variables, self.stages.given], mode)

    def numbered(
        self, others: dict[str, InputValue], tables: Sequence[Value], origin: Origin, code: Bytecode
    ) -> NumberedInputs:
        """A table that is elsewhere must take just one step, as an empty list does."""
        many = InputValue(make_list(tables), None, origin, fresh=True)
        return number_inputs(self._unit, others | {self.name: many}, code)  # type: ignore[arg-type]

    def table_step(self, inputs: NumberedInputs, position: int) -> int:
        """Of a file whose table has only tables that are elsewhere before it."""
        return inputs.roots[self.name][1] + 2 * position + 1

    def machine(
        self,
        code: Bytecode,
        inputs: NumberedInputs,
        tables: Value,
        given: Value,
        first: int,
        watched: int = 0,
    ) -> Machine:
        """`tables` stands in for the input's own list, and has the same steps."""
        *others, (_, step) = inputs.roots.values()
        return Machine(code, [*others, (tables, step), (given, 0)], first, watched=watched)


def elsewhere(inside: Value) -> Value:
    return node(ELSEWHERE_TAG, [inside])
