"""Compares a slice's code, inline data and labels with the program that its reader expects."""

from __future__ import annotations

import shlex
from itertools import combinations

from tml.core.inputs import Input
from tml.core.language import CheckedProgram, Notation, SliceProgram, SliceReader, Unit
from tml.core.opaque import OpaqueNumber
from tml.errors import Refused, Source, Span
from tml.machine.values import Value
from tml.provenance.inputs import InputValue, sums_of
from tml.provenance.literals import literal_input
from tml.provenance.patterns import restrict, witness
from tml.provenance.same_file import name_one_source
from tml.slicefile.contents import Unchecked
from tml.slicefile.labels import renamed, revealed_labels
from tml.slicefile.unclaimed import has_holes
from tml.text import printable


def check_same_program(
    language: SliceReader,
    code: SliceProgram,
    input_values: dict[str, InputValue],
    mine: CheckedProgram,
    sealed: bool,
) -> Unchecked:
    """`mine` is the reader's program. None of its files is read."""
    if mine.whole.notation is not code.unit.notation:
        raise Refused("its program is not yours: it is in another language")
    unit, pairs = language.compare(code, mine, sealed)
    summed: dict[OpaqueNumber, Value] = {}  # what the reader's own data has for opaque cells
    for theirs, one in pairs:
        _check_inline_data(one, theirs.name, input_values[theirs.name], unit.notation, summed)
        _check_labels(one, theirs.name, input_values[theirs.name], unit.notation)
    unchecked = _unchecked(code, input_values, unit, [one for _, one in pairs])
    if summed and (sums := sums_of(input_values)):
        from tml.slicefile.inline_sums import unchecked_sums

        unchecked.claims.extend(unchecked_sums(sums.opened, summed))
    return unchecked


def check_definition(unit: Unit, unchecked: Unchecked | None, expected: str | None) -> None:
    """A reader who gives a program expects its result, unless they name another definition.

    Otherwise a script that trusts the exit status could take any step on the way for the result.
    """
    if expected in (None, "it"):
        if unchecked and unchecked.definition:
            name = printable(unchecked.definition)
            raise Refused(
                f"it shows {name}, which is a definition in your program but not its result",
                hint=f"If you expect that, add --definition {shlex.quote(name)}"
                f' (in Python: definition="{name}").',
            )
    elif expected != (shown := unit.definition or unit.result_name):
        what = "its program's result" if unit.definition is None else shown
        raise Refused(printable(f"it shows {what}, not the definition {expected}"))


def _check_inline_data(
    one: Input, name: str, given: InputValue, notation: Notation, summed: dict[OpaqueNumber, Value]
) -> None:
    if one.literal is None:
        return
    revealed, own = given.value, literal_input(one)[0]
    if given.sums:
        from tml.slicefile.inline_sums import without_opaque

        revealed = without_opaque(revealed, own, summed)
    if witness(revealed, own) is not None:
        found, expected = (
            notation.text(v, budget=100) for v in (revealed, restrict(own, revealed))
        )
        raise Refused(
            f"it has {name} = {found}, but your program has {expected}",
            one.span,
            f"If {name} may be anything, declare it with input in your program.",
        )


def _check_labels(one: Input, name: str, given: InputValue, notation: Notation) -> None:
    """Views call a part by its label, so a wrong one would misname the data."""
    own = renamed(InputValue(*literal_input(one)), one.name, name).labels if one.labels else None
    expected, found = revealed_labels(own or {}, name, given.value, notation), given.labels or {}
    for path in sorted(expected.keys() | found.keys()):
        if found.get(path) != expected.get(path):
            theirs, ours = (
                f"the label {labels[path]}" if path in labels else "no label"
                for labels in (found, expected)
            )
            raise Refused(f"it has {theirs} at {path}, but your program has {ours}", one.span)


def _unchecked(
    code: SliceProgram, input_values: dict[str, InputValue], mine: Unit, inputs: list[Input]
) -> Unchecked:
    checks = [each.span for each in mine.checks_left_out()]
    claims = [f"that the check on {span.line_and_file} passes: {_opening(span)}" for span in checks]
    if code.hidden:
        claims.append(f"that what it hides as {', '.join(dict.fromkeys(code.hidden))} is yours")
    words = {span.text for _, span in mine.notation.highlights(Source("program", code.text))}
    if "raise" in words and (code.hidden or has_holes(input_values)):
        claims.append("that the tests before each `raise` in its code pass on what it hides")
    if "assert" in words and (code.hidden or has_holes(input_values)):
        claims.append("that each `assert` in its code passes on what it hides")
    files = {one.name: str(one.file) for one in inputs if one.file}
    claims += [
        f"that {one} and {other} agree, though your program reads both from one file"
        for one, other in combinations(files, 2)
        if name_one_source(files[one], files[other])
    ]
    return Unchecked(checks, list(map(printable, claims)), mine.definition)


def _opening(span: Span) -> str:
    text = " ".join(span.text.split())
    return text if len(text) <= 50 else f"{text[:46].rstrip()} ..."
