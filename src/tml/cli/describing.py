"""`tml describe`."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Any

import click

from tml.cli.options import FILE, command_without_inputs
from tml.cli.printing import say, say_json
from tml.errors import Error

if TYPE_CHECKING:
    from tml.data.describing.description import Description, Type
    from tml.data.reading.source import PinnedFile


@command_without_inputs
@click.argument("file", type=FILE)
def describe(file: str, as_json: bool) -> None:
    """Print an input declaration for a data file, to paste into a program.

    Every cell counts towards its column's type. Where a column can be read in two ways, it stays
    a string, and a comment names the option that settles it, as in 'data.csv#dates=dmy'.

    \b
    Example:
      tml describe examples/staff.csv
    """
    from tml.data.describing.files import describe_file
    from tml.data.reading.source import PinnedFile, path_and_options
    from tml.languages.ml.writing.declaration import RESERVED, comment, input_name

    source, path = PinnedFile(file), path_and_options(file)[0]
    if path.endswith(".py"):
        hint = "A script needs no declarations: each file that it reads is an input. Try tml check."
        raise Error(f"{path} is a Python script, not a data file", hint=hint)
    stem = os.path.splitext(re.sub(r"(?i)\.gz(ip)?$", "", os.path.basename(path)))[0]
    found = describe_file(source, RESERVED)
    inputs: dict[str, dict[str, Any]] = {}
    faults = []
    for each in found:
        name = input_name(each.options["sheet"] if len(found) > 1 else stem, inputs)
        try:
            inputs[name] = _declared(name, each, source, path)
        except Error as error:
            faults.append((each.options.get("sheet"), error))
    if not inputs:
        raise faults[0][1]
    left_out = [f'The sheet "{sheet}" is left out: {error.message}.' for sheet, error in faults]
    if as_json:
        say_json({"declarations": list(inputs.values()), "warnings": left_out})
    else:
        say("\n\n".join([*[one["text"] for one in inputs.values()], *map(comment, left_out)]))


def _declared(name: str, found: Description, source: PinnedFile, path: str) -> dict[str, Any]:
    """The JSON form of a declaration, once that has been compiled and tried on the file."""
    from copy import copy

    from tml.data.load import load
    from tml.languages.ml.writing.declaration import declaration, type_text
    from tml.program import checked_program, parse

    options = ",".join(map("=".join, found.options.items()))
    source = copy(source)  # it has the bytes of a pipe
    source.spelled = spelled = f"{path}#{options}" if options else path
    notes = [*found.notes, *[f"Give it with -i '{name}={spelled}'."] * (path == "-")]
    text = declaration(name, found.type, None if path == "-" else spelled, notes)
    [declared] = checked_program(parse(text)).whole.inputs
    if found.needs_trial:
        load(source, declared.shape, name)
    row = found.type.parts[0].type if found.type.kind == "list" else found.type
    fields = [
        {
            "label": field.label or str(position),
            "header": field.header,
            "type": type_text(field.type),
            "notes": _all_notes(field.type),
        }
        for position, field in enumerate(row.parts if row.kind in ("record", "tuple") else (), 1)
    ]
    return {
        "name": name,
        "file": spelled,
        "type": type_text(found.type),
        "fields": fields,
        "notes": [*notes, *(found.type.notes if fields else _all_notes(found.type))],
        "text": text,
    }


def _all_notes(declared: Type) -> list[str]:
    return [*declared.notes, *[note for each in declared.parts for note in _all_notes(each.type)]]
