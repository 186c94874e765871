"""The work of `tml run`. It needs no click, which takes a third of a short run to import."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tml import progress
from tml.cli.printing import note, say, say_json
from tml.cli.sources import input_files, open_source
from tml.core.language import Unit
from tml.core.shapes import Shape
from tml.machine.values import Node, Value
from tml.program import Program, checked_program, files_of, result_of
from tml.slicefile.file_kinds import check_output
from tml.text import printable, printable_lines

if TYPE_CHECKING:
    from tml.cluster.api import Session


def deliver_result(source: str, output: str | None, inputs: dict[str, str], as_json: bool) -> None:
    opened = open_source(source, inputs)
    if isinstance(opened, Program):
        program, given = checked_program(opened), input_files(inputs, opened)
        if output is not None:
            check_output(output, files_of(program, given))
        unit = program.whole
        if unit.notation.is_dynamic:
            from tml.cli.scripts import perform

            value = perform(program, given, is_quiet=as_json or output is not None)  # type: ignore[arg-type]
            if value is None:
                return
        else:
            value = result_of(program, given)
    else:
        from tml.provenance.trace import trace_of
        from tml.run import original_of

        if output is not None:
            check_output(output, original_of(opened).files)
        value, unit = trace_of(opened).result, trace_of(opened).unit
        if unit.definition is not None:
            note(f"This slice shows the definition {printable(unit.definition)}.")
    _deliver(value, unit, output, as_json)


def deliver_from(session: Session, output: str | None, as_json: bool) -> None:
    """The same on a cluster."""
    if output is not None:
        check_output(output, session.files_read)
    unit = session.checked.whole
    if unit.notation.is_dynamic:
        from tml.cli.scripts import perform_with

        is_quiet = as_json or output is not None
        value = perform_with(lambda *how: session.result(how), session.files_read, is_quiet)
    else:
        value = session.result()
    if value is not None:
        _deliver(value, unit, output, as_json)


def _deliver(value: Value, unit: Unit, output: str | None, as_json: bool) -> None:
    if output is not None:
        _write(value, unit.shape, output)
    elif as_json:
        from tml.data.python_values import to_python

        say_json(to_python(value, unit.shape))
    else:
        say(result_text(value, unit))


def _write(value: Value, shape: Shape, output: str) -> None:
    from tml.data.csv_text import csv_text
    from tml.data.result_file import write_result

    progress.clear()
    if output == "-":
        write_output(output, csv_text(value, shape, ","))
    else:
        write_result(value, shape, output)


def write_output(output: str, text: str) -> None:
    from tml.data.output import write_whole

    progress.clear()
    # CSV has no escapes, so only a terminal gets them.
    write_whole(output, printable_lines(text) if output == "-" and on_terminal() else text)


def write_output_as_made(output: str, pieces: Iterable[str]) -> None:
    from tml.data.output import write_as_made

    if output == "-":
        for piece in pieces:
            write_output(output, piece)
    else:
        write_as_made(output, pieces)


def on_terminal() -> bool:
    return bool(sys.stdout and sys.stdout.isatty())


def result_text(value: Value, unit: Unit) -> str:
    """A list of records as a table, a script's lines as such, and the rest in its notation."""
    if type(value) is not Node:
        return unit.notation.text(value)
    from tml.data.tables import lines_text, table_text

    if unit.notation.is_dynamic and unit.definition is None and (text := lines_text(value)):
        return text
    return table_text(value, unit.shape, unit.notation) or unit.notation.text(value)
