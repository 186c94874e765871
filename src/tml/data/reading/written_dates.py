"""One date, perhaps with a time, as people write it: every way in which it can be read."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple
from unicodedata import normalize

from tml.core.primitives.dates import MONTHS, WEEKDAYS

ORDERS: tuple[str, ...] = ("dmy", "mdy", "ymd")
FIRST_SHORT_YEAR = 1969  # of the hundred that two digits can mean, as in POSIX

_LONGEST = 100  # characters
_MONTHS = {
    spelling: number
    for number, name in enumerate(MONTHS.lower().split(), 1)
    for spelling in (name, name[:3])
} | {"sept": 9}
_WEEKDAYS = {
    spelling: number
    for number, name in enumerate(WEEKDAYS.lower().split())
    for spelling in (name, name[:3])
} | {"tues": 1, "thur": 3, "thurs": 3}
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})\.?(?:, ?| )")
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|(?<=\d{4}):|,? (?:at )?)(?P<hour>\d\d?)(?=:| ?[ap]\.?m)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?P<zone> ?(?:z|utc|gmt)| ?(?:utc|gmt)?(?P<sign>[-+])"
    r"(?P<offset>\d\d?|\d{4}|\d\d?:\d\d(?::\d\d)?))?(?=,? |$)",
    re.ASCII,
)
_BASIC_CLOCK = re.compile(r"^(\d{8}t\d\d)(\d\d)(\d\d)?", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})年 ?(\d\d?)月 ?(\d\d?)日", re.ASCII)
_NUMBERS = re.compile(r"(\d{1,4})( ?[-/] ?|\. ?| )(\d\d?)\2(\d{1,4})\.?", re.ASCII)
_PARTS = {
    "number": r"(\d{1,4})(st|nd|rd|th)?",
    "name": r"([a-z]{3,9})",
    "gap": r"(?:[-/ ]|\.[-/ ]?|\.?, ?)",
}
_NAME_SECOND = re.compile(r"{number}(?: of |{gap})?{name}{gap}?(\d{{1,4}})".format_map(_PARTS))
_NAME_FIRST = re.compile(r"{name}{gap}?{number}{gap}(\d{{2,4}})".format_map(_PARTS))


class NoDate(Exception):
    """Its argument, if it has one, ends the sentence: `31/02/2024`, which ..."""


class Written(NamedTuple):
    moments: dict[str, datetime]  # by each order that gives one; in UTC if it has a zone
    style: str  # a date shows the order only of those written like it; "" if its form fixes it
    has_zone: bool
    has_nanoseconds: bool  # which `moments` lack


def written(text: str) -> Written:
    """Raises `NoDate`."""
    if len(text) > _LONGEST:
        raise NoDate
    text = " ".join(normalize("NFKC", text).lower().replace("−", "-").replace("–", "-").split())
    if basic := _BASIC_CLOCK.match(text):
        text = ":".join(filter(None, basic.groups())) + text[basic.end() :]
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if clock := _CLOCK.search(text):
        text = (text[: clock.start()] + text[clock.end() :]).strip(", ")
    style, fields = _fields(text)
    days = {order: day for order, parts in fields.items() if (day := _day(*parts))}
    if not days:
        raise NoDate("is no day of the calendar")
    if weekday:
        days = {order: d for order, d in days.items() if d.weekday() == _WEEKDAYS[weekday[1]]}
        if not days:
            raise NoDate("names the wrong day of the week")
    if clock is None:
        return Written(days, style, False, False)
    try:
        since_midnight = _time(clock) - _offset(clock)
        moments = {order: day + since_midnight for order, day in days.items()}
    except OverflowError:
        raise NoDate("in UTC is outside the years 1 to 9999") from None
    finer = (clock["fraction"] or "")[6:].strip("0")
    return Written(moments, style, bool(clock["zone"]), bool(finer))


def _fields(text: str) -> tuple[str, dict[str, tuple[str, int, str]]]:
    """The style, and the year, month and day by each order that the form allows."""
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, found.groups())
        if year.startswith("0"):  # more likely a day, as in 01021012
            raise NoDate
        return _fixed(year, int(month), day)
    if found := _NUMBERS.fullmatch(text):
        first, separator, second, third = found.groups()
        if len(first) == 4:
            return _fixed(first, int(second), third)
        return separator.strip() or separator, {
            "dmy": (third, int(second), first),
            "mdy": (third, int(first), second),
            "ymd": (first, int(second), third),
        }
    if (found := _NAME_FIRST.fullmatch(text)) and found[1] in _MONTHS:
        return _fixed(found[4], _MONTHS[found[1]], found[2])
    if (found := _NAME_SECOND.fullmatch(text)) and found[3] in _MONTHS:
        first, ordinal, name, third = found.groups()
        year_last, year_first = (third, _MONTHS[name], first), (first, _MONTHS[name], third)
        if ordinal or len(third) == 4:
            return _fixed(*year_last)
        if len(first) == 4:
            return _fixed(*year_first)
        # The name shows the month, so all that an order adds is where the year is.
        return "name", {"dmy": year_last, "mdy": year_last, "ymd": year_first}
    if re.match(r"(-\d{4,}|\d{5,})-\d\d-\d\d", text):
        raise NoDate("is outside the years 1 to 9999")
    raise NoDate


def _fixed(year: str, month: int, day: str) -> tuple[str, dict[str, tuple[str, int, str]]]:
    return "", dict.fromkeys(ORDERS, (year, month, day))


def _day(year: str, month: int, day: str) -> datetime | None:
    if len(year) in (2, 4) and len(day) <= 2:
        short = FIRST_SHORT_YEAR + (int(year) - FIRST_SHORT_YEAR) % 100
        with suppress(ValueError):
            return datetime(short if len(year) == 2 else int(year), month, int(day))
    return None


def _time(clock: re.Match[str]) -> timedelta:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if hour not in (range(1, 13) if clock["half"] else range(24)) or max(minute, second) > 59:
        raise NoDate("has a time that no clock shows")
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    microseconds = int((clock["fraction"] or "")[:6].ljust(6, "0"))
    return timedelta(0, 3600 * hour + 60 * minute + second, microseconds)


def _offset(clock: re.Match[str]) -> timedelta:
    text = clock["offset"] or "0"
    parts = [text[:2], text[2:]] if len(text) == 4 and ":" not in text else text.split(":")
    hours, minutes, seconds = [*map(int, parts), 0, 0][:3]
    if hours > 15 or max(minutes, seconds) > 59:
        raise NoDate("has an offset that no time zone has")
    length = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return -length if clock["sign"] == "-" else length


def in_words(day: date) -> str:
    return f"{day.day} {MONTHS.split()[day.month - 1]} {day.year}"
