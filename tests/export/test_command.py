"""`tml export`."""

import sys
from functools import partial

import pytest

import tml
from tests.export.reading import STAFF, Provenance, graphviz
from tests.kit import run_command

FORMATS = ["prov-json", "provn", "dot"]


@pytest.fixture
def export(pay, capfd):
    return partial(run_command, capfd, "export")


def test_it_prints_or_writes(export, pay):
    status, printed, _ = export("pay.tml", "--format", "prov-json", "--at", "it[0].name")
    assert status == 0
    assert list(Provenance(printed).of_type("Result")) == ["it[0].name"]
    assert export("pay.tml", "--json", "--at", "it[0].name", "-o", "out.json") == (0, "", "")
    assert (pay / "out.json").read_text() == printed
    assert graphviz(export("pay.tml", "--format", "dot")[1], "png").startswith(b"\x89PNG")


@pytest.mark.parametrize("notation", FORMATS)
@pytest.mark.parametrize("cut", ["disclose", "obfuscate"])
def test_a_slice_gives_nothing_that_it_lacks(export, pay, notation, cut):
    def exported(folder, file, rows):
        (pay / folder).mkdir()
        (pay / file).write_text(rows)
        run = tml.load("pay.tml").trace(staff=file)
        hidden = "staff[*].name", "staff[1].salary"
        part = run.disclose("it[1].bonus") if cut == "disclose" else run.obfuscate(*hidden)
        part.save(f"{folder}/{file}.json")
        return export(f"{folder}/{file}.json", "--format", notation)

    status, text, _ = one = exported("one", "march.csv", STAFF)
    assert status == 0
    assert "1200" in text
    for secret in "march", "csv", "Salary", "Cyrus", "Bodhi", "8642", "line ", "tml:line":
        assert secret not in text
    other_rows = STAFF.lower().replace("sales", "Sales").replace("oper", "Oper")
    assert (
        exported("two", "april.csv", other_rows.replace("8642", "7").replace("\n\n", "\n")) == one
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "--format prov-json, provn or dot"),
        (["--json", "--format", "dot"], 2, "--json means --format prov-json"),
        (["--format", "dot", "--at", "it[7]"], 1, "it has 2 elements"),
        (["--format", "dot", "--limit", "print=900", "-o", "out"], 1, "limit of 900"),
        (["--format", "dot", "-o", "staff.csv"], 1, "staff.csv"),
    ],
)
def test_refusals(export, pay, arguments, status, message):
    found, printed, said = export("pay.tml", *arguments)
    assert (found, printed) == (status, "")
    assert message in said
    assert sorted(file.name for file in pay.iterdir()) == ["pay.tml", "staff.csv"]
    assert (pay / "staff.csv").read_text() == STAFF


def test_without_the_prov_library(export, monkeypatch):
    monkeypatch.setitem(sys.modules, "prov", None)
    message = 'error: provn needs the prov extra: pip install ".[prov]" in a clone of tml\n'
    assert export("pay.tml", "--format", "provn") == (1, "", message)
    assert export("pay.tml", "--format", "dot")[0] == 0


def test_a_terminal_gets_no_control_characters(export, pay, monkeypatch):
    (pay / "staff.csv").write_text(STAFF.replace("Ana", "\x1b[2J"))
    assert "\x1b[2J" in export("pay.tml", "--format", "provn")[1]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    printed = export("pay.tml", "--format", "provn")[1]
    assert "\x1b" not in printed
    assert 'prov:value="\\u001b[2J"' in printed
