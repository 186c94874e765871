"""The work of `tml run`. It needs no click, which takes a third of a short run to import."""

import sys

from tml import progress
from tml.cli.printing import say, say_json
from tml.cli.sources import input_files, open_source
from tml.machine.values import Node, Value
from tml.program import Program
from tml.slicefile.sniffing import check_output
from tml.text import printable_lines
from tml.typecheck.types import Type


def deliver_result(source: str, output: str | None, inputs: dict[str, str], as_json: bool) -> None:
    opened = open_source(source, inputs)
    if isinstance(opened, Program):
        given = input_files(inputs, opened)
        if output is not None:
            check_output(output, opened._files(given))
        value, type_ = opened._value(given), opened._whole.type
    else:
        if output is not None:
            check_output(output, opened._basis.files)
        value, type_ = opened._trace.result, opened._trace.unit.type
    if output is not None:
        _write(value, type_, output)
    elif as_json:
        from tml.data.python_values import to_python

        say_json(to_python(value, type_))
    else:
        say(result_text(value, type_))


def _write(value: Value, type_: Type, output: str) -> None:
    from tml.data.csv_text import csv_text
    from tml.data.output import write_whole
    from tml.data.result_file import write_result

    progress.clear()
    if output == "-":
        text = csv_text(value, type_, ",")
        # CSV has no escapes, so only a terminal gets them.
        write_whole(output, printable_lines(text) if sys.stdout and sys.stdout.isatty() else text)
    else:
        write_result(value, type_, output)


def result_text(value: Value, type_: Type) -> str:
    """A list of records as a table, and anything else as ML."""
    from tml.data.ml_text import ml_text

    if type(value) is not Node:
        return ml_text(value)
    from tml.data.tables import table_text

    return table_text(value, type_) or ml_text(value)
