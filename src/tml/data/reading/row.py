"""A row of a text file or a sheet, before its cells have types."""

from typing import NamedTuple


class Row(NamedTuple):
    line: int
    cells: list[str]
    delimiter: str = ""  # that split a line of text into these cells

    @property
    def filled(self) -> int:
        return sum([bool(cell.strip()) for cell in self.cells])
