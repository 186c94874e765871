"""The list of commands, and what `tml` does with none."""

import os
from importlib import import_module

import click

import tml
from tml.cli.options import limit_options, within
from tml.cli.printing import note
from tml.text import printable_lines

# By topic, in the order of the help text. A command is the function of its name in that module.
_COMMANDS = {
    "running": ("run", "check"),
    "describing": ("describe",),
    "explaining": ("why", "impact", "view"),
    "rows": ("rows",),
    "sharing": ("trace", "replay", "disclose", "obfuscate", "verify", "seal"),
    "exploring": ("explore",),
    "exporting": ("export",),
    "auditing": ("leaks", "audit"),
}
_COMPLETION_VARIABLE = "_TML_COMPLETE"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in _COMMANDS.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module, names in _COMMANDS.items():
            if cmd_name in names:
                command: click.Command = getattr(import_module(f"tml.cli.{module}"), cmd_name)
                return command
        return None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, names = args[0], self.list_commands(ctx)
        if name not in names and not ctx.resilient_parsing:
            from difflib import get_close_matches

            if os.path.isfile(name):
                ctx.fail(f"A command comes before the file. Try: tml run {name}")
            near = [f" Did you mean {each}?" for each in get_close_matches(name, names, 1)]
            ctx.fail("".join([f"There is no command {name!r}.", *near]))
        return super().resolve_command(ctx, args)


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from tml.machine.loop import COMPILED

        machine = "compiled machine" if COMPILED else "uncompiled machine: much slower"
        print(f"tml {tml.__version__} ({machine})")
        context.exit()


@click.group(
    "tml",
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version, and whether the machine is compiled.",
)
@click.pass_context
def command_line(context: click.Context, max_steps: int | None, limits: dict[str, int]) -> None:
    """Transparent ML: every result explains itself. With no command, starts the toplevel.

    Each command's --help has an example, which runs in a clone of tml.

    \b
    Example:
      tml run examples/penguins.tml
      tml why examples/penguins.tml --at 'it[0].mean_mass'
    """
    context.with_resource(within(max_steps, limits))
    if context.invoked_subcommand is None:
        from tml.repl import toplevel

        context.exit(toplevel())


command_line.params += limit_options()


def invoke(arguments: list[str]) -> int:
    """Unlike click's own `main`, leaves Ctrl-C and closed pipes to the caller."""
    if _COMPLETION_VARIABLE in os.environ:
        command_line.main(arguments, "tml", _COMPLETION_VARIABLE)
    try:
        with command_line.make_context("tml", list(arguments)) as context:
            command_line.invoke(context)
    except click.exceptions.Exit as finished:
        return finished.exit_code
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "tml"
        message = printable_lines(error.format_message())
        usage = [error.ctx.get_usage()] if error.ctx else []
        note("\n".join([f"error: {message}", *usage, f"Try '{path} --help' for help."]))
        return error.exit_code
    return 0
