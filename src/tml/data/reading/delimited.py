"""CSV, TSV and their kin. Plain stretches are split in bulk, and the rest line by line."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter

from tml import progress
from tml.core.shapes import Shape
from tml.data.origin import Loaded
from tml.data.reading.decoding import Text
from tml.data.reading.grid import TAIL_ROWS, TITLE_ROWS, Grid, find_header
from tml.data.reading.mismatches import Mismatch, quoted
from tml.data.reading.row import Row
from tml.data.reading.source import DataFile
from tml.data.reading.splitting import no_recent_cells, split_columns
from tml.errors import Error
from tml.text import counted

_CHUNK = 1 << 15  # characters; the cells of a chunk should fit the processor's cache
_DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_QUOTING = 'A cell with a {} or a " in it goes in double quotes, with each of its own doubled.'


def read_delimited(file: DataFile, text: Text, row: Shape) -> Loaded:
    grid = delimited_grid(file, text, row)
    used = [column.distinct for column in grid.columns.values()]
    if text.doubt and not all(map(str.isascii, chain(grid.origin.headers.values(), *used))):
        raise text.doubt
    return grid.loaded(semicolons=grid.origin.delimiter == ";")


def delimited_grid(file: DataFile, text: Text, row: Shape, raw: bool = False) -> Grid:
    head = list(islice(iter(text.stream.readline, ""), TITLE_ROWS))
    stated = re.fullmatch(r'"?sep=(\\t|[^"\n])"?[,;\s]*', head[0], re.IGNORECASE) if head else None
    usual = "\t" if file.format == "tsv" else ";" if file.options.get("decimal") == "comma" else ","
    delimiters = list(dict.fromkeys([usual, *_DELIMITERS]))
    if stated:
        delimiters, head[0] = [stated[1].replace("\\t", "\t")], "\n"
    header = None
    if row.has_headers:
        header, delimiter, taken = _header(file, head, delimiters, row)
    else:
        delimiter, taken = _fitting_delimiter(head, delimiters, len(row.fields) or 1), 0
    try:
        grid = Grid(file, file.name, "line", row, header, raw)
    except Error:
        if text.doubt and header and not "".join(header.cells).isascii():
            raise text.doubt from None
        raise
    grid.origin = grid.origin._replace(delimiter=delimiter)
    body = _Body(grid, delimiter, taken + 1, iter(text.stream.readline, ""))
    body.add_lines(head[taken:])
    while chunk := text.stream.read(_CHUNK):
        body.add_chunk(chunk + text.stream.readline())
        progress.tick(f"reading {file.name}", file.stream.tell(), file.size)
    body.finish_tail()
    return grid


def _header(
    file: DataFile, head: list[str], delimiters: list[str], row: Shape
) -> tuple[Row, str, int]:
    """The header, the delimiter that shows it, and how many lines there are up to its end."""
    splits: list[tuple[Row, str, int]] = []

    def ways(start: int) -> list[Row]:
        rows = []
        for delimiter in delimiters:
            with suppress(Mismatch):
                cells, lines = _cells(head[start], iter(head[start + 1 :]), delimiter)
                rows.append(Row(start + 1, cells, delimiter))
                splits.append((rows[-1], delimiter, start + lines))
        return rows

    found = find_header(map(ways, range(len(head))), row)
    if found is None or not found[1]:
        for start, line in enumerate(head[: found[0].line - 1 if found else None]):
            if not ways(start):  # a broken quote may have spoilt the header
                try:
                    _cells(line, iter(head[start + 1 :]), delimiters[0])
                except Mismatch as mismatch:
                    raise mismatch.at(f"{file.name}:{start + 1}") from None
    if found is None:
        raise Error(f"{file.name} is empty", hint="Even a table with no rows needs its header.")
    return next(split for split in splits if split[0] is found[0])


def _fitting_delimiter(head: list[str], delimiters: list[str], width: int) -> str:
    """The delimiter that gives the most lines `width` cells. One column takes the usual one."""

    def fit(delimiter: str) -> int:
        count = 0
        for line in head:
            with suppress(Mismatch):
                count += len(_cells(line, iter(()), delimiter)[0]) == width
        return count

    return delimiters[0] if width == 1 else max(delimiters, key=fit)


def _cells(line: str, more: Iterator[str], delimiter: str) -> tuple[list[str], int]:
    """The row that starts with `line`, and its number of lines, since a quoted cell can run on."""
    if '"' not in line:
        return line.rstrip("\n\x1a").split(delimiter), 1
    padding = f"[^\\S\\n{re.escape(delimiter)}]*"
    opening, closing = re.compile(f'{padding}"'), re.compile(f'"{padding}')
    inside = re.compile('(?:[^"]++|"")*+')
    cells = []
    lines = 1
    at = 0
    while True:
        if quote := opening.match(line, at):
            pieces = []
            at = quote.end()
            while (end := _end(inside, line, at)) == len(line):
                pieces.append(line[at:])
                line, at, lines = next(more, ""), 0, lines + 1
                if not line:
                    opened = quoted(pieces[0].rstrip())[1:-1]
                    raise Mismatch(f'the quote that opens "{opened} is never closed')
            cells.append("".join([*pieces, line[at:end]]).replace('""', '"'))
            at = _end(closing, line, end)
            if line[at : at + 1] not in (delimiter, "\n", ""):
                raise Mismatch(
                    f"cell {len(cells)} goes on after its closing quote"
                    if lines == 1
                    else f"a quote in cell {len(cells)} is not closed where the cell ends",
                    _QUOTING.format(_DELIMITERS.get(delimiter, delimiter)),
                )
        else:
            end = line.find(delimiter, at)
            cells.append(line[at:].rstrip("\n") if end < 0 else line[at:end])
            at = len(line) if end < 0 else end
        if line[at : at + 1] != delimiter:
            return cells, lines
        at += 1


def _end(pattern: re.Pattern[str], line: str, start: int) -> int:
    match = pattern.match(line, start)
    return match.end() if match else start


class _Body:
    """The rows below the header. `rest` gives the lines that a quoted cell may run on into."""

    def __init__(self, grid: Grid, delimiter: str, line: int, rest: Iterator[str]) -> None:
        self.grid = grid
        self.delimiter = delimiter
        self.line = line
        self.rest = rest
        self.recent = no_recent_cells()
        self.unsplit: deque[str] = deque(maxlen=TAIL_ROWS)  # the last lines added in bulk
        header = grid.header.cells if grid.header else list(grid.columns)
        self.width = self.header_width = len(header)
        # Headers or rows may end in a spare delimiter, if all the rows agree.
        self.named = len(header)
        while grid.header and not header[self.named - 1].strip():
            self.named -= 1
        # Spreadsheets drop a row's last cells if they are empty, so a row needs only these.
        needed = [c.position for c in grid.columns.values() if c.shape.kind != "option"]
        self.needed = max(needed, default=0) + 1
        # The first column is wanted too: it is seldom empty, so it shows that no row is blank.
        self.wanted = [*[column.position for column in grid.columns.values()], 0]

    def add_chunk(self, chunk: str) -> None:
        chunk += "" if chunk.endswith("\n") else "\n"
        columns = self._split(chunk) if self.grid.lines and "\x1a" not in chunk else None
        if columns and self.grid.add_columns(self.line, columns):
            self.line += len(columns[0])
            self.unsplit += chunk.rsplit("\n", TAIL_ROWS + 1)[-TAIL_ROWS - 1 : -1]
        else:
            self.add_lines([line + "\n" for line in chunk.split("\n")[:-1]])

    def finish_tail(self) -> None:
        """Gives the grid every cell of the last rows that were added in bulk."""
        while self.unsplit:
            cells = []
            with suppress(Mismatch):
                cells = _cells(self.unsplit.popleft(), iter(()), self.delimiter)[0]
            self.grid.tail.append(cells)

    def _split(self, chunk: str) -> list[list[str]] | None:
        """The wanted columns, if each line is one row of the right width."""
        delimiter, width = self.delimiter, self.width
        if max(self.wanted) >= width:  # the rows leave that column out
            return None
        spare = range(self.header_width, width)
        if '"' not in chunk:
            columns = split_columns(chunk, delimiter, width, [*self.wanted, *spare], self.recent)
            if columns is None or any(map(any, columns[len(self.wanted) :])):
                return None
            return columns[: len(self.wanted)]
        try:
            lines = chunk.split("\n")[:-1]
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
        except (csv.Error, ValueError):
            return None
        if len(rows) != len(lines) or set(map(len, rows)) != {width}:
            return None
        if any(any(map(itemgetter(position), rows)) for position in spare):
            return None
        if re.search(f'[^\\S\\n {re.escape(delimiter)}] *"', chunk):  # padding that csv keeps
            return None
        return [list(map(itemgetter(position), rows)) for position in self.wanted]

    def add_lines(self, lines: list[str]) -> None:
        self.finish_tail()
        unread = iter(lines)
        more = chain(unread, self.rest)
        for line in unread:
            try:
                cells, count = _cells(line, more, self.delimiter)
                # In a single column, "" is how programs write an empty cell.
                if any(map(str.strip, cells)) or (self.width == len(cells) == 1 and '"' in line):
                    if not len(cells) == self.width == self.header_width:
                        cells = self._fitted(cells)
                    self.grid.add_row(self.line, cells)
            except Mismatch as mismatch:
                raise mismatch.at(self.grid.origin.place(self.line)) from None
            self.line += count

    def _fitted(self, cells: list[str]) -> list[str]:
        """A row of another width than the header's, with the empty cells that it left out."""
        count = len(cells)
        fits = count >= self.needed and not any(map(str.strip, cells[self.header_width :]))
        if fits and count >= self.named and not self.grid.lines:
            self.width = count
        # Cells to spare, in only some rows, are the sign of a delimiter that lacks its quotes.
        agrees = count == self.width or (
            max(count, self.width) <= self.header_width
            and not any(map(str.strip, cells[self.width :]))
        )
        if fits and agrees:
            if count == 1 < self.named:
                self._check_delimiter(cells[0])
            self.grid.lacking.update(range(count, self.header_width))
            return cells + [""] * (self.header_width - count)
        if fits and self.width != self.header_width:
            wanted = f"line {self.grid.lines[0]} has {self.width}"
        elif self.grid.header:
            wanted = f"the header on line {self.grid.header.line} has {self.header_width}"
        else:
            wanted = f"the declared type has {self.header_width}"
        hint = "Give every row all its cells, empty or not, and remove notes below the table."
        if count < self.needed:
            lacking = [
                self.grid.origin.headers.get(label, label)
                for label, column in self.grid.columns.items()
                if column.position >= count and column.shape.kind != "option"
            ]
            hint += f"\nIf column {quoted(lacking[0])} can be missing, declare it as an option."
        elif count > min(self.width, self.header_width):
            hint = _QUOTING.format(_DELIMITERS.get(self.delimiter, self.delimiter))
            if self.header_width == 1 and all(c.is_numeric for c in self.grid.columns.values()):
                hint = f"For decimal commas, write {self.grid.file.with_option('decimal=comma')}."
        raise Mismatch(f"this row has {counted(count, 'cell')}, but {wanted}", hint)

    def _check_delimiter(self, cell: str) -> None:
        """A whole row with another delimiter must not pass for a first cell."""
        for other, name in _DELIMITERS.items():
            parts = cell.count(other) + 1
            # One comma is common in a name or a number.
            if other != self.delimiter and parts >= max(self.named, 3 if other == "," else 2):
                raise Mismatch(
                    f"this row has 1 cell, but would have {parts} if a {name} separated them",
                    "Use one delimiter in the whole file, or give this row all its cells.",
                )
