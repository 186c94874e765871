"""`tml why`, `tml impact` and `tml view`."""

import re

import click

from tml.cli.options import Inputs, at_option, command, source_argument
from tml.cli.printing import note, say, say_json
from tml.cli.sources import open_run
from tml.text import counted, printable

_LISTED_SINGLY = 10
_MOST_LINES = 20


@command
@source_argument
@at_option
def why(source: str, at: str, inputs: Inputs, as_json: bool) -> None:
    """Show the input cells behind a part of the result.

    Each cell was copied into it, computed with, or only steered the program. Long lists are
    summarised by column and range of lines; --json lists every cell.

    \b
    Example:
      tml why examples/penguins.tml --at 'it[species="Gentoo"].mean_mass'
    """
    from tml.provenance.why import explanation_json

    found = open_run(source, inputs).why(at)
    say(explanation_json(found) if as_json else str(found))


@command
@source_argument
@click.option("--of", required=True, metavar="PATH", help="A part of the input, or its label.")
def impact(source: str, of: str, inputs: Inputs, as_json: bool) -> None:
    """Show the parts of the result that an input part can change.

    \b
    Example:
      tml impact examples/penguins.tml --of 'penguins[0].body_mass_g'
    """
    from tml.provenance.trace import trace_of

    run = open_run(source, inputs)
    paths = run.impact(of)
    if trace_of(run).kind != "trace":
        note("This is a slice: the answer covers only the parts of the result that it shows.")
    if as_json:
        say_json({"paths": paths})
    elif not paths:
        say(f"{printable(of)} can change nothing in the result.")
    else:
        heading = f"{printable(of)} can change {counted(len(paths), 'part')} of the result:"
        say("\n  ".join([heading, *_path_lines(paths)]))


def _path_lines(paths: list[str]) -> list[str]:
    from tml.reports.cells import ranges_text

    if len(paths) <= _LISTED_SINGLY:
        meanings = {"it": "it (all of it: that input steers how it is built, as a sort key does)"}
        return [
            meanings.get(path) or path + " (the rest of the list)" * path.endswith(":]")
            for path in paths
        ]
    position = re.compile(r"(?<=\[)[0-9]+")
    columns: dict[str, list[str]] = {}
    for path in paths:
        columns.setdefault(position.sub("*", path), []).append(path)
    lines = []
    for column, found in list(columns.items())[:_MOST_LINES]:
        rows = [int(first[0]) for first in map(position.search, found) if first]
        summary = f"{column}: {counted(len(found), 'part')}, at positions {ranges_text(rows)}"
        lines.append(summary if len(found) > 1 else found[0])
    return lines + ["and more: --json lists them all"] * (len(columns) > _MOST_LINES)


@command
@click.argument("name", type=click.Choice(["where", "expression", "dependency"]))
@source_argument
@at_option
def view(name: str, source: str, at: str, inputs: Inputs, as_json: bool) -> None:
    """Print the result with each part's provenance.

    \b
    where       the input part that it is a copy of
    expression  the formula that computed it
    dependency  every input part that could change it

    \b
    Example:
      tml view where examples/penguins.tml --at 'it[0].species'
    """
    from tml.provenance.views import VIEWS, annotated_json

    annotated = open_run(source, inputs).view(VIEWS[name], at)
    if as_json:
        say_json(annotated_json(annotated))
    else:
        say(str(annotated))
