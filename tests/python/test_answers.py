"""What the commands say about a script is in Python's terms."""

import re
from pathlib import Path

import pytest

import tml
from tests.kit import run_command
from tests.python.both_ways import program_of
from tml.audit import leaks

STAFF = """\
name,dept,salary,Unit Price
Ann,Sales,52000,"$1,003.50"
Bo,Sales,61000,$4.25
Cy,IT,70000,$1.00
Di,IT,48000,$2.10
Ed,Legal,90000,$9.99
"""
REPORT = """\
import csv
RATE = 0.1
YEAR = "2023"
totals = {}
with open("staff.csv", newline="") as file:
    for row in csv.DictReader(file):
        if int(row["salary"]) > 50000:
            totals[row["dept"]] = totals.get(row["dept"], 0) + int(row["salary"])
print("Pay in " + YEAR)
for dept, total in sorted(totals.items()):
    print(f"{dept:<8}{total:>10,}  {total * RATE:.2f}")
by_size = {len(dept): total for dept, total in totals.items()}
"""
ROWS = 'import csv\nrows = list(csv.DictReader(open("staff.csv")))\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("staff.csv").write_text(STAFF)
    Path("report.py").write_text(REPORT)


def said(capfd, command, *arguments):
    _, output, messages = run_command(capfd, *command.split(), "report.py", *arguments)
    return output + messages


def test_why(capfd):
    text = said(capfd, "why", "--at", 'totals["Sales"]')
    assert "staff: 2 of 5 rows, staff.csv lines 2-3" in text
    assert "formula: int(staff[0].salary) + int(staff[1].salary)\n" in text
    assert "looked at for the lookup on line 8 of report.py" in text
    assert "looked at for the test on line 7 of report.py" in text
    line = said(capfd, "why", "--at", "it[IT]")
    assert 'formula: f"{staff[2].dept:<8}{int(staff[2].salary):>10,}  {' in line
    assert "the sort on line 10" in line
    assert said(capfd, "why", "--at", "by_size[2]").startswith("by_size[2] = 70000\n")


@pytest.mark.parametrize(
    "command",
    [
        "why --at by_size", "view expression", "view dependency --at totals", "leaks --hide staff",
        "export --format dot --at by_size", "check",
    ],
)  # fmt: skip
def test_no_ml_shows(capfd, command):
    text = said(capfd, command)
    assert text
    assert re.findall(r"NONE|SOME|~\d|::|\bval\b|\bnil\b|\bpy\.\S+|\$map|error:.*", text) == []


def test_rows_have_all_their_columns(capfd):
    assert said(capfd, "rows", "--at", "it[Legal]", "-o", "-") == (
        "line,name,dept,salary,Unit Price\n6,Ed,Legal,90000,$9.99\n"
    )


def test_a_literal_is_replaced_by_one_of_its_kind(capfd):
    lines = said(capfd, "replay", "--set", "RATE=1e-3", "--set", "YEAR=2024").splitlines()
    assert lines[:2] == ["Pay in 2024", "IT          70,000  70.00"]
    assert "expected a value" in said(capfd, "run", "--set", "RATE=high")
    assert "-i staff=FILE" in said(capfd, "run", "--set", "staff=1")


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("52000", "2000", 7, "a test that was true is now false"),
        ("Bo,Sales", "Bo,IT", 8, "a lookup now finds another entry"),
        ("Ed,Legal,90000,$9.99\n", "", 6, "the loop now has other items"),
        ("Legal", "Art", 10, "the sort now gives another order"),
    ],
)
def test_a_replay_stops_at_what_the_script_has(old, new, line, reason):
    Path("new.csv").write_text(STAFF.replace(old, new))
    diverged = tml.load("report.py").trace().replay(staff="new.csv").diverged
    assert (diverged["line"], diverged["reason"][: len(reason)]) == (line, reason)


def test_a_replay_of_a_disclosure_has_its_place_too():
    Path("new.csv").write_text(STAFF.replace("Bo,Sales", "Bo,IT"))
    diverged = (
        tml.load("report.py").trace().disclose('totals["IT"]').replay(staff="new.csv").diverged
    )
    assert (diverged["line"], diverged["reason"]) == (8, "a lookup now finds another entry")


def test_a_replay_stops_at_a_new_exception():
    text = 'X = "1"\ntry:\n    print(int(X))\nexcept ValueError:\n    print("bad")\n'
    assert program_of(text).trace().replay(X="a").diverged["reason"].endswith("raises an exception")
    assert "raised an exception before" in str(program_of(text).trace(X="a").replay(X="1"))


def test_rows_that_a_recursion_only_counts_are_not_found():
    count = 'def n(xs):\n    return (1 if xs[0]["dept"] == "IT" else 0) + n(xs[1:]) if xs else 0\n'
    run = program_of(f"{ROWS}{count}print(n(rows))").trace()
    assert "No rows were found: the code on line 3" in str(run.why("it[0]"))
    looping = 'def n(xs):\n    return sum(1 for x in xs if x["dept"] == "IT")\n'
    found = program_of(f"{ROWS}{looping}print(n(rows))").trace().why("it[0]")
    assert [row.line for row in found.rows] == [4, 5]
    assert "found" not in str(found)


def test_a_file_that_does_not_exist():
    text = 'try:\n    print(open("a.txt").read())\nexcept OSError:\n    print("none")\n'
    assert "a is a file that does not exist" in str(program_of(text).trace().why())
    with pytest.raises(tml.Error, match="there is no file"):
        program_of(text).trace(a=Path("b.txt"))


def test_a_row_that_is_too_long():
    Path("staff.csv").write_text("name,pay\nAnn,1\nBo,2,3\n")
    run = program_of(ROWS + 'print(sum(int(row["pay"]) for row in rows))').trace()
    cells = [(cell.path, cell.line) for cell in run.why().cells if cell.role == "computed"]
    assert cells == [("staff[0].pay", 2), ("staff[1].pay", 3)]
    assert [row.path for row in run.why().rows] == ["staff[0]", "staff[1]"]
    copied = program_of(ROWS + 'print(rows[1]["name"])').trace().why()
    assert [row.path for row in copied.rows] == ["staff[1]"]


def test_a_secret_is_hidden_in_each_reading_of_its_file():
    text = ROWS + 'print(len(rows))\nprint(open("copy.txt").read())\n'
    hidden = program_of(text).trace(copy=Path("staff.csv")).obfuscate("staff[*].salary")
    assert "52000" not in repr(hidden.inputs) + repr(hidden.result)


PRICE = 'float(row["Unit Price"].lstrip("$").replace(",", ""))'


@pytest.mark.parametrize(
    ("column", "code", "determined", "undecided"),
    [
        ("salary", 'print(sum(int(row["salary"]) for row in rows))', [], []),
        ("salary", 'print(rows[1]["salary"], "pounds")', [1], []),
        ("salary", 'print("%8.1f" % (float(rows[2]["salary"]) / 12))', [2], []),
        ("salary", 'print(int(rows[0]["salary"]) // 10000)', [], []),
        (
            "salary",
            'pay = [float(row["salary"]) for row in rows]\n'
            'print(f"{sum(pay) / 5:.2f}")\nprint(round(sum(pay[1:]) / 4, 2))',
            [0],
            [],
        ),
        (
            "Unit Price",
            f'for row in rows[:2]:\n    print("{{:9.4f}}".format({PRICE} * 3))',
            [0, 1],
            [],
        ),
        (
            "salary",
            'from statistics import mean\npay = [int(row["salary"]) for row in rows]\n'
            "print(mean(pay), mean(pay[:4]))",
            [4],
            [],
        ),
        # Other text gives the same number, but the number is the secret.
        ("Unit Price", 'print(rows[1]["Unit Price"].split("$")[1])', [], [1]),
    ],
)
def test_leaks_go_by_the_number_in_a_cell(column, code, determined, undecided):
    run = program_of(ROWS + code).trace()
    found = leaks(run, f'staff[*]["{column}"]')
    step = f".{column}" if column.isidentifier() else f'["{column}"]'
    assert [leak.path for leak in found.determined] == [f"staff[{n}]{step}" for n in determined]
    assert found.undecided == [f"staff[{n}]{step}" for n in undecided]
    for leak, row in zip(found.determined, determined, strict=True):
        cells = leak.value, run.inputs["staff"][row][column]
        given, true = (float(re.sub("[$,]", "", cell)) for cell in cells)
        assert given == pytest.approx(true, rel=1e-4)
