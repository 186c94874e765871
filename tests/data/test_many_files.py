"""An input whose name is a pattern."""

import json
from pathlib import Path

import pytest

import tml
from tml.cli import main

FLAT = """val sales : {shop: string, n: int} list = input "data/*.csv"
val it = sum (map #n (filter (fn r => #shop r = "x") sales))"""
EACH = """val sales : {shop: string, n: int} list list = input "data/*.csv"
fun total rows = sum (map #n (filter (fn r : {shop: string, n: int} => #shop r = "x") rows))
val it = sum (map total sales)"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    Path("data/b.csv").write_text("N,Shop,note\n\n4,y,p\n8,x,q\n")
    Path("data/a.csv").write_text("shop,n,note\nx,1,r\ny,2,s\n")
    Path("data/ab.csv").write_text("shop,n,note\n")
    Path("data/folder.csv").mkdir()
    Path("flat.tml").write_text(FLAT)
    Path("each.tml").write_text(EACH)


def command(capfd, *arguments, status=0):
    with pytest.raises(SystemExit) as exit_:
        main(list(arguments))
    out, err = capfd.readouterr()
    assert exit_.value.code == status, err
    return err if status else out


@pytest.mark.parametrize(
    ("program", "paths"),
    [(FLAT, ["sales[0]", "sales[3]"]), (EACH, ["sales[0][0]", "sales[2][1]"])],
)
def test_cells_and_rows_cite_their_own_file_and_line(program, paths):
    why = tml.parse(program).trace().why()
    assert why.value == 9
    assert why.rows == [(paths[0], "data/a.csv", 2), (paths[1], "data/b.csv", 4)]
    assert [(c.value, c.file, c.line) for c in why.cells if c.role == "computed"] == [
        (1, "data/a.csv", 2),
        (8, "data/b.csv", 4),
    ]
    assert ": 2 of 4 rows, data/a.csv line 2; data/b.csv line 4\n" in str(why)
    assert "column shop: 4 cells, data/a.csv lines 2-3; data/b.csv lines 3-4\n" in str(why)
    assert f"{paths[1]}.n = 8  (data/b.csv, line 4)" in str(why)


def test_the_lengths_that_a_figure_relies_on():
    assert "data/*.csv has exactly 4 rows" in str(tml.parse(FLAT).trace().why())
    text = str(tml.parse(EACH).trace().why())
    assert "data/ab.csv has exactly 0 rows" in text
    assert "the lengths of 2 files, data/a.csv; data/b.csv" in text
    assert "data/*.csv names exactly 3 files" in text


@pytest.mark.parametrize("program", ["flat.tml", "each.tml"])
def test_the_commands_cite_them(capfd, program):
    why = json.loads(command(capfd, "why", program, "--json"))
    assert [(row["file"], row["line"]) for row in why["rows"]] == [
        ("data/a.csv", 2),
        ("data/b.csv", 4),
    ]
    expected = "file,line,shop,n,note\ndata/a.csv,2,x,1,r\ndata/b.csv,4,x,8,q\n"
    assert command(capfd, "rows", program, "--from", "sales", "-o", "-") == expected
    tables = json.loads(command(capfd, "rows", program, "--json"))["tables"]
    assert [(table["file"], table["columns"][0]) for table in tables] == [
        ("data/a.csv", "shop"),
        ("data/b.csv", "N"),
    ]
    assert "data/b.csv" in command(capfd, "disclose", program, "--at", "it", "-o", "slice.json")
    assert tml.verify("slice.json").result == 9
    command(capfd, "export", program, "--format", "dot", "-o", "graph.dot")
    assert "data/b.csv, line 4" in Path("graph.dot").read_text()
    assert command(capfd, "run", program, "-i", "sales=data/[b-z].csv") == "8\n"
    assert "holds the program or an input" in command(
        capfd, "run", program, "-o", "data/a.csv", status=1
    )


def test_rows_of_files_with_other_columns_make_no_csv_file(capfd):
    Path("data/c.csv").write_text("shop,n\nx,1\n")
    error = command(capfd, "rows", "flat.tml", "-o", "out.csv", status=1)
    assert "data/c.csv has other columns than data/a.csv" in error
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("shape", ["list", "list list"])
def test_rows_inside_json_files(capfd, shape):
    Path("1.json").write_text('[{"items": [{"n": 1, "k": "a"}]}]')
    Path("2.json").write_text('[{"items": []},\n{"items": [{"n": 2, "k": "b"}]}]')
    orders = "orders" if shape == "list" else "(List.concat orders)"
    Path("p.tml").write_text(
        f'val orders : {{items: {{n: int}} list}} {shape} = input "?.json"\n'
        f"val it = sum (map #n (List.concat (map #items {orders})))"
    )
    tables = json.loads(command(capfd, "rows", "p.tml", "--json"))["tables"]
    assert [
        (table["file"], row["line"], row["cells"]["k"])
        for table in tables
        for row in table["rows"]
        if "k" in row["cells"]
    ] == [("1.json", 1, "a"), ("2.json", 2, "b")]


def test_a_name_that_exists_is_no_pattern():
    Path("odd[1]").mkdir()
    Path("odd[1]/a[1].csv").write_text("shop,n\nx,5\n")
    Path("odd[1]/a1.csv").write_text("shop;n\nx;7\n")
    program = tml.parse(FLAT)
    assert program.evaluate(sales="odd[1]/a[1].csv") == 5
    assert program.evaluate(sales="odd[1]/a*.csv") == 12
    assert program.evaluate(sales="**/a1.csv") == 7


def test_reading_options_apply_to_each_file():
    Path("x1").write_text('[{"shop": "x", "n": 3}]')
    Path("x2").write_text('[{"shop": "x", "n": 4}]')
    assert tml.parse(FLAT).evaluate(sales="x*#format=json") == 7


def test_faults():
    with pytest.raises(tml.Error, match=r"no file that matches none/\*.csv"):
        tml.parse(FLAT).evaluate(sales="none/*.csv")
    with pytest.raises(tml.Error, match="names many files, but x is declared as int"):
        tml.parse('val x : int = input "data/*.csv"').evaluate()
    Path("data/c.csv").write_text("shop,n\nx,1\nx,many\n")
    with pytest.raises(tml.Error, match="data/c.csv:3: column"):
        tml.parse(EACH).evaluate()


def test_a_secret_is_hidden_in_another_input_that_reads_one_of_its_files():
    run = tml.parse(
        'val all : {note: string} list = input "data/*.csv"\n'
        'val one : {note: string} list = input "data/b.csv"\n'
        "val it = (all, one)"
    ).trace()
    assert run.obfuscate("all[3].note").inputs["one"] is tml.HOLE
    assert run.obfuscate("one[0].note").inputs["all"] is tml.HOLE
