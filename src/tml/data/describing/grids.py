"""The type of a CSV file or a sheet, from every cell of each column."""

import re
from collections import Counter
from collections.abc import Container
from itertools import islice

from tml.core.shapes import Shape
from tml.data.describing import scalars
from tml.data.describing.description import STRING, Description, Field, Type
from tml.data.describing.labels import labels_for
from tml.data.reading import totals
from tml.data.reading.first_row import is_header
from tml.data.reading.grid import TITLE_ROWS, Grid
from tml.data.reading.grid_column import USUAL_FOR_MISSING, Conventions, GridColumn
from tml.data.reading.mismatches import quoted
from tml.data.reading.numbers import COMMA, POINT
from tml.data.reading.trial import options_to_read

# The other usual marks, such as `-` and `none`, may mean zero.
_SURELY_MISSING = ("na", "n/a", "#n/a", "null", "\\n", "nat", "0000-00-00", "0000-00-00 00:00:00")


def has_header(grid: Grid) -> bool:
    assert grid.header
    columns = [column.cells[:TITLE_ROWS] for column in grid.columns.values()]
    return is_header(grid.header.cells, list(zip(*columns, strict=True)))


def describe_grid(grid: Grid, reserved: Container[str]) -> Description:
    """`grid` is raw: it has every column."""
    return _Table(grid).description(reserved)


class _Column:
    def __init__(self, header: str, stored: GridColumn) -> None:
        self.header = header
        self.position = stored.position
        cells = dict.fromkeys([c.strip() if type(c) is str else c for c in stored.distinct])
        self.has_blanks = "" in cells
        # Words that may stand for a missing value, and the other cells.
        self.marks = [c for c in cells if type(c) is str and _may_be_a_gap(c)]
        self.cells = [cell for cell in cells if cell != "" and cell not in self.marks]
        self.type = STRING
        self.is_numeric = False

    def set_aside(self, mark: str) -> None:
        if mark in self.cells:
            self.cells.remove(mark)
            self.marks.append(mark)

    @property
    def is_typed(self) -> bool:
        """Whether it is more than text, even if it needs an option that only the user can give."""
        return self.type != STRING


def _may_be_a_gap(text: str) -> bool:
    return text.lower() in USUAL_FOR_MISSING or _is_nan(text)


def _is_nan(text: str) -> bool:
    return text.lower() in ("nan", "-nan")


class _Table:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.options = dict(grid.file.options)
        self.notes: list[str] = []
        self.semicolons = grid.origin.delimiter == ";"
        self.unit = grid.origin.unit

    def description(self, reserved: Container[str]) -> Description:
        grid, header = self.grid, self.grid.header
        if header is None:
            self.notes.append("The first row looks like data, so the columns are taken in order.")
        elif header.line > 1:
            self.notes.append(f"The header is on {self.unit} {header.line}.")
        self._settle_totals()
        names = [cell.strip() for cell in header.cells] if header else [""] * len(grid.columns)
        columns = list(map(_Column, names, grid.columns.values()))
        if header:
            columns = [each for each in columns if each.header or each.cells or each.marks]
        for column in columns:
            column.has_blanks |= column.position in grid.lacking  # even in a note that is skipped
        self._note_footer(columns)
        self._find_types(columns)
        self._settle_gaps(columns)
        if header is None:
            parts = [Field("", column.type) for column in columns]
            row = Type("tuple", parts) if len(parts) > 1 else parts[0].type
            return Description(row.within("list"), self.options, self.notes)
        labels = labels_for(names, reserved, "column")
        fields = [
            Field(labels[c.position], c.type, c.header) for c in columns if c.position in labels
        ]
        self.notes += [
            f"Column {c.position + 1}, {quoted(c.header)}, is left out until it has another header."
            for c in columns
            if c.position not in labels
        ]
        return Description(Type("record", fields).within("list"), self.options, self.notes)

    def _settle_totals(self) -> None:
        """Leaves out a row of totals, so that its label does not make a column text."""
        grid, wish = self.grid, self.options.get("totals")
        if wish == "keep" or not grid.lines:
            return
        columns = list(grid.columns.values())
        for column in columns:
            sample = [cell for cell in islice(column.distinct, TITLE_ROWS) if str(cell).strip()]
            if 2 * sum(map(totals.is_number, sample)) >= len(sample) > 0:
                column.shape, column.is_numeric = Shape("option", Shape("real")), True
        conventions = Conventions(grid.file, columns, self.semicolons)
        found = grid.totals(conventions, bool(wish))
        if not found:
            return
        line = grid.lines[found[0]]
        place = f"{self.unit} {line}"
        if not (wish or line in grid.declared_totals | grid.sums or self._are_totals(found[0])):
            self.options["totals"] = "keep"
            self.notes.append(f"If {place} has totals, write totals=skip, or sums will count it.")
            return
        self.options["totals"] = "skip"
        below = ", with what follows them" * (len(found) > 1)
        self.notes.append(f"The totals on {place} are left out{below}.")
        for index in reversed(found):
            del grid.lines[index]
        for column in columns:
            column.drop(found)

    def _are_totals(self, index: int) -> bool:
        """Whether a row adds up, and has no text but one label, which is in its first cells."""
        columns = list(self.grid.columns.values())
        cells = [column.cells[index] for column in columns]
        words = [cell for cell in cells if str(cell).strip() and not totals.is_number(cell)]
        if len(words) > 1 or (words and not totals.has_word_for_totals(words[0])):
            return False
        # Either decimal mark will do: a sum is the same sum under both.
        files = [self.grid.file._replace(options={"decimal": name}) for name in scalars.MARKS]
        return any(
            totals.adds_up(index, columns, Conventions(file, columns, self.semicolons))
            for file in [self.grid.file, *files]
        )

    def _note_footer(self, columns: list[_Column]) -> None:
        stored = list(self.grid.columns.values())
        if len(columns) < 2 or len(self.grid.lines) < 2:
            return
        first, *others = [stored[column.position].cells for column in columns]
        is_lone = not any(str(cells[-1]).strip() for cells in others)
        if is_lone and " " in str(first[-1]).strip() and all(cells[0] != "" for cells in others):
            place = f"{self.unit} {self.grid.lines[-1]}"
            self.notes.append(f"If {place} is a note, remove it: it is read as a row.")

    def _find_types(self, columns: list[_Column]) -> None:
        # Gaps are set aside here, so the readers must take no other cell for one.
        options = {**self.options, "missing": "", "format": self.grid.file.format or "csv"}
        for column in columns:
            column.set_aside(self.options.get("missing", ""))
            column.is_numeric = scalars.are_numbers(column.cells, column.header, options)
            texts = scalars.texts_of(column.cells)
            if texts and len(texts) == len(column.cells) and not column.is_numeric:
                is_bool = scalars.are_bools(texts)
                column.type = Type("bool") if is_bool else scalars.date_or_string(texts, options)
        stated = scalars.MARKS.get(self.options.get("decimal", ""))
        marks = {c: stated or scalars.proven_mark(c.cells) for c in columns if c.is_numeric}
        shown = set(marks.values()) - {None}
        for column, mark in marks.items():
            if mark is None and (unclear := scalars.unclear_number(column.cells)):
                is_plain = options_to_read(column.cells, "real", options, self.semicolons) == []
                if is_plain and COMMA not in shown:
                    mark = POINT
                elif len(shown) == 1:
                    # Said outright, so that it holds when the columns that show it are removed.
                    [mark] = shown
                    self.options["decimal"] = "point" if mark == POINT else "comma"
                else:
                    column.type = scalars.two_readings(unclear)
                    continue
            column.type = scalars.number_type(column.cells, column.header, mark or POINT, options)

    def _settle_gaps(self, columns: list[_Column]) -> None:
        """A file has one mark for a missing value: the one that stands among numbers or dates."""
        among_typed = Counter([mark for c in columns if c.is_typed for mark in c.marks])
        sure = [mark for mark, _ in among_typed.most_common() if mark.lower() in _SURELY_MISSING]
        missing = self.options.get("missing", sure[0] if sure else None)
        if missing is None and any(c.has_blanks and "NA" in c.marks for c in columns):
            missing = ""  # or an option would take the text NA for a gap
        if missing not in (None, "NA"):
            self.options["missing"] = missing
        for column in columns:
            odd = None if column.is_typed else scalars.odd_one_out(column.cells, column.header)
            column.type = self._with_gaps(column, missing)
            if odd:
                column.type = column.type.noting(f"{quoted(odd)} is not a number")

    def _with_gaps(self, column: _Column, missing: str | None) -> Type:
        found, marks = column.type, column.marks
        is_number = column.is_numeric and found.kind in ("int", "decimal", "real")
        others = [mark for mark in marks if mark != missing and not (is_number and _is_nan(mark))]
        if others and found.kind != "string":
            advice = f"add #missing={others[0]}"
            if len(others) > 1 or missing:
                advice = "give the file one mark for it"
            found = STRING.noting(f"if {quoted(others[0])} is a gap, {advice}, for {found.kind}")
        elif "NA" in marks and not column.is_typed and self._may_be_text(column, missing):
            return STRING.noting('"NA" is kept as text: an option would read it as NONE')
        has_gaps = missing in marks or (found.kind != "string" and bool(marks))
        return found.within("option") if column.has_blanks or has_gaps else found

    def _may_be_text(self, column: _Column, missing: str | None) -> bool:
        """Whether NA may be a value. Among codes, it may be Namibia or North America."""
        if missing != "NA" or "missing" in self.grid.file.options:
            return missing is None
        codes = (re.fullmatch("[A-Z]{2}|EMEA|APAC", str(cell)) for cell in column.cells)
        return bool(column.cells) and all(codes) and column.position not in self.grid.lacking
