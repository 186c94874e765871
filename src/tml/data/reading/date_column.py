"""A column of dates, which as a whole shows whether the day, the month or the year comes first."""

import re
from datetime import date, datetime, time

from tml.core.shapes import Shape
from tml.data.reading.mismatches import Ambiguous, Mismatch, expected, quoted
from tml.data.reading.source import WORKBOOKS, DataFile
from tml.data.reading.written_dates import ORDERS, NoDate, Written, in_words, written

_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}
_MIDNIGHT = time()


class DateColumn:
    """Reads a column's texts in order. A later one may settle an earlier one, so what `read` gives
    is provisional: if `must_reread` then says so, read them all once more.
    """

    def __init__(self, file: DataFile | None = None) -> None:
        self.file = file
        self.stated = file.options.get("dates") if file else None
        self.orders = (self.stated,) if self.stated else ORDERS  # those that fit every text
        self.styles: dict[str, tuple[str, ...]] = {}  # those that fit every text of one style
        self.against: dict[str, str] = {}  # the first text that rules out each order
        self.zones: dict[bool, str] = {}  # the first text with a zone, or without
        self.is_provisional = False
        self.is_final = False
        self.swaps = _Swaps() if file and file.format in WORKBOOKS and not self.stated else None

    def must_reread(self) -> bool:
        self.is_final = True
        return self.is_provisional or bool(self.swaps and self.swaps.suspect())

    def read(self, text: str, shape: Shape) -> date:
        assert shape.scalar
        value: date | None = shape.scalar.parse(text)  # most columns are plain ISO
        if value is not None:
            self._check_zone(text, False)
            if self.swaps:
                self._check_swaps(self.swaps, text, value, "")
            return value
        try:
            found = written(text)
        except NoDate as fault:
            if fault.args:
                raise expected(shape, f"{quoted(text)}, which {fault.args[0]}") from None
            raise expected(shape, quoted(text), _advice(text, shape)) from None
        self._check_zone(text, found.has_zone)
        moment = found.moments[self._order(text, found) if found.style else ORDERS[0]]
        if self.swaps:
            self._check_swaps(self.swaps, text, moment, found.style)
        if shape.kind == "datetime":
            return moment
        if moment.time() != _MIDNIGHT or found.has_nanoseconds:
            raise expected(
                shape,
                f"{quoted(text)}, which has a time of day{' in UTC' * found.has_zone}",
                "Declare it as datetime. DateTime.toDate then gives the day.",
            )
        return moment.date()

    def _check_zone(self, text: str, has_zone: bool) -> None:
        if (other := self.zones.get(not has_zone)) is not None:
            zoned, bare = (text, other) if has_zone else (other, text)
            raise Mismatch(
                f"{quoted(zoned)} has a time zone, but {quoted(bare)} has none",
                "Give a zone to every time in the column, or to none.",
            )
        self.zones.setdefault(has_zone, text)

    def _order(self, text: str, found: Written) -> str:
        moments = found.moments
        fitting = tuple([order for order in self.orders if order in moments])
        if not fitting:
            raise self._inconsistent(text, next(iter(moments)))
        for order in self.orders:
            if order not in moments:
                self.against[order] = text
        self.orders = fitting
        before = self.styles.get(found.style, fitting if self.stated else ORDERS)
        orders = self.styles[found.style] = tuple([order for order in before if order in moments])
        if len({moments[order] for order in orders}) > 1:
            if self.is_final:
                raise self._ambiguous(text, found, orders)
            self.is_provisional = True
        return orders[0]

    def _ambiguous(self, text: str, found: Written, orders: tuple[str, ...]) -> Mismatch:
        if set(self.styles) == {"name"}:
            orders = tuple([order for order in orders if order != "mdy"])
        meanings: dict[datetime, str] = {}
        for order in orders:
            meanings.setdefault(found.moments[order], _FIRST[order])
        *others, last = [f"{in_words(day)} with the {part} first" for day, part in meanings.items()]
        problem = f"{quoted(text)} is ambiguous: it is {', '.join(others)}, and {last}"
        options = [f"dates={order}" for order in orders if order in self.orders]
        if self.file is None:
            return Mismatch(problem, "Write the year first and in full, as in 2024-01-31.")
        return Ambiguous(problem, self.file, options)

    def _inconsistent(self, text: str, order: str) -> Mismatch:
        own = f"{quoted(text)} has the {_FIRST[order]} first"
        if self.stated:
            return Mismatch(f"{own}, but the file is being read with dates={self.stated}")
        hint = "Write the whole column in one order."
        if self.file:
            options = [self.file.with_option(f"dates={one}") for one in (self.orders[0], order)]
            hint += f" To find the cells to correct, say which is meant: {' or '.join(options)}."
        other = quoted(self.against[order])
        return Mismatch(f"this column mixes two orders: {own}, but {other} cannot have", hint)

    def _check_swaps(self, swaps: "_Swaps", text: str, day: date, style: str) -> None:
        swaps.add(text, day, style)
        if self.is_final and text == swaps.suspect():
            assert self.file
            raise Ambiguous(
                f"{quoted(text)} may have its day and month swapped: the sheet kept"
                f" {quoted(swaps.as_text)} as text, and has a date only where both are 12 or less",
                self.file,
                [f"dates={self.orders[0]}"],
                "Import the data into the sheet again. If its dates are right, write",
            )


class _Swaps:
    """A spreadsheet that expects the month first takes 01/02/2024 for 2 January, and leaves
    31/01/2024 as text; and the reverse. This knows a column that came to be in that way.
    """

    def __init__(self) -> None:
        self.as_date = self.as_text = ""
        self.fits = True

    def add(self, text: str, day: date, style: str) -> None:
        self.fits &= style != "name" and (day.day > 12) == bool(style)
        if style:
            self.as_text = self.as_text or text
        elif day.day != day.month:
            self.as_date = self.as_date or text

    def suspect(self) -> str:
        return self.as_date if self.fits and self.as_text else ""


def lone_date(text: str, shape: Shape) -> date:
    """A date with no column to settle its order."""
    column = DateColumn()
    column.is_final = True
    return column.read(text, shape)


def _advice(text: str, shape: Shape) -> str:
    if re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", text):
        return (
            "A number does not say from when it counts. In a spreadsheet, format the column as"
            " dates; or declare it as a number."
        )
    if re.search(r"[0-9]:[0-9]{2}.* (?![AP]M|UTC|GMT)[A-Z]{3,5}\b", text):
        return "A zone's name can have several meanings. Write its offset, as in +01:00."
    clock = " 14:30" * (shape.kind == "datetime")
    return (
        f"A {shape.name} has a day, a month and a year, as in 2024-01-31{clock},"
        f" 31/01/2024{clock} or Jan 31, 2024{clock}."
    )
