import csv
import dataclasses
import datetime
import enum
import io
import itertools
import pickle
from collections import namedtuple
from decimal import Decimal
from types import SimpleNamespace

import numpy
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

from tests.data.kit import (
    BOOL,
    CHAR,
    INT,
    REAL,
    SEX,
    STRING,
    TREE,
    doubled_tree,
    list_of,
    load,
    option,
    read,
    record,
    refusal,
    saved,
    table,
    to_python,
    tuple_of,
    value,
)
from tml.core.scalars import Char
from tml.data.rest import REST
from tml.errors import LimitExceeded
from tml.languages.ml.typecheck.types import Arrow
from tml.limits import limited
from tml.machine.values import HOLE, list_items, make_list

PEOPLE = table(name=STRING, age=option(INT))
ROWS = [{"name": "Ann", "age": 30}, {"name": "NA", "age": None}] * 5
Named = namedtuple("Named", "age name")


@dataclasses.dataclass(slots=True)
class Person:
    name: str
    age: int | None


def parquet(rows):
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(rows), "d.parquet", row_group_size=4)
    return "d.parquet"


@pytest.mark.parametrize(
    "make",
    [
        list,
        iter,
        lambda rows: [Person(**row) for row in rows],
        lambda rows: (Named(**row) for row in rows),
        lambda rows: [SimpleNamespace(**row) for row in rows],
        lambda rows: [{"Age": row["age"], "NAME": row["name"], 3: object()} for row in rows],
        lambda _: csv.DictReader(io.StringIO("name,age\n" + "Ann,30\nNA,\n" * 5)),
        pandas.DataFrame,
        lambda rows: pandas.DataFrame(rows).convert_dtypes().set_index("name"),
        lambda rows: pandas.DataFrame(rows).convert_dtypes().to_dict("records"),
        lambda rows: pandas.DataFrame(rows).to_records(),
        polars.DataFrame,
        polars.LazyFrame,
        pyarrow.Table.from_pylist,
        parquet,
    ],
)
def test_tables(make):
    rows = read(make(ROWS), PEOPLE)
    assert rows == ROWS
    assert list(rows[0]) == ["name", "age"]
    assert type(rows[0]["age"]) is int


@pytest.mark.parametrize(
    ("given", "type_", "expected"),
    [
        (numpy.int32(3), INT, 3),
        (numpy.float32(0.5), REAL, 0.5),
        (numpy.True_, BOOL, True),
        (3, REAL, 3.0),
        (Decimal("1.25"), REAL, 1.25),
        (Decimal("12345678901234567890123"), INT, 12345678901234567890123),
        (datetime.date(2024, 1, 31), STRING, "2024-01-31"),
        (pandas.Timestamp("2024-01-31 10:30"), STRING, "2024-01-31T10:30:00"),
        (numpy.datetime64("2024-01-31"), STRING, "2024-01-31"),
        (enum.Enum("Sex", "FEMALE MALE").MALE, SEX, "Male"),
        (pandas.NaT, option(STRING), None),
        (pandas.NA, option(INT), None),
        (float("nan"), option(REAL), None),
        (numpy.array([[1, 2]]), list_of(list_of(INT)), [[1, 2]]),
        (polars.Series([1, None]), list_of(option(INT)), [1, None]),
        (pandas.DataFrame({"a": [1], "b": ["x"]}), list_of(tuple_of(INT, STRING)), [(1, "x")]),
        ([0, -0.0], list_of(REAL), [0.0, -0.0]),
        ([(1, HOLE), HOLE, REST], list_of(tuple_of(INT, INT)), [(1, HOLE), HOLE, REST]),
    ],
)
def test_values_come_back_as_built_in_objects(given, type_, expected):
    assert repr(read(given, type_)) == repr(expected)


def test_chars_and_strings_are_told_apart_inside():
    items = value([("a", Char("a"))], list_of(tuple_of(CHAR, STRING))).first.children()
    assert list(map(type, items)) == [Char, str]
    assert type(to_python(Char("a"))) is str


@pytest.mark.parametrize(
    ("given", "type_", "said"),
    [
        ([1, True], list_of(INT), "input x[1]: expected int, but found true"),
        (10**400, REAL, "expected real"),
        (numpy.datetime64(1, "ns"), INT, "expected int"),
        ({1, 2}, list_of(INT), "no order"),
        (io.StringIO("a"), list_of(STRING), "Pass the file's path"),
        ([("Ann", 3)], PEOPLE, "Fields are found by name"),
        ((1, 2, 3), tuple_of(INT, INT), "a list of 3 items"),
        ([REST, 1], list_of(INT), "can only end a list"),
        ({"Node": ("Leaf", 1, "Twig")}, TREE, 'x.Node.3: expected tree, but found "Twig"'),
        ({"Node": ("Node", 1, "Leaf")}, TREE, "Node needs an argument"),
        (len, Arrow(INT, INT), "data cannot give"),
        (pandas.DataFrame({"a": [1.5, None]}), table(a=REAL), "x[1].a: expected real"),
        (polars.DataFrame({"nme": ["a"], "age": [1]}), PEOPLE, 'Nearest to name: "nme"'),
    ],
    ids=range(13),
)
def test_faults(given, type_, said):
    assert said in refusal(given, type_)


def test_endless_objects_are_refused():
    loop = {}
    loop["Node"] = ("Leaf", 1, loop)
    assert "contains itself" in refusal(loop, TREE)
    with limited(memory=1, integer=3, string=3):
        assert "memory=N" in refusal(itertools.count(), list_of(INT), LimitExceeded)
        assert read([999, -999], list_of(INT)) == [999, -999]
        assert "integer=N" in refusal([1, -1000], list_of(INT), LimitExceeded)
        assert "string=N" in refusal(["abcd"], list_of(STRING), LimitExceeded)


def test_sharing_is_kept_both_ways():
    left, _, right = read(doubled_tree(200), TREE)["Node"]
    assert left is right


def test_lists_that_share_tails_stop_at_the_print_limit():
    tails = [make_list([])]
    for number in range(200):
        tails.append(make_list([number], tails[-1]))
    with limited(print=10_000), pytest.raises(LimitExceeded):
        to_python(make_list(tails))


def test_a_long_list():
    numbers = value(range(200_000), list_of(INT))
    assert to_python(numbers) == list_items(numbers)[0] == list(range(200_000))


def test_field_order_is_the_types_if_one_is_given():
    type_ = option(list_of(record(z=INT, a=INT)))
    rows = value([{"a": 1, "z": 2}], type_)
    assert (list(to_python(rows, type_)[0]), list(to_python(rows)[0])) == (["z", "a"], ["a", "z"])


def test_rest_survives_copying():
    assert pickle.loads(pickle.dumps(REST)) is REST


def test_parquet():
    path = parquet([{"Tags": ["a"], "at": {"x": 1}, "n": n} for n in (1, None)])
    nested = table(tags=list_of(STRING), at=record(x=INT))
    assert read(path, nested) == [{"tags": ["a"], "at": {"x": 1}}] * 2
    origin = load(path, nested, "x").origin
    assert (list(origin.lines), origin.unit) == ([1, 2], "row")
    assert origin.headers == {"tags": "Tags", "at": "at"}
    assert refusal(path, table(n=INT)).startswith("d.parquet, row 2: x[1].n: expected int")
    assert "not a readable Parquet file" in refusal(saved("a,b", "e.parquet"), PEOPLE)
    with limited(file=1):
        path = parquet([{"a": "x" * 2_000_000}])
        assert "once unpacked" in refusal(path, table(a=STRING), LimitExceeded)
