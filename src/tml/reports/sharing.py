"""What to tell the sender of a slice file, and what to tell its reader."""

from __future__ import annotations

import shlex

from tml.core.language import Notation
from tml.data.tables import table_text
from tml.machine.values import HOLE, list_items, make_list
from tml.provenance.inputs import sums_of
from tml.provenance.selection import is_list
from tml.provenance.trace import Trace
from tml.reports.inventory import inventory
from tml.slicefile.contents import Slice
from tml.text import counted, printable

_KINDS = {"trace": "a trace", "disclosure": "a disclosure", "obfuscation": "an obfuscation"}
_MOST_ROWS = 40
_MOST_CHARACTERS = 2000
_ABRIDGED = "(abridged: tml run prints all of it)"


def senders_report(written: Slice) -> str:
    lines = counted(written.program.count("\n"), "line")
    code = [f"the program ({lines}), with any constants in its code"]
    if names := ", ".join(dict.fromkeys(written.trace.unit.constant_definitions())):
        code.append(f"all that is written in {names}: that is code, unless you --hide it")
    paragraphs = [
        _paragraph(f"Wrote {_what(written.trace)} that shows:", _result(written)),
        *_inventory(written, code),
    ]
    if sums_of(written.trace.input_values):
        from tml.reports.sums import COMBINING

        paragraphs.append(COMBINING)
    if name := written.trace.unit.definition:
        option = f"--definition {shlex.quote(printable(name))}"
        paragraphs.append(f"To check it with --program, its reader adds {option}.")
    if written.fingerprint:
        paragraphs.append(_paragraph("It is sealed under the fingerprint:", [written.fingerprint]))
    return "\n\n".join(paragraphs)


def readers_report(opened: Slice, knew_fingerprint: bool) -> str:
    trace = opened.trace
    subject = printable(trace.unit.definition or "the result")
    if trace.result is HOLE:
        claim = f"Verified, but it shows nothing of {subject}."
    else:
        heading = f"Verified {_what(trace)}. Its program, on the inputs it reveals, gives:"
        claim = _paragraph(heading, _result(opened))
    known, unknown = [], []
    hidden = ", ".join(dict.fromkeys(opened.hidden))
    if opened.unchecked:
        exceptions = [f"{hidden}, which it hides"] * bool(hidden)
        if count := len(opened.unchecked.checks):
            exceptions.append(f"{counted(count, 'check')} that it leaves out")
        but = f", but for {', and '.join(exceptions)}" * bool(exceptions)
        known.append(f"the program is yours{but}")
        unknown += opened.unchecked.claims
        if opened.unchecked.definition:
            unknown.append(f"your program's result: {subject} is another of its definitions")
    else:
        if trace.unit.definition:
            unknown.append(f"the result of the sender's whole program: this one ends at {subject}")
        unknown.append("that the program is the right one: read it above, or use --program")
    unknown += opened.caveats
    if opened.fingerprint and all(given.value is HOLE for given in trace.input_values.values()):
        unknown.append("that the result comes from the sealed data: it reveals none of that data")
    elif knew_fingerprint:
        known.append("what it reveals is in the data with that fingerprint, in those positions")
    elif opened.fingerprint:
        unknown += [
            "that the inputs are real. They match its seal, but anyone can make one: only",
            "  a fingerprint obtained elsewhere, given with --fingerprint, ties it to a data set",
        ]
    elif trace.input_values:
        unknown.append("that the inputs are real: the file is not sealed, so they could be made up")
    if sums := sums_of(trace.input_values):
        from tml.reports.sums import not_established

        if sums.opened:
            data = "the data with that fingerprint" if knew_fingerprint else "its own seal"
            known.append(f"each opened sum is true of those cells in {data}")
        unknown += not_established(sums)
        unknown.append(f"anything else about what it hides, or about the rest of {subject}")
    elif trace.kind != "trace":
        unknown.append(f"anything about what it hides, or about the rest of {subject}")
    program = [] if opened.unchecked else opened.program.rstrip("\n").split("\n")
    paragraphs = [
        claim,
        *_inventory(opened, []),
        _paragraph("Its program:", program),
        _paragraph("Also established:", known),
        _paragraph("Not established:", unknown),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _what(trace: Trace) -> str:
    name = trace.unit.definition
    return _KINDS[trace.kind] + (f" of the definition {printable(name)}" if name else "")


def _paragraph(heading: str, lines: list[str]) -> str:
    return "\n  ".join([heading, *map(printable, lines)]) if lines else ""


def _inventory(slice_: Slice, also: list[str]) -> list[str]:
    reveals, hides = inventory(slice_.trace)
    hides += [f"the definition of {name}" for name in dict.fromkeys(slice_.hidden)]
    return [
        _paragraph("It reveals:", reveals + also) or "It reveals no input.",
        _paragraph("It hides:", hides) or "It hides nothing.",
        *_sums(slice_.trace),
    ]


def _sums(trace: Trace) -> list[str]:
    if sums_of(trace.input_values) is None:
        return []
    from tml.provenance.sums.cells import OpaqueCells
    from tml.reports.sums import sum_lines, summed_lines

    found = OpaqueCells(trace)
    opens = _paragraph(f"It opens {counted(len(found.sums), 'sum')} of them:", sum_lines(found))
    return [
        _paragraph("Of the hidden cells, these are summed unseen:", summed_lines(found)),
        opens or "It opens no sum of them: the result is the same whatever they are.",
    ]


def _result(slice_: Slice) -> list[str]:
    """The claimed result: a disclosed list by position, a table, or else as one value."""
    trace, root = slice_.trace, slice_.trace.root
    value, shape, notation = trace.result, trace.unit.shape, trace.unit.notation
    if value is HOLE:
        return [f"nothing of {trace.unit.definition or 'the result'}"]
    if is_list(value):
        items, whole = list_items(value)
        shown = [(at, item) for at, item in enumerate(items) if item is not HOLE]
        if trace.kind == "disclosure" and (len(shown) < len(items) or not whole):
            lines = [
                _equation(f"{root}[{at}]", item, notation, 200) for at, item in shown[:_MOST_ROWS]
            ]
            lines += [_ABRIDGED] * (len(shown) > _MOST_ROWS)
            if whole or items[-1] is HOLE:
                count = counted(len(items), "element")
                lines.append(f"{root} has {'at least ' * (not whole)}{count}")
            return lines
        row = shape.item
        if items and row.has_headers and all(field.is_cell for field in row.fields.values()):
            is_long = len(items) > _MOST_ROWS
            table = (
                table_text(make_list(items[:_MOST_ROWS]) if is_long else value, shape, notation)
                or ""
            )
            return table.split("\n") + [_ABRIDGED] * is_long
    return [_equation(root, value, notation, _MOST_CHARACTERS)]


def _equation(path: str, value: object, notation: Notation, budget: int) -> str:
    text, cut = notation.annotated_text(value, budget=budget)
    return f"{path} = {text}" + f" {_ABRIDGED}" * cut
