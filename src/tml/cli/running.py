"""`tml run` and `tml check`."""

from tml.cli.clusters import session_on
from tml.cli.input_flags import Inputs
from tml.cli.options import (
    cluster_option,
    command,
    program_argument,
    source_argument,
    table_format,
    table_output_option,
)
from tml.cli.printing import note, say, say_json
from tml.cli.results import deliver_from, deliver_result
from tml.cli.sources import input_files, open_program
from tml.program import checked_program


@command
@source_argument
@table_output_option
@cluster_option
def run(
    source: str, output: str | None, cluster: str | None, inputs: Inputs, as_json: bool
) -> None:
    """Print the result of a program or a slice file.

    \b
    Example:
      tml run examples/penguins.tml -o means.csv
    """
    if output == "-" and as_json:
        output = None
    if output is not None:
        table_format(output, as_json)  # refuses a wrong name before the program runs
    if cluster is None:
        deliver_result(source, output, inputs, as_json)
        return
    with session_on(cluster, source, inputs) as session:
        deliver_from(session, output, as_json)


@command
@program_argument
def check(program: str, inputs: Inputs, as_json: bool) -> None:
    """Parse and type-check a program, without running it.

    Reads only the data that -i and --set give, and checks it against its declared type.

    \b
    Example:
      tml check examples/penguins.tml
    """
    from tml.provenance.load_inputs import check_names, load_input

    opened = open_program(program)
    checked = checked_program(opened)
    if inputs:
        declared, given = checked.whole.inputs, input_files(inputs, opened)
        check_names(given, declared)
        for one in declared:
            if one.name in given:
                load_input(given[one.name], one)
    has_type = checked.has_result and not checked.whole.shape.is_dynamic
    result = checked.whole.shape.name if has_type else None
    more = checked.unused_code_warnings()
    if as_json:
        say_json({"ok": True, "type": result, "warnings": [*checked.warnings, *more]})
    else:
        for warning in more:
            note(f"warning: {warning}")
        say("No errors." + (f" The result has type {result}" if result else ""))
