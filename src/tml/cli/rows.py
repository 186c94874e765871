"""`tml rows`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

import click

from tml.cli.clusters import session_on
from tml.cli.input_flags import Inputs
from tml.cli.options import (
    at_option,
    cluster_option,
    command,
    source_argument,
    table_format,
    table_output_option,
)
from tml.cli.printing import note, say, say_as_made
from tml.cli.results import on_terminal, write_output, write_output_as_made
from tml.cli.sources import input_files, open_source
from tml.errors import Error
from tml.program import Program, checked_program, pinned_files, run_for
from tml.slicefile.file_kinds import check_output
from tml.text import printable

if TYPE_CHECKING:
    from tml.provenance.inputs import NumberedInputs
    from tml.provenance.row_tables import RowTable
    from tml.provenance.rows import RowGroup
    from tml.reports.why import Explanation
    from tml.run import Run


@command
@source_argument
@at_option
@click.option("--from", "table", metavar="INPUT", help="Only the rows of this input.")
@table_output_option
@cluster_option
def rows(
    source: str,
    at: str,
    table: str | None,
    output: str | None,
    cluster: str | None,
    inputs: Inputs,
    as_json: bool,
) -> None:
    """Show or save the input rows that are in a part of the result.

    Each row has its line and all its file's columns, declared or not. A slice file gives only
    what it reveals.

    \b
    Example:
      tml rows examples/payroll.tml --at 'it[dept="Sales"].total'
      tml rows examples/penguins.tml --at 'it[species="Gentoo"]' -o gentoo.csv
    """
    from tml.provenance.roots import rooted
    from tml.provenance.row_tables import row_tables
    from tml.provenance.trace import trace_of
    from tml.reports.errors import wording_errors
    from tml.reports.why import Explanation
    from tml.run import original_of

    form = table_format(output, as_json) if output is not None else "json" if as_json else None
    if cluster is not None:
        with session_on(cluster, source, inputs) as session:
            if output is not None:
                check_output(output, session.files_read)
            found = session.why(at)
            declared = [one.name for one in session.checked.whole.inputs]
            pieces = _pieces(found, at, table, declared, form, partial(session.tables, found))
            return say_as_made(pieces) if output is None else write_output_as_made(output, pieces)
    run, files, declared = _opened(source, inputs, at)
    if output is not None:
        check_output(output, original_of(run).files)
    with wording_errors():
        trace = rooted(trace_of(run), at)
        found = Explanation(trace, at)
    tables = partial(row_tables, trace.recording.inputs, files=files)
    text = "".join(_pieces(found, at, table, declared, form, tables))
    return say(text.removesuffix("\n")) if output is None else write_output(output, text)


def _pieces(
    found: Explanation,
    at: str,
    table: str | None,
    declared: list[str],
    form: str | None,
    tables_of: Callable[[list[RowGroup]], Iterable[RowTable]],
) -> Iterable[str]:
    """The answer's text, which is made as it is read."""
    from tml.reports.hand_loops import hand_loops_text
    from tml.reports.rows import tables_csv, tables_json, tables_text

    groups, inputs = found._why.rows, found._why.needed.inputs
    if table is not None:
        groups = _chosen(table, groups, inputs, declared)
    nothing = printable(f"No rows of {table or 'the input'} are in {at.strip()}.")
    if form in ("csv", "tsv"):
        if not groups:
            note(nothing)
        groups = _just_one(groups) or _without_rows(table, inputs)
    if loops := found._loops():
        note(hand_loops_text(loops, inputs.notation))
    tables = tables_of(groups)
    if form is None:
        return tables_text(tables, shorten=on_terminal()) if groups else [f"{nothing}\n"]
    return (
        tables_json(tables)
        if form == "json"
        else tables_csv(tables, "\t" if form == "tsv" else ",")
    )


def _opened(
    source: str, inputs: Inputs, at: str
) -> tuple[Run, dict[str, os.PathLike[str]], list[str]]:
    """The run, the files that it reads by input, and the names of all the inputs."""
    from tml.provenance.trace import trace_of

    opened = open_source(source, inputs)
    if not isinstance(opened, Program):
        return opened, {}, list(trace_of(opened).input_values)
    checked, given = checked_program(opened), input_files(inputs, opened)
    files = pinned_files(checked, given)
    return run_for(opened, given | files, [at]), files, [one.name for one in checked.whole.inputs]


def _chosen(
    name: str, groups: list[RowGroup], inputs: NumberedInputs, declared: list[str]
) -> list[RowGroup]:
    """The list of that name; or else all those inside the input of that name."""
    from tml.provenance.row_tables import input_name, list_named, table_name

    if column := list_named(inputs, name):
        name = table_name(column)
    if column or any(table_name(group.column) == name for group in groups):
        return [group for group in groups if table_name(group.column) == name]
    if name not in declared:
        names = dict.fromkeys([*declared, *[table_name(group.column) for group in groups]])
        hint = f"--from can be: {', '.join(names)}." if names else "There are no inputs."
        raise Error(f"there is no input called {name}", hint=hint)
    return [group for group in groups if input_name(group.column) == name]


def _just_one(groups: list[RowGroup]) -> list[RowGroup]:
    from shlex import quote

    from tml.provenance.row_tables import table_name

    if len(groups) > 1:
        choices = " or ".join([f"--from {quote(table_name(group.column))}" for group in groups])
        raise Error(
            f"these rows are from {len(groups)} tables, and a CSV or TSV file holds one",
            hint=f"Choose with {choices}, or save them all in a .json file.",
        )
    return groups


def _without_rows(name: str | None, inputs: NumberedInputs) -> list[RowGroup]:
    """The table that is meant, if that is clear, so that its header can still be written."""
    from tml.provenance.row_tables import list_named
    from tml.provenance.rows import RowGroup

    meant = [list_named(inputs, each) for each in ([name] if name else inputs.shapes)]
    found = [RowGroup(column, []) for column in meant if column]
    return found if len(found) == 1 else []
