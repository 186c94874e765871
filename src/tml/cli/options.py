"""The arguments and options that commands share."""

from __future__ import annotations

import gc
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import wraps
from typing import Any

import click

from tml import progress
from tml.cli.input_flags import Inputs, Setting
from tml.limits import LIMITS, limited
from tml.machine import memory

FILE = click.Path(readable=False)  # for completion: the readers say what is wrong with a file
FILE.name = "file"  # in help texts, where a PATH is a part of a value
_ONLY_SOME_ON_A_CLUSTER = (
    "Only run, why, rows, impact and disclose take --cluster. For any other command, leave it out,"
    " or first save a slice with disclose --cluster."
)


def assignments(_: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Inputs:
    """Parses an option that is given as NAME=VALUE, once for each name."""
    found: Inputs = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not name or not (equals if option.name == "settings" else value):
            raise click.BadParameter(f"expected {option.metavar}, not {text!r}")
        if name in found:
            raise click.BadParameter(f"{name} is given twice")
        found[name] = value
    return found


def _inputs(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Inputs:
    given = assignments(context, option, texts)
    piped = [name for name, file in given.items() if file.partition("#")[0] == "-"]
    if len(piped) > 1:
        raise click.BadParameter(f"{piped[0]} and {piped[1]} cannot both read standard input")
    return given


def _positive(text: str) -> int:
    with suppress(ValueError):
        if int(text) > 0:
            return int(text)
    raise click.BadParameter(f"expected a whole number above 0, not {text!r}")


def _limits(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Any:
    given = assignments(context, option, texts)
    for name in given.keys() - LIMITS.keys():
        raise click.BadParameter(f"there is no limit {name!r}; there are {', '.join(LIMITS)}")
    return {name: _positive(value) for name, value in given.items()}


def limit_options() -> list[click.Parameter]:
    """They give `max_steps` and `limits`, the arguments of `within`."""
    return [
        click.Option(["--max-steps"], type=_positive, metavar="N", help="Stop after N steps."),
        click.Option(
            ["--limit", "limits"],
            multiple=True,
            metavar="NAME=N",
            callback=_limits,
            help=f"Change a limit: {', '.join(LIMITS)}.",
        ),
    ]


def within(max_steps: int | None, limits: dict[str, int]) -> AbstractContextManager[None]:
    return limited(**limits | ({"steps": max_steps} if max_steps else {}))


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Some commands take `--at A --at B`. In the others, click would silently drop A."""
        if not ctx.resilient_parsing:
            try:
                given = self.make_parser(ctx).parse_args(list(args))[2]
            except click.UsageError as error:
                if isinstance(error, click.NoSuchOption) and error.option_name == "--cluster":
                    ctx.fail(_ONLY_SOME_ON_A_CLUSTER)
                error.ctx = ctx
                raise
            for option in given:
                if option.metavar == "PATH" and not option.multiple and given.count(option) > 1:
                    ctx.fail(f"{option.opts[0]} can be given only once.")
        return super().parse_args(ctx, args)


def command_without_inputs(function: Callable[..., None]) -> click.Command:
    """Makes a command that also takes `--json` (as `as_json`) and limits."""
    return _command(function, [])


def command(function: Callable[..., None]) -> click.Command:
    """The same, with `-i` and `--set`, which together give `inputs`."""

    @wraps(function)
    def with_inputs(inputs: Inputs, settings: Inputs, **options: Any) -> None:
        if settings:
            for name in sorted(inputs.keys() & settings.keys()):
                raise click.UsageError(f"{name} is given by both -i and --set.")
            inputs = inputs | {name: Setting(text) for name, text in settings.items()}
        function(inputs=inputs, **options)

    files = click.Option(
        ["-i", "--input", "inputs"],
        multiple=True,
        metavar="NAME=FILE",
        callback=_inputs,
        help="Read the input NAME from FILE; - is standard input. May be repeated.",
    )
    values = click.Option(
        ["--set", "settings"],
        multiple=True,
        metavar="NAME=VALUE",
        callback=assignments,
        help="Give the input NAME a number, text, date or other single value. May be repeated.",
    )
    return _command(with_inputs, [files, values])


def _command(function: Callable[..., None], shared: list[click.Parameter]) -> click.Command:
    @wraps(function)
    def callback(max_steps: int | None, limits: dict[str, int], **options: Any) -> None:
        gc.disable()  # values form no cycles, and the process is about to end
        with within(max_steps, limits), memory.bounded(), progress.shown():
            function(**options)

    made = click.command(function.__name__, cls=_Command)(callback)
    made.short_help = (made.help or "").partition("\n")[0]  # click would cut it short
    as_json = click.Option(["--json", "as_json"], is_flag=True, help="Print JSON.")
    made.params += [*shared, as_json, *limit_options()]
    return made


source_argument = click.argument("source", type=FILE)
program_argument = click.argument("program", type=FILE)
at_option = click.option(
    "--at",
    default="it",
    metavar="PATH",
    help="A part of the result or of a definition, such as 'it[0].total'.",
)
cluster_option = click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Work on an input's many files with the Dask scheduler there, or else `local`.",
)
table_output_option = click.option(
    "-o", "--output", type=FILE, help="Write a .csv, .tsv or .json file; - prints the CSV."
)


def table_format(output: str, as_json: bool) -> str:
    """`csv`, `tsv` or `json`: what `table_output_option` and `--json` ask for."""
    from tml.data.result_file import result_format

    if output == "-":
        return "json" if as_json else "csv"
    if (chosen := result_format(output)) != "json" and as_json:
        raise click.UsageError(f"--json asks for JSON, which {output} is not.")
    return chosen


def answer_no() -> None:
    """Ends a command that has printed its answer, which was no."""
    raise click.exceptions.Exit(3)
