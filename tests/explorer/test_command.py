"""`tml explore`, its limits, and the command that its page offers."""

import os
import shutil
import subprocess
import sys

import pytest

import tml
from tests.explorer.reader import tml_json
from tests.kit import run_command
from tml.explorer import notebook_html, sizes


def _in_a_shell(command):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-c", command], env=os.environ | {"PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr


def test_the_offered_command_works(reader, capsys, folder):
    source, data = "-it's $HOME.tml", 'a "b" `c`;*.csv'
    (folder / source).write_text(
        "val staff : {salary: int} list = input val rate = 1;"
        " map (fn p => {pay' = p.salary * rate}) staff"
    )
    shutil.copy("staff.csv", data)
    options = ["-i", f"staff={data}", "-i", "rate=3", "--max-steps", "9999", "-o", "page.html"]
    assert run_command(capsys, "explore", *options, "--", source)[0] == 0
    reader.open("page.html")
    reader.click("it[1].pay'")
    assert "--limit steps=9999" in reader.text(".command")
    _in_a_shell(reader.text(".command"))
    assert tml.verify("-it's $HOME-slice.json").result[1] == {"pay'": 9300}

    reader.tab.context.grant_permissions(["clipboard-read"])
    reader.tab.click(".copy")
    reader.tab.wait_for_selector("text=Copied")
    assert reader.tab.evaluate("navigator.clipboard.readText()") == reader.text(".command")


def test_a_slices_page_asks_for_its_files_name(reader):
    run = tml.load("rows.tml").trace().obfuscate("staff[*].name")
    run.save("my slice.json")
    reader.show(run)
    assert reader.text(".command") == "tml disclose SOURCE --at 'it[0].pay' -o slice.json"
    reader.tab.fill(".source input", "my slice.json")
    _in_a_shell(reader.text(".command"))
    assert tml.verify("part.json").result[0]["pay"] == 10400


def test_at_a_definition_the_paths_and_the_command_start_there(reader, capsys, folder):
    (folder / "two.tml").write_text('use "rows.tml";\nval best = sortBy #pay rows\n')
    at = 'rows[name="Ben", pay=6200].pay'
    assert run_command(capsys, "explore", "two.tml", "--at", at)[0] == 0
    assert run_command(capsys, "disclose", "two.tml", "--at", at, "-o", "ben.json")[0] == 0
    assert run_command(capsys, "explore", "ben.json")[0] == 0
    assert (folder / "ben.html").read_bytes() == (folder / "two.html").read_bytes()
    reader.open("two.html")
    assert (reader.text(".subject .path"), reader.rows()) == ("rows[1].pay", ["staff[1]"])
    for source in ("ben.json", "two.tml"):
        reader.tab.fill(".source input", source)
        _in_a_shell(reader.text(".command"))
        assert tml.verify("slice.json").result[1]["pay"] == 6200


def test_the_page_is_named_after_the_source(capsys, folder):
    said = "Wrote pay.html, to open in a browser. It contains the input data.\n"
    assert run_command(capsys, "explore", "pay.tml") == (0, said, "")
    assert tml_json(capsys, "explore", "pay.tml") == {"file": "pay.html", "kind": "trace"}
    (folder / "rows.html").write_text("<p>mine</p>")
    status, _, message = run_command(capsys, "explore", "rows.tml")
    assert (status, (folder / "rows.html").read_text()) == (1, "<p>mine</p>")
    assert "-o FILE" in message


@pytest.mark.parametrize("output", ["pay.tml", "./staff.csv", "link.html"])
def test_it_never_writes_over_what_it_read(capsys, folder, output):
    os.symlink("staff.csv", "link.html")
    before = (folder / output).read_bytes()
    status, _, message = run_command(capsys, "explore", "pay.tml", "-o", output)
    assert (status, (folder / output).read_bytes()) == (1, before)
    assert "it holds the program or an input" in message


@pytest.mark.parametrize(
    ("unit", "most"), [("parts of data", 500), ("steps of the trace", 500), ("bytes", 130_000)]
)
def test_past_a_size_it_says_how_to_narrow_the_page(capsys, folder, monkeypatch, unit, most):
    rows = "".join(f"{hash((n, 0.5)):x}{hash((n, 1.5)):x},{n},\n" for n in range(2000))
    (folder / "staff.csv").write_text("name,salary,bonus\n" + rows)
    monkeypatch.setitem(sizes.MOST, unit, most)
    status, _, message = run_command(capsys, "explore", "rows.tml")
    assert status == 1 and not (folder / "rows.html").exists()
    assert f"{most:,} {unit}" in message and "--at 'it[0]'" in message
    assert run_command(capsys, "explore", "rows.tml", "--at", "it[0]")[0] == 0
    status, _, message = run_command(capsys, "explore", "rows.tml", "--at", "it")
    assert status == 1 and f"{most:,} {unit}" in message and "--at" not in message


def test_a_result_that_sharing_makes_vast_gets_a_note_in_a_notebook(monkeypatch):
    monkeypatch.setitem(sizes.MOST, "parts of data", 1000)
    program = "datatype t = L | N of t * t fun up (0, t) = t | up (n, t) = up (n - 1, N (t, t));"
    note = notebook_html(tml.parse(program + "up (100, L)").trace()._trace)
    assert note.startswith("<p>This run is too large") and "run.disclose" in note
