"""`tml why`, `tml impact` and `tml view`."""

from itertools import chain

import click

from tml.cli.clusters import session_on
from tml.cli.input_flags import Inputs
from tml.cli.options import at_option, cluster_option, command, source_argument
from tml.cli.printing import note, say, say_as_made, say_json
from tml.cli.sources import open_run


@command
@source_argument
@at_option
@cluster_option
def why(source: str, at: str, cluster: str | None, inputs: Inputs, as_json: bool) -> None:
    """Show the input rows and cells behind a part of the result.

    First come the rows that went into it. Then come the cells: each was copied into it, computed
    with, or only looked at. Long lists are summarised; --json lists every row and cell.

    \b
    Example:
      tml why examples/penguins.tml --at 'it[species="Gentoo"].mean_mass'
    """
    from tml.reports.why import explanation_json

    if cluster is None:
        found = open_run(source, inputs, at).why(at)
        say("".join(explanation_json(found)) if as_json else str(found))
        return
    with session_on(cluster, source, inputs) as session:
        found = session.why(at)
        say_as_made(chain(explanation_json(found) if as_json else [str(found)], "\n"))


@command
@source_argument
@click.option("--of", required=True, metavar="PATH", help="A part of the input, or its label.")
@cluster_option
def impact(source: str, of: str, cluster: str | None, inputs: Inputs, as_json: bool) -> None:
    """Show the parts of the result that an input part can change.

    \b
    Example:
      tml impact examples/penguins.tml --of 'penguins[0].body_mass_g'
    """
    from tml.provenance.impact import affected_parts
    from tml.provenance.trace import trace_of
    from tml.reports.impact import impact_text

    if cluster is None:
        trace = trace_of(open_run(source, inputs))
        parts = affected_parts(trace, of)
    else:
        with session_on(cluster, source, inputs) as session:
            trace, parts = session.trace([]), session.affected(of)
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
