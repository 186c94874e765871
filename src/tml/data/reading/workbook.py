"""A sheet of an xlsx or ods workbook as a table."""

from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tml import progress
from tml.data.origin import Loaded
from tml.data.reading.cells import listed
from tml.data.reading.grid import TITLE_ROWS, Grid, Row, find_header
from tml.data.reading.scalars import iso_text
from tml.data.reading.source import DataFile, failures_of_library
from tml.data.reading.workbook_survey import Survey, column_letters, survey
from tml.data.shapes import Shape
from tml.errors import Error

_EXACT_DIGITS = 15  # all that a spreadsheet keeps of a number


def read_workbook(file: DataFile, row: Shape) -> Loaded:
    with failures_of_library(file, "workbook"):
        surveys = survey(file)
        file.stream.seek(0)
        book = CalamineWorkbook.from_filelike(file.stream)
        sheets = [
            _Sheet(book, name, surveys.get(name, Survey()), row) for name in _names(file, book)
        ]
    filled = [sheet for sheet in sheets if sheet.first_row]
    fitting = [sheet for sheet in filled if sheet.fits] or filled[:1]
    if len(fitting) > 1:
        raise Error(
            f"{file.name} has several sheets that fit: {listed([s.name for s in fitting])}",
            hint=f'Name the one to read, as in "{file.name}#{fitting[0].name}".',
        )
    if not fitting:
        raise Error(f"{file.spelled} is empty")
    sheet = fitting[0]
    name = f"{file.name}#{sheet.name}" if len(book.sheet_names) > 1 else file.name
    try:
        grid = Grid(file, name, "row", row, sheet.header)
    except Error as error:
        if len(filled) > 1:
            error.hint = f"{error.hint or ''}\nThe sheets are {listed(book.sheet_names)}.".lstrip()
        raise
    sheet.fill(grid)
    return grid.loaded()


def _names(file: DataFile, book: CalamineWorkbook) -> list[str]:
    """The sheet that the user named, or else all the visible ones."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    wanted = file.options.get("sheet")
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    found = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if not found:
        raise Error(f'{file.name} has no sheet "{wanted}"', hint=f"Its sheets: {listed(names)}.")
    return [wanted] if wanted in found else found


class _Sheet:
    def __init__(self, book: CalamineWorkbook, name: str, facts: Survey, row: Shape) -> None:
        self.name = name
        self.facts = facts
        self.sheet = book.get_sheet_by_name(name)
        self.left = self.sheet.start[1] if self.sheet.start else 0
        head = []
        for number, cells in self.rows():
            head.append(Row(number, [_text(cell) for cell in cells]))
            if len(head) == TITLE_ROWS:
                break
        self.first_row = head[0].line if head else None
        found = find_header([[line] for line in head], row) if row.has_headers else None
        self.header = found[0] if found else None
        self.fits = found is None or found[1]

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        """The rows that are not blank, each with its number. They start at column `left`."""
        if self.sheet.start is None:
            return
        for number, cells in enumerate(self.sheet.iter_rows(), 1):
            for column, text in self.facts.texts.get(number, {}).items():
                if 0 <= column - self.left < len(cells):
                    cells[column - self.left] = text
            if number in self.facts.unsaved or any(type(c) is not str or c.strip() for c in cells):
                yield number, cells

    def fill(self, grid: Grid) -> None:
        columns = list(grid.columns.values())
        below = self.header.line if self.header else 0
        self._check(grid, below)
        for number, cells in self.rows():
            if number <= below:
                continue
            padded = self.facts.padded.get(number, {})
            for column in columns:
                cell = cells[column.position]
                if type(cell) in (int, float) and column.is_numeric:
                    cells[column.position] = float(cell)
                else:
                    digits = padded.get(column.position + self.left, 0) * (type(cell) is not str)
                    cells[column.position] = _text(cell).zfill(digits)
            grid.add_row(number, cells)
            if not number % 10_000:
                progress.tick(f"reading {grid.file.name}", number, self.sheet.total_height)

    def _check(self, grid: Grid, below: int) -> None:
        """Refuse the cells that would pass for empty ones."""
        if self.header is None and self.sheet.width != len(grid.columns):
            raise Error(
                f"{grid.origin.file} has {self.sheet.width} columns in use,"
                f" but the declared type has {len(grid.columns)}",
                hint="To pick columns by their headers, declare a list of records.",
            )
        used = {column.position + self.left for column in grid.columns.values()}
        for number, unsaved in self.facts.unsaved.items():
            if number > below and (hit := used & unsaved):
                raise Error(
                    f"{grid.origin.place(number)}: the formula in column {column_letters(min(hit))}"
                    " was saved without its result",
                    hint="Open the workbook in a spreadsheet program and save it again.",
                )
        for (top, left), (bottom, _) in self.facts.merges:
            if left in used and top > below and bottom > top:
                raise Error(
                    f"{grid.origin.place(top)}: cell {column_letters(left)}{top} is merged over"
                    f" rows {top} to {bottom}, so its value could be meant once or for each",
                    hint="Unmerge it, and give each row its own value.",
                )


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.replace("\r\n", "\n")
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, int | float):
        return f"{cell:.{_EXACT_DIGITS}g}"
    if hasattr(cell, "isoformat"):
        return iso_text(cell)
    minutes, seconds = divmod(abs(round(cell.total_seconds())), 60)
    return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
