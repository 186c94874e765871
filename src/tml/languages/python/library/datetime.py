"""Python's `datetime`. Nothing here reads the clock, as a run must be the same each time."""

from typing import NamedTuple

MINYEAR = 1
MAXYEAR = 9999
UTC = _p.datetime.utc(None)


@_scalar("date")
def date(year, month, day):
    return _p.datetime.date(year, month, day)


date__min = date(1, 1, 1)
date__max = date(9999, 12, 31)


def date__fromisoformat(text, /):
    return _p.datetime.read_date(text)


def date__fromordinal(ordinal, /):
    return _p.datetime.fromordinal(ordinal)


def date__fromisocalendar(year, week, day):
    return _p.datetime.fromisocalendar(year, week, day)


def date__today():
    _no_clock()


@_scalar("datetime")
def datetime(year, month, day, hour=0, minute=0, second=0, microsecond=0, tzinfo=None):
    return _p.datetime.datetime(year, month, day, hour, minute, second, microsecond, tzinfo)


datetime__min = datetime(1, 1, 1)
datetime__max = datetime(9999, 12, 31, 23, 59, 59, 999999)


def datetime__strptime(text, form, /):
    return _p.datetime.strptime(text, form)


def datetime__fromisoformat(text, /):
    return _p.datetime.read_datetime(text)


def datetime__combine(date, time):
    return _p.datetime.combine(date, time)


def datetime__fromordinal(ordinal, /):
    return _p.datetime.combine(_p.datetime.fromordinal(ordinal), time__min)


def datetime__fromisocalendar(year, week, day):
    return _p.datetime.combine(_p.datetime.fromisocalendar(year, week, day), time__min)


def datetime__fromtimestamp(timestamp, tz=None):
    return _p.datetime.fromtimestamp(timestamp, tz)


def datetime__utcfromtimestamp(timestamp, /):
    return _p[".replace"](_p.datetime.fromtimestamp(timestamp, UTC), tzinfo=None)


def datetime__now(tz=None):
    _no_clock()


def datetime__today():
    _no_clock()


def datetime__utcnow():
    _no_clock()


def _no_clock():
    _refuse("reading the clock is not supported; write the date out, or take it from `sys.argv`")


@_scalar("time")
def time(hour=0, minute=0, second=0, microsecond=0, tzinfo=None):
    return _p.datetime.time(hour, minute, second, microsecond, tzinfo)


time__min = time()
time__max = time(23, 59, 59, 999999)


def time__fromisoformat(text, /):
    return _p.datetime.read_time(text)


@_scalar("timedelta")
def timedelta(days=0, seconds=0, microseconds=0, milliseconds=0, minutes=0, hours=0, weeks=0):
    return _p.datetime.timedelta(days, seconds, microseconds, milliseconds, minutes, hours, weeks)


timedelta__min = timedelta(-999999999)
timedelta__max = timedelta(999999999, 86399, 999999)


@_scalar("timezone")
def timezone(offset, name=None):
    return _p.datetime.timezone(offset, name)


timezone__utc = UTC


class IsoCalendarDate(NamedTuple):
    year: int
    week: int
    weekday: int

    def __repr__(self):
        return f"datetime.{_fields_text(self)}"
