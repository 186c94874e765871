"""`tml why`, `tml impact` and `tml view`."""

import click

from tml.cli.input_flags import Inputs
from tml.cli.options import at_option, command, source_argument
from tml.cli.printing import note, say, say_json
from tml.cli.sources import open_run


@command
@source_argument
@at_option
def why(source: str, at: str, inputs: Inputs, as_json: bool) -> None:
    """Show the input rows and cells behind a part of the result.

    First come the rows that went into it. Then come the cells: each was copied into it, computed
    with, or only looked at. Long lists are summarised; --json lists every row and cell.

    \b
    Example:
      tml why examples/penguins.tml --at 'it[species="Gentoo"].mean_mass'
    """
    from tml.reports.why_json import explanation_json

    found = open_run(source, inputs, at).why(at)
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
    from tml.provenance.impact import affected_parts
    from tml.provenance.trace import trace_of
    from tml.reports.impact import impact_text

    trace = trace_of(open_run(source, inputs))
    parts = affected_parts(trace, of)
    if trace.kind != "trace":
        note("This is a slice: the answer covers only the parts of the result that it shows.")
    if as_json:
        say_json({"paths": [part.path for part in parts]})
    else:
        say(impact_text(of, parts, trace.result))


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
    from tml.provenance.views import VIEWS
    from tml.reports.views import annotated_json

    annotated = open_run(source, inputs, at).view(VIEWS[name], at)
    if as_json:
        say_json(annotated_json(annotated))
    else:
        say(str(annotated))
