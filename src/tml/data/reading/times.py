"""Dates, times and durations as ISO text: the same text whichever library held them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any

SECOND = 10**9  # in nanoseconds, like every count here
DAY = 86_400 * SECOND
UNITS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}

_EPOCH = datetime(1970, 1, 1)
_CYCLE = 146_097 * DAY  # the calendar repeats every 400 years


@lru_cache(1 << 14)  # a long column comes in batches, each with much the same days
def moment_text(since_1970: int, zone: tzinfo | None = None) -> str:
    # `datetime` has only the years 1 to 9999, so a far date is worked out in a nearer cycle.
    cycles = since_1970 // _CYCLE
    cycles -= min(max(cycles, -4), 4)
    seconds, nanoseconds = divmod(since_1970 - cycles * _CYCLE, SECOND)
    moment = _EPOCH + timedelta(seconds=seconds)
    if zone:
        moment = moment.replace(tzinfo=UTC).astimezone(zone)
    text = moment.isoformat()
    year = moment.year + 400 * cycles
    text = f"{'-' * (year < 0)}{abs(year):04}{text[4:19]}{_fraction(nanoseconds)}{text[19:]}"
    return text.removesuffix("T00:00:00")


def time_text(since_midnight: int) -> str:
    seconds, nanoseconds = divmod(since_midnight, SECOND)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{_fraction(nanoseconds)}"


def duration_text(length: int) -> str:
    """As pandas writes it, with the sign on the days alone."""
    days, rest = divmod(length, DAY)
    seconds, nanoseconds = divmod(rest, SECOND)
    fraction = _fraction(nanoseconds).rstrip("0")
    return f"P{days}DT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}{fraction}S"


def _fraction(nanoseconds: int) -> str:
    return f".{nanoseconds:09}".removesuffix("000") if nanoseconds else ""


def numpy_text(scalar: Any) -> str:
    """A `datetime64` or `timedelta64`, whose own text depends on its unit."""
    kind = scalar.dtype.kind
    unit = scalar.dtype.name.partition("[")[2].strip("0123456789]")
    # A month or year has no fixed length, and the finest units have no whole nanoseconds.
    if scalar != scalar or unit in ("", "ps", "fs", "as") or (kind == "m" and unit in ("Y", "M")):
        return str(scalar)
    unit = unit if unit in UNITS else "s"
    count = int(scalar.astype(f"{kind}8[{unit}]").astype("int64")) * UNITS[unit]
    return moment_text(count) if kind == "M" else duration_text(count)


def zone_named(name: str | None) -> tzinfo | None:
    """A time zone as Arrow and Polars name it."""
    if not name:
        return None
    if name == "UTC":  # needs no database of zones
        return UTC
    if offset := re.fullmatch(r"([-+])(\d\d):?(\d\d)", name):
        length = timedelta(hours=int(offset[2]), minutes=int(offset[3]))
        return timezone(-length if offset[1] == "-" else length)
    from zoneinfo import ZoneInfo

    return ZoneInfo(name)
