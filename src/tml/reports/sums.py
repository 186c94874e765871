"""The sums that a slice opens, in words and as data; and why a sum was not opened."""

from __future__ import annotations

from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from tml.core.opaque import OpenedSum, number_text
from tml.errors import Refused, Span
from tml.machine.parts import Column
from tml.provenance.inputs import NumberedInputs, cell_count, cell_value
from tml.provenance.refusals import GivenAway
from tml.provenance.sums.cells import OpaqueCells
from tml.reports.cells import column_text, where
from tml.text import counted, printable

if TYPE_CHECKING:
    from decimal import Decimal

    from tml.machine.sums import Sums

COMBINING = (
    "Separate slices can be combined: a reader who also gets another sum over these cells,\n"
    "or some of the cells, can subtract. Only the sums in this file were checked together."
)
_IMPLAUSIBLE = (
    "that each cell summed unseen is a plausible number:"
    " its sealer could have made one negative or vast"
)
_UNROUNDED = (
    "that Python would not round a sum of Decimals: it could if a summed cell has over 13 digits"
)
_MOST_SUMS = 100


class Sum(NamedTuple):
    """An opened sum. `cells` has the path of each hidden cell in it, with its multiplier."""

    value: int | Decimal
    cells: dict[str, int | Decimal]


def sums_as_data(found: OpaqueCells) -> list[Sum]:
    return [
        Sum(one.value, {found.path(cell): one.multiple(cell) for cell in one.weights})
        for one in found.sums
    ]


def not_established(sums: Sums) -> list[str]:
    """What is still open after a run with these `sums`."""
    return [_IMPLAUSIBLE, _UNROUNDED] if sums.trusts_no_rounding else [_IMPLAUSIBLE]


def summed_lines(found: OpaqueCells) -> list[str]:
    """Each column's opaque cells."""
    lines = []
    for column, steps in found.columns.items():
        places = cell_value(found.inputs.parts.values[steps[0]]).places
        padding = f", each counted with {counted(places, 'decimal place')}" * bool(places)
        lines.append(_cells_text(found.inputs, column, steps) + padding)
    return lines


def sum_lines(found: OpaqueCells) -> list[str]:
    """Where there are very many, those with the fewest cells, which tell the most."""
    sums = list(found.sums)
    if len(sums) <= _MOST_SUMS:
        return [_sum_text(found, one) for one in sums]
    sums.sort(key=lambda one: len(one.weights))
    least = counted(len(sums[_MOST_SUMS].weights), "cell")
    more = f"and {len(sums) - _MOST_SUMS:,} more, each of at least {least}: --json lists them all"
    return [*[_sum_text(found, one) for one in sums[:_MOST_SUMS]], more]


def _sum_text(found: OpaqueCells, one: OpenedSum) -> str:
    kinds = zip(one.weights.values(), map(attrgetter("places"), one.weights), strict=True)
    samples = dict(zip(kinds, one.weights, strict=True))
    multiples = set(map(one.multiple, samples.values()))
    kind = "a weighted sum"
    if len(multiples) == 1:
        [multiple] = multiples
        kind = f"{number_text(multiple)} times " * (multiple != 1) + "the sum"
    columns = [
        _name(found.inputs, column, steps) + _place(found.inputs, column, steps)
        for column, steps in found.by_column(one.weights).items()
    ]
    cells = counted(len(one.weights), "cell")
    return f"{number_text(one.value)}, {kind} of {cells}: {'; '.join(columns)}"


def _name(inputs: NumberedInputs, column: Column, steps: list[int]) -> str:
    return column_text(column) if steps[1:] else inputs.parts.path(steps[0])


def _place(inputs: NumberedInputs, column: Column, steps: list[int]) -> str:
    has_place = steps[1:] or inputs.by_file(column, steps)[0].lines
    return f", {where(inputs, steps)}" if has_place else ""


def _cells_text(inputs: NumberedInputs, column: Column, steps: list[int]) -> str:
    if len(steps) == 1:
        return _name(inputs, column, steps) + _place(inputs, column, steps)
    return f"{_name(inputs, column, steps)}: {len(steps):,} cells, {where(inputs, steps)}"


def given_away_refusal(error: GivenAway) -> Refused:
    """It names cells and code, but no cell's value."""
    inputs, groups = error.needed.inputs, error.needed.groups
    first = inputs.parts.path(min([group.steps[0] for group in groups]))
    others = " and more" * (cell_count(groups) > 1)
    lines = [f"this disclosure needs {first}{others}, which you asked to hide:"]
    lines += [_cells_text(inputs, group.column, list(group.steps)) for group in groups]
    hint = "A summable cell stays hidden only in sums, differences and known multiples of several."
    match error.sums:
        case [(1, None)]:
            lines.append(f"  the figure has no other hidden cell in it, so it would show {first}")
        case [(1, span)]:
            lines.append(f"  {first} is needed by itself, {_purpose(span)}")
        case [(count, span)] if error.is_spelt_out:
            lines.append(f"  {first} could be read off a sum of {count} cells, {_purpose(span)}")
            hint = "Its multipliers differ so much that hardly any other cells give that total."
        case sums:
            opened = counted(error.sum_count, "sum")
            follows = "could be read off" if error.is_spelt_out else "would follow from"
            lines.append(f"  {first} {follows} {opened} that it opens:")
            lines += [
                f"    one of {counted(count, 'cell')}, {_purpose(span)}" for count, span in sums
            ]
            lines += [f"    and {error.sum_count - len(sums):,} more"] * (
                error.sum_count > len(sums)
            )
            hint = "Sums can be solved for their cells. Disclose fewer figures together."
    return Refused("\n  ".join(map(printable, lines)), hint=hint)


def _purpose(span: Span | None) -> str:
    if span is None:
        return "for the figure"
    code = " ".join(span.text.split())
    code = code if len(code) <= 60 else f"{code[:56].rstrip()} ..."
    return f"for `{code}` on {span.line_and_file}"
