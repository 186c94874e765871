"""Every way in and out of tml, on a program with decimals, dates and datetimes."""

import json
from datetime import date, datetime
from decimal import Context, Decimal, FloatOperation, Inexact, Rounded, localcontext
from functools import partial
from pathlib import Path

import pytest

import tml
from tests.kit import run_command
from tml.data.printed_size import check_printable

PROGRAM = """
val sales = [
  {day = date "2024-01-31", at = datetime "2024-01-31 14:30", price = decimal "10.50"},
  {day = date "2024-02-01", at = datetime "2024-02-01", price = decimal "10.5"},
  {day = date "2024-02-29", at = datetime "2024-02-29 09:00:00.25", price = decimal "-0.00000010"}]
val rate = decimal "0.20"
val average = mean (map #price sales)
val it = map (fn s => {due = addDays (s.day, 30), at = s.at, tax = s.price * rate}) sales
"""
ROWS = [
    {"due": "2024-03-01", "at": "2024-01-31T14:30:00", "tax": "2.1000"},
    {"due": "2024-03-02", "at": "2024-02-01T00:00:00", "tax": "2.100"},
    {"due": "2024-03-30", "at": "2024-02-29T09:00:00.250000", "tax": "-0.0000000200"},
]
TAX = 'it[due="2024-03-01"].tax'
SECRET = "sales[*].price"

# For each command: its arguments, its status, and what it prints as text and as JSON.
COMMANDS = {
    "run": ([], 0, "2024-03-02  2024-02-01T00:00:00                 2.100\n", json.dumps(ROWS)),
    "check": ([], 0, "due: date", "tax: decimal"),
    "why": (["--at", TAX], 0, "sales[0].price * rate", '"value": "10.50"'),
    "impact": (["--of", "sales[day=2024-02-29].price"], 0, "it[2].tax", '["it[2].tax"]'),
    "view": (["--at", "it[0].due"], 0, "addDays(sales[0].day, 30)", '"value": "2024-03-01"'),
    "rows": (["--at", "it[1]"], 0, "2024-02-01T00:00:00   10.5", '"price": "10.5"'),
    "trace": (["-o", "out.json"], 0, "-0.0000000200", json.dumps(ROWS)),
    "replay": (["-i", "rate=0.125"], 0, "1.31250", '"tax": "1.31250"'),
    "disclose": (["--at", TAX, "-o", "out.json"], 0, "rate = 0.20", '"price": "10.50"'),
    "obfuscate": (["--hide", SECRET, "-o", "out.json"], 0, "2024-03-30", '"day": "2024-02-29"'),
    "verify": (["--program", "sales.tml"], 0, "2.1000", json.dumps(ROWS)),
    "explore": (["--at", TAX, "-o", "out.html"], 0, "out.html", '"kind": "disclosure"'),
    "export": ([], 0, '"10.50" %% xsd:decimal', '{"$": "2024-01-31", "type": "xsd:date"}'),
    "leaks": (["--hide", SECRET], 3, "sales[1].price = 10.5\n", '"value": "-0.00000010"'),
    "audit": (
        ["--view", "result", "--vary", "rate=0.2,0.20,1", "--query", "rate < 1.0"],
        0,
        "always tell",
        '[{"rate": "0.2"}]',
    ),
}


@pytest.fixture
def command(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TML_DEBUG", "1")
    Path("sales.tml").write_text(PROGRAM)
    # Any arithmetic in the host's context would raise.
    with localcontext(Context(prec=1, capitals=0, traps=[Inexact, Rounded, FloatOperation])):
        yield partial(run_command, capfd)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command(command, name):
    arguments, status, text, as_json = COMMANDS[name]
    if name == "verify":
        command("trace", "sales.tml", "-o", "whole.json")
    source = {"verify": ["whole.json"], "view": ["expression", "sales.tml"]}.get(
        name, ["sales.tml"]
    )
    plain = command(name, *source, *arguments, *["--format", "provn"] * (name == "export"))
    assert plain.status == status and text in plain.out + plain.err, plain
    answer = command(name, *source, *arguments, "--json")
    assert answer.status == status and as_json in answer.out, answer


def test_a_sealed_slice(command):
    fingerprint = json.loads(command("seal", "sales.tml", "-o", "s", "--json").out)["fingerprint"]
    command("disclose", "sales.tml", "--at", TAX, "--seal", "s", "-o", "out.json")
    checked = command("verify", "out.json", "--fingerprint", fingerprint)
    assert checked.status == 0 and "tax = 2.1000" in checked.out


def test_files_keep_every_digit(command):
    command("run", "sales.tml", "-o", "out.csv")
    lines = [",".join(row) for row in [ROWS[0], *(row.values() for row in ROWS)]]
    assert Path("out.csv").read_text().splitlines() == lines
    command("run", "sales.tml", "-o", "out.json")
    assert json.loads(Path("out.json").read_text()) == ROWS


def test_a_long_table_tells_equal_decimals_apart(command):
    texts = ["10.5", "10.50", "10.500"] * 10
    rows = ", ".join(f'{{x = SOME (decimal "{text}")}}' for text in texts)
    Path("long.tml").write_text(f"val rows = [{rows}]; rows")
    assert command("run", "long.tml").out.split()[2:] == texts
    assert command("run", "long.tml", "-o", "-").out.split()[1:] == texts
    assert [row["x"] for row in json.loads(command("run", "long.tml", "--json").out)] == texts


def test_a_shared_long_decimal_is_refused_before_it_is_printed():
    with pytest.raises(tml.Error, match="print"):
        check_printable([[Decimal("1E-5000")] * 1000] * 1000)


def test_python_gets_its_own_types():
    run = tml.parse(PROGRAM).trace()
    first = {"due": date(2024, 3, 1), "at": datetime(2024, 1, 31, 14, 30), "tax": Decimal("2.1000")}
    assert repr(run.result[0]) == repr(first)
    assert repr(run.why(TAX).value) == "Decimal('2.1000')"
    assert "10.50" in run.why(TAX)._repr_html_()
    assert str(run.replay(rate=Decimal("2")).result[0]["tax"]) == "21.00"


def test_a_data_frame_of_the_result_is_exact():
    frame = pytest.importorskip("pandas").DataFrame(tml.parse(PROGRAM).evaluate())
    assert [f"{tax:f}" for tax in frame["tax"]] == [row["tax"] for row in ROWS]


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        ("price=10.5", [0, 1]),
        ('price="10.500"', [0, 1]),
        ("price=~0.0000001", [2]),
        ('day="2024-01-31"', [0]),
        ("at=2024-01-31 14:30", [0]),
        ("at=2024-02-01,price=10.50", [1]),
    ],
)
def test_paths_choose_by_value(choice, rows):
    assert tml.parse(PROGRAM).trace().impact(f"sales[{choice}].day") == [
        f"it[{row}].due" for row in rows
    ]


def test_a_choice_that_fails_lists_dates_as_a_path_takes_them():
    with pytest.raises(tml.Error, match='there: "2024-03-01", "2024-03-02"'):
        tml.parse(PROGRAM).trace().why("it[due=2024-02-30]")


@pytest.mark.parametrize(
    ("expression", "formula"),
    [
        ("(x + 1.0) / (x * 2.0)", "(x + 1.0) / (x * 2.0)"),
        ("mean [x, x]", "(x + x) / decimal(2)"),
        ("floor (roundHalfUp (roundTo (x, 3), 2))", "floor(roundHalfUp(roundTo(x, 3), 2))"),
        ("year d + month (DateTime.fromDate d)", "year(d) + month(DateTime.fromDate(d))"),
        ('daysBetween (date "2000-01-01", d)', 'daysBetween(date "2000-01-01", d)'),
        ('formatDate (d, "%b")', 'formatDate(d, "%b")'),
    ],
)
def test_formulas_use_the_programs_names(expression, formula):
    run = tml.parse(f'val x = decimal "1.50" val d = date "2024-01-31"; {expression}').trace()
    assert formula in str(run.why())


def test_rows_keep_the_digits_of_a_decimal_in_json(command):
    Path("rows.json").write_text('[{"Price": 90071992547409.930, "other": 1.50}]')
    Path("sum.tml").write_text('val xs : {price: decimal} list = input "rows.json"; #price (hd xs)')
    [table] = json.loads(command("rows", "sum.tml", "--json").out)["tables"]
    assert table["rows"][0]["cells"] == {"Price": "90071992547409.930", "other": 1.5}


def test_a_missing_date_is_given_with_set(command):
    Path("due.tml").write_text("val since : date = input; addDays (since, 1)")
    assert "Give it with --set since=VALUE" in command("run", "due.tml").err
    assert command("run", "due.tml", "--set", "since=2024-02-28", "--json").out == '"2024-02-29"\n'
