"""Dates to text and back, as CPython does it in the C locale. The host's own consult its locale."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Any

from tml.core.primitives.base import allow_string
from tml.languages.python.primitives.entries import refuse
from tml.languages.python.primitives.failures import Raised
from tml.languages.python.primitives.unicode import settled

_MONTHS = re.findall(
    r"\w+", "January February March April May June July August September October November December"
)
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_LONGEST_FORMAT = 1_000
_SHORTHANDS = {
    "c": "%a %b %e %H:%M:%S %Y",
    "D": "%m/%d/%y",
    "F": "%Y-%m-%d",
    "r": "%I:%M:%S %p",
    "R": "%H:%M",
    "T": "%H:%M:%S",
    "x": "%m/%d/%y",
    "X": "%H:%M:%S",
}


def _day_of_year(moment: datetime) -> int:
    return moment.toordinal() - date(moment.year, 1, 1).toordinal() + 1


def _four_digits(year: int) -> int:
    if year < 1000:
        refuse("platforms write a year before 1000 differently; use `isoformat`")
    return year


# For each directive: the number that it writes, and how that is padded.
_NUMBERS: dict[str, tuple[Callable[[datetime], int], str]] = {
    "Y": (lambda t: _four_digits(t.year), ""),
    "G": (lambda t: _four_digits(t.isocalendar().year), ""),
    "y": (lambda t: t.year % 100, "02"),
    "m": (lambda t: t.month, "02"),
    "d": (lambda t: t.day, "02"),
    "e": (lambda t: t.day, "2"),
    "H": (lambda t: t.hour, "02"),
    "k": (lambda t: t.hour, "2"),
    "I": (lambda t: t.hour % 12 or 12, "02"),
    "l": (lambda t: t.hour % 12 or 12, "2"),
    "M": (lambda t: t.minute, "02"),
    "S": (lambda t: t.second, "02"),
    "j": (_day_of_year, "03"),
    "u": (lambda t: t.isoweekday(), ""),
    "w": (lambda t: t.isoweekday() % 7, ""),
    "U": (lambda t: (_day_of_year(t) + 6 - t.isoweekday() % 7) // 7, "02"),
    "W": (lambda t: (_day_of_year(t) + 6 - t.weekday()) // 7, "02"),
    "V": (lambda t: t.isocalendar().week, "02"),
}
_WORDS: dict[str, Callable[[datetime], str]] = {
    "a": lambda t: _DAYS[t.weekday()][:3],
    "A": lambda t: _DAYS[t.weekday()],
    "b": lambda t: _MONTHS[t.month - 1][:3],
    "h": lambda t: _MONTHS[t.month - 1][:3],
    "B": lambda t: _MONTHS[t.month - 1],
    "p": lambda t: "AM" if t.hour < 12 else "PM",
    "f": lambda t: f"{t.microsecond:06}",
    "z": lambda t: t.isoformat(timespec="seconds")[19:].replace(":", ""),
    "Z": lambda t: t.tzname() or "",
    "n": lambda _: "\n",
    "t": lambda _: "\t",
    "%": lambda _: "%",
}


def _check_format(form: Any) -> None:
    if type(form) is not str:
        raise TypeError("a date's format must be text")
    if len(form) > _LONGEST_FORMAT or re.search("[\0\ud800-\udfff]", form):
        refuse(f"a date's format must be plain text of at most {_LONGEST_FORMAT:,} characters")


@lru_cache(maxsize=64)
def _writer(form: str) -> tuple[str, list[Callable[[datetime], str]]]:
    """A template for `str.format`, and what gives each of its fields."""
    _check_format(form)
    form = re.sub("(?s)%(-?.)", lambda found: _SHORTHANDS.get(found[1], found[0]), form)
    pieces = re.split("(?s)%(-?.?)", form)
    directives = list(dict.fromkeys(pieces[1::2]))
    pieces[::2] = [text.replace("{", "{{").replace("}", "}}") for text in pieces[::2]]
    pieces[1::2] = [f"{{{directives.index(each)}}}" for each in pieces[1::2]]
    return "".join(pieces), list(map(_field_writer, directives))


def _field_writer(directive: str) -> Callable[[datetime], str]:
    if directive in _WORDS:
        return _WORDS[directive]
    if directive.removeprefix("-") not in _NUMBERS:
        refuse(f"the directive {'%' + directive!a} is not supported in `strftime`")
    number, padding = _NUMBERS[directive[-1]]
    padding = "" if directive[0] == "-" else padding
    return lambda moment: format(number(moment), padding)


def strftime(value: Any, /, format: Any) -> str:
    if type(value) is date:
        value = datetime(value.year, value.month, value.day)
    elif type(value) is time:
        value = datetime.combine(date(1900, 1, 1), value)
    template, fields = _writer(format)
    text = template.format(*[field(value) for field in fields])
    allow_string(len(text))
    return text


def _up_to(most: int, least: int = 0) -> str:
    """Matches two digits in that range, or else one."""
    return "|".join([f"{n:02}" for n in range(least, most + 1)] + [f"[{least}-9]"])


_FIELDS = {
    "Y": "[0-9]{4}",
    "y": "[0-9]{2}",
    "m": _up_to(12, 1),
    "d": _up_to(31, 1) + "| [1-9]",
    "H": _up_to(23),
    "I": _up_to(12, 1),
    "M": _up_to(59),
    "S": _up_to(61),
    "f": "[0-9]{1,6}",
    "j": "|".join(f"{n:03}" for n in range(1, 367)) + "|" + _up_to(99, 1),
    "z": r"(?-i:Z)|[-+][0-9]{2}:?[0-5][0-9](?::?[0-5][0-9](?:\.[0-9]{1,6})?)?",
    "p": "AM|PM",
    "A": "|".join(_DAYS),
    "a": "|".join(day[:3] for day in _DAYS),
    "B": "|".join(_MONTHS),
    "b": "|".join(month[:3] for month in _MONTHS),
}
_MONTH_NUMBERS = {month[:3].lower(): number for number, month in enumerate(_MONTHS, 1)}
_RIVALS = ("Yy", "mbB", "HI")  # directives that set the same field


@lru_cache(maxsize=64)
def _reader(form: str) -> re.Pattern[str]:
    _check_format(form)
    settled(form)
    pattern, seen = "", ""
    for position, piece in enumerate(re.split("(?s)%(.?)", form)):
        if position % 2 == 0 or piece == "%":
            pattern += r"\s++".join(map(re.escape, re.split(r"\s+", piece)))
        elif piece not in _FIELDS:
            refuse(f"the directive {'%' + piece!a} is not supported in `strptime`")
        elif set(seen) & set(next((group for group in _RIVALS if piece in group), piece)):
            refuse("this format for `strptime` gives one field twice")
        else:
            pattern += f"(?P<{piece}>{_FIELDS[piece]})"
            seen += piece
    return re.compile(pattern, re.IGNORECASE)


def strptime(text: Any, form: Any, /) -> datetime:
    if type(text) is not str:
        raise TypeError("`strptime` reads text")
    found = _reader(form).match(text)
    if not text.isascii():
        settled(text)
        if re.search(r"(?![0-9])\d|[\u0130\u0131\u017f\u212a]", text):
            refuse("`strptime` is supported only for ASCII digits and names")
    if found is None:
        raise Raised("ValueError", f"time data {text!r} does not match format {form!r}")
    if found.end() < len(text):
        raise Raised("ValueError", f"unconverted data remains: {text[found.end() :]}")
    field = found.groupdict().get
    year, hour = int(field("Y", 1900)), int(field("H", 0))
    if short := field("y"):
        year = 1969 + (int(short) - 69) % 100
    if twelve := field("I"):
        hour = int(twelve) % 12 + 12 * (field("p", "").upper() == "PM")
    name = field("b") or field("B")
    month, day = (
        _MONTH_NUMBERS[name[:3].lower()] if name else int(field("m", 1)),
        int(field("d", 1)),
    )
    if ordinal := field("j"):
        if (month, day) != (1, 1):
            refuse("this format for `strptime` gives one field twice")
        reached = date.fromordinal(date(year, 1, 1).toordinal() + int(ordinal) - 1)
        year, month, day = reached.year, reached.month, reached.day
    fraction = int(field("f", "").ljust(6, "0"))
    zone = _zone(offset) if (offset := field("z")) else None
    return datetime(year, month, day, hour, int(field("M", 0)), int(field("S", 0)), fraction, zone)


def _zone(offset: str) -> timezone:
    digits = offset[1:].replace(":", "") or "0000"
    if len(digits) > 4:
        refuse("an offset with seconds is not supported in `strptime`")
    size = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-size if offset[0] == "-" else size)


_ISO_DATE = r"\d{4}(-\d\d-\d\d|\d{4}|-W\d\d(-\d)?|W\d{2,3})"
_ISO_TIME = r"\d\d((:\d\d|\d\d)|(:\d\d:\d\d|\d{4})([.,]\d+)?)?(Z|[-+]\d\d(:?\d\d)?)?"
_ISO = {
    date: re.compile(_ISO_DATE, re.ASCII),
    time: re.compile(f"T?{_ISO_TIME}", re.ASCII),
    datetime: re.compile(f"{_ISO_DATE}([Tt _]{_ISO_TIME})?", re.ASCII),
}


def from_iso(cls: Any, text: Any) -> Any:
    """Some versions let through text that is not ISO 8601."""
    if type(text) is str and not text.isascii():
        settled(text)
    value = cls.fromisoformat(text)
    if not _ISO[cls].fullmatch(text):
        refuse("this is not a usual form for `fromisoformat`; use `strptime`")
    return value
