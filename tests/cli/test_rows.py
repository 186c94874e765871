"""`tml rows`."""

import csv
import gzip
import io
import json
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from tests.audit.conftest import tml_command  # noqa: F401
from tests.data import books
from tml.provenance import row_tables

COUNT = 'val t : {n: int} list = input "d.csv";\ncount (filter (fn r => r.n > 1) t)'
JOIN = """val a : {k: int} list = input "d.csv"
val b : {k: int, n: int} list = input "d.csv";
count (join #k #n a b)"""
ORDERS = """val shop : {orders: {id: int, line_items: {qty: int} list option} list} =
  input "d.json";
sum (filter (fn q => q > 1)
  (map #qty (List.concat (map (fn r => getOpt (#line_items r, [])) (#orders shop)))))"""


@pytest.fixture
def rows(tml_command):  # noqa: F811
    """Saves a program and its data, and runs the command on them."""

    def run(data, *arguments, program=COUNT, name="d.csv"):
        if data is not None:
            Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return tml_command("rows", "p.tml", *arguments, program=program)

    return run


def table(answer):
    status, out, err = answer
    assert (status, err) == (0, "")
    return list(csv.reader(io.StringIO(out)))


def test_every_column_is_printed_with_the_line(rows):
    assert rows("Name,N,Pay\nAna,1,5\nBo,2,007\n\nCy,3,-12.50\n") == (
        0,
        "2 rows of t, in d.csv:\n"
        "line  Name  N     Pay\n"
        "----  ----  -  ------\n"
        "   3  Bo    2     007\n"
        "   5  Cy    3  -12.50\n",
        "",
    )


TITLED = 'Stock\n\nwho;n;note\nAna;1;"a\nb"\nZoë;2;"x;y"\nTotal;3;\n'


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (TITLED.encode(), ""),
        (TITLED.replace("\n", "\r\n").encode("utf-16"), ""),
        (TITLED.encode("cp850"), ",encoding=cp850"),
        (gzip.compress(TITLED.encode(), mtime=0), ""),
    ],
)
@pytest.mark.parametrize("name", ["d.csv", "-"])
def test_titles_totals_encodings_and_pipes(rows, monkeypatch, data, options, name):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    answer = rows(data, "-i", f"t={name}#totals=skip{options}", "-o", "-")
    assert table(answer) == [["line", "who", "n", "note"], ["6", "Zoë", "2", "x;y"]]


def test_an_unknown_code_page_is_asked_for_only_if_it_shows(rows):
    assert table(rows(b"n,who\n1,\x81\x8d\n2,Bo\n", "-o", "-"))[1:] == [["3", "2", "Bo"]]
    status, _, err = rows(b"n,who\n2,\x81\x8d\n")
    assert status == 1 and "encoding=" in err


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_long_file_keeps_rows_and_lines_together(rows, quote):
    lines = [f"{quote}r{n}{quote},{n % 3}" + (f",{n}" if n % 4001 else "") for n in range(1, 9000)]
    found = table(rows("id,n,more\n" + "\n".join(lines), "-o", "-"))
    wanted = [[str(n + 1), f"r{n}", "2", str(n) if n % 4001 else ""] for n in range(2, 9000, 3)]
    assert found[1:] == wanted


@pytest.mark.parametrize("write", [books.xlsx, books.xls])
def test_the_sheet_that_the_program_read(rows, write):
    sheets = {"A": [["x", "y"], [5, 6]], "B": [["Title"], ["n", "pay"], [1, 2], [2, -12.5]]}
    answer = rows(None, "-i", f"t={write(sheets)}", "-o", "-")
    assert table(answer) == [["row", "n", "pay"], ["4", "2", "-12.5"]]


def test_json_lines(rows):
    data = '{"n": 1, "only": 0}\n\n{"N": 2, "x": 1.50, "y": {"z": [null, 1e999]}, "ok": true}\n'
    assert table(rows(data, "-i", "t=d.jsonl", "-o", "-", name="d.jsonl")) == [
        ["line", "n", "only", "N", "x", "y", "ok"],
        ["3", "", "", "2", "1.50", '{"z": [null, "1e999"]}', "true"],
    ]


def test_rows_on_one_line_also_get_their_paths(rows):
    answer = rows('[{"n": 1}, {"n": 2}]', "-i", "t=d.json", "-o", "-", name="d.json")
    assert table(answer) == [["line", "path", "n"], ["1", "t[1]", "2"]]


def test_parquet(rows):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    cells = [2, Decimal("-1.50"), date(2024, 1, 31), b"\xff", [{"a": 1}], "one", "two"]
    names = ["n", "pay", "day", "raw", "deep", "x", "x"]
    columns = [[1, 2], *[[None, cell] for cell in cells[1:]]]
    parquet.write_table(arrow.table(columns, names=names), "d.parquet")
    assert table(rows(None, "-i", "t=d.parquet", "-o", "-")) == [
        ["row", *names],
        ["2", "2", "-1.50", "2024-01-31", "0xff", '[{"a": 1}]', "one", "two"],
    ]


def test_nested_lists(rows):
    items = [{"qty": 1, "sku": "a"}, {"qty": 5, "sku": "b"}]
    data = json.dumps({"Orders": [{"id": 1}, {"id": 2, "Line Items": items}]})
    inner = "shop.orders[*].line_items.SOME"
    answer = rows(data, "--from", inner, "-o", "-", program=ORDERS, name="d.json")
    assert table(answer) == [["path", "qty", "sku"], [inner.replace("*", "1") + "[1]", "5", "b"]]


@pytest.mark.parametrize(
    ("program", "wanted"),
    [
        ('val t : int list = input "d.csv"; sum (tl t)', [["line", "value"], ["2", "4"]]),
        ("val t = [3, ~4]; sum (tl t)", [["path", "value"], ["t[1]", "-4"]]),
        ('val t = [(1, "a")]; count t', [["path", "1", "2"], ["t[0]", "1", "a"]]),
        ("val t = [{path = [1]}]; count t", [["source_path", "path"], ["t[0]", "[1]"]]),
    ],
)
def test_scalars_tuples_and_inline_data(rows, program, wanted):
    assert table(rows("3\n4\n", "-o", "-", program=program)) == wanted


def test_awkward_headers(rows):
    data = "n,Line,,x,x,\n2,a,b,c,d,\n"
    assert table(rows(data, "-o", "-"))[0] == ["source_line", "n", "Line", "", "x", "x"]
    [found] = json.loads(rows(data, "--json")[1])["tables"]
    cells = {"n": "2", "Line": "a", "column 3": "b", "x": "c", "x (2)": "d"}
    assert found["rows"] == [{"path": "t[0]", "line": 2, "cells": cells}]


def test_a_spreadsheet_runs_nothing_and_keeps_amounts(rows):
    amounts = ["-12.50", "-1,234.50", "-$5.00", "-5%", "+3", "-1e-3"]
    formulas = ["=1+1", "-1+1", "-A1", "+cmd|x", "@SUM(1)", "-$A$1", "-2-3"]
    data = "n\t=x\n" + "".join(f"2\t{cell}\n" for cell in amounts + formulas)
    assert rows(data, "-o", "out.tsv") == (0, "", "")
    with open("out.tsv", newline="") as file:
        written = [row[2] for row in csv.reader(file, delimiter="\t")]
    assert written == ["'=x", *amounts, *["'" + cell for cell in formulas]]


def test_several_tables(rows):
    data = "k,n\n1,2\n2,9\n"
    status, _, err = rows(data, "-o", "out.csv", program=JOIN)
    assert status == 1 and "--from a or --from b" in err and not Path("out.csv").exists()
    assert table(rows(data, "--from", "b", "-o", "-", program=JOIN))[1:] == [["2", "1", "2"]]
    rows(data, "-o", "out.json", program=JOIN)
    tables = json.loads(Path("out.json").read_text())["tables"]
    assert [(t["input"], t["rows"][0]["line"]) for t in tables] == [("a", 3), ("b", 2)]
    status, _, err = rows(data, "--from", "c", program=JOIN)
    assert status == 1 and "--from can be: a, b." in err


def test_a_path_may_start_at_a_definition(rows):
    program = """val t : {n: int} list = input "d.csv"
val big = filter (fn r => r.n > 1) t
val absent : int list = input "absent.csv";
count absent"""
    answer = rows("n,x\n1,a\n2,b\n3,c\n", "--at", "big[n=3]", "-o", "-", program=program)
    assert table(answer) == [["line", "n", "x"], ["4", "3", "c"]]


def test_no_rows_is_an_answer(rows):
    assert rows("n,x\n1,a\n") == (0, "No rows of the input are in it.\n", "")
    assert rows(None, "--json")[:2] == (0, '{"tables": []}\n')
    assert rows(None, "-o", "-")[:2] == (0, "line,n,x\n")


def test_a_loop_by_hand_is_noted_where_the_figure_needs_it(rows):
    program = COUNT.partition(";")[0] + "\nfun len [] = 0 | len (_ :: t) = 1 + len t;"
    program += "{a = len t, b = count t}"
    status, _, err = rows("n\n2\n", "--at", "it.a", program=program)
    assert status == 0 and "may be missing" in err and "line 2" in err
    assert rows(None, "--at", "it.b", program=program)[2] == ""


@pytest.mark.parametrize("name", ["d.csv", "./d.csv", "out.txt"])
def test_names_that_are_refused(rows, name):
    assert rows("n\n2\n", "-o", name)[0] == 1
    assert Path("d.csv").read_text() == "n\n2\n" and not Path("out.txt").exists()


def test_a_file_that_changes_after_the_run(rows, monkeypatch):
    read = row_tables.raw_file

    def late(*arguments):
        Path("d.csv").write_text("n,x\n2,b\n")
        return read(*arguments)

    monkeypatch.setattr(row_tables, "raw_file", late)
    status, out, err = rows("n,x\n2,a\n")
    assert (status, out) == (1, "") and "d.csv has changed" in err


def test_a_slice_gives_only_what_it_reveals(rows, tml_command):  # noqa: F811
    program = COUNT.replace("n: int", "n: int, who: string")
    rows("n,who,more\n1,Ana,x\n2,Bo,y\n", program=program)
    tml_command("disclose", "p.tml", "--at", "it", "-o", "s.json")
    answer = tml_command("rows", "s.json", "-o", "-")
    assert table(answer) == [["path", "n", "who"], ["t[1]", "2", "_"]]
    [found] = json.loads(tml_command("rows", "s.json", "--json")[1])["tables"]
    assert found["rows"][0]["cells"] == {"n": 2, "who": {"$hole": True}}


def test_only_a_terminal_gets_a_long_table_shortened(rows, monkeypatch):
    data = "n\n" + "2\n" * 100
    assert len(rows(data)[1].splitlines()) == 103
    monkeypatch.setattr("tml.cli.rows.on_terminal", lambda: True)
    lines = rows(data)[1].splitlines()
    assert lines[33].startswith("... 60 more rows") and lines[-1].split() == ["101", "2"]


def test_control_characters_stay_off_the_screen(rows):
    out = rows("n,\x1b[1m\n2,\x1b[2J\n")[1]
    assert "\x1b" not in out and "\\u001b[2J" in out


@pytest.mark.parametrize("more", [[], ["--json"], ["-o", "-"]])
def test_the_limit_on_output(rows, more):
    status, out, err = rows("n,x\n2," + "y" * 500, "--limit", "print=400", *more)
    assert (status, out) == (1, "") and "print=" in err
