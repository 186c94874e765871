"""`tml run` and `tml check`."""

import click

from tml import progress
from tml.cli.options import (
    FILE,
    Inputs,
    command,
    program_argument,
    say,
    say_json,
    source_argument,
)
from tml.cli.sources import input_files, open_program, open_source
from tml.machine.values import Node, Value
from tml.program import Program
from tml.slicefile.sniffing import check_output
from tml.typecheck.types import Type


@command
@source_argument
@click.option(
    "-o", "--output", type=FILE, help="Write a .csv, .tsv or .json file; - prints the CSV."
)
def run(source: str, output: str | None, inputs: Inputs, as_json: bool) -> None:
    """Print the result of a program or a slice file.

    \b
    Example:
      tml run examples/penguins.tml -o means.csv
    """
    if output == "-" and as_json:
        output = None
    if output is not None and output != "-":
        from tml.data.result_file import result_format

        if result_format(output) != "json" and as_json:
            raise click.UsageError(f"--json asks for JSON, which {output} is not.")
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
        write_whole(output, csv_text(value, type_, ","))
    else:
        write_result(value, type_, output)


def result_text(value: Value, type_: Type) -> str:
    """A list of records as a table, and anything else as ML."""
    from tml.data.ml_text import ml_text

    if type(value) is not Node:
        return ml_text(value)
    from tml.data.tables import table_text

    return table_text(value, type_) or ml_text(value)


@command
@program_argument
def check(program: str, inputs: Inputs, as_json: bool) -> None:
    """Parse and type-check a program, without running it.

    Reads only the data that -i gives, and checks that against its declared type.

    \b
    Example:
      tml check examples/penguins.tml
    """
    from tml.provenance.givens import check_names, given_from
    from tml.typecheck.show import type_text

    checked = open_program(program)
    if inputs:
        declared, given = checked._whole.inputs, input_files(inputs, checked)
        check_names(given, declared)
        for one in declared:
            if one.name in given:
                given_from(given[one.name], one)
    result = type_text(checked._whole.type) if checked._scope.has_result else None
    if as_json:
        say_json({"ok": True, "type": result, "warnings": checked.warnings})
    else:
        say("No errors." + (f" The result has type {result}" if result else ""))
