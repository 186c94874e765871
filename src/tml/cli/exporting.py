"""`tml export`."""

import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING

import click

from tml import progress
from tml.cli.input_flags import Inputs
from tml.cli.options import FILE, at_option, command, source_argument
from tml.cli.sources import open_run
from tml.errors import Error, how_to_install
from tml.text import printable_lines

if TYPE_CHECKING:
    from tml.export.graph import ProvenanceGraph


@command
@source_argument
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["prov-json", "provn", "dot"]),
    help="What to write; --json means prov-json.",
)
@at_option
@click.option(
    "-o", "--output", type=FILE, default="-", help="Write to this file, not to standard output."
)
def export(
    source: str, file_format: str | None, at: str, output: str, inputs: Inputs, as_json: bool
) -> None:
    """Write the provenance graph as W3C PROV, or as DOT for Graphviz.

    \b
    Example:
      tml export examples/penguins.tml --format dot --at 'it[0]' -o graph.dot
    """
    if as_json and file_format not in (None, "prov-json"):
        raise click.UsageError(f"--json means --format prov-json, not {file_format}")
    if file_format is None and not as_json:
        raise click.UsageError("Say what to write: --format prov-json, provn or dot.")
    from tml.data.output import write_whole
    from tml.export.building import graph_of
    from tml.provenance.trace import trace_of
    from tml.run import original_of
    from tml.slicefile.file_kinds import check_output

    write = _writer(file_format or "prov-json")
    run = open_run(source, inputs, at)
    if output != "-":
        check_output(output, original_of(run).files)
    text = write(graph_of(trace_of(run), at))
    if output == "-" and sys.stdout.isatty():  # PROV-N has no escapes for most control characters
        text = printable_lines(text)
    progress.clear()
    write_whole(output, text + "\n")


def _writer(file_format: str) -> Callable[["ProvenanceGraph"], str]:
    if file_format == "dot":
        from tml.export.dot import dot_text

        return dot_text
    if find_spec("prov") is None:
        raise Error(f"{file_format} needs the prov extra: {how_to_install('prov')}")
    from tml.export.w3c import prov_text

    return partial(prov_text, file_format=file_format)
