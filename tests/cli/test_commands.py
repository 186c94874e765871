import json
import os
import signal
import subprocess
import sys

import pexpect
import pytest

PAY = """val staff : {name: string, pay: int} list = input "staff.csv"
val floor = 20
val report = map (fn s => {name = s.name, pay = Int.max (s.pay, floor) * 2}) staff
"""


@pytest.fixture
def pay(tml, tmp_path):
    (tmp_path / "staff.csv").write_text("Name,Pay\nA,-10\nB,30\n")
    return lambda *arguments, **options: tml(*arguments, program=PAY, **options)


def test_run_prints_a_table_or_json(pay):
    assert pay("run", "p.tml").stdout == "name  pay\n----  ---\nA      40\nB      60\n"
    other = pay("run", "p.tml", "--json", "-i", "staff=-", input="name,pay\nC,50\n")
    assert json.loads(other.stdout) == [{"name": "C", "pay": 100}]


def test_why_as_json(pay):
    place = {"file": "staff.csv", "line": 2}
    assert json.loads(pay("why", "p.tml", "--at", "it[0]", "--json").stdout) == {
        "value": {"name": "A", "pay": 40},
        "rows": [{"path": "staff[0]"} | place],
        "cells": [
            {"path": "staff[0].name", "value": "A", "role": "copied"} | place,
            {"path": "staff[0].pay", "value": -10, "role": "control"} | place,
            {"path": "floor", "value": 20, "role": "computed", "file": None, "line": None},
        ],
        "shape": [],
    }


def test_impact_and_view_as_json(pay):
    impact = pay("impact", "p.tml", "--of", "floor", "--json")
    assert json.loads(impact.stdout) == {"paths": ["it[0].pay", "it[1].pay"]}
    view = pay("view", "expression", "p.tml", "--at", "it[1].pay", "--json")
    assert json.loads(view.stdout) == {
        "value": 60,
        "annotations": [{"path": "it[1].pay", "annotation": "staff[1].pay * 2"}],
        "terms": {},
    }


def test_check_reads_no_data(tml):
    assert tml("check", "p.tml", program=PAY).returncode == 0
    assert tml("check", "p.tml", program="fun f x = x").returncode == 0
    wrong = tml("check", "p.tml", program='val x = 1\nval y = x + "a"')
    assert (wrong.returncode, wrong.stdout) == (1, "")
    assert "p.tml:2:" in wrong.stderr and "^" in wrong.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        (["why", "missing.tml"], 1, "missing.tml"),
        (["why", "p.tml", "-i", "staf=x.csv"], 1, "The inputs are: staff, floor"),
        (["why", "p.tml", "-i", "staff"], 2, "NAME=FILE"),
        (["why", "p.tml", "--limit", "size=1"], 2, "there is no limit"),
        (["impact", "p.tml"], 2, "--of"),
        (["p.tml"], 2, "tml run p.tml"),
    ],
)
def test_faults_and_wrong_usage(pay, arguments, status, says):
    done = pay(*arguments)
    assert (done.returncode, done.stdout) == (status, "") and says in done.stderr


def test_version_names_the_machine(tml):
    assert "compiled machine" in tml("--version").stdout


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "p.tml").write_text("List.tabulate (100000, fn n => {n = n})")
    command = [sys.executable, "-m", "tml", "run", "p.tml"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 128 + signal.SIGPIPE)


def test_long_work_shows_progress_on_a_terminal_and_stops_for_ctrl_c(tmp_path):
    (tmp_path / "p.tml").write_text("fun loop n = loop (n + 1); loop 0")
    arguments = ["-m", "tml", "run", "p.tml", "--max-steps", str(10**15)]
    terminal = pexpect.spawn(sys.executable, arguments, cwd=tmp_path, timeout=60)
    terminal.expect("steps so far")
    terminal.sendintr()
    terminal.expect("interrupted")
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 130


def test_shell_completion(tml):
    asking = {"_TML_COMPLETE": "bash_complete", "COMP_WORDS": "tml view ex", "COMP_CWORD": "2"}
    assert tml(env=os.environ | asking).stdout == "plain,expression\n"


def test_a_plain_run_loads_no_heavy_module(tml):
    done = tml("run", "p.tml", program="1 + 1", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout == "2\n" and "tml.machine.loop" in imported
    assert not imported & {"click", "inspect", "json", "prompt_toolkit"}
