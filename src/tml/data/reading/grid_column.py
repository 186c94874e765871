"""One declared column of a grid: each distinct cell is read once."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import isfinite
from operator import is_
from typing import Any

from tml.core.scalars import SCALARS
from tml.core.shapes import Shape
from tml.data.reading.amounts import PERCENT, amount_of, first_with_unit, hundredth
from tml.data.reading.cells import DATES, NOTHING, from_real, from_text, plain_decimals
from tml.data.reading.mismatches import Ambiguous, Mismatch, absent, expected, quoted
from tml.data.reading.numbers import COMMA, POINT, plain_number, telling_text
from tml.data.reading.source import DataFile
from tml.limits import limit
from tml.machine.values import SOME, Value, node

USUAL_FOR_MISSING = {"n/a", "#n/a", "na", "null", "none", "nil", "-", "--", "?", ".", "\\n"}
USUAL_FOR_MISSING |= {"nat", "0000-00-00", "0000-00-00 00:00:00"}
# For each type whose class can parse a whole column at once, the characters that allow it.
_PLAIN = {
    "int": str.maketrans("", "", "0123456789-"),
    "real": str.maketrans("", "", "0123456789-.e"),
}
_SHORT_NUMBER = 300  # digits


class BadCell(Exception):
    def __init__(self, cell: Any, mismatch: Mismatch) -> None:
        self.cell = cell
        self.mismatch = mismatch


class GridColumn:
    """A cell is text, or a float where a sheet stores a number."""

    def __init__(self, shape: Shape, position: int) -> None:
        self.shape = shape
        self.position = position
        self.is_numeric = shape.required.is_number
        self.cells: list[Any] = []
        self.distinct: dict[Any, Any] = {}  # each cell to itself, in order of first appearance

    def texts(self) -> Iterator[str]:
        return (cell.strip() for cell in self.distinct if type(cell) is str)

    def drop(self, indexes: list[int]) -> None:
        for index in sorted(indexes, reverse=True):
            del self.cells[index]
        self.distinct = dict(zip(self.cells, self.cells, strict=True))

    def values(self, conventions: "Conventions", rows: int | None = None) -> list[Value]:
        """The values of the first `rows` cells, or of all. Raises `BadCell`.

        It may be the list of cells itself.
        """
        wanted = self.cells if rows is None else self.cells[:rows]
        distinct = self.distinct if rows is None else dict.fromkeys(wanted)
        shape = self.shape.required
        optional = shape is not self.shape
        marks = ("", conventions.missing) if optional or shape.kind != "string" else ()
        gaps = tuple([gap for gap in marks if not shape.arm(gap)])
        mark = conventions.mark_of(self)
        cells = [cell for cell in distinct if not optional or cell not in gaps]

        def each(read: Callable[[str], Value]) -> list[Value]:
            return [self._value(cell, conventions, read, gaps) for cell in cells]

        if shape.kind in DATES:
            from tml.data.reading.date_column import DateColumn

            dates = DateColumn(conventions.file)
            read = partial(dates.read, shape=shape)
            values = each(read)
            if dates.must_reread():
                values = each(read)
        else:
            values = _at_once(cells, shape, mark, gaps) or each(
                partial(conventions.read, column=self, mark=mark)
            )
        if optional:
            values = [NOTHING if value is None else node(SOME, (value,)) for value in values]
        elif rows is None and all(map(is_, cells, values)):  # text that needed no trimming
            return wanted
        meanings = dict.fromkeys(gaps, NOTHING)
        meanings.update(zip(cells, values, strict=True))
        return list(map(meanings.__getitem__, wanted))

    def _value(
        self,
        cell: Any,
        conventions: "Conventions",
        read: Callable[[str], Value],
        gaps: tuple[str, ...],
    ) -> Value:
        """None for a missing cell of an option."""
        shape = self.shape.required
        try:
            if type(cell) is float:
                conventions.check_unit(repr(cell), "", self)
                return from_real(cell, shape)
            text = cell.strip()
            # NaN is how several programs write a missing number.
            if text not in gaps and not (self.is_numeric and text.lower().lstrip("-") == "nan"):
                return read(text)
            if shape is self.shape:
                raise absent(shape, quoted(text) if text else "an empty cell")
            return None
        except Mismatch as mismatch:
            if type(cell) is str and cell.strip() not in gaps:
                mismatch.hint = conventions.advice_on_gap(cell.strip(), self) or mismatch.hint
            raise BadCell(cell, mismatch) from None


def _at_once(
    cells: list[Any], shape: Shape, mark: str | None, gaps: tuple[str, ...]
) -> list[Value] | None:
    """The values of a column in which nothing needs a closer look."""
    if set(map(type, cells)) != {str}:
        return None
    longest = max(map(len, cells))
    if shape.kind == "string" and longest <= limit("string"):
        texts = list(map(str.strip, cells))
        return texts if set(gaps).isdisjoint(texts) else None
    if shape.kind == "decimal" and set(gaps).isdisjoint(cells):
        return plain_decimals(cells, mark)
    if shape.kind not in _PLAIN or longest > min(_SHORT_NUMBER, limit("integer")):
        return None
    joined = "".join(cells)
    if joined.translate(_PLAIN[shape.kind]) or (POINT in joined and mark != POINT):
        return None
    with suppress(ValueError):
        numbers: list[Value] = list(map(SCALARS[shape.kind].python_class, cells))
        if all(map(isfinite, numbers)) and set(gaps).isdisjoint(cells):
            return numbers
    return None


class Conventions:
    """How one file writes its numbers and missing cells, as far as its declared columns show."""

    def __init__(self, file: DataFile, columns: list[GridColumn], semicolons: bool) -> None:
        self.file = file
        self.semicolons = semicolons
        self.missing = file.options.get("missing", "NA")
        self.stated = {"point": POINT, "comma": COMMA}.get(file.options.get("decimal", ""))
        numeric = [column for column in columns if column.is_numeric]
        # For each column of money or percentages, the first cell that shows it.
        self.models = {
            column: model for column in numeric if (model := first_with_unit(list(column.texts())))
        }
        self.proofs = {
            column: proof
            for column in numeric
            if not self.stated and (proof := telling_text(self._numbers(column)))
        }

    def _numbers(self, column: GridColumn) -> Iterator[str]:
        texts = column.texts()
        return (amount_of(text).number for text in texts) if column in self.models else texts

    def _unit(self, column: GridColumn) -> str:
        return amount_of(self.models[column]).unit if column in self.models else ""

    def mark_of(self, column: GridColumn) -> str | None:
        """The decimal mark of `column`, or None where nothing settles it."""
        if self.stated or not column.is_numeric:
            return self.stated or POINT
        if column in self.proofs:
            return self.proofs[column][0]
        others = {mark for mark, _ in self.proofs.values()}
        if others:
            return others.pop() if len(others) == 1 else None
        # What is left has one mark and three digits after it, like 1,234 or 1.234.
        marked = [text for text in self._numbers(column) if POINT in text or COMMA in text]
        with_comma = [text for text in marked if COMMA in text]
        if not with_comma and not self.semicolons and not self._may_group(column, marked):
            return POINT  # the form of every program's plain CSV
        usual, grouping = (COMMA, POINT) if self.semicolons else (POINT, COMMA)
        if (
            column.shape.required.kind == "int"
            and not any(usual in text for text in marked)
            and any(not text.endswith(grouping + "000") for text in marked)
        ):
            return usual  # the other reading is not a whole number
        return None

    def _may_group(self, column: GridColumn, marked: list[str]) -> bool:
        """Whether these points are unlike a program's decimals: `€1.234`, or `1.200` beside `3`."""
        if self._unit(column) not in ("", PERCENT):
            return True
        padded = any(text.endswith("0") and plain_number(text, COMMA) for text in marked)
        return padded and any(text.isdigit() and text != "0" for text in self._numbers(column))

    def check_unit(self, text: str, unit: str, column: GridColumn) -> None:
        """A column has one unit. Money may leave out its sign, but 5 is not 5%."""
        if column not in self.models:
            return
        wanted = self._unit(column)
        if unit != wanted and (unit or (wanted == PERCENT and text.strip("0.,"))):
            raise Mismatch(
                f"{quoted(text)} is not in the same unit as {quoted(self.models[column])}",
                "Give the whole column one unit, or declare it as string.",
            )

    def read(self, text: str, column: GridColumn, mark: str | None) -> Value:
        if column not in self.models:
            return self._read_bare(text, column, mark)
        number, unit = amount_of(text)
        if unit == PERCENT and column.shape.required.kind == "int":
            hint = "A percentage is a fraction, so declare it as real."
            raise expected(column.shape.required, quoted(text), hint)
        try:
            value = self._read_bare(number, column, mark)
        except Mismatch as mismatch:
            mismatch.problem = mismatch.problem.replace(quoted(number), quoted(text), 1)
            raise
        self.check_unit(text, unit, column)
        return hundredth(value) if unit == PERCENT else value

    def _read_bare(self, text: str, column: GridColumn, mark: str | None) -> Value:
        shape = column.shape.required
        if mark is None and plain_number(text, POINT) != plain_number(text, COMMA):
            raise Ambiguous(
                f"{quoted(text)} is ambiguous: it is {plain_number(text, POINT)} with a decimal"
                f" point, and {plain_number(text, COMMA)} with a decimal comma",
                self.file,
                ["decimal=point", "decimal=comma"],
            )
        try:
            return from_text(text, shape, mark or POINT)
        except Mismatch as mismatch:
            mismatch.hint = self._advice(text, column, mark or POINT) or mismatch.hint
            raise

    def advice_on_gap(self, text: str, column: GridColumn) -> str | None:
        if text.lower() not in USUAL_FOR_MISSING:
            return None
        shape = column.shape
        declare = "" if shape.kind == "option" else f"declare {shape.name} option and "
        option = self.file.with_option(f"missing={text}")
        return f"If that marks a missing value, {declare}write {option}."

    def _advice(self, text: str, column: GridColumn, mark: str) -> str | None:
        if not column.is_numeric or plain_number(text, mark):
            return None
        if plain_number(text, COMMA if mark == POINT else POINT):
            name = "point" if mark == POINT else "comma"
            if column in self.proofs:
                proof = quoted(self.proofs[column][1])
                return f"This column mixes two notations: {proof} goes with a decimal {name}."
            return f"The file is being read with a decimal {name}."
        if text.startswith("#") and text.endswith(("!", "?")):
            return "That is a spreadsheet's mark for a formula that failed. Correct it there."
        if plain_number(text.strip("()-"), mark):
            return "Write a negative number with - in front."
        if any(c.isdigit() for c in text):
            return (
                "A number has no unit but a currency's sign or %."
                " To keep the text, declare it as string."
            )
        return None
