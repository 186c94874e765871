"""Which sums a claim needs opened: those that it shows, or that a step behind it inspects."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from heapq import heappop, heappush
from typing import NamedTuple

from tml.core.language import Runnable
from tml.core.opaque import OpaqueNumber, OpenedSum, opened_sum
from tml.errors import Span
from tml.machine.bytecode import Mode
from tml.machine.instructions import GROUPED
from tml.machine.loop import Machine
from tml.machine.sums import Sums, Terms, plus_constant
from tml.machine.tape import Tape
from tml.machine.values import HOLE, Node, Value
from tml.machine.walks import DESCEND, merge
from tml.provenance.inputs import InputValue, NumberedInputs, with_sums
from tml.provenance.patterns import restrict
from tml.provenance.recording import compile_unit, finish, number_inputs, start, stopping_place
from tml.provenance.trace import needed_for

_PYTHONS_DIGITS = 28
_NEVER_ROUNDED = 10**13  # the machine takes no step as exact that could round a smaller total


class Use(NamedTuple):
    """`number` is needed in the clear: at the run's nth `inspection`, or else in the claim."""

    number: OpaqueNumber
    inspection: int | None


class Needs(NamedTuple):
    uses: list[Use]
    claim: Value  # as the slice gives it
    inputs: NumberedInputs
    marks: bytearray


class _Reached(Exception):
    pass


class Watched(Sums):
    """Notes each number that a run inspects."""

    def __init__(self, opened: Sequence[OpenedSum] = ()) -> None:
        super().__init__(opened)
        self._inspections: list[tuple[list[OpaqueNumber], int]] = []
        self._last: int | None = None

    def _start(
        self, unit: Runnable, input_values: dict[str, InputValue], last: int | None
    ) -> tuple[Machine, NumberedInputs]:
        self._inspections, self._last = [], last
        input_values = with_sums(input_values, self)
        bytecode = compile_unit(unit, Mode.TRACED, input_values)
        inputs = number_inputs(unit, input_values, bytecode)
        return start(bytecode, inputs), inputs

    def place_of(
        self, inspection: int, unit: Runnable, input_values: dict[str, InputValue]
    ) -> Span | None:
        """The user's code that makes the nth inspection, found by running up to there."""
        machine, inputs = self._start(unit, input_values, inspection)
        with suppress(_Reached):
            finish(machine, inputs)
        return stopping_place(machine)

    def needs(self, unit: Runnable, input_values: dict[str, InputValue], claim: Value) -> Needs:
        """Runs `unit`, for the parts of its result that `claim` has."""
        machine, inputs = self._start(unit, input_values, None)
        recording = finish(machine, inputs)
        claimed = restrict(recording.result, claim)
        marks = needed_for(recording, claimed)
        uses = [
            Use(number, count)
            for count, (numbers, step) in enumerate(self._inspections)
            if marks[step]
            for number in numbers
        ]

        def rule(part: Value, _: Value) -> Value:
            if type(part) is not OpaqueNumber:
                return DESCEND if type(part) is Node else part
            uses.append(Use(part, None))
            return self.known(part)

        return Needs(uses, merge(claimed, claimed, rule), inputs, marks)

    def noted(self, numbers: list[OpaqueNumber], step: int, tape: Tape) -> int:
        """An entry of its own tells this use of the numbers from a use in a larger sum."""
        if len(self._inspections) == self._last:
            raise _Reached
        step = tape.append(GROUPED, step, 0)
        self._inspections.append((numbers, step))
        return step

    def shown(self, result: Value) -> Value:
        return result


class _History(NamedTuple):
    serial: int
    total: int  # what its multiples of cells come to, in its own places
    terms: Terms  # empty for a cell
    only_cell: OpaqueNumber | None


class Senders(Watched):
    """Knows the `units` of every cell, so it can open any sum.

    A single cell is never opened in the end. So at first it stays a hole, which spares the work on
    other figures, such as a sort. Then `opens_cells` can find the step that needs one.
    """

    def __init__(self, units: dict[OpaqueNumber, int]) -> None:
        super().__init__()
        self.opens_cells = False
        self.has_rounded = False  # whether Python would, at a step that was taken as exact
        self._numbers = list(units)
        self._histories = {
            cell: _History(serial, own, [], cell)
            for serial, (cell, own) in enumerate(units.items())
        }

    def known(self, number: OpaqueNumber) -> Value:
        history = self._histories[number]
        if history.only_cell and not self.opens_cells:
            return HOLE
        return plus_constant(number, history.total, number.places)

    def factors_to_open(self, factors: list[OpaqueNumber]) -> Sequence[int]:
        """A cell times a total is a known multiple of that cell, once the total is open."""
        return [at for at in (0, 1) if not self._histories[factors[at]].only_cell] or (0, 1)

    def made(self, number: OpaqueNumber, terms: Terms, rounds: bool) -> OpaqueNumber:
        histories = self._histories
        total = sum([factor * histories[one].total for factor, one in terms])
        if rounds and abs(total) >= _NEVER_ROUNDED:
            digits = plus_constant(number, total, number.places).as_tuple().digits
            self.has_rounded |= any(digits[_PYTHONS_DIGITS:])
        first, last = histories[terms[0][1]].only_cell, histories[terms[-1][1]].only_cell
        histories[number] = _History(len(histories), total, terms, first if first is last else None)
        self._numbers.append(number)
        return number

    def sum_in(self, number: OpaqueNumber) -> OpenedSum:
        """Its cells are in the order of `units`. A number that was used twice is visited once."""
        histories = self._histories
        weights = {histories[number].serial: 1}
        waiting = [-histories[number].serial]
        cells = []
        while waiting:
            serial = -heappop(waiting)
            if not (weight := weights.pop(serial)):
                continue
            if not (terms := histories[self._numbers[serial]].terms):
                cells.append((self._numbers[serial], weight))
            for factor, one in terms:
                if (earlier := histories[one].serial) not in weights:
                    heappush(waiting, -earlier)
                weights[earlier] = weights.get(earlier, 0) + weight * factor
        return opened_sum(dict(reversed(cells)), histories[number].total, number.places)
