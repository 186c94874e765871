"""Primitives on dates and times, in the Gregorian calendar from year 1 to 9999."""

import re
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from tml.core.primitives.base import ESCAPING, LINEAR, Failure, Primitive, allow_string
from tml.core.scalars import SCALARS

_DATE, _DATETIME = SCALARS["date"], SCALARS["datetime"]
# In English, whatever the host's locale.
MONTHS = "January February March April May June July August September October November December"
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_LONGEST_FIELD = 9
_START = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_ZONED = "[T ][0-9:.]{5,15} ?(Z|UTC|[-+][0-9:]{2,5})"


def _in_range(function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (OverflowError, ValueError):
            raise Failure("Overflow", "a date must be in the years 1 to 9999") from None

    return apply


def _add(moment: Any, **amount: int) -> Any:
    from datetime import timedelta

    return moment + timedelta(**amount)


def _add_months(moment: Any, count: int) -> Any:
    """A day that the new month lacks becomes its last."""
    from calendar import monthrange

    year, month = divmod(12 * moment.year + moment.month - 1 + count, 12)
    first = moment.replace(year, month + 1, 1)
    return first.replace(day=min(moment.day, monthrange(year, month + 1)[1]))


def _seconds_between(start: Any, end: Any) -> int:
    """Whole seconds, rounded toward zero."""
    span = abs(end - start)
    seconds: int = span.days * 86_400 + span.seconds
    return seconds if end >= start else -seconds


def _make(year: int, month: int, day: int) -> Any:
    try:
        return _DATE.python_class(year, month, day)
    except (OverflowError, ValueError):
        raise Failure("Domain", "there is no such day") from None


def _parser(name: str, example: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        if (moment := SCALARS[name].parse(text)) is None:
            raise Failure("Domain", f'{_fault(name, text)}: write one like "{example}"')
        return moment

    return parse


def _fault(name: str, text: str) -> str:
    if found := re.match(_START, text):
        if _DATE.parse(found[0]) is None:
            return "there is no such day"
        if name == "date" and _DATETIME.parse(text):
            return "a date has no time, as a `datetime` has"
        if name == "datetime" and re.fullmatch(_ZONED, text[found.end() :]):
            return "a datetime has no time zone"
    return f"this is no {name}"


def _reader(name: str) -> Callable[[str], list[Any]]:
    return lambda text: [moment for moment in [SCALARS[name].parse(text)] if moment is not None]


_FIELDS: dict[str, Callable[[Any], str]] = {
    "Y": lambda moment: f"{moment.year:04}",
    "y": lambda moment: f"{moment.year % 100:02}",
    "m": lambda moment: f"{moment.month:02}",
    "B": lambda moment: MONTHS.split()[moment.month - 1],
    "b": lambda moment: MONTHS.split()[moment.month - 1][:3],
    "d": lambda moment: f"{moment.day:02}",
    "A": lambda moment: WEEKDAYS.split()[moment.weekday()],
    "a": lambda moment: WEEKDAYS.split()[moment.weekday()][:3],
    "j": lambda moment: f"{moment.timetuple().tm_yday:03}",
    "G": lambda moment: f"{moment.isocalendar().year:04}",
    "V": lambda moment: f"{moment.isocalendar().week:02}",
    "H": lambda moment: f"{getattr(moment, 'hour', 0):02}",
    "M": lambda moment: f"{getattr(moment, 'minute', 0):02}",
    "S": lambda moment: f"{getattr(moment, 'second', 0):02}",
    "%": lambda _: "%",
}


def _format(form: str, moment: Any) -> str:
    if "%" not in form:  # "YYYY-MM" would put every date in one group
        raise Failure("Domain", 'a date\'s format needs a field: write one like "%Y-%m-%d"')
    allow_string(len(form) + (_LONGEST_FIELD - 2) * form.count("%"))
    known: dict[str, str] = {}

    def field(found: re.Match[str]) -> str:
        if found[1] not in known:
            if found[1] not in _FIELDS:
                raise Failure("Domain", f"a date's format may have only %{', %'.join(_FIELDS)}")
            known[found[1]] = _FIELDS[found[1]](moment)
        return known[found[1]]

    return re.sub("(?s)%(.?)", field, form)


def _shared(structure: str, name: str, example: str) -> list[Primitive]:
    """What dates and datetimes both have."""
    part, moved = f"{name} -> int", f"{name} * int -> {name}"
    add_days = _in_range(lambda moment, days: _add(moment, days=days))
    return [
        Primitive(name, 1, f"string -> {name}", _parser(name, example), LINEAR, can_fail=True),
        Primitive(f"Prim.read{structure}", 1, f"string -> {name} list", _reader(name), LINEAR),
        Primitive(f"{structure}.toString", 1, f"{name} -> string", SCALARS[name].text),
        Primitive(
            f"Prim.format{structure}", 2, f"string * {name} -> string", _format, ESCAPING, True
        ),
        *[Primitive(f"{structure}.{x}", 1, part, attrgetter(x)) for x in ("year", "month", "day")],
        Primitive(f"{structure}.weekday", 1, part, lambda moment: moment.isoweekday()),
        Primitive(f"{structure}.addDays", 2, moved, add_days, LINEAR, can_fail=True),
        Primitive(f"{structure}.addMonths", 2, moved, _in_range(_add_months), LINEAR, True),
        Primitive(
            f"{structure}.daysBetween",
            2,
            f"{name} * {name} -> int",
            lambda start, end: end.toordinal() - start.toordinal(),
        ),
    ]


PRIMITIVES = (
    *_shared("Date", "date", "2024-01-31"),
    *_shared("DateTime", "datetime", "2024-01-31 14:30:00"),
    Primitive("Date.make", 3, "int * int * int -> date", _make, LINEAR, can_fail=True),
    Primitive("DateTime.toDate", 1, "datetime -> date", lambda moment: moment.date()),
    Primitive(
        "DateTime.fromDate",
        1,
        "date -> datetime",
        lambda day: _DATETIME.python_class(day.year, day.month, day.day),
    ),
    *[
        Primitive(f"DateTime.{name}", 1, "datetime -> int", attrgetter(name))
        for name in ("hour", "minute", "second")
    ],
    Primitive(
        "DateTime.addSeconds",
        2,
        "datetime * int -> datetime",
        _in_range(lambda moment, seconds: _add(moment, seconds=seconds)),
        LINEAR,
        can_fail=True,
    ),
    Primitive("DateTime.secondsBetween", 2, "datetime * datetime -> int", _seconds_between),
)
