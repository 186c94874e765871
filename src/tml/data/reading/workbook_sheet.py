"""A sheet in the same terms for every workbook format. Rows count from 1 and columns from 0."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, BinaryIO, NamedTuple

from tml.data.reading.source import over_limit
from tml.errors import Error
from tml.limits import limit

BYTES_IN_A_CELL = 40


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    def among(self, columns: set[int]) -> list[int]:
        return sorted([column for column in columns if self.left <= column <= self.right])


class SheetDetails:
    """What a sheet says besides its cells' values."""

    def __init__(self) -> None:
        self.errors: dict[int, dict[int, str]] = defaultdict(dict)  # such as #DIV/0!
        # A number as text, where a float would lose some of its digits or its leading zeros.
        self.digits: dict[int, dict[int, str]] = defaultdict(dict)
        self.unsaved: list[Area] = []  # formulas with no result
        self.merges: list[Area] = []
        self.totals: list[Area] = []  # the rows of totals that the sheet's tables declare
        self.sums: list[Area] = []  # formulas that add up the cells above them

    def add_sum(self, row: int, column: int, summed: Area) -> None:
        if summed.left == summed.right == column and summed.top < summed.bottom < row:
            self.sums.append(Area(row, column, row, column))


class Cells(NamedTuple):
    """The rectangle in use. A cell is text, a bool, a number, a date, a time or a duration."""

    left: int
    width: int
    bottom: int
    rows: Callable[[], Iterator[tuple[int, list[Any]]]]  # numbered; blank ones may be left out


class Sheet(NamedTuple):
    name: str
    visible: bool
    details: SheetDetails
    cells: Callable[[], Cells]


class Book(NamedTuple):
    sheets: list[Sheet]
    names: list[str]  # with those of charts and macros


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def check_memory(rows: int, columns: int, more: int, name: str) -> None:
    """A few bytes of a file can ask for a vast rectangle, or for one text a million times."""
    if rows * columns * BYTES_IN_A_CELL + more > limit("memory") * 1_000_000:
        corner = f"{column_letters(max(columns, 1) - 1)}{rows}"
        raise over_limit("memory", f"{name}, with cells as far as {corner}")


def locked(name: str) -> Error:
    return Error(
        f"{name} is protected by a password",
        hint="Open it in a spreadsheet program, and save a copy with no password or protection.",
    )


def read_by_calamine(stream: BinaryIO, all_details: list[SheetDetails]) -> Book:
    """`all_details` has one for each sheet of any kind, in the workbook's order."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    stream.seek(0)
    book = CalamineWorkbook.from_filelike(stream)

    def cells(name: str) -> Cells:
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            return Cells(0, 0, 0, lambda: iter(()))
        return Cells(
            sheet.start[1], sheet.width, sheet.total_height, lambda: enumerate(sheet.iter_rows(), 1)
        )

    sheets = [
        Sheet(s.name, s.visible == SheetVisibleEnum.Visible, details, partial(cells, s.name))
        for s, details in zip(book.sheets_metadata, all_details, strict=True)
        if s.typ == SheetTypeEnum.WorkSheet
    ]
    return Book(sheets, book.sheet_names)
