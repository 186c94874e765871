"""The caution that a figure's rows may be incomplete."""

from collections.abc import Sequence

from tml.core.language import Notation
from tml.errors import Span
from tml.text import printable


def hand_loops_text(loops: Sequence[Span], notation: Notation) -> str:
    """`loops` are from `loops_hiding_rows`."""
    places = printable(" and ".join(dict.fromkeys([loop.line_and_file for loop in loops])))
    if notation.is_dynamic:
        return (
            f"No rows were found: the code on {places} does not loop over them, and a row that is"
            " only counted is not found. With `for row in rows`, all are."
        )
    return (
        f"Some rows may be missing: the function on {places} walks or builds a list by hand,"
        " and a row that is only counted is not found. With count, filter or map, all are."
    )
