"""Parquet, Arrow, Polars, NumPy and pandas give the same values for the same data."""

import struct
import subprocess
import sys
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.kit import (
    CHAR,
    INT,
    SEX,
    STRING,
    list_of,
    option,
    read,
    record,
    refusal,
    table,
    tuple_of,
)
from tml.errors import LimitExceeded
from tml.limits import limited

TEXTS = list_of(option(STRING))
INT96 = {"use_deprecated_int96_timestamps": True, "store_schema": False}


def parquet(cells, type_=None, **options):
    frame = pyarrow.table({"a": pyarrow.array(cells, type_)})
    pyarrow.parquet.write_table(frame, "d.parquet", **options)
    return "d.parquet"


def with_int96(days_since_1970, nanoseconds):
    """A file with these very fields, which no Arrow array could give."""
    parquet([0], pyarrow.timestamp("s"), compression="none", use_dictionary=False, **INT96)
    data, epoch = Path("d.parquet").read_bytes(), 2_440_588
    stored = struct.pack("<qi", nanoseconds, epoch + days_since_1970)
    Path("d.parquet").write_bytes(data.replace(struct.pack("<qi", 0, epoch), stored))
    return "d.parquet"


@pytest.mark.parametrize(
    ("day", "nanoseconds", "text"),
    [
        (date(9999, 12, 31), 0, "9999-12-31"),
        (date(9999, 12, 31), 86_400 * 10**9 - 1, "9999-12-31T23:59:59.999999999"),
        (date(1, 1, 1), 1000, "0001-01-01T00:00:00.000001"),
        (date(2024, 1, 31), 1, "2024-01-31T00:00:00.000000001"),
        (date(2500, 1, 1), 0, "2500-01-01"),
        # Older versions of pyarrow count back from the next midnight before 1970.
        (date(1960, 1, 2), -3600 * 10**9, "1960-01-01T23:00:00"),
        (date(1000, 1, 2), -3600 * 10**9, "1000-01-01T23:00:00"),
    ],
)
def test_int96_keeps_its_range_and_its_digits(day, nanoseconds, text):
    assert read(with_int96((day - date(1970, 1, 1)).days, nanoseconds), TEXTS) == [text]


@pytest.mark.parametrize("options", [{}, INT96])
def test_far_dates_inside_structures(options):
    far, moment = datetime(9999, 12, 31), pyarrow.timestamp("us")
    type_ = pyarrow.struct(
        {"all": pyarrow.list_(moment), "by": pyarrow.map_(pyarrow.string(), moment), "to": moment}
    )
    rows = [None, {"all": [far, None], "by": [("k", far)], "to": far}] * 700
    path = parquet(rows, type_, row_group_size=333, **options)
    declared = record(all=TEXTS, by=list_of(tuple_of(STRING, STRING)), to=STRING)
    text = "9999-12-31"
    expected = [None, {"all": [text, None], "by": [("k", text)], "to": text}] * 700
    assert [row["a"] for row in read(path, table(a=option(declared)))] == expected


@pytest.mark.parametrize(
    ("cell", "type_", "text"),
    [
        (253_402_300_800_000, pyarrow.timestamp("ms"), "10000-01-01"),
        (-62_135_596_801_000, pyarrow.timestamp("ms"), "0000-12-31T23:59:59"),
        (253_402_300_799_000, pyarrow.timestamp("ms", "Asia/Tokyo"), "10000-01-01T08:59:59+09:00"),
        (1, pyarrow.timestamp("ns", "UTC"), "1970-01-01T00:00:00.000000001+00:00"),
        (2_932_897, pyarrow.date32(), "10000-01-01"),
        (date(1969, 12, 31), pyarrow.date64(), "1969-12-31"),
        (1, pyarrow.time64("ns"), "00:00:00.000000001"),
        (time(9, 30), pyarrow.time32("ms"), "09:30:00"),
        (timedelta(hours=25), pyarrow.duration("ms"), "P1DT1H0M0S"),
    ],
)
def test_every_type_of_time(cell, type_, text):
    array = pyarrow.array([cell, None], type_)
    for given_ in (parquet(array), array, list(array), polars.Series(array)):
        assert read(given_, TEXTS) == [text, None]


@given(
    st.integers(-(2**62), 2**62),
    st.sampled_from([1, 10**3, 10**6, 10**9, 86_400 * 10**9]),
    st.sampled_from([None, "UTC", "-03:30", "duration"]),
)
def test_every_library_agrees_with_pandas(count, step, kind):
    count -= count % step
    cell = pandas.Timedelta(count) if kind == "duration" else pandas.Timestamp(count, tz=kind)
    frame = pandas.DataFrame({"a": [cell, None]})
    frame.to_parquet("d.parquet")
    others = ["d.parquet", pyarrow.table(frame)]
    if kind in (None, "duration"):
        others += [frame.to_records(index=False), frame["a"].to_numpy(), polars.DataFrame(frame)]
    expected = [cell.isoformat().removesuffix("T00:00:00"), None]
    assert [read(other, TEXTS) for other in [frame, *others]] == [expected] * (len(others) + 1)


@pytest.mark.parametrize("unit", ["Y", "M", "W", "D", "h", "m", "15m", "s", "ms", "us", "ns"])
def test_a_numpy_date_in_any_unit(unit):
    moment = numpy.datetime64("2024-03-09T10:30:15.5").astype(f"M8[{unit}]")
    assert read(moment, STRING) == read(pandas.Timestamp(moment.astype("M8[ns]")), STRING)


def test_pandas_is_not_needed():
    parquet([1], pyarrow.timestamp("ns"))
    Path("p.tml").write_text('val xs : string list = input "d.parquet"')
    Path("pandas.py").write_text("raise ImportError")
    code = "import tml; print(tml.load('p.tml').evaluate())"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "['1970-01-01T00:00:00.000000001']\n", done.stderr


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("type_", ["string", "large_string", "binary", "large_binary"])
@pytest.mark.parametrize("encoding", [None, "PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_text_in_any_encoding(encoding, type_, version):
    names = ["Zoë", None, "", "Bo"] * 300
    options = {"use_dictionary": False, "column_encoding": {"a": encoding}} if encoding else {}
    assert read(parquet(names, type_, data_page_version=version, **options), TEXTS) == names


def test_bytes_are_text_if_they_are_utf8():
    assert read(parquet([b"ab"], pyarrow.binary(2)), TEXTS) == ["ab"]
    assert read(parquet([[b"male"]]), list_of(list_of(SEX))) == [["Male"]]
    assert read(numpy.array([b"x"]), list_of(CHAR)) == ["x"]
    assert read(polars.DataFrame({"a": ["é".encode()]}), TEXTS) == ["é"]
    assert refusal(parquet([b"a", b"\xff"]), table(a=STRING)) == (
        "d.parquet, row 2: x[1].a: expected string, but found bytes that are not UTF-8 text"
    )
    assert "expected int" in refusal(parquet([b"1"]), table(a=INT))


def test_text_stored_as_differences_keeps_to_the_file_limit():
    options = {"use_dictionary": False, "column_encoding": {"a": "DELTA_BYTE_ARRAY"}}
    with limited(file=1):
        cells = ["x" * 1000] * 3000
        assert "once unpacked" in refusal(parquet(cells, **options), TEXTS, LimitExceeded)
        assert read(parquet(cells), TEXTS) == cells


@pytest.mark.parametrize(
    "index", [pandas.RangeIndex(10, 40, 10, name="Id"), pandas.Index([10, 20, 31], name="Id")]
)
def test_a_named_index_is_a_column(index):
    frame = pandas.DataFrame({"k": list("abc")}, index)
    frame.to_parquet("d.parquet")
    for given_ in ("d.parquet", pyarrow.Table.from_pandas(frame)):
        assert read(given_, table(id=INT, k=STRING)) == read(frame, table(id=INT, k=STRING))
        assert read(given_, list_of(tuple_of(STRING, INT))) == list(zip("abc", index, strict=True))


def test_an_unnamed_index_is_left_out_of_tuples():
    pandas.DataFrame({"k": list("abc"), "n": 1}, [5, 2, 9]).to_parquet("d.parquet")
    assert read("d.parquet", list_of(tuple_of(STRING, INT))) == [("a", 1), ("b", 1), ("c", 1)]


def test_an_index_that_no_longer_fits_the_rows_is_not_used():
    frame = pandas.DataFrame({"k": list("abc")}, pandas.RangeIndex(3, name="id"))
    pyarrow.parquet.write_table(pyarrow.Table.from_pandas(frame).slice(1), "d.parquet")
    assert "no column for the field id" in refusal("d.parquet", table(id=INT))
