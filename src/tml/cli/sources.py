"""Opens what a command line names: a program or a slice file, and the data given with `-i`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tml.cli.printing import note
from tml.core.inputs import Input
from tml.errors import Error
from tml.program import Program, checked_program, load, load_either, run_for

if TYPE_CHECKING:
    from tml.cli.options import Inputs
    from tml.run import Run


def open_program(path: str) -> Program:
    return _with_warnings(load(path))


def open_source(path: str, inputs: Inputs) -> Program | Run:
    """A program, or a slice file that has been verified."""
    opened = load_either(path, on_slice=lambda: refuse_inputs(inputs))
    return _with_warnings(opened) if isinstance(opened, Program) else opened


def open_run(source: str, inputs: Inputs, *at: str) -> Run:
    """A run to ask about the paths `at`. A program runs only as far as what they start at."""
    opened = open_source(source, inputs)
    if isinstance(opened, Program):
        return run_for(opened, input_files(inputs, opened), at)
    return opened


def _with_warnings(program: Program) -> Program:
    for warning in program.warnings:
        note(f"warning: {warning}")
    return program


def refuse_inputs(inputs: Inputs) -> None:
    if inputs:
        import click

        raise click.UsageError(
            "A slice file holds its own inputs, so -i does not apply. To follow it on other data,"
            " use: tml replay SOURCE -i NAME=FILE"
        )


def input_files(inputs: Inputs, program: Program) -> dict[str, object]:
    """What `-i` gives, as arguments for a program's methods."""
    return replacements(inputs, checked_program(program).whole.inputs if inputs else ())


def replacements(inputs: Inputs, declared: Iterable[Input]) -> dict[str, object]:
    """Each is a file; but a scalar other than text may be given itself, if no file is so named."""
    known = {one.name: one for one in declared}
    return {name: _file_or_scalar(text, known.get(name)) for name, text in inputs.items()}


def _file_or_scalar(text: str, declared: Input | None) -> object:
    from pathlib import Path

    from tml.data.reading.cells import Mismatch
    from tml.data.reading.python_scalars import scalar
    from tml.provenance.inputs import InputValue

    if declared is None:
        return Path(text)
    shape = declared.shape
    file = text.partition("#")[0]
    is_file = file == "-" or os.path.lexists(text) or os.path.lexists(file)
    if is_file or not shape.required.is_scalar or shape.required.is_text:
        return Path(text)
    try:
        return InputValue(scalar(text, shape))
    except Mismatch as mismatch:
        error = mismatch.at(f"-i {declared.name}")
        raise Error(f"{error.message}, and there is no such file", hint=error.hint) from None
