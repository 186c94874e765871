"""Where parts of an input are: their file and lines, or else their positions in a list."""

from array import array
from collections.abc import Sequence
from typing import Any

from tml.data.origin import Origin
from tml.machine.numbers import run_end

MOST_LISTED = 12  # a list of up to so many lines, ranges or cells is given in full
_MOST_FILES = 3


class WordedLines(Sequence[int]):
    """Stands for so many lines, of which only the `ranges_text` is at hand."""

    def __init__(self, count: int, text: str) -> None:
        self._count = count
        self.text = text

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, at: Any) -> Any:
        raise TypeError("these lines are known only as text")


def ranges_text(numbers: Sequence[int]) -> str:
    """Ascending numbers as `2-4, 6, 9-12`, with the middle left out if that is long."""
    if isinstance(numbers, WordedLines):
        return numbers.text
    packed = array("i", numbers)
    runs: list[str] = []
    start = 0
    while start < len(packed):
        if len(runs) == MOST_LISTED:
            last = _run_text(packed[run_end(packed, len(packed) - 1, -1)], packed[-1])
            return ", ".join([*runs[:4], "...", last])
        end = run_end(packed, start, 1)
        runs.append(_run_text(packed[start], packed[end]))
        start = end + 1
    return ", ".join(runs)


def _run_text(one: int, other: int) -> str:
    return str(one) if one == other else f"{min(one, other)}-{max(one, other)}"


def lines_text(origin: Origin, lines: Sequence[int], separator: str = ", ") -> str:
    """`staff.csv, lines 2-4, 6`; or just the file, if the lines are not known."""
    return f"{origin.file}{separator}{_numbered(origin.unit, lines)}" if lines else origin.file


def files_text(files: Sequence[tuple[Origin, Sequence[int]]], separator: str = ", ") -> str:
    """Lines in several files. Of many, it has the first and the last."""
    if len(files) <= _MOST_FILES:
        return "; ".join([lines_text(*each, separator) for each in files])
    first, last = [lines_text(*files[at], separator) for at in (0, -1)]
    return f"{first}; {len(files) - 2:,} more files; {last}"


def positions_text(positions: Sequence[int]) -> str:
    return _numbered("position", positions)


def _numbered(noun: str, numbers: Sequence[int]) -> str:
    return f"{noun}{'s' * (len(numbers) > 1)} {ranges_text(numbers)}"
