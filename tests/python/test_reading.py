"""Files are read as CPython reads them, and objects keep what they are or are refused."""

import collections
import csv
import dataclasses
import datetime
import json
import typing
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.core.shapes import DYNAMIC, UNSHARED
from tml.data.dynamic import csv_files
from tml.data.load import load
from tml.data.python_values import to_python
from tml.errors import Error
from tml.languages.python.notation import NOTATION
from tml.languages.python.reading import FileShape
from tml.languages.python.typed_reading import typed_shape

READERS = {
    "dicts": lambda file, options: list(csv.DictReader(file, **options)),
    "rows": lambda file, options: list(csv.reader(file, **options)),
    "lines": lambda file, _: list(file),
    "text": lambda file, _: file.read(),
}
DIALECTS = [
    {}, {}, {}, {"delimiter": ";"}, {"skipinitialspace": True}, {"quoting": csv.QUOTE_NONE},
    {"quoting": csv.QUOTE_NONNUMERIC}, {"escapechar": "a"}, {"strict": True}, {"quotechar": "b"},
]  # fmt: skip
KEYS = [{}, {}, {"fieldnames": ["x", "y"]}, {"restkey": "more", "restval": 0}]
PIECES = [*'aab1,,,,;" \n\n\r\0é\ufeff😀', "\r\n"]
LINES = ['"a",""\n', '""\n', 'a"b,"c,d"\n', '"a""b",c\n', "1234567,12345678\n"]
LINES += ["a,b\n", "1,\r\n", ",é\n", "1;2\n", '"a\r\n",b\n']


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("reading") / "data.csv"


@given(
    st.lists(st.sampled_from(LINES) | st.sampled_from(PIECES), max_size=12).map("".join),
    st.sampled_from(["dicts", *READERS]),
    st.sampled_from([None, "", "", "\n", "\r\n"]),
    st.sampled_from([None, "utf-8-sig", "latin-1", "ascii"]),
    st.sampled_from(DIALECTS),
    st.sampled_from(KEYS),
    st.sampled_from([1, 4, 100]),
)
def test_a_file_is_what_cpython_reads(path, text, form, newline, encoding, dialect, keys, block):
    with mock.patch.object(csv_files, "_BLOCK", block):
        check_like_cpython(path, text, form, newline, encoding, dialect, keys)


def check_like_cpython(path, text, form, newline, encoding, dialect, keys):
    path.write_bytes(text.encode())
    options = dialect | (keys if form == "dicts" else {})
    shape = FileShape(form, encoding, newline, options=options)
    try:
        with open(path, encoding=encoding or "utf-8", newline=newline) as file:
            expected = READERS[form](file, options)
    except (csv.Error, ValueError):
        with pytest.raises(Error, match=r"data\.csv:\d+: "):
            load(path, shape, "data")
    else:
        assert NOTATION.text(load(path, shape, "data").value) == repr(expected)


def loaded(path, data, shape):
    path.write_bytes(data)
    value, origin = load(path, shape, "data")
    return to_python(value, shape), list(origin.lines)


def test_rows_know_their_lines(path):
    data = b'a,b\n\n1,"x\ny"\n2,z\n'
    assert loaded(path, data, FileShape("dicts"))[1] == [3, 5]
    assert loaded(path, data, FileShape("rows"))[1] == [1, 2, 3, 5]
    plain = b"1,2\r\n" * 20_000
    lines = loaded(path, b"a,b\n" + plain + b'"\n",1\n' + plain, FileShape("dicts"))[1]
    assert lines == [*range(2, 20_003), *range(20_004, 40_004)]
    data = b'[\n{"a": 1,\n "a": NaN},\n\n 1e999, [\n]]'
    found, lines = loaded(path, data, FileShape("json"))
    assert (repr(found), lines) == (repr(json.loads(data)), [2, 5, 5])


@pytest.mark.parametrize(
    ("data", "shape", "message"),
    [
        (b"a\n\xff\n", FileShape("lines"), r"csv:2: this is not UTF-8"),
        (b"a", FileShape("text", "nonsense"), "unknown encoding: nonsense"),
        (b"[1,\n x]", FileShape("json"), r"csv:2:2: .*Expecting value"),
        (b"\xef\xbb\xbf[]", FileShape("json"), "BOM"),
        (b"null", FileShape("json"), "only null"),
        (b"\n" + b"1" * 5000, FileShape("json"), "csv:2: .* so long"),
        (b"[" * 5000, FileShape("json"), "levels deep"),
        (b"a\n" + b"x" * 140_000, FileShape("dicts"), "csv:2: .*field limit"),
        (b"a,b\n", FileShape("dicts", needs_header=True), "no rows"),
        (b"a,a\n1,2\n", FileShape("dicts", needs_header=True), "one name"),
        (b"a\n1,2\n", FileShape("dicts", needs_header=True), "csv:2: the first row is longer"),
    ],
    ids=lambda each: each if type(each) is str else "",
)
def test_a_bad_file_is_refused_with_its_line(path, data, shape, message):
    with pytest.raises(Error, match=message):
        loaded(path, data, shape)


def test_objects_can_stand_in_for_a_file():
    assert to_python(load([{"a": "1"}], FileShape("dicts"), "staff").value) == [{"a": "1"}]
    with pytest.raises(Error, match=r"staff\[1\]: expected a dict"):
        load([{}, 3], FileShape("dicts"), "staff")
    with pytest.raises(Error, match="there is no file"):
        load("nowhere.csv", FileShape("dicts"), "staff")


@dataclasses.dataclass
class Employee:
    name: str
    salary: Decimal
    hired: datetime.date | None


class Point(typing.NamedTuple):
    y: int
    x: int


def text_of(source, shape=DYNAMIC):
    return NOTATION.text(load(source, shape, "x").value)


def test_classes_keep_their_names():
    data = [Employee("Ann", Decimal("1.50"), None), {Point(1, 2): "a.csv"}]
    assert text_of(data) == repr(data)


def test_what_would_behave_differently_is_refused_by_its_place():
    loop = [1]
    loop.append({"a": loop})
    zoned = datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)
    for data, message in [
        (loop, r"x\[1\]\['a'\]: this contains itself"),
        ([collections.Counter()], r"x\[0\]: an object of class Counter"),
        (Point(1, b""), r"x\.x: an object of class bytes"),
        ({"at": zoned}, r"x\['at'\]: times with a time zone"),
    ]:
        with pytest.raises(Error, match=message):
            text_of(data)


def test_sharing_is_refused_only_where_it_matters():
    row, pair = {"a": 1}, (1, 2)
    assert text_of([row, row]) == "[{'a': 1}, {'a': 1}]"
    assert text_of([pair, pair], UNSHARED) == "[(1, 2), (1, 2)]"
    with pytest.raises(Error, match=r"x\[1\]\[0\]: this dict also occurs"):
        text_of([(row,)] * 2, UNSHARED)


def test_frames_are_lists_of_dicts():
    numpy, pandas, polars, arrow = map(
        pytest.importorskip, ("numpy", "pandas", "polars", "pyarrow")
    )
    rows = [
        {"n": 1, "day": datetime.date(2024, 1, 31), "at": datetime.datetime(2024, 1, 1), "s": "a"},
        {"n": 2, "day": None, "at": None, "s": None},
    ]
    for frame in pandas.DataFrame(rows), polars.DataFrame(rows), arrow.Table.from_pylist(rows):
        assert text_of(frame) == repr(rows)
    scalars = [numpy.int64(1), numpy.float64(0.5), numpy.True_, numpy.datetime64("2024-01-31")]
    assert text_of(scalars) == "[1, 0.5, True, datetime.date(2024, 1, 31)]"


def test_an_annotation_says_how_to_read_a_file(path):
    path.write_text("Hired,Name,Salary\n2024-01-31,Ann,1.50\n,Bo,2\n")
    staff = [
        Employee("Ann", Decimal("1.50"), datetime.date(2024, 1, 31)),
        Employee("Bo", Decimal(2), None),
    ]
    shape = typed_shape(list[Employee])
    assert text_of(path, shape) == text_of(str(path), shape) == text_of(staff, shape) == repr(staff)
    assert text_of(path).startswith("[{'Hired': '2024-01-31', 'Name': 'Ann', 'Salary': '1.50'}")
    assert typed_shape(list[dict]) is DYNAMIC
    path.write_text("x,y\n1,a\n")
    with pytest.raises(Error, match=r"csv:2.*expected int"):
        text_of(path, typed_shape(list[Point]))
