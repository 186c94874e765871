"""A hidden row or cell is hidden wherever the run reads it."""

import gzip
import json
import os
import random
import re
import subprocess
import sys
from collections import namedtuple
from itertools import product
from pathlib import Path

import openpyxl
import pandas
import pytest

import tml
from tests.slicefile.kit import saved
from tml.data.reading.headers import candidates
from tml.provenance.same_file import may_share_key

STAFF = "{name: string, salary: int} list"
TUPLES = "(string * string * string) list"
ROWS = [
    {"name": "Ana", "dept": "Ops", "salary": 7101},
    {"name": "Bo", "dept": "Art", "salary": 7202},
    {"name": "Cy", "dept": "Law", "salary": 7303},
]
TABLE = "name,dept,salary\nAna,Ops,7101\nBo,Art,7202\nCy,Law,7303\n"
H = tml.HOLE


@pytest.fixture(autouse=True)
def files():
    Path("t.csv").write_text(TABLE)
    Path("t.json").write_text(json.dumps(ROWS, indent=1))
    Path("t.jsonl").write_text("".join([json.dumps(row) + "\n" for row in ROWS]))


def reading(a, b, a_file="t.csv", b_file=None, /, **inputs):
    first, second = ("" if inputs else f'"{name}"' for name in (a_file, b_file or a_file))
    program = f"val a : {a} = input {first} val b : {b} = input {second}; (a, b)"
    return tml.parse(program).trace(**inputs)


def left_of_b(run, *paths):
    return run.obfuscate(*paths).inputs["b"]


def write_book():
    book = openpyxl.Workbook()
    book.active.title = "Pay"
    for line in TABLE.splitlines():
        book.active.append(line.split(","))
    other = book.create_sheet("Other")
    for row in (["who", "salary"], ["Di", 1], ["Ed", 2]):
        other.append(row)
    book.save("t.xlsx")


@pytest.mark.parametrize("name", ["t.csv", "t.json", "t.jsonl", "t.xlsx#Pay", "t.parquet"])
def test_a_hidden_row_takes_with_it_the_columns_that_only_another_input_reads(name):
    write_book()
    pandas.DataFrame(ROWS).to_parquet("t.parquet")
    run = reading("{name: string} list", "{salary: int} list", name)
    first, second, third = run.inputs["b"]
    assert left_of_b(run, "a[1]") == [first, H, third]
    assert left_of_b(run, "a[1].name") == [first, second, third]
    assert left_of_b(run, "a[1:]") == [first, tml.REST]
    assert left_of_b(run, "a[3:]") == [first, second, third, tml.REST]
    assert left_of_b(run, "a") is H
    with pytest.raises(tml.Refused, match=r"needs b\[1\].salary"):
        run.disclose("it.2", hide=["a[1]"])


def test_tuples_and_records_are_matched_by_line_and_column(cli):
    run = reading(STAFF, TUPLES)
    header, ana, _, cy = run.inputs["b"]
    assert left_of_b(run, "a[1].salary") == [header, ana, ("Bo", "Art", H), cy]
    assert [row["salary"] for row in run.obfuscate("b[2].3").inputs["a"]] == [7101, H, 7303]
    assert run.obfuscate("b[0]").inputs["a"] == run.inputs["a"]
    Path("p.tml").write_text(
        f'val a : {STAFF} = input "t.csv" val b : {TUPLES} = input "t.csv"; (count a, map #3 b)'
    )
    refusal = cli("disclose", "p.tml", "--at", "it", "--hide", "a[*].salary", "-o", "out.json")
    assert refusal.status == 3 and not Path("out.json").exists()


def test_a_column_read_as_a_plain_list():
    Path("t.csv").write_text("salary\n7101\n7202\n")
    assert left_of_b(reading("{salary: int} list", "string list"), "a[1].salary") == [
        "salary", "7101", H,
    ]  # fmt: skip
    pandas.DataFrame({"salary": [1, 2]}).to_parquet("t.parquet")
    assert left_of_b(reading("{salary: int} list", "int list", "t.parquet"), "a[1].salary") == [
        1,
        H,
    ]


def test_lines_that_are_split_in_another_way_are_hidden_whole():
    Path("t.csv").write_text(TABLE.replace(",", ";"))
    lines = left_of_b(reading(STAFF, "string list"), "a[1].salary")
    assert lines == ["name;dept;salary", "Ana;Ops;7101", H, "Cy;Law;7303"]
    assert left_of_b(reading(STAFF, "{name_dept_salary: string} list"), "a[1].salary")[1] is H
    assert left_of_b(reading("string list", STAFF), "a[2]")[1] is H


def test_a_cell_of_several_lines():
    Path("t.csv").write_text('id;note\n1;"one\nsecret\nend"\n2;two\n')
    run = reading("{id: int, note: string} list", "string list")
    assert left_of_b(run, "a[0].note") == ["id;note", H, H, H, "2;two"]
    assert run.obfuscate("b[2]").inputs["a"] == [H, {"id": 2, "note": "two"}]


def test_one_column_under_two_headers():
    Path("t.csv").write_text("who,pay\nname,salary\nAna,7101\nBo,7202\n")
    run = reading(STAFF, "{who: string, pay: string} list")
    assert [row["pay"] for row in left_of_b(run, "a[0].salary")] == ["salary", H, "7202"]


@pytest.mark.parametrize("table", [TABLE, json.dumps(ROWS)])
def test_the_whole_file_as_one_string(table):
    Path("t.txt").write_text(table)
    run = reading(STAFF, "string", "t.txt")
    assert left_of_b(run, "a[1].salary") is H
    assert run.obfuscate("b").inputs["a"] is H


def test_inputs_that_keep_different_rows():
    Path("t.csv").write_text(TABLE + "Total,,21606\n")
    run = reading(STAFF, STAFF, "t.csv#totals=keep", "t.csv#totals=skip")
    assert left_of_b(run, "a[3]") == run.inputs["b"]
    assert left_of_b(run, "a[*].salary") == [{"name": row["name"], "salary": H} for row in ROWS]
    assert [row["salary"] for row in run.obfuscate("b[2].salary").inputs["a"]] == [
        7101, 7202, H, 21606,
    ]  # fmt: skip


@pytest.mark.parametrize(
    "name",
    [
        "hard.csv", "soft.csv", "sub/../t.csv", "t.csv#decimal=point", "t.csv#encoding=latin-1",
        "t.csv#missing=7202", "soft.txt#format=csv",
    ],
)  # fmt: skip
def test_another_name_for_the_file(name):
    os.mkdir("sub")
    os.link("t.csv", "hard.csv")
    os.symlink("t.csv", "soft.csv")
    os.symlink("t.csv", "soft.txt")
    run = reading("{salary: int option} list", STAFF, name, "t.csv")
    os.chdir("sub")
    assert [row["salary"] for row in left_of_b(run, "a[1].salary")] == [7101, H, 7303]


@pytest.mark.parametrize("name", ["t.csv", "t.json"])
def test_a_gzipped_file(name):
    Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes()))
    run = reading(STAFF, "{salary: int, dept: string} list", f"{name}.gz", f"./{name}.gz")
    assert [row["salary"] for row in left_of_b(run, "a[1].salary")] == [7101, H, 7303]


def test_no_reading_of_a_table_keeps_what_another_hides():
    chance = random.Random(1)
    types = ["{p: string} list", "{Q: string, r: string} list", TUPLES, "string list", "string"]
    tried = 0
    for _ in range(150):
        delimiter = chance.choice(";\t|")
        rows = [[f"cell{row}{column}" for column in "pqr"] for row in range(4)]
        if chance.random() < 0.3:
            row = chance.choice(rows)
            row[1] = f'"{row[1]}\nmore"'
        lines = [delimiter.join(row) + "\n" * chance.choice([1, 1, 2]) for row in ["pqr", *rows]]
        Path("t.txt").write_text("".join(lines))
        run = reading(chance.choice(types[:4]), chance.choice(types), "t.txt")
        table = run.inputs["a"]
        at = chance.randrange(len(table))
        path, secret = f"a[{at}]", table[at]
        if not isinstance(secret, str) and chance.random() < 0.6:
            key = chance.choice(list(secret) if isinstance(secret, dict) else range(3))
            path, secret = f"{path}.{key if isinstance(key, str) else key + 1}", secret[key]
        left = repr(run.obfuscate(path).inputs)
        for cell in re.findall(r"cell\d\w", repr(secret)):
            tried += cell in repr(run.inputs["b"])
            assert cell not in left, (lines, path)
    assert tried > 100


def test_standard_input_that_is_the_file():
    Path("p.tml").write_text(f'val a : {STAFF} = input "t.csv" val b : {STAFF} = input; (a, b)')
    command = "-m", "tml", "obfuscate", "p.tml", "-i", "b=-", "--hide", "a[1]", "-o", "-"
    with open("t.csv") as table:
        done = subprocess.run([sys.executable, *command], stdin=table, capture_output=True)
    assert b"7101" in done.stdout and b"7202" not in done.stdout


def test_a_sheet_however_it_is_spelt_but_no_other_sheet():
    write_book()
    for spelling in ("t.xlsx#pay", "./t.xlsx#sheet=Pay"):
        run = reading(STAFF, TUPLES, "t.xlsx", spelling)
        assert [row[2] for row in left_of_b(run, "a[0].salary")] == ["salary", H, "7202", "7303"]
    run = reading(STAFF, "{salary: int} list", "t.xlsx", "t.xlsx#Other")
    assert left_of_b(run, "a") == run.inputs["b"]


@pytest.mark.parametrize(
    ("document", "a", "b", "path", "left"),
    [
        ({"r": [{"Pay %": 1, "n": 2}]}, "{r: {pay: int} list}", "{r: {pay_pct: int, n: int} list}",
         "a.r[0].pay", {"r": [{"pay_pct": H, "n": 2}]}),
        ({"r": [{"x": 1, "y": 2}], "k": 3}, "{r: {x: int} list}", "{r: {y: int} list, k: int}",
         "a", {"r": H, "k": 3}),
        ([[1, 2], [3, 4]], "(int * int) list", "int list list", "a[0].2", [H, [3, 4]]),
        ([[1, 2], [3, 4]], "int list list", "(int * int) list", "a[1][1]", [(1, 2), H]),
        ([{"1": 5, "2": 6}], "(int * int) list", "{2: int} list", "a[0].2", [H]),
        ([{"x": 1}, {"x": 2}], "{x: int} option list", "{X: real} list", "a[1]", [{"X": 1.0}, H]),
        ([{"Paid": 1}], "t list", "{paid: int} list", "a[0].Paid", [H]),
    ],
)  # fmt: skip
def test_json_at_two_types(document, a, b, path, left):
    Path("t.json").write_text(json.dumps(document))
    inputs = f'val a : {a} = input "t.json" val b : {b} = input "t.json"'
    assert left_of_b(tml.parse(f"datatype t = Paid of int {inputs}; (a, b)").trace(), path) == left


def test_one_file_in_two_formats():
    Path("t.json").write_text("[[1, 2]]")
    run = reading("int list list list", "int list list", "t.json#format=jsonl", "t.json")
    assert left_of_b(run, "a[0][0][1]") is H


def test_fields_that_one_header_can_match_are_known_to():
    headers = ["Margin %", "Order #", "2024 Été", "Région (€)", "$ a £", "%", "n%o", "x1"]
    labels = ["margin", "Margin_pct", "order", "order_no", "x2024_ete", "region_eur", "région"]
    labels += ["a", "usd_a_gbp", "pct", "no", "n_pct_o", "x1"]
    pairs = [
        pair
        for header in headers
        for pair in product([each for each in labels if candidates([header], [each])], repeat=2)
    ]
    assert sum(one != other for one, other in pairs) >= 10
    assert [pair for pair in pairs if not may_share_key(*pair)] == []
    assert not may_share_key("price_eur", "price_usd") and not may_share_key("a", "b")


@pytest.mark.parametrize("make", [list, pandas.DataFrame])
def test_one_python_object_for_two_inputs(make):
    rows = make(ROWS)
    run = reading(STAFF, "{Salary: int, dept: string} list", a=rows, b=rows)
    assert left_of_b(run, "a[0]", "a[1].salary") == [
        H, {"Salary": H, "dept": "Art"}, {"Salary": 7303, "dept": "Law"},
    ]  # fmt: skip


@pytest.mark.parametrize("kind", ["frame", "named tuples", "parquet"])
def test_rows_whose_columns_cannot_be_matched_are_hidden_whole(kind):
    rows = pandas.DataFrame(ROWS)
    if kind == "named tuples":
        rows = [namedtuple("Row", list(row))(**row) for row in ROWS]
    elif kind == "parquet":
        rows.to_parquet(rows := Path("t.parquet"))
    run = reading(STAFF, "(string * string * int) list", a=rows, b=rows)
    assert left_of_b(run, "a[1].salary") == [("Ana", "Ops", 7101), H, ("Cy", "Law", 7303)]


def test_equal_python_scalars_are_not_one_source():
    assert left_of_b(reading("int", "int", a=5, b=5), "a") == 5


def test_a_slice_that_already_lacks_the_cell_still_hides_it_elsewhere():
    part = reading(STAFF, "{salary: int} list").disclose("it.2")
    assert part.inputs["a"] is H
    assert left_of_b(part, "a[1].salary") == [{"salary": 7101}, {"salary": H}, {"salary": 7303}]
    assert "7202" not in saved(part.obfuscate("a[0]").obfuscate("a[1]"))
    with pytest.raises(tml.Refused, match=r"needs b\[1\].salary"):
        part.disclose("it.2[1]", hide=["a[1].salary"])
    with pytest.raises(tml.Error, match="name cannot choose"):
        part.obfuscate('a[name="Bo"].salary')


def resliced(cli, run, *paths):
    """What the sender is told on hiding `paths` in the run's file."""
    run.save("whole.json")
    hides = [word for path in paths for word in ("--hide", path)]
    outcome = cli("obfuscate", "whole.json", *hides, "-o", "part.json")
    assert outcome.status == 0
    return outcome.err


@pytest.mark.parametrize(
    ("b", "path", "warning"),
    [
        ("{salary: real option} list", "a[1].salary", "b[*].salary is revealed, and seems to rep"),
        ("{Salary: string} list", "a[*].salary", "b[*].Salary is revealed"),
        (TUPLES, "a[1].salary", "b[*].3 is revealed, and seems to repeat a[*].salary"),
        (TUPLES, "a[2]", "b[*].1 is revealed"),
        ("{dept: string} list", "a[1]", "b has as many rows as a"),
        ("string", "a[1].salary", "b is revealed"),
    ],
)
def test_slicing_a_file_warns_of_a_repeated_column(cli, b, path, warning):
    Path("t.txt").write_text(TABLE)
    assert f"warning: {warning}" in resliced(cli, reading(STAFF, b, "t.txt"), path)


def test_a_repeat_in_another_order_or_of_a_column_that_the_file_hides(cli):
    run = reading(STAFF, "int list", a=ROWS, b=[7303, 7101, 7202])
    assert "b[*] is revealed" in resliced(cli, run, "a[0].salary")
    part = reading(STAFF, STAFF).disclose("it.2")
    assert "b[*].salary is revealed, and may repeat" in resliced(cli, part, "a[*].salary")


def test_no_warning_where_nothing_is_repeated(cli):
    assert not resliced(cli, reading(STAFF, "{dept: string} list"), "a[*].salary")
    assert not resliced(cli, reading(STAFF, STAFF), "a[1].salary", "b[1].salary")
    others = [{"name": "Di", "salary": 1}, {"name": "Ed", "salary": 2}, {"name": "Fi", "salary": 3}]
    assert not resliced(cli, reading(STAFF, STAFF, a=ROWS, b=others), "a[*].salary")
    assert not resliced(cli, reading("int list", "int", a=[1, 2, 3], b=2), "a")


def test_the_warning_of_a_repeat_in_json_and_in_python(cli):
    reading(STAFF, STAFF).save("whole.json")
    command = "disclose", "whole.json", "--at", "it.2", "--hide", "a[*].salary", "--json"
    [warning] = json.loads(cli(*command, "-o", "part.json").out)["warnings"]
    assert "b[*].salary" in warning
    with pytest.warns(UserWarning, match="seems to repeat") as caught:
        tml.verify("whole.json").obfuscate("a[0].salary").save("part.json")
    assert caught[0].filename == __file__
