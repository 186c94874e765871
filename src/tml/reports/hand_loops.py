"""The caution that a figure's rows may be incomplete."""

from collections.abc import Sequence

from tml.errors import Span
from tml.text import printable


def hand_loops_text(loops: Sequence[Span]) -> str:
    """`loops` are from `loops_hiding_rows`."""
    places = printable(" and ".join(dict.fromkeys([loop.line_and_file for loop in loops])))
    return (
        f"Some rows may be missing: the function on {places} walks or builds a list by hand,"
        " and a row that is only counted is not found. With count, filter or map, all are."
    )
