"""`tml trace`, `replay`, `disclose`, `obfuscate`, `verify` and `seal`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from tml.cli.clusters import session_on
from tml.cli.input_flags import Inputs
from tml.cli.options import (
    FILE,
    answer_no,
    cluster_option,
    command,
    program_argument,
    source_argument,
)
from tml.cli.printing import note, say, say_json
from tml.cli.sources import input_files, open_program, open_run, refuse_inputs
from tml.errors import Refused
from tml.limits import limit, option_for
from tml.provenance.inputs import sums_of

if TYPE_CHECKING:
    from tml.run import Run
    from tml.slicefile.contents import Slice
    from tml.slicefile.seals.sealing import Seal

_output = click.option("-o", "--output", required=True, type=FILE, help="The slice file to write.")
_seal = click.option("--seal", type=FILE, help="Tie what it reveals to this seal's data.")


@command
@program_argument
@_output
def trace(program: str, output: str, inputs: Inputs, as_json: bool) -> None:
    """Save a run as a slice file that hides nothing.

    \b
    Example:
      tml trace examples/payroll.tml -o run.json
    """
    checked = open_program(program)
    _save(checked.trace(**input_files(inputs, checked)), output, None, as_json)


@command
@source_argument
def replay(source: str, inputs: Inputs, as_json: bool) -> None:
    """Follow a run's branches on the new input that -i or --set gives.

    Prints the new result; or else, with exit status 3, the first branch that goes another way
    and the cells that it tested. A program is first run on its own data.

    \b
    Example:
      tml trace examples/choice.tml -o choice.json
      tml replay choice.json -i z=7
    """
    from tml.cli.results import result_text
    from tml.cli.sources import replacements
    from tml.provenance.trace import trace_of
    from tml.reports.replay import outcome_of

    run = open_run(source, {})
    unit = trace_of(run).unit
    replayed = run.replay(**replacements(inputs, unit.inputs))
    if as_json and replayed.ok:
        say_json({"ok": True, "result": replayed.result})
    elif as_json:
        say_json({"ok": False, "diverged": replayed.diverged})
    else:
        say(result_text(outcome_of(replayed), unit) if replayed.ok else str(replayed))
    if not replayed.ok:
        answer_no()


@command
@source_argument
@click.option(
    "--at",
    multiple=True,
    metavar="PATH",
    help="A part of the result, or of one definition, to show. May be repeated.",
)
@click.option("--pattern", metavar="P", help="Show whether the result matches, as in '[?, _]'.")
@click.option(
    "--hide", multiple=True, metavar="PATH", help="Refuse to reveal this. May be repeated."
)
@_seal
@_output
@cluster_option
def disclose(
    source: str,
    at: tuple[str, ...],
    pattern: str | None,
    hide: tuple[str, ...],
    seal: str | None,
    output: str,
    cluster: str | None,
    inputs: Inputs,
    as_json: bool,
) -> None:
    """Save the least of a run that proves a part of its result.

    If that needs a cell named by --hide, names the cells, writes nothing and exits with status 3.
    Under a --seal, its summable cells can be hidden and still be counted in sums.

    \b
    Example:
      tml disclose examples/payroll.tml --at 'it[dept="Sales"].total' \\
        --hide 'staff[*].name' -o sales.json
    """
    if bool(at) == (pattern is not None):
        raise click.UsageError("Say what to disclose, with either --at PATH or --pattern P.")
    if cluster is not None:
        if seal is not None:
            raise click.UsageError("--seal needs all of the data in one process, so no --cluster.")
        with session_on(cluster, source, inputs) as session:
            with _answering_no(as_json and output != "-"):
                part = session.disclose(at, pattern, hide)
            _save(part, output, None, as_json)
        return
    key = _read_seal(seal)
    run = open_run(source, inputs, *at)
    with _answering_no(as_json and output != "-"):
        part = run.disclose(*at, pattern=pattern, hide=hide, seal=key)
    _save(part, output, key, as_json)


@command
@source_argument
@click.option(
    "--hide",
    multiple=True,
    required=True,
    metavar="PATH",
    help="An input part or a definition. May be repeated.",
)
@_seal
@_output
def obfuscate(
    source: str, hide: tuple[str, ...], seal: str | None, output: str, inputs: Inputs, as_json: bool
) -> None:
    """Save a run without its secrets, or what is made from them.

    \b
    Example:
      tml obfuscate examples/payroll.tml --hide 'staff[*].name' -o nameless.json
    """
    key = _read_seal(seal)
    _save(open_run(source, inputs).obfuscate(*hide), output, key, as_json)


def _read_seal(path: str | None) -> Seal | None:
    from tml.slicefile.seals.sealing import read_seal

    return None if path is None else read_seal(path)


def _save(run: Run, output: str, seal: Seal | None, as_json: bool) -> None:
    from tml.provenance.trace import trace_of
    from tml.reports.sharing import senders_report
    from tml.run import original_of
    from tml.slicefile.cautions import senders_cautions
    from tml.slicefile.saving import save
    from tml.slicefile.work_limits import limit_passed

    cautions = senders_cautions(trace_of(run), original_of(run))
    if seal is None and (whole := trace_of(run).cut_from):
        whole.free_tape()  # makes room for the file's text
    written = save(trace_of(run), output, original_of(run), seal)
    if output == "-":
        note(senders_report(written))
    elif as_json:
        warnings = [each.message for each in cautions]
        if sums_of(written.trace.input_values):
            from tml.reports.sums import COMBINING

            warnings.append(COMBINING.replace("\n", " "))
        say_json(_contents(written, warnings=warnings))
    else:
        say(senders_report(written))
    for caution in cautions:
        note(f"warning: {caution}")
    if name := limit_passed(written.trace.unit, written.trace.input_values, written.size):
        amount = max(limit(name), written.size // 1_000_000 + 1)
        note(
            "warning: this file asks for more work than tml does for a stranger unless told to.\n"
            f"Its reader will need an option such as {option_for(name, amount)}."
        )


def _contents(slice_: Slice, **remarks: list[Any]) -> dict[str, Any]:
    """A key in `remarks` is left out if it has nothing to say."""
    trace = slice_.trace
    contents = {
        "ok": True,
        "kind": trace.kind,
        "inputs": trace.python_inputs(),
        "result": trace.python_result(),
    }
    if trace.unit.definition is not None:
        contents["definition"] = trace.unit.definition
    if sums_of(trace.input_values):
        from tml.provenance.sums.cells import OpaqueCells
        from tml.reports.sums import sums_as_data

        found = OpaqueCells(trace)
        contents["summed"] = list(map(found.path, sorted(found.steps, key=found.steps.__getitem__)))
        contents["sums"] = [one._asdict() for one in sums_as_data(found)]
    return contents | {key: said for key, said in remarks.items() if said}


@contextmanager
def _answering_no(as_json: bool) -> Iterator[None]:
    """Gives a refusal the keys of `_contents`."""
    try:
        yield
    except Refused:
        if as_json:
            say_json({"ok": False, "kind": None, "inputs": None, "result": None})
        raise


def _hexadecimal(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    if text is not None and not re.fullmatch(r"\s*[0-9a-fA-F]+\s*", text):
        raise click.BadParameter("expected the 64 hexadecimal digits that tml seal printed")
    return text


@command
@click.argument("file", type=FILE)
@click.option("--program", type=FILE, help="Check that the code is this program's.")
@click.option(
    "--fingerprint",
    metavar="HEX",
    callback=_hexadecimal,
    help="Check that the revealed cells are this sealed data set's.",
)
@click.option(
    "--definition",
    metavar="NAME",
    help="Check that it shows this definition. Without it, --program accepts only the result.",
)
def verify(
    file: str,
    program: str | None,
    fingerprint: str | None,
    definition: str | None,
    inputs: Inputs,
    as_json: bool,
) -> None:
    """Rerun a slice file, and say what it does and does not show.

    Exits with status 3 if the file is false, and 1 if it cannot be read. The file holds its own
    inputs, so -i and --set are refused.

    \b
    Example:
      tml disclose examples/payroll.tml --at 'it[dept="Sales"].total' -o sales.json
      tml verify sales.json --program examples/payroll.tml
    """
    from tml.program import open_slice
    from tml.reports.sharing import readers_report
    from tml.slicefile.lookalikes import lookalike_warnings

    refuse_inputs(inputs)
    expected = None if program is None else open_program(program)
    with _answering_no(as_json):
        opened, _ = open_slice(file, expected, fingerprint, definition=definition)
    warnings = lookalike_warnings(opened.trace, opened.program)
    if as_json:
        spans, claims, _ = opened.unchecked or ([], [], None)
        claims = [*claims, *opened.caveats]
        if sums := sums_of(opened.trace.input_values):
            from tml.reports.sums import not_established

            claims = [*claims, *not_established(sums)]
        checks = [{"file": each.file, "line": each.line, "code": each.text} for each in spans]
        say_json(
            _contents(opened, not_established=claims, checks_left_out=checks, warnings=warnings)
        )
    else:
        say(readers_report(opened, fingerprint is not None))
    for warning in warnings:
        note(f"warning: {warning}")


@command
@program_argument
@click.option("-o", "--output", required=True, type=FILE, help="The new seal file, to keep secret.")
@click.option(
    "--summable",
    multiple=True,
    metavar="PATH",
    help="A column of ints or decimals whose sums can be proved unseen. May be repeated.",
)
def seal(
    program: str, output: str, summable: tuple[str, ...], inputs: Inputs, as_json: bool
) -> None:
    """Commit to a program's inputs, and print their fingerprint.

    Publish the fingerprint: slices made with --seal can then be checked against it.

    \b
    Example:
      tml seal examples/payroll.tml -o payroll.seal
      tml seal examples/payroll.tml --summable 'staff[*].salary' -o sums.seal
    """
    from tml.program import seal_inputs

    checked = open_program(program)
    fingerprint = seal_inputs(checked, output, input_files(inputs, checked), summable)
    if as_json:
        say_json({"fingerprint": fingerprint})
    else:
        say(fingerprint)
        note("Publish this fingerprint. Keep the seal file, and keep it secret.")
