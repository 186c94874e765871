"""Rows of cells, from a text file or a sheet, as a list of the declared type."""

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tml.core.shapes import Shape
from tml.data.origin import Loaded, Origin
from tml.data.reading import headers, totals
from tml.data.reading.grid_column import BadCell, Conventions, GridColumn
from tml.data.reading.mismatches import Mismatch, quoted
from tml.data.reading.row import Row
from tml.data.reading.source import DataFile
from tml.data.reading.splitting import add_cells, none_is_blank
from tml.errors import Error
from tml.machine.values import make_list, make_table, record_tag

TITLE_ROWS = 100  # how far down the header is looked for
TAIL_ROWS = 30  # how far up a row of totals is looked for


class _AnyRow(Shape):
    @property
    def has_headers(self) -> bool:
        return True


ANY_ROW = _AnyRow("any")  # has a header, with names that are not known yet
_ANY_CELL = Shape("option", Shape("string"))


def find_header(readings: Iterable[Sequence[Row]], row: Shape) -> tuple[Row, bool] | None:
    """The first row that names every field, and True; or else the likeliest row, and False.

    Each item of `readings` has the ways of splitting one line, the usual way first.
    """
    if row is ANY_ROW:
        from tml.data.reading.first_row import first_row

        first = first_row(readings)
        return first and (first, True)
    wanted = len(row.fields)
    best: tuple[tuple[int, int], Row] | None = None
    lone = None
    fullest_above = 0
    for ways in readings:
        scored = [((len(headers.candidates(w.cells, row.fields)), len(w.cells)), w) for w in ways]
        if not scored or not any(way.filled for way in ways):
            continue
        (matched, _), way = max(scored, key=lambda pair: pair[0])
        # One matching cell may be mere data, unless only titles stand above it.
        if wanted == 1 and fullest_above >= max(way.filled, 2):
            matched = 0
        if matched == wanted:
            if way.filled > 1:
                return way, True
            lone = lone or way  # this may be a title, with the real header still to come
        fullest_above = max(fullest_above, way.filled)
        score = matched, way.filled
        if best is None or score > best[0]:
            best = score, way
    return (lone, True) if lone else best and (best[1], False)


class Grid:
    """Collects the declared columns; or if `raw`, all the columns as text.

    Rows of tuples or scalars have no header.
    """

    def __init__(
        self, file: DataFile, name: str, unit: str, row: Shape, header: Row | None, raw: bool
    ) -> None:
        self.file = file
        self.row = row
        self.lines = array("I")
        self.origin = Origin(name, self.lines, unit, {})
        self.header = header
        self.tail: deque[Sequence[Any]] = deque(maxlen=TAIL_ROWS)  # the last rows, with every cell
        self.declared_totals: set[int] = set()  # the lines that a workbook marks as totals
        self.sums: set[int] = set()  # the lines with a formula that adds up a declared column
        self.lacking: set[int] = set()  # the positions that some short row stops before
        fields = row.fields or {"": row}
        if raw:
            width = len(header.cells if header else fields)
            fields = dict.fromkeys(map(str, range(width)), _ANY_CELL)
        places = {label: position for position, label in enumerate(fields)}
        if header is not None and not raw:
            try:
                places = headers.positions(header.cells, fields)
                if missing := [label for label in fields if label not in places]:
                    raise headers.not_found(missing, header.cells)
            except Mismatch as mismatch:
                raise mismatch.at(self.origin.place(header.line)) from None
            for label in fields:
                self.origin.headers[label] = " ".join(header.cells[places[label]].split())
        self.columns = {label: GridColumn(fields[label], places[label]) for label in fields}
        self.origin = self.origin._replace(positions=places)

    def add_row(self, line: int, cells: list[Any]) -> None:
        if self.header and len(cells) > 1 and cells == self.header.cells:
            raise Error(
                f"{self.origin.place(line)}: this repeats the header",
                hint="If several tables were joined, keep only the first one's header.",
            )
        self.lines.append(line)
        self.tail.append(cells)
        for column in self.columns.values():
            cell = cells[column.position]
            column.cells.append(column.distinct.setdefault(cell, cell))

    def add_columns(self, first_line: int, columns: list[list[str]]) -> bool:
        """Add consecutive rows in bulk, unless one might be blank or repeat the header."""
        position = next(iter(self.columns.values())).position
        if self.header and self.header.cells[position] in columns[0]:
            return False
        if not any(map(none_is_blank, columns)):
            return False
        self.lines.extend(range(first_line, first_line + len(columns[0])))
        for column, cells in zip(self.columns.values(), columns, strict=False):
            add_cells(column.cells, column.distinct, cells)
        return True

    def loaded(
        self, semicolons: bool = False, check: Callable[[list[int]], None] | None = None
    ) -> Loaded:
        """`check` may refuse the table, once it is told which lines are left out as totals."""
        conventions = Conventions(self.file, list(self.columns.values()), semicolons)
        skipped = self._skipped(conventions)
        if check:
            check([self.lines[index] for index in skipped])
        if skipped:
            for index in reversed(skipped):
                del self.lines[index]
            for column in self.columns.values():
                column.drop(skipped)
        values = {}
        faults = []
        for label, column in self.columns.items():
            try:
                values[label] = column.values(conventions)
            except BadCell as bad:
                faults.append((column.cells.index(bad.cell), column.position, label, bad.mismatch))
        if faults:
            raise self._error(*min(faults, key=lambda fault: fault[:2]))
        if self.row.kind != "record":
            return Loaded(make_list(values[""]), self.origin)
        ordered = [values[label] for label in self.row.labels]
        return Loaded(
            make_table(record_tag(self.row.labels), ordered, len(self.lines)), self.origin
        )

    def _skipped(self, conventions: Conventions) -> list[int]:
        """The indexes of the totals and of the notes below them, if the user said to skip them."""
        wish = self.file.options.get("totals")
        count = len(self.lines)
        if wish == "keep" or not count:
            return []
        found = self.totals(conventions, bool(wish))
        if found and not wish:
            skip, keep = map(self.file.with_option, ("totals=skip", "totals=keep"))
            notes = count - 1 - found[0]
            rows = "row" if notes == 1 else f"{notes} rows"
            below = f" and the {rows} below it" if len(found) > notes > 0 else ""
            raise Error(
                f"{self._described(found[0])} looks like a row of totals",
                hint=f"A sum would count it too. Leave it{below} out with {skip},"
                f" or read it as data with {keep}.",
            )
        if wish and not found:
            raise Error(
                f"{self._described(count - 1)} does not look like totals",
                hint="Remove totals=skip from the file's name, or start that row with Total.",
            )
        return found

    def totals(self, conventions: Conventions, expected: bool) -> list[int]:
        """The indexes of what look like totals, and of the notes below them."""
        count = len(self.lines)
        marked = self.declared_totals
        found = [index for index, line in enumerate(self.lines) if line in marked] if marked else []
        if expected or found or (self.header and count > 1):
            found = sorted({*found, *range(self._totals_at_end(conventions, expected), count)})
        return found

    def _totals_at_end(self, conventions: Conventions, expected: bool) -> int:
        """The index of a row of totals with only notes below it, or else the number of rows."""
        columns = list(self.columns.values())
        count = len(self.lines)
        for index, cells in zip(range(count - 1, -1, -1), reversed(self.tail), strict=False):
            if not index and count > 1:
                break
            if self.lines[index] in self.declared_totals or self.lines[index] in self.sums:
                return index
            if totals.looks_like_totals(cells, index, columns, conventions):
                return index
            if expected and totals.adds_up(index, columns, conventions):
                return index
            if not totals.is_note(cells, columns):
                break
        return count

    def _described(self, index: int) -> str:
        place = self.origin.place(self.lines[index])
        back = len(self.lines) - index
        row = "the last row" if back == 1 else "this row"
        if back > len(self.tail):
            return f"{place}: {row}"
        return f"{place}: {row}, which starts with {quoted(totals.label_of(self.tail[-back]))},"

    def _error(self, index: int, position: int, label: str, mismatch: Mismatch) -> Error:
        if self.header is None and index == 0:
            mismatch.hint = "If this is a header, declare a list of records, with its names."
        column = f'"{self.origin.headers[label]}"' if self.header else position + 1
        return mismatch.at(f"{self.origin.place(self.lines[index])}: column {column}")
