"""A long table is converted by columns, and must come out as it would row by row."""

import pandas
import pytest

from tests.data.kit import (
    CHAR,
    INT,
    REAL,
    SEX,
    STRING,
    list_of,
    option,
    read,
    table,
    to_python,
    tuple_of,
    value,
)
from tml.errors import LimitExceeded
from tml.languages.ml.writing.values import ml_text
from tml.limits import limited
from tml.machine.values import HOLE, list_items, make_list

TABLES = [
    (
        table(z=REAL, a=option(INT), s=STRING),
        [{"z": 0.0, "a": -1, "s": 'é"\n'}, {"z": -0.0, "a": None, "s": ""}],
    ),
    (list_of(tuple_of(CHAR, SEX, option(SEX))), [("c", "Male", None), ("d", "Female", "Male")]),
    (list_of(tuple_of(CHAR, SEX)), [("c", "Male"), (HOLE, HOLE)]),
    (table(a=list_of(INT)), [{"a": []}, {"a": []}]),
    (table(a=INT), [{"a": 1}, HOLE]),
]


@pytest.mark.parametrize(("type_", "rows"), TABLES)
def test_as_row_by_row(type_, rows):
    long = value(rows * 20, type_)
    assert repr(to_python(long, type_)) == repr(rows * 20)
    assert ml_text(long) == f"[{', '.join(map(ml_text, list_items(long)[0]))}]"


def test_sharing_hidden_tails_and_the_print_limit():
    type_ = table(s=STRING)
    rows = list_items(value([{"s": "x" * 100}], type_))[0] * 40
    plain = to_python(make_list(rows), type_)
    assert plain[0] is plain[39]
    assert ml_text(make_list(rows, HOLE)).endswith('"} :: _')
    with limited(print=1000), pytest.raises(LimitExceeded):
        ml_text(make_list(rows))


def test_a_pandas_month_is_text():
    frame = pandas.DataFrame({"month": pandas.period_range("2024-01", periods=1, freq="M")})
    assert read(frame, table(month=STRING)) == [{"month": "2024-01"}]
