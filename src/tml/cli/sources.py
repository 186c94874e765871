"""Opens what a command line names: a program or a slice file, and the files given with `-i`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from tml.cli.options import Inputs, note
from tml.program import Program, load

if TYPE_CHECKING:
    from tml.run import Run


def open_program(path: str) -> Program:
    program = load(path)
    for warning in program.warnings:
        note(f"warning: {warning}")
    return program


def input_files(inputs: Inputs) -> dict[str, Path]:
    return {name: Path(file) for name, file in inputs.items()}


def open_run(source: str, inputs: Inputs) -> Run:
    return open_program(source).trace(**input_files(inputs))
