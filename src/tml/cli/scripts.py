"""`tml run` of a Python script: the one place where it really prints and writes its files."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress

from tml import progress
from tml.cli.input_flags import Exited
from tml.core.language import Effects, FileWritten
from tml.errors import Error, LimitExceeded, system_reason
from tml.languages.python.effects import effects_in
from tml.languages.python.language import PythonProgram
from tml.machine.values import Value
from tml.program import evaluated, files_of
from tml.provenance.load_inputs import check_names, load_inputs
from tml.slicefile.file_kinds import check_output
from tml.text import printable_lines


def perform(program: PythonProgram, inputs: Mapping[str, object], is_quiet: bool) -> Value:
    """If it `is_quiet`, gives the lines in place of printing them."""
    check_names(inputs, program.unit.inputs)
    given = load_inputs(program.unit, inputs)

    def run(with_lines: bool, until_failure: bool) -> Value:
        return evaluated(program.performance(with_lines, until_failure), given)

    return perform_with(run, files_of(program, inputs), is_quiet)


def perform_with(
    run: Callable[[bool, bool], Value], files_read: Callable[[], list[str]], is_quiet: bool
) -> Value:
    """`run` gives the value of the script's `performance` with those arguments."""
    try:
        outcome = run(is_quiet, False)
    except LimitExceeded:
        raise
    except Error:
        # Python would have printed something first. A script that fails writes no file.
        with suppress(Error):
            until_then = effects_in(run(False, True))
            _print(until_then, is_quiet)
        raise
    effects = effects_in(outcome.first if is_quiet else outcome)
    for file in effects.files:
        check_output(file.path, files_read)
    _print(effects, is_quiet)
    for file in effects.files:
        _write(file)
    if effects.status:
        raise Exited(effects.status & 0xFF)
    return outcome.second if is_quiet else None


def _print(effects: Effects, is_quiet: bool) -> None:
    progress.clear()
    for stream, text in (
        (sys.stdout, effects.output * (not is_quiet)),
        (sys.stderr, effects.errors),
    ):
        # A pipe or a file gets just what Python would give it. A terminal is not steered.
        stream.write(_for_terminal(text) if stream.isatty() else text)
        stream.flush()


def _for_terminal(text: str) -> str:
    return "\t".join(map(printable_lines, text.replace("\r\n", "\n").split("\t")))


def _write(file: FileWritten) -> None:
    from tml.data.output import write_whole

    try:
        if file.mode == "folder":
            with_parents, may_exist = file.settings
            if not (may_exist and os.path.isdir(file.path)):
                (os.makedirs if with_parents else os.mkdir)(file.path)
            return
        encoding, newline = file.settings
        data = "".join(file.texts).replace("\n", newline or "\n").encode(encoding or "utf-8")
        if file.mode == "a" and os.path.isfile(file.path):
            with open(file.path, "rb") as old:
                before = old.read()
            mark = "".encode(encoding or "utf-8") if before else b""
            data = before + data.removeprefix(mark)
    except (OSError, LookupError, ValueError) as error:
        raise Error(f"cannot write {file.path}: {system_reason(error)}") from None
    write_whole(os.path.join(".", file.path) if file.path == "-" else file.path, data)
