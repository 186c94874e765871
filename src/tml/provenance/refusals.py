"""A disclosure that cannot be made without cells that it was asked to hide."""

from collections.abc import Sequence
from typing import NamedTuple

from tml.errors import Refused, Span
from tml.machine.values import Value
from tml.provenance.inputs import CellsError
from tml.provenance.trace import Trace


class Asked(NamedTuple):
    """A disclosure that was refused."""

    trace: Trace
    at: Sequence[str]  # empty where a pattern said what to disclose
    hide: Sequence[str]
    claim: Value  # the result, with holes for what was not to be disclosed
    clashes: bytearray  # 1 for each input step that is both needed and to be hidden


class HiddenCellsNeeded(CellsError, Refused):
    """A disclosure needs these cells, which it was asked to hide."""

    asked: Asked | None = None


class GivenAway(CellsError, Refused):
    """These hidden cells would follow from the sums that a disclosure must open."""

    sum_count: int  # of the sums that give the first cell
    # For the first few: its number of cells, and the code that inspects it, unless it is shown.
    sums: list[tuple[int, Span | None]]
    is_spelt_out = False  # by the sums' digits, rather than by elimination alone
