"""Scripts in slice files: what is saved, what verifies, and every command that opens one."""

import json
from pathlib import Path

import pytest

import tml
from tests.python.slices.kit import PAYROLL, document, forged, script, verified
from tests.slicefile.kit import HOLE, REST, is_false, is_unreadable, saved, written


@pytest.fixture
def payroll():
    return script(PAYROLL)


def test_a_disclosure_has_the_code_that_runs_and_the_cells_that_it_needs(payroll):
    part = document(payroll.trace().disclose("it[0]", hide=["staff[*].name"]))
    assert part["program"] == [
        "import csv",
        "BONUS = ...",
        "def pay(row):",
        '    return int(row["pay"]) + BONUS',
        "totals: object = {}",
        'with open("staff", newline="") as f:',
        "    for row in csv.DictReader(f):",
        '        totals[row["dept"]] = totals.get(row["dept"], 0) + pay(row)',
        "for dept, total in totals.items():",
        '    print(f"{dept}: {total}")',
    ]
    assert (part["version"], part["result"]) == (2, ["Sales: 21", REST])
    assert part["inputs"]["staff"][1] == {"name": HOLE, "dept": "Labs", "pay": HOLE}
    assert verified(part, program=payroll).result == ["Sales: 21", tml.REST]
    assert "claims" in is_false(part | {"result": ["Sales: 22", REST]})
    is_false(part | {"result": ["Sales: 21", "Labs: 1"]})


def test_a_file_depends_only_on_what_it_reveals(payroll):
    before = saved(payroll.trace().obfuscate("staff[1].pay", "BONUS"))
    Path("staff.tsv").write_text(Path("private/staff.csv").read_text().replace("7777", "1"))
    text = PAYROLL.replace("secret", "other").replace("= 3", "= 4").replace("private/", "")
    other = script(text.replace("staff.csv", "staff.tsv").replace("(f)", "( f )"), name="other.py")
    assert saved(other.trace().obfuscate("staff[1].pay", "BONUS")) == before
    assert not any(word in before for word in ("secret", "private", "7777", "report", "UNUSED"))


def test_a_slice_is_compared_with_your_program(payroll):
    whole = document(payroll.trace())
    assert whole["kind"] == "trace"
    other = script(PAYROLL.replace("+ BONUS", "- BONUS"), name="other.py")
    assert "not yours" in is_false(whole, program=other)
    other = script(PAYROLL.replace("BONUS = 3", "BONUS = 4"), name="other.py")
    assert "BONUS = 3, but your program has 4" in is_false(whole, program=other)
    assert "another language" in is_false(whole, program=tml.parse("1"))
    assert "another language" in is_false(document(tml.parse("1").trace()), program=payroll)
    as_variable = whole | {"result": {"Sales": 21, "Labs": 7780}}
    as_variable["language"] = whole["language"] | {"result": "totals"}
    assert '"result"' in is_false(as_variable, program=payroll)


def test_a_slice_of_a_variable_or_a_file_is_no_slice_of_the_result():
    program = script(
        PAYROLL + 'with open("private/out.txt", "w") as f:\n    print(total, file=f)\n'
    )
    for name, path, result in [
        ("totals", 'totals["Sales"]', {"Sales": 21, "Labs": tml.HOLE}),
        ("out", "out[0]", ["7780", tml.REST]),
    ]:
        part = document(program.trace().disclose(path))
        assert "private" not in json.dumps(part)
        assert f"--definition {name}" in is_false(part, program=program)
        run = verified(part, program=program, definition=name)
        assert (run.definition, run.result) == (name, result)


def test_a_seal_ties_a_slice_to_its_data(payroll):
    fingerprint = payroll.seal("data.seal")
    whole = document(payroll.trace(), "data.seal")
    part = document(verified(whole).disclose("it[0]"))
    assert verified(part, program=payroll, fingerprint=fingerprint).result[0] == "Sales: 21"
    part["inputs"]["staff"][0]["pay"], part["result"][0] = "11", "Sales: 22"
    assert "seal" in is_false(part)


def test_a_total_is_proved_without_its_summands():
    pytest.importorskip("coincurve")
    program = script('ROWS = [{"pay": 7777}, {"pay": 5555}]\nprint(sum(r["pay"] for r in ROWS))\n')
    fingerprint = program.seal("data.seal", summable=["ROWS[*].pay"])
    with pytest.warns(UserWarning, match="combined"):
        part = document(program.trace().disclose("it[0]", hide=["ROWS[*].pay"], seal="data.seal"))
    assert "7777" not in json.dumps([part["inputs"], part["program"]])
    assert verified(part, program=program, fingerprint=fingerprint).result[0] == "13332"


def test_every_command_opens_a_slice(payroll, cli):
    payroll.trace().disclose("it[0]").save("part.json")
    Path("april.csv").write_text("name,dept,pay\nAda,Sales,11\nBen,Labs,1\nCy,Sales,5\n")
    Path("private").rename("gone")
    for arguments, expected in [
        (["run"], "Sales: 21"),
        (["why", "--at", "it[0]"], "pay"),
        (["why", "--at", 'totals["Sales"]'], "21"),
        (["impact", "--of", "staff[0].pay"], "it[0]"),
        (["view where"], "Sales: 21"),
        (["export", "-o", "-", "--format", "dot"], "digraph"),
        (["explore", "-o", "page.html"], ""),
        (["obfuscate", "--hide", "BONUS", "-o", "less.json"], "BONUS"),
        (["replay", "-i", "staff=april.csv"], "Sales: 22"),
        (["verify"], "through a second name"),
    ]:
        status, out, err = cli(*arguments[0].split(), "part.json", *arguments[1:])
        assert status == 0, err
        assert expected in out


def test_the_page_of_an_unsaved_slice_has_no_more_than_its_file(payroll):
    from tml.explorer.contents import contents_of
    from tml.provenance.trace import trace_of

    page = repr(contents_of(trace_of(payroll.trace().obfuscate("staff[1].pay"))))
    assert "BONUS" in page
    assert not any(word in page for word in ("secret", "private", "7777", "report.py"))


def test_inline_text_keeps_its_lines():
    program = script('TITLE = "Pay\\n==="\nprint(TITLE)\nprint(1)\n')
    whole = document(program.trace())
    assert verified(whole, program=program).result == ["Pay", "===", "1"]
    del whole["language"]["multiline"]
    assert "multiline" in is_false(whole | {"result": ["Pay\n===", "1"]}, program=program)


def test_a_slice_is_run_as_the_python_that_made_it():
    for version, total in [("3.11", "0.9999999999999999"), ("3.13", "1.0")]:
        content = forged("print(sum([0.1] * 10))", [total], language={"version": version})
        assert verified(content).result == [total]


def test_what_was_not_tested_on_hidden_cells_is_said(cli):
    script("PAY = [5, 6]\nfor p in PAY:\n    assert p > 0\nprint(PAY[0])\n")
    cli("disclose", "report.py", "--at", "it[0]", "-o", "part.json")
    said = json.loads(cli("verify", "part.json", "--program", "report.py", "--json").out)
    assert "`assert`" in said["not_established"][0]
    assert "second name" in said["not_established"][1]


@pytest.mark.parametrize(
    "program",
    [
        "print(1)  # and 2",
        '"""This prints 2."""\nprint(1)',
        "print(0x1)",
        "print(1" + " " * 200 + ")",
        "print(1); print(2)",
        "x = 1\rprint(x)",
        "\uff58 = len([])\nprint(x)",
        'print("\u202e1")',
        'print("\\x31")',
        "def total():\n    return 2\nprint(1)",
        "x = ...\nprint(1)",
        "print(__hidden__)",
        'print(open("/etc/hostname").read())',
        "def f(x: correct):\n    return x\nprint(f(1))",
    ],
)
def test_a_program_that_tml_would_not_write_is_refused(program):
    content = forged("", HOLE, "disclosure") | {"program": program.split("\n")}
    assert "edited" in is_false(content)


@pytest.mark.parametrize(
    "language",
    [
        {"name": "perl"},
        {"version": "2.7"},
        {"version": 3.11},
        {"result": "x"},
        {"result": ["x"]},
        {"definition": "x"},
        {"arguments": [1]},
        {"multiline": ["x"]},
        {"folder": "/"},
    ],
)
def test_a_malformed_language_is_unreadable(language):
    is_unreadable(forged("print(1)", ["1"], language=language))


def test_python_needs_version_2_and_its_edition():
    for member in ({"version": 1}, {"library": 1}, {"library": 3}, {"language": None}):
        is_unreadable(forged("print(1)", ["1"]) | member)
    assert "invisible" in is_unreadable(forged("x\ufe00 = len([])\nprint(x\ufe00)", ["0"]))
    assert "hides" in is_false(forged("print(__file__)", [HOLE]))


def test_look_alike_names_are_warned_of():
    content = forged("total = len([])\nt\u043etal = 1\nprint(total, t\u043etal)", ["0 1"])
    with pytest.warns(UserWarning, match="mixes|look the same"):
        tml.verify(written(content))


def test_a_query_is_asked_when_the_script_has_ended(cli):
    script("import sys\nPAY = 1\ndef high(x):\n    return x > 1\nprint(high(PAY))\nsys.exit()\n")
    audit = ["audit", "report.py", "--vary", "PAY=0..3", "--view", "result", "--json", "--query"]
    by_function, by_lines, finer = (
        json.loads(cli(*audit, query).out) for query in ("high(PAY)", 'it == ["True"]', "PAY > 2")
    )
    assert by_function == by_lines != finer
    assert "--query:1:7" in cli(*audit, "PAY > nothing").err
    assert "one expression" in cli(*audit, "x = 1").err
