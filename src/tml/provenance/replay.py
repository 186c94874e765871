"""Replay: the same branches and calls on another input, or the first that goes another way."""

from __future__ import annotations

from typing import NamedTuple

from tml.core.terms import Access, users_span
from tml.errors import Error, Span
from tml.machine.bytecode import Mode, Place
from tml.machine.instructions import CALCULATED
from tml.machine.loop import Machine
from tml.machine.stops import Diverged
from tml.machine.sweeps import mark_backward, needed_difference
from tml.machine.values import HOLE, Value
from tml.machine.walks import DESCEND, merge
from tml.provenance.inputs import InputValue, Needed, NumberedInputs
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


class Divergence(NamedTuple):
    """The first test or call that went another way."""

    place: Place
    caller: Span | None  # if `place` is in the library, the user's call that led there
    tested: Needed  # in the new inputs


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
    """Runs to the end, as a disclosure is only about the decisions that its result needs."""
    before, machine = start(old.bytecode, old.inputs), start(old.bytecode, inputs)
    before.keeps_outcomes = machine.keeps_outcomes = True
    try:
        new = finish(machine, inputs)
    except Error:
        return first
    old = old._replace(tape=finish(before, old.inputs).tape)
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
    marks = bytearray(machine.tape.end)
    marks[step] = CALCULATED
    if isinstance(machine.bytecode.places[address].term, Access):
        marks[machine.tape.entry(step)[2]] = CALCULATED  # the key, ahead of all those stored
    mark_backward(machine.tape, marks)
    if caller is None and inputs.notation.is_dynamic:  # nearly all of a script's tests are in calls
        call = machine.tape.call_around(step)
        caller = None if call is None else users_span(machine.bytecode.places[call].term)
    return Divergence(machine.bytecode.places[address], caller, inputs.needed(marks))
