"""Decimals from every source: exact, with their places, whatever the host's context."""

import decimal
import random
from decimal import Decimal
from fractions import Fraction

import numpy
import polars
import pyarrow
import pyarrow.parquet
import pytest

from tests.data.books import Formatted, cell, number, ods, xls, xlsx
from tests.data.kit import (
    DECIMAL,
    INT,
    REAL,
    STRING,
    datatype,
    list_of,
    option,
    read,
    refusal,
    saved,
    table,
)
from tml.data.reading.trial import options_to_read
from tml.errors import LimitExceeded

AMOUNTS = table(n=DECIMAL)
LONG = "12345678901234567890123456789012.10"


@pytest.fixture(autouse=True)
def hostile_context():
    signals = list(decimal.getcontext().traps)
    with decimal.localcontext(prec=2, Emax=3, Emin=-3, capitals=0, traps=signals):
        yield


def column(cells, options=""):
    return saved("k,n\n" + "".join(f'a,"{text}"\n' for text in cells), f"d.csv{options}")


def digits(source, type_=AMOUNTS):
    return [None if row["n"] is None else f"{row['n']:f}" for row in read(source, type_)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["10.50", "10.5", "-0.00", "007", LONG], ["10.50", "10.5", "0.00", "7", LONG]),
        (["$1,234.50", "($20.10)", "-$3", "0"], ["1234.50", "-20.10", "-3", "0"]),
        (["1.234,50 €", "1.000 €"], ["1234.50", "1000"]),
        (["12.5%", "10%", "-0%", "1234.567%"], ["0.125", "0.10", "0.00", "12.34567"]),
        (["1e3", "1.50E-3", ".5", "−2", "1'234.5"], ["1000", "0.00150", "0.5", "-2", "1234.5"]),
    ],
)
def test_text_keeps_its_digits(cells, expected):
    assert digits(column(cells)) == expected


def test_reads_what_a_real_reads():
    generator = random.Random(15)
    pieces = ["1", "20", "345", "000", ",", ".", ".", "-", "$", "%", "(", ")", " ", "e2"]
    accepted = 0
    for _ in range(1500):
        cells = ["".join(generator.choices(pieces, k=generator.randint(1, 4))) for _ in range(2)]
        if any("e2" in text[:-2] for text in cells):  # a real's range is not a decimal's
            continue
        outcome = options_to_read(cells, "real")
        assert options_to_read(cells, "decimal") == outcome, cells
        if outcome == [] and all(map(str.strip, cells)):
            accepted += 1
            reals = [row["n"] for row in read(column(cells), table(n=REAL))]
            assert list(map(float, digits(column(cells)))) == reals
    assert accepted > 50


def test_decimal_marks_are_asked_for():
    assert '"d.csv#decimal=comma"' in refusal(column(["1,250"]), AMOUNTS)
    assert digits(column(["1,250"], "#decimal=comma")) == ["1.250"]
    assert digits(column(["1.250"], "#decimal=comma")) == ["1250"]


def test_what_is_not_finite():
    assert digits(column(["NaN", "", "1"]), table(n=option(DECIMAL))) == [None, None, "1"]
    assert 'd.csv:2: column "n": expected decimal' in refusal(column(["NaN"]), AMOUNTS)
    for source in (column(["-inf"]), [{"n": Decimal("Infinity")}], [{"n": float("inf")}]):
        assert "A decimal is finite" in refusal(source, AMOUNTS)
    for gap in (Decimal("NaN"), Decimal("sNaN"), float("nan")):
        assert "x[0].n: expected decimal" in refusal([{"n": gap}], AMOUNTS)
        assert read([gap], list_of(option(DECIMAL))) == [None]


@pytest.mark.parametrize("text", ["1e999999999", "1e-2000", "1e" + "9" * 30, "9" * 1001])
def test_too_many_digits(text):
    assert 'd.csv:2: column "n"' in refusal(column([text]), AMOUNTS, LimitExceeded)
    assert "x[0].n" in refusal(saved(f'[{{"n": {text}}}]', "d.json"), AMOUNTS, LimitExceeded)


def test_totals_add_up_exactly():
    rows = "k,n\na,1000.25\nb,2000.50\n,3000.75\n"
    assert "looks like a row of totals" in refusal(saved(rows), AMOUNTS)
    assert digits("d.csv#totals=skip") == ["1000.25", "2000.50"]
    assert len(digits(saved(rows.replace("3000", "3001")))) == 3


@pytest.mark.parametrize("repeats", [1, 300])
def test_json_numbers_never_pass_through_a_float(repeats):
    texts = ["10.50", "10.5", LONG, "3", '"2.00"', "1e400", "-0.0"] * repeats
    source = saved("\n".join(f'{{"n": {text}, "r": 0.10}}' for text in texts), "d.jsonl")
    both = table(n=DECIMAL, r=REAL)
    expected = ["10.50", "10.5", LONG, "3", "2.00", "1" + "0" * 400, "0.0"]
    assert digits(source, both) == expected * repeats
    assert {(type(row["r"]), row["r"]) for row in read(source, both)} == {(float, 0.1)}


def test_json_numbers_beside_a_decimal_read_as_before():
    source = saved('[{"n": 1, "a": 2.0, "b": 1e400}]', "d.json")
    assert read(source, table(n=DECIMAL, a=INT))[0]["a"] == 2
    assert "found the number 2.0" in refusal(source, table(n=DECIMAL, a=STRING))
    assert "too large for a real" in refusal(source, table(n=DECIMAL, b=REAL))


def test_json_decimal_inside_a_datatype():
    payment = datatype("payment", lambda _: {"Cash": DECIMAL, "Free": None})
    assert str(read(saved('{"Cash": 1.10}', "d.json"), payment)["Cash"]) == "1.10"


def test_workbooks_go_by_shortest_digits():
    rows = {"S": [["n"], [Formatted(10.5, "$0.00")], [0.07], [3], ["2.50"], [1e21]]}
    for book in (xlsx(rows), xls(rows)):
        assert digits(book) == ["10.5", "0.07", "3", "2.50", "1" + "0" * 21]
    assert digits(ods(("", cell("n")), ("", number("0.07", "7%")))) == ["0.07"]


@pytest.mark.parametrize("repeats", [1, 10])
def test_python_numbers(repeats):
    class Money(Decimal):
        pass

    given = [Decimal("10.50"), Decimal("10.5"), Decimal("1E+2"), Decimal("-0.0"), Money(LONG)]
    given += [0.1, 10**30, Fraction(-1, 8), "2.0"]
    expected = ["10.50", "10.5", "100", "0.0", LONG, "0.1", str(10**30), "-0.125", "2.0"]
    assert digits([{"n": each} for each in given * repeats]) == expected * repeats
    assert "found true" in refusal([{"n": True}] * repeats, AMOUNTS)
    assert "class Fraction" in refusal([{"n": Fraction(1, 3)}] * repeats, AMOUNTS)


def test_parquet_and_frames():
    exact = pyarrow.array([Decimal(LONG), Decimal("10.5"), None], pyarrow.decimal128(38, 2))
    single = pyarrow.array([0.1, 19.99, None], pyarrow.float32())
    for array, expected in ((exact, [LONG, "10.50", None]), (single, ["0.1", "19.99", None])):
        data = pyarrow.table({"n": array})
        pyarrow.parquet.write_table(data, "d.parquet")
        with decimal.localcontext(decimal.DefaultContext):
            sources = ["d.parquet", data, data.to_pandas(), polars.from_arrow(data)]
        for source in sources:
            assert digits(source, table(n=option(DECIMAL))) == expected
    singles = numpy.array([0.1], "float32")
    for source in (singles, list(singles), single[:1]):
        assert read(source, list_of(DECIMAL)) == [Decimal("0.1")]
