"""Dates and datetimes, and that their names take nothing from a program."""

from datetime import date, datetime

import pytest

import tml
from tests.core.kit import refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(year d, month d, day d, weekday d)", (2024, 1, 31, 3)),
        ("addDays (d, 30)", date(2024, 3, 1)),
        ("addDays (d, ~31)", date(2023, 12, 31)),
        ("addMonths (d, 1)", date(2024, 2, 29)),
        ("addMonths (d, 13)", date(2025, 2, 28)),
        ("addMonths (d, ~2)", date(2023, 11, 30)),
        ('daysBetween (d, date "2025-01-31")', 366),
        ('daysBetween (d, date "2024-01-30")', -1),
        ('(d < date "2024-02-01", d = addDays (d, 0))', (True, True)),
        ('formatDate (d, "%a %d %B %Y, 100%%")', "Wed 31 January 2024, 100%"),
        ('max [d, date "1999-12-31"]', date(2024, 1, 31)),
        ("length (distinct [d, addDays (d, 1), d])", 2),
        ('Date.fromString "2023-02-29"', None),
        ("addMonths (t, 1)", datetime(2024, 2, 29, 23, 30)),
        ("DateTime.addSeconds (t, 1800)", datetime(2024, 2, 1)),
        ("DateTime.toDate t = d", True),
        ("DateTime.secondsBetween (t, DateTime.fromDate d)", -84_600),
    ],
)
def test_arithmetic(text, expected):
    given = 'val d = date "2024-01-31" val t = datetime "2024-01-31 23:30";'
    found = tml.parse(given + text).evaluate()
    assert (found, type(found)) == (expected, type(expected))


@pytest.mark.parametrize("text", ["2023-02-29", "31/01/2024", "20240131", "2024-W05-3", ""])
def test_a_bad_literal_is_refused_before_the_run(text):
    error = refusal(f'if true then date "2024-01-31" else date "{text}"')
    assert 'write one like "2024-01-31"' in error.message
    assert error.span.text == f'"{text}"'


@pytest.mark.parametrize("move", ["addDays", "addMonths"])
@pytest.mark.parametrize("count", ["9999999", "~9999999", "IntInf.pow (10, 30)"])
def test_leaving_the_calendar_is_an_error(move, count):
    with pytest.raises(tml.Error, match="years 1 to 9999"):
        tml.parse(f'{move} (date "2024-01-31", {count})').evaluate()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('fun date s = s ^ "!"; date "x"', "x!"),
        ("val year = 2024 val decimal = 1; year + decimal", 2025),
        ('type date = string; (fn (d : date) => size d) "ab"', 2),
        ("datatype decimal = Digits of int; case Digits 3 of Digits n => n", 3),
        ("fun f {year, month, day} = year + month + day; f {year = 1, month = 2, day = 3}", 6),
        ("val Date = {year = 7}; Date.year", 7),
        ("structure Date = struct val year = 8 end; Date.year", 8),
    ],
)
def test_a_programs_own_names_keep_their_meaning(text, expected):
    assert tml.parse(text).evaluate() == expected
