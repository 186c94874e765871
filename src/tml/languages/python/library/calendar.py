"""The plain parts of Python's `calendar`, with the names of the C locale."""

from datetime import date


class _Names:
    """`first` is the number of the first name. Any before it are empty."""

    _is_remade = True

    def __init__(self, names, first, length):
        self._names = [""] * first + [name[:length] for name in names.split()]

    def __len__(self):
        return len(self._names)

    def __getitem__(self, index):
        return self._names[index]

    def _sliced(self, start, stop, step):
        return self._names[start:stop:step]

    def __iter__(self):
        yield from self._names


_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
month_name = _Names(_MONTHS, 1, None)
month_abbr = _Names(_MONTHS, 1, 3)
day_name = _Names(_DAYS, 0, None)
day_abbr = _Names(_DAYS, 0, 3)


class _Day:
    """From Python 3.12 a weekday is an enumeration's member, which prints as its name."""

    _is_remade = True

    def __init__(self, number):
        self._number = number

    def __int__(self):
        return self._number

    def __repr__(self):
        _refuse("this weekday is supported only through `int`; or use `date.weekday`")

    def __eq__(self, other):
        return repr(self)

    def __bool__(self):
        return repr(self)


def isleap(year):
    return year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)


def leapdays(y1, y2):
    return _leap_years_before(y2) - _leap_years_before(y1)


def _leap_years_before(year):
    return (year - 1) // 4 - (year - 1) // 100 + (year - 1) // 400


def monthrange(year, month):
    if not (1 <= year <= 9999 and 1 <= month <= 12):
        _refuse("`monthrange` takes a year from 1 to 9999, and a month from 1 to 12")
    first = date(year, month, 1)
    days = 31 if month == 12 else (date(year, month + 1, 1) - first).days
    return _Day(first.weekday()) if _since("3.12") else first.weekday(), days
