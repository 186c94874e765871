"""Dates and times from every source: a column's order is shown or asked for, and never guessed."""

import json
import random
from datetime import UTC, date, datetime, timedelta, timezone

import polars
import pyarrow
import pyarrow.parquet
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.data.books import Formatted, cell, ods, xls, xlsx
from tests.data.kit import (
    DATE,
    DATETIME,
    STRING,
    list_of,
    option,
    read,
    record,
    refusal,
    saved,
    table,
)
from tml.data.reading.trial import options_to_read
from tml.errors import Error

DAYS, MOMENTS = table(d=DATE), table(d=DATETIME)
DAY, MOMENT = date(2024, 1, 31), datetime(2024, 1, 31, 14, 30)


def as_csv(cells, options=""):
    return saved("k,d\n" + "".join(f'a,"{text}"\n' for text in cells), f"d.csv{options}")


def as_json(cells, options=""):
    return saved(json.dumps([{"d": text} for text in cells], indent=0), f"d.json{options}")


def as_xlsx(cells, options=""):
    return xlsx({"S": [["d"], *[[each] for each in cells]]}) + options


def as_parquet(cells, options=""):
    pyarrow.parquet.write_table(pyarrow.table({"d": cells}), "d.parquet")
    return f"d.parquet{options}"


def as_generator(cells):
    return ({"d": each} for each in cells)


FILES = [as_csv, as_json, as_xlsx, as_parquet]


def column(source, type_=DAYS):
    return [row["d"] for row in read(source, type_)]


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-31", "2024/1/31", "2024.01.31", "2024. 1. 31.", "20240131", "2024年1月31日",
        "31/01/2024", "1/31/2024", "31.1.2024", "31. 1. 2024", "31-01-2024",
        "31 Jan 2024", "January 31, 2024", "Jan. 31st, 2024", "Jan 31, 24",
        "31st of January 2024", "31-JAN-2024", "31JAN2024", "2024-Jan-31",
        "Wed, 31 Jan 2024", "Wed 31/01/24", "2024-01-31 00:00:00.000",
        "1/31/2024 12:00 AM", "2024-01-31T00:00:00Z", "３１/０１/２０２４",
    ],
)  # fmt: skip
def test_forms_of_a_date(text):
    assert column(as_csv([text])) == [DAY]
    assert column(as_csv([text]), MOMENTS) == [datetime(2024, 1, 31)]


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-31T14:30", "2024-01-31 14:30:00.000000001", "31.01.2024, 14:30",
        "1/31/2024 2:30\u202fPM", "Jan 31, 2024 at 2:30 p.m.", "2024-01-31T14:30:00Z",
        "2024-01-31 20:00+05:30", "20240131T143000Z", "2024-02-01 00:30:00+10",
        "Wed, 31 Jan 2024 09:30:00 -0500", "Wed Jan 31 14:30:00 UTC 2024",
        "31 Jan 2024 15:30 GMT+1", "14:30 31/01/2024",
        "31/Jan/2024:14:30:00 +0000",
    ],
)  # fmt: skip
def test_forms_of_a_time(text):
    assert column(as_csv([text]), MOMENTS) == [MOMENT]


def test_noon_fractions_and_centuries():
    cells = ["1/31/68 12:05 PM", "1/31/69 12am", "1/31/00 1:02:03,5"]
    assert column(as_csv(cells), MOMENTS) == [
        datetime(2068, 1, 31, 12, 5), datetime(1969, 1, 31), datetime(2000, 1, 31, 1, 2, 3, 500_000)
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("2023-02-29", "no day of the calendar"),
        ("13/13/2024", "no day of the calendar"),
        ("Mon 31 Jan 2024", "wrong day of the week"),
        ("Jan 2024", "a day, a month and a year"),
        ("Jan-24", "a day, a month and a year"),
        ("2024-01", "a day, a month and a year"),
        ("14:30", "a day, a month and a year"),
        ("45322", "from when it counts"),
        ("2024-01-31 13:00 PM", "no clock shows"),
        ("2024-01-31 24:00", "no clock shows"),
        ("2024-01-31 10:00 CST", "Write its offset"),
        ("2024-01-31 09:00-17:00", "no time zone has"),
        ("0001-01-01T00:00+01:00", "outside the years"),
        ("12024-01-31", "outside the years"),
        ("0000-00-00", "missing=0000-00-00"),
        ("", "declare it as datetime option"),
    ],
)
def test_what_is_no_date(text, said):
    message = refusal(as_csv([text]), MOMENTS)
    assert message.startswith('d.csv:2: column "d": expected datetime')
    assert said in message


@pytest.mark.parametrize("source", [*FILES, as_generator])
@pytest.mark.parametrize("repeats", [1, 600])
def test_the_last_cell_settles_the_first(source, repeats):
    unclear = ["01/02/2024"] * repeats
    assert column(source([*unclear, "31/01/2024"])) == [date(2024, 2, 1)] * repeats + [DAY]
    assert column(source([*unclear, "01/31/2024"])) == [date(2024, 1, 2)] * repeats + [DAY]


@pytest.mark.parametrize("source", FILES)
def test_an_unclear_column_asks(source):
    cells = ["2024-01-31", "03/03/2024", "01/02/2024"] * 3
    message = refusal(source(cells), DAYS)
    assert '"01/02/2024" is ambiguous: it is 1 February 2024 with the day first, and 2' in message
    assert message.endswith('#dates=mdy".')
    assert any(place in message for place in ("d.csv:4:", "row 4", "x[2].d"))
    assert column(source(cells, "#dates=dmy"))[:3] == [DAY, date(2024, 3, 3), date(2024, 2, 1)]
    assert column(source(cells, "#dates=mdy"))[2] == date(2024, 1, 2)
    assert "read with dates=mdy" in refusal(source(["31/01/2024"], "#dates=mdy"), DAYS)


@pytest.mark.parametrize("source", [*FILES, as_generator])
def test_an_inconsistent_column_is_refused(source):
    message = refusal(source(["01/02/2024", "31/01/2024", "01/30/2024"] * 3), DAYS)
    assert '"01/30/2024" has the month first, but "31/01/2024" cannot have' in message
    assert any(place in message for place in ("d.csv:4:", "row 4", "x[2].d"))
    assert ("dates=dmy" in message) == (source is not as_generator)
    mixed = source(["2024-01-31 10:00", "2024-01-31 10:00Z"])
    assert 'has a time zone, but "2024-01-31 10:00" has none' in refusal(mixed, MOMENTS)


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (["31/01/24"], ["dates=dmy", "dates=ymd"]),
        (["01/02/03"], ["dates=dmy", "dates=mdy", "dates=ymd"]),
        (["31-Jan-24"], ["dates=dmy", "dates=ymd"]),
        (["31-Jan-24", "5-Feb-24"], []),
        (["31/01/24", "31/01/99"], []),
        (["01.02.2024", "", "NA"], ["dates=dmy", "dates=mdy"]),
        (["31.01.2024", "01/02/2024"], ["dates=dmy"]),
        (["31 Jan 2024", "01/02/2024"], ["dates=dmy", "dates=mdy"]),
        (["01/02/2024", "soon"], None),
        (["2024-01-31 10:00"], None),
    ],
)
def test_which_options_a_column_needs(cells, options):
    assert options_to_read(cells, "date") == options


def test_one_column_does_not_settle_another():
    both = table(a=DATE, d=DATE)
    assert 'column "d"' in refusal(saved("a,d\n31/01/2024,01/02/2024\n"), both)
    assert "x[0].d" in refusal([{"a": "31/01/2024", "d": "01/02/2024"}], both)
    assert "Write the year first" in refusal({"d": "01/02/2024"}, record(d=DATE))


def test_a_column_is_read_rightly_or_not_at_all():
    generator = random.Random(15)
    forms = {"dmy": "%d/%m/%y %d.%m.%Y %d-%b-%y", "mdy": "%m/%d/%y %m-%d-%Y", "ymd": "%y/%m/%d"}
    asked = 0
    for _ in range(400):
        order = generator.choice(list(forms))
        form = generator.choice(forms[order].split())
        count = generator.randint(1, 3)
        days = [date(1969, 1, 1) + timedelta(generator.randrange(36_500)) for _ in range(count)]
        cells = [day.strftime(form) for day in days]
        assert column(as_csv(cells, f"#dates={order}")) == days
        try:
            assert column(as_csv(cells)) == days
        except Error as error:
            asked += 1
            assert f"dates={order}" in str(error)
    assert 10 < asked < 200


def test_a_time_is_never_cut_off():
    for text in ("2024-01-31 00:01", "2024-01-31T00:00:00.000000001", "2024-01-31T00:00+01:00"):
        assert "Declare it as datetime" in refusal(as_csv([text]), DAYS)
    for source in (as_xlsx, as_parquet, as_generator):
        assert "has a time of day" in refusal(source([MOMENT]), DAYS)


def test_missing_dates_and_totals():
    source = saved("d,k\n31/01/2024,a\n,b\nNA,c\nTotal,3\n", "d.csv#totals=skip")
    assert column(source, table(d=option(DATE))) == [DAY, None, None]
    assert column(source, table(d=option(STRING)))[0] == "31/01/2024"


@pytest.mark.parametrize("since_1904", [False, True])
def test_a_workbooks_own_dates(since_1904):
    def mac_xlsx(sheet):
        if since_1904:
            sheet.parent.epoch = CALENDAR_MAC_1904

    def mac_xls(sheet):
        sheet.get_parent().dates_1904 = since_1904
        for row, moment in enumerate((DAY, MOMENT), 1):  # a cell is counted as it is written
            sheet.write(row, 0, moment, xlwt.easyxf(num_format_str="d/m/yy h:mm"))

    rows = {"S": [["d"], [Formatted(DAY, "m/d/yy")], [Formatted(MOMENT, "d/m/yy h:mm")]]}
    for book in (xlsx(rows, mac_xlsx), xls(rows, mac_xls)):
        assert column(book, MOMENTS) == [datetime(2024, 1, 31), MOMENT]
    assert "from when it counts" in refusal(as_xlsx([45322]), DAYS)


def test_an_ods_date():
    own = cell("01/02/24", 'office:value-type="date" office:date-value="2024-02-01"')
    assert column(ods(("", cell("d")), ("", own))) == [date(2024, 2, 1)]


def test_a_sheet_that_swapped_days_and_months():
    cells = [date(2024, 1, 2), "31/01/2024"]
    assert "may have its day and month swapped" in refusal(as_xlsx(cells), DAYS)
    assert column(as_xlsx(cells, "#dates=dmy")) == [date(2024, 1, 2), DAY]
    assert column(as_xlsx([*cells, DAY])) == [date(2024, 1, 2), DAY, DAY]


@pytest.mark.parametrize("repeats", [1, 10])
def test_python_objects(repeats):
    east = MOMENT.replace(tzinfo=UTC).astimezone(timezone(timedelta(hours=11)))
    assert column(as_generator([east] * repeats), MOMENTS) == [MOMENT] * repeats
    days = column(as_generator([DAY, datetime(2024, 1, 31)] * repeats))
    assert set(map(repr, days)) == {repr(DAY)}
    assert "has a time zone" in refusal(as_generator([east, MOMENT] * repeats), MOMENTS)
    assert "found the number 45322" in refusal(as_generator([45322] * repeats), DAYS)


@pytest.mark.parametrize("zone", [None, "+05:30"])
def test_parquet_and_frames(zone):
    stamps = pyarrow.array([MOMENT, None], pyarrow.timestamp("ns", zone))
    for array, type_, first in (
        (stamps, DATETIME, MOMENT),
        (pyarrow.array([DAY, None]), DATE, DAY),
    ):
        data = pyarrow.table({"d": array})
        sources = [as_parquet(array), data, data.to_pandas()]
        for source in sources if zone else [*sources, polars.from_arrow(data)]:
            assert column(source, table(d=option(type_))) == [first, None]
        for source in (array, data.to_pandas()["d"], array.to_numpy(zero_copy_only=False)):
            assert read(source, list_of(option(type_))) == [first, None]
