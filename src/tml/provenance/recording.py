"""Runs a unit on the machine, and turns a run that stops early into an error for the user."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from tml.core.language import Runnable
from tml.core.terms import users_span
from tml.errors import Error, LimitExceeded, Span
from tml.machine.bytecode import Bytecode, Mode
from tml.machine.compiler import compile_term
from tml.machine.loop import Machine
from tml.machine.memory import OverCeiling
from tml.machine.stops import Changed, Raised, UsedUp
from tml.machine.values import Code, Value
from tml.machine.walks import closure_codes, numbered
from tml.provenance.inputs import InputValue, NumberedInputs, sums_of

if TYPE_CHECKING:
    from tml.machine.tape import Tape


class Recording(NamedTuple):
    bytecode: Bytecode
    inputs: NumberedInputs
    tape: Tape
    result: Value
    step: int

    def marks(self) -> bytearray:
        return bytearray(self.tape.end)


def closures_in(given: InputValue) -> list[Code]:
    return [] if given.fresh else closure_codes(given.value)


def compile_unit(unit: Runnable, mode: Mode, *inputs: dict[str, InputValue]) -> Bytecode:
    """Bytecode that can run on any of `inputs`, which may hold closures."""
    codes = [
        code
        for input_values in inputs
        for given in input_values.values()
        for code in closures_in(given)
    ]
    return compile_term(unit.term, [one.variable for one in unit.inputs], mode, codes)


def number_inputs(
    unit: Runnable, input_values: dict[str, InputValue], bytecode: Bytecode
) -> NumberedInputs:
    roots = {}
    step = 1
    for one in unit.inputs:
        given = input_values[one.name]
        value, end = numbered(given.value, step, None if given.fresh else bytecode.tags)
        roots[one.name] = value, step
        step = end
    now = {name: input_values[name]._replace(value=value) for name, (value, _) in roots.items()}
    return NumberedInputs(unit, now, roots, step)


def start(bytecode: Bytecode, inputs: NumberedInputs, earlier: Tape | None = None) -> Machine:
    sums = sums_of(inputs.input_values)
    return Machine(bytecode, list(inputs.roots.values()), inputs.end, earlier, sums)


def finish(machine: Machine, inputs: NumberedInputs) -> Recording:
    """Runs a traced `machine` to its end."""
    try:
        return Recording(machine.bytecode, inputs, machine.tape, *run_machine(machine))
    except Raised as raised:
        raise failure_of(raised, machine, inputs, True) from None


def failure_of(raised: Raised, machine: Machine, inputs: NumberedInputs, with_cells: bool) -> Error:
    from tml.provenance.failures import failure

    place = stopping_place(machine)
    return failure(raised, place, machine, inputs.notation, inputs if with_cells else None)


def record(
    unit: Runnable, input_values: dict[str, InputValue], mode: Mode = Mode.TRACED
) -> Recording:
    bytecode = compile_unit(unit, mode, input_values)
    inputs = number_inputs(unit, input_values, bytecode)
    return finish(start(bytecode, inputs), inputs)


def evaluate(unit: Runnable, input_values: dict[str, InputValue]) -> Value:
    """The result of a run that keeps no tape. If it fails, it is rerun to find the cells."""
    bytecode = compile_unit(unit, Mode.PLAIN, input_values)
    if any(map(closures_in, input_values.values())):  # only their numbered copies fit this bytecode
        input_values = number_inputs(unit, input_values, bytecode).input_values
    given = [(input_values[one.name].value, 0) for one in unit.inputs]
    machine = Machine(bytecode, given, sums=sums_of(input_values))
    try:
        return run_machine(machine)[0]
    except Raised as raised:
        from tml.provenance.failures import failure

        unexplained = failure(raised, stopping_place(machine), machine, unit.notation, None)
    with suppress(LimitExceeded):
        record(unit, input_values)
    raise unexplained


def run_machine(
    machine: Machine, anew: Callable[[int], Machine] | None = None
) -> tuple[Value, int]:
    """If its inputs can be used only once, `anew` makes another that watches a version."""
    try:
        result, step = machine.run()
        return (machine.sums.shown(result) if machine.sums else result), step
    except UsedUp as used:
        raise _changed_elsewhere(machine, used.version, anew) from None
    except Error as error:
        error.span = stopping_place(machine)
        raise error.with_traceback(None) from None
    except OverCeiling as over:
        over.span = stopping_place(machine)
        raise
    except MemoryError:
        hint = "If it should have ended by now, --limit memory=N or --max-steps N stops it sooner."
        raise Error("the computer ran out of memory", stopping_place(machine), hint) from None


def _changed_elsewhere(
    machine: Machine, version: int, anew: Callable[[int], Machine] | None
) -> Error:
    """Runs again as far as the update, so that no run need remember where each one was."""
    bytecode, first = machine.bytecode, machine.tape.first
    again = Machine(bytecode, machine.inputs, first, sums=machine.sums, watched=version)
    again = anew(version) if anew else again
    with suppress(Changed):
        run_machine(again)
    changed = stopping_place(again)
    where = f" at line {changed.line}" if changed else ""
    return Error(
        f"this object was changed through another name{where}, which tml cannot follow",
        stopping_place(machine),
        "Change it and read it through one name, or copy it.",
    )


def stopping_place(machine: Machine) -> Span | None:
    """The innermost place in the user's own code that a stopped machine was working on."""
    for address in machine.calls_in_progress():
        place = machine.bytecode.places.get(address)
        if place and (span := users_span(place.term)):
            return span
    return None
