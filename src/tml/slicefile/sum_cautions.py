"""What a slice with opened sums tells of its hidden cells, that its sender may not expect."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import repeat

from tml.core.opaque import OpaqueNumber
from tml.errors import Error
from tml.provenance.inputs import column_path
from tml.provenance.sums.cells import OpaqueCells
from tml.provenance.sums.giveaways import rows_given_away
from tml.provenance.trace import Trace
from tml.text import counted, printable


def sum_cautions(slice_: Trace) -> Iterator[Error]:
    found = OpaqueCells(slice_)
    parts = found.inputs.parts
    for column in found.columns:
        if column in found.may_be_empty:
            name = printable(column_path(column, repeat("*")))
            yield Error(
                f"the slice shows which of the summed cells of {name} are empty",
                hint="Its reader sees which cells are in a sum. To hide that, seal 0 for none.",
            )

    def row_of(cell: OpaqueNumber) -> Hashable:
        step = found.steps[cell]
        positions = parts.positions(step)
        return (parts.columns[step].route()[0], *positions) if positions else cell

    if len(found.columns) < 2:
        return
    few = [one for one in found.sums if len(one.weights) <= 8]
    if count := sum([len(set(map(row_of, one.weights))) == 1 for one in few]):
        yield Error(
            f"the slice opens {counted(count, 'sum')} of cells that are all in one row",
            hint="The program inspects such a sum before it adds up the rows.",
        )
    elif found.sums[1:] and (cells := rows_given_away(found.sums, row_of)):
        first = printable(found.path(min(cells, key=found.steps.__getitem__)))
        yield Error(
            f"the slice's sums give away a sum of cells that are all in the row of {first}",
            hint="Two totals that differ by one row do. Disclose fewer figures together.",
        )
