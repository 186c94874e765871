"""The classes of `datetime`, without the host's clock or time zone."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Any

from tml.core.primitives.base import LINEAR
from tml.languages.python.primitives import date_text
from tml.languages.python.primitives.entries import Entry, as_tuple, only_scalars, refuse

_LOCAL = "depends on the machine's time zone"
_TEXT_STEPS = 100


def method(name: str, value: Any, /, *arguments: Any, **named: Any) -> Any:
    given = (*arguments, *named.values())
    only_scalars(given, f"this argument of `{name}`")
    if name == "strftime":
        return date_text.strftime(value, *arguments, **named)
    if name in ("timestamp", "astimezone") and value.tzinfo is None:
        refuse(f"`{name}` {_LOCAL}; first write `replace(tzinfo=timezone.utc)`")
    if name == "astimezone" and all(each is None for each in given):
        refuse(f"`astimezone()` {_LOCAL}; give it one, such as `timezone.utc`")
    if name == "isocalendar":
        return as_tuple(value.isocalendar(*arguments, **named))
    return getattr(value, name)(*arguments, **named)


def _from_timestamp(timestamp: Any, tz: Any = None) -> datetime:
    if tz is None:
        refuse(f"`fromtimestamp` {_LOCAL}; give it one, such as `timezone.utc`")
    if type(timestamp) in (int, float) and not -6e10 < timestamp < 2.5e11:  # platforms differ
        refuse("this timestamp is outside the years that are supported")
    return datetime.fromtimestamp(timestamp, tz)


def _timezone(offset: Any, name: Any = None) -> timezone:
    if type(name) is str and not (name.isascii() and len(name) <= 100):
        refuse("a time zone's name must be ASCII, of at most 100 characters")
    return timezone(offset) if name is None else timezone(offset, name)


def _making(make: Callable[..., Any]) -> Entry:
    return Entry(make, "TypeError ValueError OverflowError", "scalar", LINEAR)


def _reading(cls: Any) -> Entry:
    return Entry(lambda text, /: date_text.from_iso(cls, text), "TypeError ValueError", "scalar")


def _strptime_steps(arguments: list[Any]) -> int:
    return _TEXT_STEPS + 20 * sum(len(each) for each in arguments if type(each) is str)


ENTRIES = {
    "datetime.date": _making(date),
    "datetime.datetime": _making(datetime),
    "datetime.time": _making(time),
    "datetime.timedelta": _making(timedelta),
    "datetime.timezone": _making(_timezone),
    "datetime.combine": _making(datetime.combine),
    "datetime.fromordinal": _making(date.fromordinal),
    "datetime.fromisocalendar": _making(date.fromisocalendar),
    "datetime.fromtimestamp": _making(_from_timestamp),
    "datetime.utc": Entry(lambda _: UTC, "", "scalar"),
    "datetime.read_date": _reading(date),
    "datetime.read_datetime": _reading(datetime),
    "datetime.read_time": _reading(time),
    "datetime.strptime": Entry(
        date_text.strptime, "TypeError ValueError", "scalar", _strptime_steps
    ),
}
