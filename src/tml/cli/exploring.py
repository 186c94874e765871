"""`tml explore`."""

import os
from pathlib import Path

import click

from tml.cli.input_flags import Inputs, flag_of, script_arguments
from tml.cli.options import FILE, command, source_argument
from tml.cli.printing import say, say_json
from tml.cli.sources import open_run
from tml.errors import Error
from tml.limits import changed
from tml.text import printable

_NARROW_IT = (
    "Narrow it to a part of the result with --at, such as --at 'it[0]'."
    "\nIf that part needs most of the input, use fewer rows, or ask tml why."
)
_STILL_TOO_LARGE = "Even that part needs too much of the run. Use fewer rows, or ask tml why."


@command
@source_argument
@click.option("--at", metavar="PATH", help="Keep only this part of the result, and what it needs.")
@click.option("-o", "--output", type=FILE, help="The page to write. Default: named after SOURCE.")
def explore(source: str, at: str | None, output: str | None, inputs: Inputs, as_json: bool) -> None:
    """Write one HTML page on which to click through a run or a slice.

    The page works offline. Made from a program, it contains the input data. Made from a slice
    file, or with --at, it contains nothing that the slice lacks.

    \b
    Example:
      tml explore examples/penguins.tml
    """
    from tml.data.output import write_whole
    from tml.explorer import TooLarge, is_page, page_html
    from tml.provenance.trace import trace_of
    from tml.run import original_of
    from tml.slicefile.file_kinds import check_output

    name = Path(source).stem
    if output is None:
        output = f"{name}.html"
        if os.path.lexists(output) and not is_page(output):
            hint = "Name the page with -o FILE."
            raise Error(f"{output} already exists, and is not an explorer page", hint=hint)
    run = open_run(source, inputs, *([] if at is None else [at]))
    check_output(output, original_of(run).files)
    trace = trace_of(run if at is None else run.disclose(at))
    try:
        page = page_html(trace, _repeating(source, inputs), f"{name}-slice.json")
    except TooLarge as error:
        error.hint = _NARROW_IT if at is None else _STILL_TOO_LARGE
        raise
    write_whole(output, page)
    if output == "-":
        return
    if as_json:
        say_json({"file": output, "kind": trace.kind})
        return
    holds = "the input data" if trace.kind == "trace" else "only what the slice reveals"
    say(f"Wrote {printable(output)}, to open in a browser. It contains {holds}.")


def _repeating(source: str, inputs: Inputs) -> list[str]:
    """The arguments that would give another command the same run."""
    words = [f"./{source}" if source.startswith("-") else source]
    for name, given in inputs.items():
        words += [flag_of(given), f"{name}={given}"]
    for name, value in changed().items():
        words += ["--limit", f"{name}={value}"]
    return [*words, "--", *script_arguments] if script_arguments else words
