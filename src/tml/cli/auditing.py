"""`tml leaks` and `tml audit`."""

import click

from tml.cli.input_flags import Inputs
from tml.cli.options import answer_no, assignments, command, program_argument, source_argument
from tml.cli.printing import note, say, say_json
from tml.cli.sources import input_files, open_program, open_run
from tml.program import checked_program


@command
@source_argument
@click.option(
    "--hide",
    multiple=True,
    required=True,
    metavar="PATH",
    help="A secret part of the input, such as 'staff[*].salary'. May be repeated.",
)
@click.option(
    "--view",
    type=click.Choice(["where", "expression"]),
    default="expression",
    help="The annotations that are published with the result; expression by default.",
)
def leaks(source: str, hide: tuple[str, ...], view: str, inputs: Inputs, as_json: bool) -> None:
    """Find hidden cells that a reader can work out from an annotated result.

    The reader knows the result, its annotations and the rest of the input. A cell is safe only
    if a rerun with another value in it publishes the same. The exit status is 3 if a cell leaks.

    \b
    Example:
      tml leaks examples/bonuses.tml --hide 'team[*].salary'
    """
    from tml.audit.inference import report
    from tml.provenance.views import VIEWS

    found = report.leaks(open_run(source, inputs), *hide, view=VIEWS[view])
    if as_json:
        for line in report.scope_lines(found):
            note(line)
        determined = [{"path": leak.path, "value": leak.value} for leak in found.determined]
        say_json({"determined": determined, "undecided": found.undecided})
    else:
        say(str(found))
    if found.determined:
        answer_no()


@command
@program_argument
@click.option(
    "--view",
    type=click.Choice(["result", "where", "expression", "dependency", "trace"]),
    help="What the reader gets.",
)
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="NAME=VALUES",
    callback=assignments,
    help="The values of an input, or of a part of one: x=0..3 or y=41,42. May be repeated.",
)
@click.option(
    "--query", required=True, metavar="EXPR", help="A condition on the inputs and the result, it."
)
@click.option(
    "--hide", multiple=True, metavar="PATH", help="The reader gets the slice that hides this."
)
@click.option(
    "--at", multiple=True, metavar="PATH", help="The reader gets the slice that discloses this."
)
def audit(
    program: str,
    view: str | None,
    vary: dict[str, str],
    query: str,
    hide: tuple[str, ...],
    at: tuple[str, ...],
    inputs: Inputs,
    as_json: bool,
) -> None:
    """Decide whether a view discloses or obfuscates a query, over a finite set of inputs.

    Runs every combination of the values, up to the limit called combinations.

    \b
    Example:
      tml audit examples/choice.tml --view where --vary x=0..2 --vary y=41,42 --query 'x = 1'
    """
    if not (view or hide or at):
        raise click.UsageError("Say what the reader gets: --view, or a slice with --hide or --at.")
    from tml.audit import combinations, wording

    if hide or at:
        viewer = combinations.slice_view(at, hide)
        name = f"the {'disclosure' if at else 'obfuscation'} slice"
        if view:
            note(f"The whole of {name} is audited, since its reader can take any view of it.")
    else:
        viewer = combinations.named_view(str(view))
        name = f"the {view}" + " view" * (view not in ("result", "trace"))
    checked = open_program(program)
    found = combinations.audit(
        checked_program(checked), viewer, vary, query, input_files(inputs, checked), at
    )
    if as_json:
        for line in wording.caveats(found):
            note(line)
        say_json(wording.audit_json(found))
    else:
        say(wording.audit_text(found, name, query))
