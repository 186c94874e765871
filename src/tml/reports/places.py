"""Where parts of an input are: their file and lines, or else their positions in a list."""

from collections.abc import Iterator, Sequence
from itertools import islice

from tml.data.origin import Origin

MOST_LISTED = 12  # a list of up to so many lines, ranges or cells is given in full


def ranges_text(numbers: Sequence[int]) -> str:
    """Ascending numbers as `2-4, 6, 9-12`, with the middle left out if that is long."""
    runs = list(islice(_runs(numbers), MOST_LISTED + 1))
    if len(runs) <= MOST_LISTED:
        return ", ".join(runs)
    return ", ".join([*runs[:4], "...", next(_runs(numbers[::-1]))])


def _runs(numbers: Sequence[int]) -> Iterator[str]:
    """Each run of neighbours in numbers that ascend, or that descend."""
    if not numbers:
        return
    start = last = numbers[0]
    for number in numbers:
        if not -1 <= number - last <= 1:
            yield _run_text(start, last)
            start = number
        last = number
    yield _run_text(start, last)


def _run_text(one: int, other: int) -> str:
    return str(one) if one == other else f"{min(one, other)}-{max(one, other)}"


def lines_text(origin: Origin, lines: Sequence[int], separator: str = ", ") -> str:
    """`staff.csv, lines 2-4, 6`; or just the file, if the lines are not known."""
    return f"{origin.file}{separator}{_numbered(origin.unit, lines)}" if lines else origin.file


def positions_text(positions: Sequence[int]) -> str:
    return _numbered("position", positions)


def _numbered(noun: str, numbers: Sequence[int]) -> str:
    return f"{noun}{'s' * (len(numbers) > 1)} {ranges_text(numbers)}"
