"""Sealing a summable column, and what each command says of a slice with sums."""

import json
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import tml
from tests.explorer.reader import everything_in
from tests.slicefile.kit import SALES, payroll, saved, written
from tests.slicefile.sums.kit import FIXTURES, SALARIES, of_list, refusal, save, sealed
from tml.provenance.sums import disclosing

DISCLOSE = ("disclose", "payroll.tml", "--at", SALES, "--hide", SALARIES, "--seal", "seal")


@pytest.fixture
def fingerprint(cli):
    return cli("seal", "payroll.tml", "--summable", SALARIES, "-o", "seal").out.strip()


def test_the_reports(cli, fingerprint):
    status, report, warnings = cli(*DISCLOSE, "-o", "sales.json")
    assert (status, warnings) == (0, "")
    assert "172250, the sum of 3 cells: staff[*].salary, staff.csv lines 3-4, 8" in report
    assert "Separate slices can be combined" in report
    report = cli("verify", "sales.json", "--fingerprint", fingerprint).out
    assert "summed unseen:\n  staff[*].salary: 3 cells, at positions 1-2, 6" in report
    assert "negative or vast" in report.partition("Not established:")[2]
    cells = [f"staff[{row}].salary" for row in (1, 2, 6)]
    sent = json.loads(cli(*DISCLOSE, "-o", "sales.json", "--json").out)
    read = json.loads(cli("verify", "sales.json", "--json").out)
    for answer in sent, read:
        assert answer["sums"] == [{"value": 172250, "cells": dict.fromkeys(cells, 1)}]
        assert answer["summed"] == cells
    assert "can be combined" in sent["warnings"][0] and "negative" in read["not_established"][0]
    assert "staff[2].salary is hidden, but counted" in cli("why", "sales.json", "--at", SALES).out


def test_no_summand_is_in_any_file_page_or_message(cli, fingerprint):
    said = [cli(*DISCLOSE, "-o", "s.json"), cli(*DISCLOSE, "-o", "s.json", "--json")]
    for command in [
        ("verify", "s.json"),
        ("run", "s.json"),
        ("why", "s.json"),
        ("rows", "s.json", "--at", SALES),
        ("impact", "s.json", "--of", SALARIES),
        *[("view", view, "s.json") for view in ("where", "expression", "dependency")],
        ("leaks", "s.json", "--hide", SALARIES),
        ("replay", "s.json"),
        ("obfuscate", "s.json", "--hide", "staff[0].name", "-o", "again.json"),
    ]:
        said += cli(*command), cli(*command, "--json")
    said += [cli("export", "s.json", "--format", form) for form in ("dot", "prov-json")]
    said.append(cli("explore", "s.json", "-o", "page.html"))
    assert [each for each in said if each.status] == []
    part = payroll().trace().disclose(SALES, hide=SALARIES, seal="seal")
    shown = [part, part.inputs, part.sums, part.why(SALES), part.why(SALES).cells]
    shown += part.why(SALES)._repr_html_(), part.view(tml.EXPRESSION)
    shown += everything_in(Path("page.html").read_text()), tml.explorer.page_html(part._trace)
    shown[-1] = everything_in(shown[-1])
    files = [Path(name).read_text() for name in ("s.json", "again.json", "seal")]
    text = re.sub("[0-9a-f]{32,}", "", str([*said, *shown, *files]))
    salaries = re.findall(r"\d+", Path("staff.csv").read_text())
    assert len(salaries) == 10 and [pay for pay in salaries if pay in text] == []


def test_data_with_the_same_total_gives_the_same_file_but_for_its_random_members():
    texts = []
    for xs in ["10.25", "0.5", "3"], ["-1000.00", "1013.75", "0.00"]:
        of_list("sum xs", list(map(Decimal, xs)), "decimal")
        texts.append(Path("slice.json").read_text())
    assert texts[0] != texts[1]
    one, other = (re.sub('"[0-9a-f]{32,}"', lambda m: str(len(m[0])), text) for text in texts)
    assert one == other


def test_equal_cells_have_different_commitments():
    of_list("sum xs", [7, 7, 7])
    document = json.loads(Path("slice.json").read_text())
    assert len(set(document["seal"]["inputs"]["xs"]["commitments"])) == 3


def test_other_slices_under_the_same_seal(fingerprint):
    run = payroll().trace()
    for part, version in [
        (run, 2),
        (run.disclose(SALES), 2),
        (run.obfuscate('staff[dept="Sales"].salary'), 2),
        (run.obfuscate(SALARIES), 1),
        (run.disclose("it[*].dept"), 1),
    ]:
        assert json.loads(saved(part, "seal"))["version"] == version
        opened = tml.verify("slice.json", "payroll.tml", fingerprint)
        assert (opened.result, opened.inputs, opened.sums) == (part.result, part.inputs, [])
        opened.obfuscate("staff[0]").save("less.json")
        tml.verify("less.json", fingerprint=fingerprint)


def test_the_sender_is_warned():
    run = tml.load(FIXTURES / "ledger.tml").trace()
    part = run.disclose("it.net", hide="staff[*].bonus", seal=FIXTURES / "ledger.seal")
    with pytest.warns(UserWarning) as caught:
        part.save("slice.json")
    empty, combined = (str(each.message) for each in caught)
    assert "which of the summed cells of staff[*].bonus are empty" in empty
    assert "can be combined" in combined
    source = "val rows = [(1, 2), (3, 4)] val it = sumBy (fn (a, b) => (a + b) div 2) rows"
    part = sealed(source, ["rows[*].1", "rows[*].2"]).disclose("it", hide="rows[*]", seal="seal")
    with pytest.warns(UserWarning) as caught:
        part.save("slice.json")
    assert "2 sums of cells that are all in one row" in str(caught[0].message)


def test_leaks_goes_by_the_opened_sums(cli, monkeypatch):
    for check in "given_away", "read_off":  # as a careless sender might
        monkeypatch.setattr(disclosing, check, lambda *_: {})
    run = of_list("(sum xs > 0, sum (tl xs) > 0)")
    [leak] = tml.audit.leaks(run, "xs[*]").determined
    assert (leak.path, leak.value, leak.figures) == ("xs[0]", 52311, ["sums[0]", "sums[1]"])
    status, report, _ = cli("leaks", "slice.json", "--hide", "xs[*]")
    assert status == 3 and "from sums[0] = 216172" in report and "has holes" not in report
    run = tml.verify(FIXTURES / "total.json")
    found = tml.audit.leaks(run, SALARIES, "staff[1].dept")
    assert (found.determined, found.undecided) == ([], ["staff[1].dept"])
    assert "only the summed cells can be judged" in str(found)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("t[*].real", "Declare it as decimal"),
        ("t[*].maybe", "Declare it as decimal"),
        ("t[*].text", "Declare it as int or decimal"),
        ("t[*]", "Name a whole column"),
        ("t.long", "there is no such part"),
        ("t[*].wage", "Its fields are real, maybe, text, long, fine"),
        ("t[0].long", "in all its rows or in none"),
        ("total", "there is no input with data called total"),
        ("t[*].long", "too long to be summable"),
        ("t[*].fine", "too long to be summable"),
        (3, "summable is a list of paths"),
        ([3], "a path is a string"),
    ],
)
def test_what_cannot_be_summable(path, message):
    source = "val t : {real: real, maybe: real option, text: string, long: int, fine: decimal} list"
    row = {"real": 1.0, "maybe": None, "text": "1", "long": -(10**30), "fine": Decimal("1e-31")}
    with pytest.raises(tml.Error, match=re.escape(message)):
        sealed(f"{source} = input val total = count t", path, t=[row])
    assert not Path("seal").exists()


def test_an_input_may_still_be_called_summable(cli):
    Path("p.tml").write_text("val summable : int list = input val it = sum summable")
    program = tml.load("p.tml")
    fingerprint = program.seal("plain", summable=[1, 2])
    program.trace(summable=[1, 2]).save("slice.json", "plain")
    assert tml.verify("slice.json", fingerprint=fingerprint).result == 3
    options = "-i", f"summable={written([1, 2])}", "--summable", "summable[*]"
    assert cli("seal", "p.tml", *options, "-o", "seal").status == 0


@pytest.mark.parametrize("xs", [["1.5", "2.5"], ["1.5", "2.25"], ["1.5", "9" * 40]])
def test_changed_data(xs):
    program = tml.parse("val xs : decimal list = input val it = sum xs")
    program.seal("seal", summable="xs[*]", xs=[Decimal("1.5"), Decimal(2)])
    run = program.trace(xs=list(map(Decimal, xs)))
    with pytest.raises(tml.Error, match="the data of xs has changed"):
        save(run.disclose("it", hide="xs[*]", seal="seal"))
    assert not Path("slice.json").exists()


@pytest.mark.filterwarnings("ignore:Separate slices")
def test_another_seal_or_a_plain_one(fingerprint):
    payroll().seal("plain")
    assert json.loads(Path("plain").read_text())["version"] == 1
    run = payroll().trace()
    assert "needs staff[1].salary" in refusal(run.disclose, SALES, hide=SALARIES, seal="plain")
    with pytest.raises(tml.Error, match="are for the seal seal, and not for plain"):
        run.disclose(SALES, hide=SALARIES, seal="seal").save("slice.json", "plain")


def test_without_the_extra():
    script = "import sys; sys.modules['coincurve'] = None; from tml.cli import main; main()"
    for command in [
        ("seal", "payroll.tml", "--summable", SALARIES, "-o", "seal"),
        ("verify", FIXTURES / "total.json"),
    ]:
        done = subprocess.run([sys.executable, "-c", script, *command], capture_output=True)
        assert done.returncode == 1 and b'pip install ".[sums]"' in done.stderr
        assert b"not a readable" not in done.stderr
    assert not Path("seal").exists()


@pytest.mark.parametrize("change", [{"places": 1}, {"places": -1}, {"path": [1]}, {"path": 0}])
def test_a_damaged_seal(change):
    content = json.loads((FIXTURES / "ledger.seal").read_text())
    content["inputs"]["staff"]["summable"][0] |= change
    run = tml.load(FIXTURES / "ledger.tml").trace()
    run.save("whole.json", FIXTURES / "ledger.seal")
    for source in run, tml.verify("whole.json"):
        with pytest.raises(tml.Error, match="damaged|should be an array|has changed"):
            save(source.disclose("it.total", hide=SALARIES, seal=written(content, "seal")))
    assert not Path("slice.json").exists()
