"""A sheet of an xlsx, xls or ods workbook as a table."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from tml import progress
from tml.core.shapes import Shape
from tml.data.origin import Loaded
from tml.data.reading.grid import ANY_ROW, TITLE_ROWS, Grid, find_header
from tml.data.reading.mismatches import listed
from tml.data.reading.python_scalars import iso_text
from tml.data.reading.row import Row
from tml.data.reading.source import DataFile, failures_of_library
from tml.data.reading.workbook_digits import digits_of
from tml.data.reading.workbook_sheet import Area, Book, Sheet, column_letters
from tml.errors import Error


def read_workbook(file: DataFile, row: Shape) -> Loaded:
    grid, table = _filled(file, row, raw=False)
    return grid.loaded(check=lambda left_out: table.check(grid, left_out))


def raw_sheet(file: DataFile, row: Shape) -> Grid:
    return _filled(file, row, raw=True)[0]


def whole_sheets(file: DataFile) -> Iterator[tuple[str | None, Grid]]:
    """Every cell of each wanted sheet that has any, with its name if the workbook has others.

    A number with a fraction is a float, and any other cell is text.
    """
    with failures_of_library(file, "workbook"):
        book = _book(file)
        tables = [_Table(sheet, ANY_ROW) for sheet in _wanted(file, book)]
    for table in tables:
        if table.header:
            grid = Grid(file, file.name, "row", ANY_ROW, table.header, raw=True)
            table.fill(grid, keeps_fractions=True)
            yield table.name if len(book.names) > 1 else None, grid


def _filled(file: DataFile, row: Shape, raw: bool) -> tuple[Grid, "_Table"]:
    with failures_of_library(file, "workbook"):
        book = _book(file)
        tables = [_Table(sheet, row) for sheet in _wanted(file, book)]
    filled = [table for table in tables if table.first_row]
    fitting = [table for table in filled if table.fits] or filled[:1]
    if len(fitting) > 1:
        raise Error(
            f"{file.name} has several sheets that fit: {listed([t.name for t in fitting])}",
            hint=f'Name the one to read, as in "{file.name}#{fitting[0].name}".',
        )
    if not fitting:
        raise Error(f"{file.spelled} is empty")
    table = fitting[0]
    name = f"{file.name}#{table.name}" if len(book.names) > 1 else file.name
    try:
        grid = Grid(file, name, "row", row, table.header, raw)
    except Error as error:
        if len(filled) > 1:
            error.hint = f"{error.hint or ''}\nThe sheets are {listed(book.names)}.".lstrip()
        raise
    table.fill(grid)
    return grid, table


def _book(file: DataFile) -> Book:
    if file.format == "xls":
        from tml.data.reading.workbook_xls import read_xls

        return read_xls(file)
    from tml.data.reading.workbook_ods import is_ods, read_ods
    from tml.data.reading.workbook_xlsx import read_xlsx
    from tml.data.reading.workbook_zip import Archive

    archive = Archive(file)
    return read_ods(archive) if is_ods(archive) else read_xlsx(file, archive)


def _wanted(file: DataFile, book: Book) -> list[Sheet]:
    """The sheet that the user named, or else all the visible ones."""
    wanted = file.options.get("sheet")
    if wanted is None:
        return [sheet for sheet in book.sheets if sheet.visible]
    found = [s for s in book.sheets if s.name.strip().casefold() == wanted.strip().casefold()]
    if not found:
        names = listed([sheet.name for sheet in book.sheets])
        raise Error(f'{file.name} has no sheet "{wanted}"', hint=f"Its sheets: {names}.")
    return [sheet for sheet in found if sheet.name == wanted] or found


class _Table:
    def __init__(self, sheet: Sheet, row: Shape) -> None:
        self.name = sheet.name
        self.details = sheet.details
        self.cells = sheet.cells()
        self.left = self.cells.left
        head = [Row(n, list(map(_text, cells))) for n, cells in islice(self.rows(), TITLE_ROWS)]
        self.first_row = head[0].line if head else None
        found = find_header([[line] for line in head], row) if row.has_headers else None
        self.header = found[0] if found else None
        self.fits = found is None or found[1]
        self.below = self.header.line if self.header else 0
        self.doubtful_merges: list[Area] = []

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        """The rows that are not blank, each with its number. They start at column `left`."""
        for number, cells in self.cells.rows():
            for column, text in self.details.errors.get(number, {}).items():
                if 0 <= column - self.left < len(cells):
                    cells[column - self.left] = text
            if any(map(_is_filled, cells)):
                yield number, cells

    def _declared(self, grid: Grid) -> set[int]:
        return {column.position + self.left for column in grid.columns.values()}

    def fill(self, grid: Grid, keeps_fractions: bool = False) -> None:
        if self.header is None and self.cells.width != len(grid.columns):
            self._check_formulas(grid, [])
            raise Error(
                f"{grid.origin.file} has {self.cells.width} columns in use,"
                f" but the declared type has {len(grid.columns)}",
                hint="To pick columns by their headers, declare a list of records.",
            )
        columns = list(grid.columns.values())
        declared = self._declared(grid)
        grid.declared_totals = {area.top for area in self.details.totals if area.among(declared)}
        grid.sums = {area.top for area in self.details.sums if area.among(declared)}
        merges: dict[int, list[Area]] = {}
        for area in self.details.merges:
            if area.among(declared):
                merges.setdefault(area.top, []).append(area)
        for number, cells in self.rows():
            if number <= self.below:
                continue
            if number in merges:
                self.doubtful_merges += [
                    area for area in merges[number] if self._is_doubtful(area, cells, declared)
                ]
            digits = self.details.digits.get(number, {})
            for column in columns:
                cell = cells[column.position]
                if type(cell) not in (int, float):
                    cell = _text(cell)
                elif column.is_numeric or (keeps_fractions and cell % 1):
                    cell = float(cell)
                else:
                    cell = digits.get(column.position + self.left) or _text(cell)
                cells[column.position] = cell
            grid.add_row(number, cells)
            if not number % 10_000:
                progress.tick(f"reading {grid.file.name}", number, self.cells.bottom)

    def _is_doubtful(self, merge: Area, cells: list[Any], declared: set[int]) -> bool:
        """Whether a declared cell that shows the merged value would pass for an empty one."""
        at = merge.left - self.left
        if not (0 <= at < len(cells) and _is_filled(cells[at])):
            return False
        if merge.bottom > merge.top or merge.left not in declared:
            return True
        is_label = type(cells[at]) is str and not any(map(_is_filled, cells[:at]))
        return len(merge.among(declared)) > 1 and not is_label

    def check(self, grid: Grid, left_out: list[int]) -> None:
        """Refuse the cells that would pass for empty ones or zeros, but in the rows `left_out`."""
        self._check_formulas(grid, left_out)
        for area in self.doubtful_merges:
            if area.top not in left_out:
                first, last = column_letters(area.left), column_letters(area.right)
                rows = [f"rows {area.top} to {area.bottom}"] * (area.bottom > area.top)
                columns = [f"columns {first} to {last}"] * (area.right > area.left)
                span = " and ".join(rows + columns)
                raise Error(
                    f"{grid.origin.place(area.top)}: cell {first}{area.top} is merged over"
                    f" {span}, so its value could be meant once or for each",
                    hint=f"Unmerge it, and give each {'cell' if columns else 'row'} its own value.",
                )

    def _check_formulas(self, grid: Grid, left_out: list[int]) -> None:
        declared = self._declared(grid)
        for area in sorted(self.details.unsaved):
            row = max(area.top, self.below + 1)
            if row <= area.bottom and row not in left_out and (hit := area.among(declared)):
                raise Error(
                    f"{grid.origin.place(row)}: the formula in column {column_letters(hit[0])}"
                    " was saved without its result",
                    hint="Open the workbook in a spreadsheet program, recalculate it, and save it"
                    " again.",
                )


def _is_filled(cell: Any) -> bool:
    return type(cell) is not str or bool(cell.strip())


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.replace("\r\n", "\n")
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, int | float):
        return digits_of(cell)
    if hasattr(cell, "isoformat"):
        return iso_text(cell)
    minutes, seconds = divmod(abs(round(cell.total_seconds())), 60)
    return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
