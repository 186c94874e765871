"""What `tml describe` prints, pasted as it is, reads the file and changes nothing."""

import gzip
import json
import random
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from click.testing import CliRunner

import tml as api
from tml.cli.describing import describe
from tml.errors import Error


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gc.disable", lambda: None)


def described(content, name="t.csv", options=""):
    """The JSON form of each declaration, with the `value` that the printed text reads."""
    if content is not None:
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    text, as_json = (
        CliRunner().invoke(describe, [name + options, *more], catch_exceptions=False).stdout
        for more in ([], ["--json"])
    )
    found = json.loads(as_json)["declarations"]
    return [one | {"value": api.parse(f"{text};\n{one['name']}").evaluate()} for one in found]


@pytest.mark.parametrize(
    ("header", "cells", "declared", "values"),
    [
        ("a", "1|-2", "int", [1, -2]),
        ("a", "1|", "int option", [1, None]),
        ("a", "1|NA", "int option", [1, None]),
        ("a", "1|n/a", "int option", [1, None]),
        ("a", "1|-", "string", ["1", "-"]),
        ("a", "1,234,567|2,000", "int", [1234567, 2000]),
        ("a", "1,234|2,000", "string", ["1,234", "2,000"]),
        ("a", "007|12", "string", ["007", "12"]),
        ("a", "+4915112345|+4420794601", "string", ["+4915112345", "+4420794601"]),
        ("a", "12E3|1200", "string", ["12E3", "1200"]),
        ("ZIP Code", "90210|10001", "string", ["90210", "10001"]),
        ("Phone", "555 123 456|", "string option", ["555 123 456", None]),
        ("Phone calls", "5|6", "int", [5, 6]),
        ("a", "10.50|3.00", "decimal", [Decimal("10.5"), 3]),
        ("a", "$5|($1,200.10)", "decimal", [5, Decimal("-1200.1")]),
        ("a", "12,5%|3%", "decimal", [Decimal("0.125"), Decimal("0.03")]),
        ("Price", "1.5|2", "decimal", [Decimal("1.5"), 2]),
        ("a", "39.1|18|NaN", "real option", [39.1, 18.0, None]),
        ("a", "1e-3|inf", "real", [0.001, float("inf")]),
        ("a", "0.5|9007199254740993", "decimal", [Decimal("0.5"), 9007199254740993]),
        ("a", "$1|€2", "string", ["$1", "€2"]),
        ("a", "Yes|no", "bool", [True, False]),
        ("a", "F|F", "string", ["F", "F"]),
        ("a", "Nan|Inf", "string", ["Nan", "Inf"]),
        ("a", "NA|DE", "string", ["NA", "DE"]),
        ("a", "NA||DE", "string option", ["NA", None, "DE"]),
        ("a", "01/02/2024|31/01/2024", "date", [date(2024, 2, 1), date(2024, 1, 31)]),
        ("a", "01/02/2024|03/04/2024", "string", ["01/02/2024", "03/04/2024"]),
        ("a", "20240131", "int", [20240131]),
        ("Due date", "20240131", "date", [date(2024, 1, 31)]),
        ("a", "2024-01-31 09:30", "datetime", [datetime(2024, 1, 31, 9, 30)]),
        ("a", "2024-01-31T09:30:00+01:00", "string", ["2024-01-31T09:30:00+01:00"]),
        ("a", "2024-01-31T09:30:00.123456789", "string", ["2024-01-31T09:30:00.123456789"]),
        ("a", "|", "string option", [None, None]),
    ],
)
def test_a_columns_type(header, cells, declared, values):
    rows = [f'{count},"{cell}"\n' for count, cell in enumerate(cells.split("|"))]
    [found] = described("".join([f"n,{header}\n", *rows]))
    field = found["fields"][1]
    assert field["type"] == declared
    assert [row[field["label"]] for row in found["value"]] == values


def test_the_last_cell_counts():
    [found] = described("a,b\n" + "1,2\n" * 20_000 + "x1,2.5\n")
    assert found["type"] == "{a: string, b: real} list"


def test_the_cell_that_keeps_numbers_as_text_is_named():
    [found] = described("a\n1\n2\nabout 3\n4\n")
    assert found["fields"][0]["notes"] == ['"about 3" is not a number']


def test_an_unclear_column_names_the_options_that_settle_it():
    [found] = described("day;sum\n01/02/2024;1.234\n")
    assert [field["notes"][0].partition(", add ")[2] for field in found["fields"]] == [
        "#dates=dmy or #dates=mdy",
        "#decimal=point or #decimal=comma",
    ]
    [found] = described(None, options="#dates=mdy,decimal=comma")
    assert found["value"] == [{"day": date(2024, 1, 2), "sum": 1234}]


def test_a_mark_that_another_column_shows_is_stated():
    [found] = described("a;b\n0,5;1.234\n")
    assert (found["file"], found["value"]) == ("t.csv#decimal=comma", [{"a": 0.5, "b": 1234}])


def test_a_country_is_not_missing_where_a_number_is():
    [found] = described("country,n,name\nNA,NA,NA\nDE,1,Bo\n")
    assert found["value"][0] == {"country": "NA", "n": None, "name": None}


def test_labels():
    headers = ",Order #,type,Total,total,2024 Été,unitPrice,?,Margin,Margin %,名前,*) (*,true"
    [found] = described(headers + "\n" + ",".join(map(str, range(13))))
    labels = "column_1 order_no type' total_1 total_2 x2024_ete unitPrice column_8 margin"
    labels += " margin_pct 名前 column_12 true'"
    assert found["value"] == [dict(zip(labels.split(), range(13), strict=True))]


def test_any_headers_lose_no_column_in_silence():
    pieces = ["a", "A", "_", " ", "1", "é", "e\u0301", "%", "#", "(*", "*)", "\\", "\x1b", "ß", "²"]
    pieces += ["end", "o", "column", "\u202e", "'", "\n", '""', "İ", "٣", "ि", "div"]
    chance = random.Random(1)
    for _ in range(60):
        headers = ["".join(chance.choices(pieces, k=chance.randrange(4))) for _ in range(5)]
        [found] = described(",".join([f'"{h}"' for h in ["id", *headers]]) + "\n0,1,2,3,4,5\n")
        [row] = found["value"]
        left_out = [n for n in range(6) if f"Column {n + 1}, " in found["text"]]
        assert sorted([*row.values(), *left_out]) == list(range(6)), headers
        assert found["text"].replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("Sales 2024.csv", "sales_2024"),
        ("2024.csv", "x2024"),
        ("val.csv", "val_data"),
        ("sum.csv", "sum_data"),
        ("div.csv", "div_data"),
        ("input.csv", "input_data"),
        ("+.csv", "data"),
    ],
)
def test_the_inputs_name(file, name):
    assert described("a\n1\n", file)[0]["name"] == name


ROWS = [{"name": "Ana", "n": 1, "m": 5}, {"name": "Bo", "n": 2, "m": 7}]


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("Pay, March\n\nname;n;m\nAna;1;5\nBo;2;7\n", ROWS),
        ("Report,,\nMade by:,Cy,\nname,n,m\nAna,1,5\nBo,2,7\n", ROWS),
        ("name,n,m,\nAna,1,5,\nBo,2,7,\n", ROWS),
        ("name,n,m\nAna,1,5\nBo,2,7\nTotal,3,12\nSource: us\n", ROWS),
        ("name,n,m\nAna,1,5\nBo,2,7\nTotal,3,12\nSource: us,,\n", ROWS),
        ("name,n,m\nAna,1,5\nBo,2,7\n,3,12\n", ROWS),
        ("name,n,m\nAna,1,5\nBo,2,7\nTotal,9,9\n", [*ROWS, {"name": "Total", "n": 9, "m": 9}]),
        ("id,n\n1,5\n4,7\nTotal,12\n", [{"id": 1, "n": 5}, {"id": 4, "n": 7}]),
        ("Ana\t1\nBo\t2\n", [("Ana", 1), ("Bo", 2)]),
        ("Ana,Sales\nBo,Sales\n", [("Ana", "Sales"), ("Bo", "Sales")]),
        ("1\n2\n", [1, 2]),
        ("Staff\n\nname\nAna\n", [{"name": "Ana"}]),
        ("land,2023,2024\nDE,1,2\n", [{"land": "DE", "x2023": 1, "x2024": 2}]),
        ("a,b,c\n1\n2,3,4\n", [{"a": 1, "b": None, "c": None}, {"a": 2, "b": 3, "c": 4}]),
        ("a,b\n", []),
    ],
)
def test_which_rows_are_data(content, value):
    assert described(content)[0]["value"] == value


def test_an_unclear_encoding_is_asked_for():
    content = "a,b\nПр,1\n".encode("cp1251")
    with pytest.raises(Error, match="encoding="):
        described(content)
    assert described(content, options="#encoding=cp1251")[0]["value"] == [{"a": "Пр", "b": 1}]


def test_an_unclear_delimiter_is_asked_for():
    with pytest.raises(Error, match="sep=;"):
        described("1,5;2\n2,5;3\n")
    assert described("sep=;\n1,5;2\n2,5;3\n")[0]["value"] == [(1.5, 2), (2.5, 3)]


def test_nested_json():
    [found] = described(
        """{"orders": [
          {"id": "007", "at": "2024-01-31", "lines": [{"price": 10.50}], "pair": ["a", 1]},
          {"id": "8", "at": null, "lines": [], "pair": ["b", 2], "Id": 3, "odd": [1, {}, 2]},
          {"id": "9", "lines": [], "pair": ["c", 3], "odd": [], "k": 1, "k": 2}
        ], "rate": 1e-3}""",
        "t.json",
    )
    assert found["type"] == (
        "{orders: {id: string, at: date option, lines: {price: decimal} list,"
        " pair: (string * int), Id: int option} list, rate: real}"
    )
    assert found["value"]["orders"][0]["lines"] == [{"price": Decimal("10.50")}]
    assert '"odd" is left out: it mixes numbers and objects' in found["text"]
    assert '"k" is left out' in found["text"]


def test_json_lines():
    [found] = described(gzip.compress(b'[1, "a"]\n["NA", null]\n'), "events.jsonl.gz")
    assert (found["name"], found["value"]) == ("events", [(1, "a"), (None, None)])


def test_json_that_no_type_holds():
    with pytest.raises(Error, match="nested more than"):
        described("[" * 5000 + "]" * 5000, "t.json")


def test_each_sheet_is_an_input():
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.title = "Q1 Sales"
    rows = [["Sales"], [], ["Day", "Net", "Share"], [date(2024, 1, 31), 10.25, 0.1 + 0.2 / 3]]
    for row in rows:
        book.active.append(row)
    book.create_sheet("Empty")
    book.create_sheet("Rates").append([1, 2.5])
    merged = book.create_sheet("Merged")
    for row in [["a", "b"], ["x", 1], [None, 2]]:
        merged.append(row)
    merged.merge_cells("A2:A3")
    book.save("b.xlsx")
    sales, rates = described(None, "b.xlsx")
    assert (sales["name"], sales["file"]) == ("q1_sales", "b.xlsx#sheet=Q1 Sales")
    assert sales["type"] == "{day: date, net: decimal, share: real} list"
    assert rates["value"] == [(1, 2.5)]
    assert 'sheet "Merged" is left out' in CliRunner().invoke(describe, ["b.xlsx"]).stdout


def test_parquet():
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    row = {"n": 1, "x": 0.25, "d": Decimal("1.500"), "day": date(2024, 1, 31), "tags": ["a"]}
    row |= {"at": datetime(2024, 1, 31, 9, 30), "inner": {"ok": True}}
    parquet.write_table(arrow.Table.from_pylist([row | {"blob": b"\xff"}]), "t.parquet")
    [found] = described(None, "t.parquet")
    assert found["value"] == [row]
    assert found["notes"] == ['"blob" is left out: it is binary data']


def test_standard_input(tml):
    assert tml("describe", "-", input="a\n1\nnull\n").stdout == (
        "(* Give it with -i 'data=-#missing=null'. *)\n"
        "val data : {\n  a: int option\n} list = input\n"
    )
