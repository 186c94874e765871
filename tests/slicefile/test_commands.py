"""The commands that make and open slice files: what they print, write and refuse."""

import json
import os
import threading
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import HOLE, REST, SALES, payroll, sales, written

DISCLOSE = ("disclose", "payroll.tml", "--at", SALES)


def test_disclose_says_what_it_reveals_and_hides(cli):
    assert cli(*DISCLOSE, "--hide", "staff[*].name", "-o", "sales.json") == (
        0,
        """Wrote a disclosure that shows:
  it[1] = {dept = "Sales", total = 172250}

It reveals:
  that staff has 10 rows
  staff[*].dept: all 10 cells
  staff[*].salary: 3 cells, staff.csv lines 3-4, 8
  the program (3 lines), with any constants in its code

It hides:
  staff[*].name: all 10 cells
  staff[*].salary: 7 cells, staff.csv lines 2, 5-7, 9-11
""",
        "",
    )
    row = '      {"name": {"$hole": true}, "dept": "Sales", "salary": 52300},'
    assert row in Path("sales.json").read_text().splitlines()


def test_the_report_accounts_for_nested_data(cli):
    Path("p.tml").write_text(
        "datatype t = T of int val one = T 1 val n = 5@N fun f x = x\n"
        "val xs = [{o = SOME 1, l = [1, 2], p = SOME (1, 2), t = T 1},"
        " {o = NONE, l = [3], p = NONE, t = T 2}, {o = NONE, l = [], p = NONE, t = T 3}];"
        "(xs, one, n, f 1)"
    )
    hidden = ["xs[0].o.SOME", "xs[0].l[1:]", "xs[0].p.SOME.2", "xs[1].t.T", "xs[2:]", "one.T", "f"]
    out = cli("obfuscate", "p.tml", *[f"--hide={path}" for path in hidden], "-o", "o.json").out
    assert (
        out.split("\n\n", 1)[1]
        == """It reveals:
  one = T _
  n = 5
  n: labelled "N"
  that xs has at least 2 rows
  xs[*].l: the length of 1 list, at position 1
  xs[*].l: a least length of 1 list, at position 0
  xs[*].l[*]: 2 cells, at positions 0-1
  xs[*].o: 1 cell, at position 1
  xs[*].o: only that it is not empty, for 1 cell, at position 0
  whether xs[*].p is empty, at positions 0-1
  xs[*].p.SOME.1: 1 cell, at position 0
  xs[*].t: 1 cell, at position 0
  xs[*].t: part of 1 cell, at position 1
  the program (6 lines), with any constants in its code

It hides:
  one: the parts written _
  the length of xs
  xs[*].l: the length of 1 list, at position 0
  xs[*].l[*]: any further cells
  xs[*].o: the value of 1 cell, at position 0
  xs[*].o: any further cells
  xs[*].p.SOME.1: any further cells
  xs[*].p.SOME.2: 1 cell, at position 0, and any further ones
  xs[*].t: the rest of 1 cell, at position 1
  xs[*].t: any further cells
  the definition of f
"""
    )


def test_no_column_is_left_out(cli):
    fields = ", ".join(f"c{n} = {n}" for n in range(60))
    Path("p.tml").write_text(f"val t = [{{{fields}}}]; t")
    for hidden, line in (("t[0].c0", "1 cell, at position 0"), ("t", "every cell")):
        out = cli("obfuscate", "p.tml", "--hide", hidden, "-o", "o.json").out
        assert all(f"  t[*].c{n}: {line}\n" in out for n in range(60))


def test_a_disclosure_that_needs_a_hidden_cell_writes_nothing(cli):
    status, out, err = cli(*DISCLOSE, "--hide", "staff[2].salary", "-o", "sales.json")
    assert (status, out) == (3, "") and "needs staff[2].salary" in err
    assert sorted(os.listdir()) == ["payroll.tml", "staff.csv"]


def test_verify_says_what_is_established(cli):
    fingerprint = json.loads(cli("seal", "payroll.tml", "-o", "seal", "--json").out)["fingerprint"]
    cli(*DISCLOSE, "-o", "plain.json")
    assert fingerprint in cli(*DISCLOSE, "--seal", "seal", "-o", "sealed.json").out
    out = cli("verify", "plain.json").out
    assert "total = 172250" in out and "not sealed" in out and "--program" in out
    out = cli("verify", "sealed.json").out
    assert "obtained elsewhere" in out and "Also established" not in out
    assert fingerprint not in out  # a reader must not take it from the file
    out = cli("verify", "sealed.json", "--program", "payroll.tml", "--fingerprint", fingerprint).out
    assert "the program is yours\n  what it reveals is in the data with that fingerprint" in out
    assert cli("verify", "plain.json", "--fingerprint", fingerprint).status == 3
    cli("obfuscate", "payroll.tml", "--hide", "summary", "-o", "o.json")
    assert "but for summary, which it hides" in cli("verify", "o.json", "--program=payroll.tml").out


def test_verify_in_json(cli):
    document = sales()
    answer = {"ok": True, "kind": "disclosure"} | {k: document[k] for k in ("inputs", "result")}
    assert json.loads(cli("verify", "slice.json", "--json").out) == answer
    assert json.loads(cli(*DISCLOSE, "-o", "again.json", "--json").out) == answer
    status, out, err = cli("verify", written(document | {"result": []}), "--json")
    assert status == 3 and "does not verify" in err
    assert json.loads(out) == {"ok": False, "kind": None, "inputs": None, "result": None}
    assert cli("verify", written(document | {"version": 3}), "--json")[:2] == (1, "")


@pytest.mark.parametrize("command", [["run"], ["why"], ["replay"], ["view", "where"]])
def test_a_source_is_verified_first(cli, command):
    status, out, err = cli(*command, written(sales() | {"result": []}))
    assert (status, out) == (3, "") and "does not verify" in err


def test_run_on_a_slice(cli):
    result = sales()["result"]
    assert json.loads(cli("run", "slice.json", "--json").out) == result
    assert cli("run", "slice.json", "-o", "result.json").status == 0
    assert json.loads(Path("result.json").read_text()) == result


@pytest.mark.parametrize("name", ["slice.json", "sum.tml"])
def test_a_source_may_be_a_pipe(cli, name):
    tml.parse("1 + 2").trace().save("slice.json")
    Path("sum.tml").write_text("{a = 1 + 2}.a")
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_text, args=[Path(name).read_text()]).start()
    assert cli("run", "pipe") == (0, "3\n", "")


def test_replay(cli):
    cli("trace", "payroll.tml", "-o", "run.json")
    sales()
    data = Path("staff.csv").read_text()
    Path("raise.csv").write_text(data.replace("52300", "53300"))
    Path("move.csv").write_text(data.replace("Novak,Sales", "Novak,Support"))
    assert "Sales     173250" in cli("replay", "run.json", "-i", "staff=raise.csv").out
    answer = json.loads(cli("replay", "slice.json", "-i", "staff=raise.csv", "--json").out)
    assert answer == {"ok": True, "result": [HOLE, {"dept": "Sales", "total": 173250}, REST]}
    status, out, _ = cli("replay", "run.json", "-i", "staff=move.csv")
    assert status == 3 and 'staff[6].dept = "Support"  (move.csv, line 8)' in out
    status, out, _ = cli("replay", "run.json", "-i", "staff=move.csv", "--json")
    assert status == 3 and list(json.loads(out)) == ["ok", "diverged"]
    assert "no input called crew" in cli("replay", "run.json", "-i", "crew=move.csv").err


def test_a_number_or_boolean_may_stand_for_a_file(cli):
    Path("p.tml").write_text("val rate = 3 val on = true val x = 1.0; (rate * 2, on, x)")
    assert cli("run", "p.tml", "-irate=-4", "-ion=false", "-ix=2").out == "(~8, false, 2.0)\n"
    cli("trace", "p.tml", "-o", "run.json")
    assert cli("replay", "run.json", "-i", "rate=5").out == "(10, true, 1.0)\n"
    Path("5").write_text("50")
    assert cli("run", "p.tml", "-i", "rate=5").out == "(100, true, 1.0)\n"
    status, _, err = cli("run", "p.tml", "-i", "rate=four")
    assert status == 1 and 'expected int, but found "four", and there is no such file' in err


@pytest.mark.parametrize(
    ("arguments", "status", "reason"),
    [
        ("why slice.json -i staff=staff.csv", 2, "tml replay"),
        ("verify slice.json -i staff=staff.csv", 2, "tml replay"),
        ("verify slice.json --fingerprint=", 2, "hexadecimal"),
        ("disclose payroll.tml -o x", 2, "--at PATH or --pattern"),
        ("disclose payroll.tml --at it --pattern _ -o x", 2, "--at PATH or --pattern"),
        ("obfuscate payroll.tml -o x", 2, "--hide"),
        ("obfuscate payroll.tml --hide staff[*].nmae -o x", 1, "no .nmae"),
        ("obfuscate payroll.tml --hide staff --seal none -o x", 1, "no file none"),
        ("trace payroll.tml -o none/x", 1, "no folder none"),
        ("check slice.json", 1, "not a program"),
        ("trace slice.json -o x", 1, "not a program"),
        ("seal slice.json -o x", 1, "not a program"),
        ("seal payroll.tml -o -", 1, "secret key"),
        ("verify slice.json --program slice.json", 1, "not a program"),
        ("run seal", 1, "is a seal"),
    ],
)
def test_mistakes(cli, arguments, status, reason):
    sales()
    payroll().seal("seal")
    outcome = cli(*arguments.split())
    assert outcome[:2] == (status, "") and reason in outcome.err
    assert not Path("x").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "trace payroll.tml -o payroll.tml",
        "trace payroll.tml -o ./staff.csv",
        "trace payroll.tml -o link.csv",
        "trace payroll.tml -i staff=copy.csv#encoding=utf-8 -o copy.csv",
        "trace main.tml -o payroll.tml",
        "obfuscate payroll.tml --hide staff --seal seal.json -o seal.json",
        "obfuscate slice.json --hide staff -o slice.json",
        "seal payroll.tml -o staff.csv",
        "run payroll.tml -o staff.csv",
        "run payroll.tml -o seal.json",
        "run slice.json -o slice.json",
    ],
)
def test_output_never_replaces_what_it_is_made_from(cli, folder, arguments):
    sales()
    payroll().seal("seal.json")
    Path("link.csv").symlink_to("staff.csv")
    Path("copy.csv").write_text(Path("staff.csv").read_text())
    Path("main.tml").write_text('use "payroll.tml"; length payroll')
    before = {file: file.read_bytes() for file in folder.iterdir()}
    status, _, err = cli(*arguments.split())
    assert status == 1 and "Choose another name" in err
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_slice_can_go_to_standard_output(cli):
    _, out, err = cli(*DISCLOSE, "-o", "-")
    assert json.loads(out) == sales() and "It reveals" in err


def test_a_run_shows_itself_in_a_notebook():
    run = payroll().trace()
    assert run._repr_html_().startswith("<iframe")
    assert run._repr_html_() != run.disclose(SALES)._repr_html_()


def test_verify_shows_the_program_unless_it_is_the_readers_own(cli):
    cli(*DISCLOSE, "-o", "slice.json")
    assert "Its program:\n  val staff" in cli("verify", "slice.json").out
    assert "Its program:" not in cli("verify", "slice.json", "--program", "payroll.tml").out
