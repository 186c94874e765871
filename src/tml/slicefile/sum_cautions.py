"""What a slice with opened sums tells of its hidden cells, that its sender may not expect."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat

from tml.errors import Error
from tml.provenance.inputs import column_path
from tml.provenance.sums.cells import OpaqueCells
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

    def is_of_one_row(steps: list[int]) -> bool:
        rows = {(parts.columns[step].route()[0], *parts.positions(step)) for step in steps}
        return len(rows) == 1 and len(rows.pop()) > 1

    few = [one for one in found.sums if len(one.weights) <= 8]
    if count := sum([is_of_one_row([found.steps[cell] for cell in one.weights]) for one in few]):
        yield Error(
            f"the slice opens {counted(count, 'sum')} of cells that are all in one row",
            hint="The program inspects such a sum before it adds up the rows.",
        )
