"""Replay: the same branches and calls on another input, or the first that goes another way."""

from __future__ import annotations

from typing import Any, NamedTuple

from tml.core import terms
from tml.core.language import Unit
from tml.data.python_values import to_python
from tml.errors import Error, Refused, Span, report
from tml.machine.bytecode import Mode, Place
from tml.machine.instructions import CALCULATED
from tml.machine.loop import Machine
from tml.machine.stops import Diverged
from tml.machine.sweeps import mark_backward, needed_difference
from tml.machine.values import HOLE, Value
from tml.machine.walks import DESCEND, merge
from tml.provenance.inputs import CellGroup, InputValue, NumberedInputs
from tml.provenance.patterns import restrict, same_shape
from tml.provenance.recording import (
    Recording,
    closures_in,
    compile_unit,
    finish,
    number_inputs,
    start,
    stopping_place,
)
from tml.provenance.trace import Trace
from tml.provenance.why import cells_of
from tml.reports.cells import cell_lines, shape_lines


class Divergence(NamedTuple):
    """`span` is the test, or the user's call of the library function that has it."""

    span: Span | None
    what: str
    inputs: NumberedInputs  # the new ones
    cells: list[CellGroup]  # those that the test looked at
    shape: list[int]


def replay(trace: Trace, replacements: dict[str, InputValue]) -> Value | Divergence:
    """The new result. What the trace hides stays hidden in the new input too."""
    input_values = dict(trace.input_values)
    for name, given in replacements.items():
        if trace.kind != "trace":
            given = given._replace(value=restrict(given.value, input_values[name].value))
        input_values[name] = given
    old = trace.recording
    has_closures = any(map(closures_in, replacements.values()))
    if has_closures:
        bytecode = compile_unit(trace.unit, Mode.TRACED, trace.input_values, input_values)
        old_inputs = number_inputs(trace.unit, trace.input_values, bytecode)
        old = finish(start(bytecode, old_inputs), old_inputs)
    inputs = number_inputs(trace.unit, input_values, old.bytecode)
    machine = start(old.bytecode, inputs, old.tape)
    try:
        return restrict(finish(machine, inputs).result, trace.shown)
    except Diverged as diverged:
        stop = diverged.place, diverged.step
    first = _divergence(machine, inputs, *stop, stopping_place(machine))
    if trace.kind != "disclosure" or has_closures:
        return first
    return _replay_needed_part(trace, old, inputs, first, stop)


def _replay_needed_part(
    trace: Trace, old: Recording, inputs: NumberedInputs, first: Divergence, stop: tuple[int, int]
) -> Value | Divergence:
    """A disclosure slice's run makes decisions that are not in the slice. Those may differ."""
    machine = start(old.bytecode, inputs)
    try:
        new = finish(machine, inputs)
    except Error:
        return first
    pairs = [(old.step, new.step)]

    lost = False

    def pair_steps(was: Value, now: Value) -> Value:
        nonlocal lost
        lost |= now is HOLE and was is not HOLE  # it went a way that needs something hidden
        if not same_shape(was, now):
            return was
        children = zip(was.children(), was.steps(), now.steps(), strict=True)
        pairs.extend((one, other) for part, one, other in children if part is not HOLE)
        return DESCEND

    merge(old.result, new.result, pair_steps)
    difference = needed_difference(old.tape, new.tape, pairs)
    if difference is None:
        return first if lost else restrict(new.result, trace.shown)
    # This run has ended, so only the first one knows which call of the user's it was in.
    return first if difference == stop else _divergence(machine, inputs, *difference, None)


def _divergence(
    machine: Machine, inputs: NumberedInputs, address: int, step: int, caller: Span | None
) -> Divergence:
    place: Place = machine.bytecode.places[address]
    marks = bytearray(machine.tape.end)
    marks[step] = CALCULATED
    mark_backward(machine.tape, marks)
    span, what = place.term.span, _what_happened(place)
    if span is not None and span.source.library:
        span, what = caller, f"in a library function, {what}"
    return Divergence(span, what, inputs, *inputs.needed(marks))


def _what_happened(place: Place) -> str:
    match place.term:
        case terms.If():
            now, before = ("false", "true") if place.branch else ("true", "false")
            return f"a test that was {before} is now {now}"
        case terms.Case(arms=arms) if place.branch is not None and place.branch < len(arms):
            name = arms[place.branch].constructor.name
            found = {"nil": "the end of a list", "::": "one more element"}.get(name, name)
            return f"a match now finds {found}"
        case terms.Case():
            return "a match now finds another constructor"
    return "another function is called"


class Replay:
    """How a replay went: `ok` with its `result`, or else where it `diverged`. `str` says which."""

    def __init__(self, outcome: Value | Divergence, unit: Unit) -> None:
        self._outcome = outcome
        self._unit = unit

    @property
    def ok(self) -> bool:
        return not isinstance(self._outcome, Divergence)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def result(self) -> Any:
        """Raises `tml.Refused` if it diverged."""
        if not self.ok:
            raise Refused(str(self))
        return to_python(self._outcome, self._unit.shape)

    @property
    def diverged(self) -> dict[str, Any] | None:
        """The `reason`; the `line`, `column` and `code` of the test; its `cells` and `shape`."""
        if not isinstance(self._outcome, Divergence):
            return None
        span, what, inputs, groups, shape = self._outcome
        return {
            "reason": what,
            "line": span and span.line,
            "column": span and span.column,
            "code": span and span.text,
            "cells": [
                {"path": path, "value": value, "role": role}
                for path, value, role, _, _ in cells_of(inputs, groups)
            ],
            "shape": [inputs.parts.path(step) for step in shape],
        }

    def __str__(self) -> str:
        if not isinstance(self._outcome, Divergence):
            return self._unit.notation.text(self._outcome)
        span, what, inputs, groups, shape = self._outcome
        lines = cell_lines(inputs, sorted(groups, key=lambda group: -group.level))
        lines += shape_lines(inputs, shape)
        tested = "\n".join(["What it tested, in the new input:", *lines]) if lines else None
        return report(f"the run goes another way: {what}", span, tested)

    __repr__ = __str__
