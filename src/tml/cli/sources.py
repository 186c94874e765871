"""Opens what a command line names: a program or a slice file, and the inputs that it gives."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeVar

from tml.cli.input_flags import Inputs, Setting, flag_of, script_arguments
from tml.cli.printing import note
from tml.core.inputs import Input
from tml.core.terms import Const
from tml.errors import Error, LimitExceeded, Source, Span
from tml.machine import memory
from tml.program import Program, checked_program, load, load_either, run_for

if TYPE_CHECKING:
    from tml.machine.values import Value
    from tml.run import Run

_T = TypeVar("_T")
_WORTH_COLLECTING = 100_000_000  # bytes


def open_program(path: str) -> Program:
    return _with_warnings(load(path, argv=script_arguments if path.endswith(".py") else ()))


def open_source(path: str, inputs: Inputs) -> Program | Run:
    """A program, or a slice file that has been verified."""
    opened = load_either(path, lambda: refuse_inputs(inputs), script_arguments)
    return _with_warnings(opened) if isinstance(opened, Program) else opened


def open_run(source: str, inputs: Inputs, *at: str) -> Run:
    """A run to ask about the paths `at`. A program runs only as far as what they start at."""
    opened = open_source(source, inputs)
    if isinstance(opened, Program):
        opened = run_for(opened, input_files(inputs, opened), at)
    if memory.in_use() > _WORTH_COLLECTING:
        gc.collect()  # the few dead objects among a run's freed values hold on to all their pages
    return kept(opened)


def kept(large: _T) -> _T:
    """Leaves `large` to the garbage collector, which a command turns off.

    Freeing it part by part would take a tenth of the command's time, just before the process ends.
    """
    cycle: list[object] = [large]
    cycle.append(cycle)
    return large


def _with_warnings(program: Program) -> Program:
    for warning in program.warnings:
        note(f"warning: {warning}")
    return program


def refuse_inputs(inputs: Inputs) -> None:
    if inputs:
        import click

        flag = flag_of(next(iter(inputs.values())))
        raise click.UsageError(
            f"A slice file holds its own inputs, so {flag} does not apply. To follow it on other"
            f" data, use: tml replay SOURCE {flag} NAME={'FILE' if flag == '-i' else 'VALUE'}"
        )


def input_files(inputs: Inputs, program: Program) -> dict[str, object]:
    """What `-i` and `--set` give, as arguments for a program's methods."""
    return replacements(inputs, checked_program(program).whole.inputs if inputs else ())


def replacements(inputs: Inputs, declared: Iterable[Input]) -> dict[str, object]:
    """`-i` names a file; but it may give a scalar other than text, if no file is so named."""
    known = {one.name: one for one in declared}
    return {name: _file_or_scalar(text, known.get(name)) for name, text in inputs.items()}


def _file_or_scalar(text: str, declared: Input | None) -> object:
    from pathlib import Path

    from tml.data.reading.mismatches import Mismatch
    from tml.data.reading.python_scalars import scalar
    from tml.provenance.inputs import InputValue

    if declared is None:
        return Path(text)
    if isinstance(text, Setting):
        return InputValue(_set_value(str(text), declared))
    shape = declared.shape
    file = text.partition("#")[0]
    is_file = file == "-" or os.path.lexists(text) or os.path.lexists(file)
    if shape.is_dynamic:
        may_be_value = not (is_file or shape.may_be_absent) and re.fullmatch(r"[-+.\d_e]+", text)
        return InputValue(_dynamic_value(text, declared, "-i")) if may_be_value else Path(text)
    if not is_file and shape.required.is_text and not os.path.splitext(file)[1]:
        hint = f"To give the text itself, write --set {declared.name}=... in place of -i."
        raise Error(f"there is no file {text}", hint=hint)
    if is_file or not shape.required.is_scalar or shape.required.is_text:
        return Path(text)
    try:
        return InputValue(scalar(text, shape))
    except Mismatch as mismatch:
        error = mismatch.at(f"-i {declared.name}")
        raise Error(f"{error.message}, and there is no such file", hint=error.hint) from None


def _set_value(text: str, declared: Input) -> Value:
    from tml.data.reading.mismatches import Mismatch
    from tml.data.reading.python_scalars import scalar

    name, shape = declared.name, declared.shape
    if shape.may_be_absent:
        hint = f"Give another with -i {name}=FILE."
        raise Error(f"--set {name}: this input is a file that the program reads", hint=hint)
    if not (shape.is_cell or shape.is_dynamic):
        raise Error(
            f"--set {name}: this input has type {shape.name}, and --set gives only a single value",
            hint=f"Read it from a file, with -i {name}=FILE.",
        )
    if any("\ud800" <= character <= "\udfff" for character in text):
        raise Error(f"--set {name}: the value has bytes that are not text in this locale")
    if shape.is_dynamic:
        return _dynamic_value(text, declared, "--set")
    try:
        return scalar(None if shape.kind == "option" and not text else text, shape)
    except Mismatch as mismatch:
        raise mismatch.at(f"--set {name}") from None


def _dynamic_value(text: str, declared: Input, flag: str) -> Value:
    """Python's literal. Text needs no quotes, unless the input is known to be something else."""
    from tml.languages.python.patterns import read_value

    default = declared.literal
    is_text = isinstance(default, Const) and type(default.value) is str
    try:
        value = read_value(Span(Source(f"{flag} {declared.name}", text), 0, len(text)))
    except LimitExceeded:
        raise
    except Error:
        if is_text or (default is None and not text.startswith(("[", "{", "("))):
            return text
        raise
    return text if is_text and type(value) is not str else value
