"""What all commands do alike: inputs, output files, wrong usage and the shell."""

import os
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

PROGRAM = """use "part.tml";
val rows : {n: int} list = input "rows.csv"
val rate = 2
val total = twice (rate * sum (map #n rows))
"""
WRITERS = [
    "run",
    "rows",
    "trace",
    "disclose --at it",
    "obfuscate --hide rate",
    "explore",
    "export --format dot",
    "seal",
]
READERS = [
    *[f"{line} -o new.json" for line in WRITERS],
    "check",
    "why",
    "impact --of rate",
    "view where",
    "replay",
    "leaks --hide rate",
    "audit --view result --vary spare=1,2 --query it=0",
]
WITH_TML = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


@pytest.fixture
def command(cli):
    Path("p.tml").write_text(PROGRAM + "val spare = 1; total")
    Path("part.tml").write_text("fun twice x = 2 * x")
    Path("rows.csv").write_text("n\n1\n")
    Path("other.csv").write_text("n\n5\n")
    return lambda line, *more: cli(*line.split(), "p.tml", *more)


def shell(line):
    done = subprocess.run(["bash", "-c", line], env=WITH_TML, capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("line", READERS)
def test_inputs_are_given_alike(command, line):
    Path("bad.csv").write_text("n\nfive\n")
    for given, status, says in [
        (["row=other.csv"], 1, "The inputs are: rows, rate"),
        (["rows=absent.csv"], 1, "there is no file absent.csv"),
        (["rows=bad.csv"], 1, "bad.csv:2"),
        (["rate=1.5"], 1, "-i rate: expected int"),
        (["rows=-", "rate=-"], 2, "cannot both read standard input"),
        (["rate=1", "rate=2"], 2, "given twice"),
    ]:
        got, out, err = command(line, *[f"--input={each}" for each in given])
        assert (got, out) == (status, "") and says in err
    assert not Path("new.json").exists()
    status, _, err = command(line, "-i", "rows=other.csv", "-i", "rate=3")
    assert status == (3 if line.startswith("leaks") else 0), err


@pytest.mark.parametrize("line", WRITERS)
def test_no_command_writes_over_its_sources_or_a_seal(command, line):
    command("seal -o key.json")
    os.symlink("p.tml", "link.json")
    os.link("part.tml", "twin.json")
    for name in "p.tml", "link.json", "twin.json", "rows.csv", "./other.csv", "key.json":
        before = Path(name).read_bytes()
        status, out, _ = command(line, "-i", "rows=other.csv#decimal=point", "-o", name)
        assert (status, out, Path(name).read_bytes()) == (1, "", before)


def test_nor_over_the_file_on_standard_input(command):
    status, _, err = shell("tml run p.tml -i rows=- -o other.csv < other.csv")
    assert status == 1 and "holds the program or an input" in err
    assert shell("tml run p.tml -i rows=- -o staff.csv < other.csv; cat staff.csv")[1] == "20\n"


def test_run_prints_csv_or_json_for_a_dash(cli):
    assert cli("run", "payroll.tml", "-o", "-")[1].startswith("dept,total\nResearch,369750\n")
    assert cli("run", "choice.tml", "-o", "-", "--json")[1] == "[42, 42]\n"


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("wy", "Did you mean why?"),
        ("why --at it --at it", "--at can be given only once"),
        ("impact --of rate --of rows", "--of can be given only once"),
        ("run -o a.csv --json", "a.csv is not"),
        ("run --max-steps 1e9", "expected a whole number above 0, not '1e9'"),
        ("run --limit depth=0", "expected a whole number above 0, not '0'"),
        ("run \x1b[2J", "extra argument"),
        ("run --\x1b[2J", "No such option"),
    ],
)
def test_wrong_usage(command, line, says):
    status, out, err = command(line)
    assert (status, out) == (2, "") and err.startswith("error: ") and says in err
    assert "\x1b" not in err


def test_closed_streams(command):
    assert shell("tml run p.tml 2>&-; tml run p.tml >&-") == (0, "4\n", "")


def test_a_fault_in_tml_has_a_traceback_only_on_request(command, monkeypatch):
    monkeypatch.setattr("tml.cli.results.result_text", lambda *_: 1 / 0)
    monkeypatch.setenv("TML_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        command("run")
    monkeypatch.delenv("TML_DEBUG")
    status, _, err = command("run")
    assert status == 1 and "a fault in tml itself" in err and "Traceback" not in err


def test_completion_in_bash(command):
    bash = pexpect.spawn("bash", ["--norc"], env=WITH_TML | {"HISTFILE": ""}, encoding="utf-8")
    bash.sendline('eval "$(_TML_COMPLETE=bash_source tml)"; echo READY$?')
    bash.expect("READY0")
    for typed, completed in [
        ("obf", "obfuscate"),
        ("view dep", "view dependency"),
        ("why payroll.t", "why payroll.tml"),
        ("why p.tml --a", "why p.tml --at"),
    ]:
        bash.sendline(f"tml {typed}\t\x01echo LINE$? ")  # Ctrl-A goes to the start of the line
        bash.expect(r"LINE0 tml (.*?)\r\n")
        assert bash.match[1] == completed
    bash.close()


def test_one_line_loads_no_heavy_module(command):
    Path("one.tml").write_text("1 + 1")
    _, out, err = shell("PYTHONPROFILEIMPORTTIME=1 tml run one.tml")
    loaded = {line.rpartition("|")[2].strip() for line in err.splitlines()}
    assert out == "2\n" and "tml.program" in loaded
    assert not loaded & {"tml.run", "tml.repl", "tml.data.load", "json", "difflib", "dataclasses"}
