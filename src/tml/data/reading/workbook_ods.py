"""An ods workbook, read from its XML in one pass."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from tml import progress
from tml.data.reading.workbook_digits import SHOWN_DIGITS, digits_of, whole_part, with_zeros
from tml.data.reading.workbook_sheet import (
    BYTES_IN_A_CELL,
    Area,
    Book,
    Cells,
    Sheet,
    SheetDetails,
    check_memory,
    column_letters,
    locked,
)
from tml.data.reading.workbook_zip import Archive, local, tree, xml_parser

_MANIFEST = "meta-inf/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_GROUPS = [f"table-{kind}" for kind in ("rows", "header-rows", "row-group")]
_GROUPS += [f"table-{kind}" for kind in ("columns", "header-columns", "column-group")]
# For each element that we enter, the children that we enter. So the paragraphs of a comment or a
# drawing, and the tables of a chart or a link, are never met.
_CHILDREN = {
    "": {"document-content", "document-styles"},
    "document-content": {"automatic-styles", "body"},
    "document-styles": {"styles"},
    **{name: {"style", "number-style"} for name in ("styles", "automatic-styles")},
    "style": {"table-properties"},
    "number-style": {"number"},
    "body": {"spreadsheet"},
    "spreadsheet": {"table"},
    **{name: {"table-row", "table-column", *_GROUPS} for name in ("table", *_GROUPS)},
    "table-row": set(_CELLS),
    **{name: {"p", "h", "list"} for name in (*_CELLS, "list-item")},
    "list": {"list-item"},
}
_NOT_TEXT = ("annotation", "note", "ruby-text", "frame", "custom-shape")  # within a paragraph
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_LEADING_ZERO = re.compile("[^1-9]*0")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SUM = re.compile(r"(?:\w+:)?=(?:SUM\(|SUBTOTAL\((?:10)?9; ?)\[\.([A-Z]+)(\d+):\.\1(\d+)\]\)")


def is_ods(archive: Archive) -> bool:
    return "content.xml" in archive or "encrypted-package" in archive


def read_ods(archive: Archive) -> Book:
    manifest = tree(archive.read(_MANIFEST)) if _MANIFEST in archive else Element("none")
    if manifest.find(".//encryption-data") is not None:
        raise locked(archive.name)
    reader = _Reader(archive.name)
    if "styles.xml" in archive:
        reader.parse(archive.read("styles.xml"))
    reader.parse(archive.read("content.xml"))
    if not reader.sheets:
        raise archive.not_a_workbook()
    return Book(reader.sheets, [sheet.name for sheet in reader.sheets])


class _Table:
    """A sheet's filled cells, with its repeated rows kept once."""

    def __init__(self) -> None:
        self.details = SheetDetails()
        self.runs: list[tuple[int, int, list[Any]]] = []  # first row, count, cells from column 0
        self.left: int | None = None
        self.right = self.bottom = 0  # `right` is past the last column
        self.column_starts = [0]
        self.column_styles: list[str] = []

    def column_style(self, column: int) -> str:
        index = bisect_right(self.column_starts, column) - 1
        return self.column_styles[index] if index < len(self.column_styles) else ""

    def cells(self) -> Cells:
        left = self.left or 0

        def rows() -> Iterator[tuple[int, list[Any]]]:
            for first, count, cells in self.runs:
                whole = cells[left:] + [""] * (self.right - len(cells))
                for number in range(first, first + count):
                    yield number, whole.copy()

        return Cells(left, self.right - left, self.bottom, rows)


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.local = lru_cache(1000)(local)
        self.sheets: list[Sheet] = []
        self.path = [""]  # the open elements that we entered
        self.skipped = 0  # the open elements that we did not
        self.in_paragraph = 0  # the open elements from a paragraph down
        self.style = ""
        self.styles: dict[str, dict[str, str]] = {}
        self.hidden: set[str] = set()  # styles of sheets
        self.widths: dict[str, int] = {}  # the fewest digits that each number style shows
        self.table = _Table()
        self.row = self.height = self.column = 0
        self.row_style = ""
        self.cells: list[Any] = []
        self.cell: dict[str, str] = {}
        self.texts: list[str] | None = None  # None until the cell has a paragraph
        self.held = 0  # bytes, besides this sheet's rectangle

    def parse(self, xml: bytes) -> None:
        parser = xml_parser()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml or b"<none/>", True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = self.local(name)
        if self.skipped or (
            name in _NOT_TEXT if self.in_paragraph else name not in _CHILDREN.get(self.path[-1], ())
        ):
            self.skipped += 1
            return
        self.path.append(name)
        given = dict(zip(map(self.local, attributes), attributes.values(), strict=True))
        if self.in_paragraph:
            self.in_paragraph += 1
            if name in _SPACES:
                count = _count(given, "c", least=0)
                self._hold(count, self.row, self.column + 1)
                self._text(_SPACES[name] * count)
        elif name in _CELLS:
            self.cell, self.texts = given, None
            # LibreOffice gives a second type, in a namespace of its own, which tells of errors.
            if "error" in attributes.values() and any(
                value == "error" and key.endswith("value-type") for key, value in attributes.items()
            ):
                given["value-type"] = "error"
        elif name in ("p", "h"):
            self.in_paragraph = 1
            if self.texts is None:
                self.texts = []
            else:
                self.texts.append("\n")
        elif name == "table-row":
            self.height, self.column, self.cells = _count(given, "number-rows-repeated"), 0, []
            self.row_style = given.get("default-cell-style-name", "")
        else:
            self._start_other(name, given)

    def _start_other(self, name: str, given: dict[str, str]) -> None:
        if name == "table":
            self.held += self.table.bottom * self.table.right * BYTES_IN_A_CELL
            self.table, self.row = _Table(), 1
            visible = given.get("style-name") not in self.hidden
            sheet = Sheet(given.get("name", ""), visible, self.table.details, self.table.cells)
            self.sheets.append(sheet)
        elif name == "table-column":
            starts = self.table.column_starts
            starts.append(starts[-1] + _count(given, "number-columns-repeated"))
            self.table.column_styles.append(given.get("default-cell-style-name", ""))
        elif name in ("style", "number-style"):
            self.style = given.get("name", "")
            if given.get("family") == "table-cell":
                inherited = self.styles.get(given.get("parent-style-name", ""), {})
                self.styles[self.style] = inherited | given
        elif name == "table-properties" and given.get("display") == "false":
            self.hidden.add(self.style)
        elif name == "number" and "display-factor" not in given:
            self.widths[self.style] = _count(given, "min-integer-digits", least=0)

    def _text(self, text: str) -> None:
        if self.in_paragraph and not self.skipped and self.texts is not None:
            self.texts.append(text)

    def _end(self, _: str) -> None:
        if self.skipped:
            self.skipped -= 1
            return
        name = self.path.pop()
        if self.in_paragraph:
            self.in_paragraph -= 1
        elif name in _CELLS:
            width = _count(self.cell, "number-columns-repeated")
            self._add_cell(width)
            self.column += width
        elif name == "table-row":
            if self.cells:
                self.table.runs.append((self.row, self.height, self.cells))
            self.row += self.height
            if not self.row % 1000:
                progress.tick(f"reading {self.name}", self.row)

    def _hold(self, size: int, rows: int, columns: int) -> None:
        self.held += size
        check_memory(rows, columns, self.held, self.name)

    def _add_cell(self, width: int) -> None:
        cell, table, row, column = self.cell, self.table, self.row, self.column
        area = Area(row, column, row + self.height - 1, column + width - 1)
        if "number-rows-spanned" in cell or "number-columns-spanned" in cell:
            down, across = (
                _count(cell, f"number-{way}-spanned") - 1 for way in ("rows", "columns")
            )
            if down or across:
                merge = area._replace(bottom=row + down, right=area.right + across)
                self._hold(self.height * 4 * BYTES_IN_A_CELL, row, column + 1)
                table.details.merges += [
                    merge._replace(top=row + step, bottom=merge.bottom + step)
                    for step in range(self.height)
                ]
        shown = None if self.texts is None else "".join(self.texts)
        value = _value(cell, shown)
        if formula := cell.get("formula"):
            if value is None:
                table.details.unsaved.append(area)
            summed = _SUM.fullmatch(formula.replace("$", ""))
            if summed and summed[1] == column_letters(column):
                table.details.add_sum(
                    row, column, Area(int(summed[2]), column, int(summed[3]), column)
                )
        if value is None or value == "":
            return
        table.left = column if table.left is None else min(table.left, column)
        table.right, table.bottom = max(table.right, column + width), area.bottom
        digits = self._digits(value, shown or "", area) if type(value) is float else ""
        size = len(value) if type(value) is str else len(digits) + BYTES_IN_A_CELL * bool(digits)
        self._hold(size * width * self.height, table.bottom, table.right)
        self.cells += [""] * (column - len(self.cells)) + [value] * width
        if digits:
            for number in range(row, area.bottom + 1):
                table.details.digits[number] |= dict.fromkeys(range(column, column + width), digits)

    def _digits(self, number: float, shown: str, area: Area) -> str:
        """The number as text, if that has more than a float would give."""
        saved = self.cell["value"].strip()
        style = self.cell.get("style-name") or self.row_style or self.table.column_style(area.left)
        fewest = self.widths.get(self.styles.get(style, {}).get("data-style-name", ""), 0)
        if fewest < 2 and abs(number) < 10**SHOWN_DIGITS and not _LEADING_ZERO.match(shown):
            return ""
        digits = digits_of(number, saved)
        whole = whole_part(digits)
        zeros = 0 if self.cell.get("value-type") == "percentage" else _zeros_shown(whole, shown)
        self._hold(fewest, area.top, area.left + 1)
        digits = with_zeros(digits, zeros or max(fewest - len(whole), 0))
        return "" if digits == digits_of(number) else digits


def _count(attributes: dict[str, str], name: str, least: int = 1) -> int:
    if name not in attributes:
        return 1
    text = attributes[name].strip()
    if not (text.isdecimal() and len(text) < 19 and int(text) >= least):
        raise ValueError(f'its {name} is "{text[:30]}", which is no count')
    return int(text)


def _zeros_shown(whole: str, shown: str) -> int:
    """How many zeros the cell's text has before `whole`, the number's digits up to its point."""
    if re.search(r"\d[eE][-+]?\d|[/:%]", shown) or not whole.isdigit():
        return 0
    if whole == "0":
        digits = re.sub(r"\D", "", re.split("[.,]", shown)[0])
        return 0 if digits.strip("0") else max(len(digits) - 1, 0)
    digits = re.sub(r"\D", "", shown)
    significant = digits.lstrip("0")
    if significant.startswith(whole):
        return len(digits) - len(significant)
    rounded_up = significant != digits and significant == str(int(whole) + 1)
    return len(digits) - len(whole) if rounded_up else 0


def _value(cell: dict[str, str], shown: str | None) -> Any:
    """None for a cell with nothing saved in it."""
    kind = cell.get("value-type")
    if kind == "error":
        return shown or cell.get("string-value") or "#N/A"
    if "value" in cell and kind not in ("string", "boolean", "date", "time") and cell["value"]:
        number = float(cell["value"])
        if number or "formula" not in cell:
            return number
        # A formula that failed, or that was never calculated, may be saved as 0.
        return shown if shown is None or _ERROR.fullmatch(shown) else number
    if "date-value" in cell:
        return _date(cell["date-value"])
    if "time-value" in cell:
        return _time(cell["time-value"])
    if "boolean-value" in cell:
        return cell["boolean-value"].lower() in ("true", "1")
    if kind not in (None, "string", "void") and not shown:
        return None
    return cell.get("string-value", shown)


def _date(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text)
    except ValueError:  # such as a year past 9999
        return text


def _time(text: str) -> Any:
    """`PT09H30M00S` is a time of day, and `PT30H00M00S` a duration."""
    parts = _DURATION.fullmatch(text)
    if parts is None:
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if parts[1] or span.days:
        return -span if parts[1] else span
    return (datetime.min + span).time()
