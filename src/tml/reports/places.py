"""Where parts of an input are: their file and lines, or else their positions in a list."""

from collections.abc import Sequence

from tml.data.origin import Origin

MOST_LISTED = 12  # a list of up to so many lines, ranges or cells is given in full


def ranges_text(numbers: Sequence[int]) -> str:
    """Ascending numbers as `2-4, 6, 9-12`, with the middle left out if that is long."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = runs if len(runs) <= MOST_LISTED else [*runs[:4], runs[-1]]
    texts = [f"{low}-{high}" if high > low else str(low) for low, high in shown]
    if shown is not runs:
        texts.insert(-1, "...")
    return ", ".join(texts)


def lines_text(origin: Origin, lines: Sequence[int], separator: str = ", ") -> str:
    """`staff.csv, lines 2-4, 6`; or just the file, if the lines are not known."""
    return f"{origin.file}{separator}{_numbered(origin.unit, lines)}" if lines else origin.file


def positions_text(positions: Sequence[int]) -> str:
    return _numbered("position", positions)


def _numbered(noun: str, numbers: Sequence[int]) -> str:
    return f"{noun}{'s' * (len(numbers) > 1)} {ranges_text(numbers)}"
