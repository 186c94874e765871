import json
import signal
import subprocess
import sys

import pexpect
import pytest

from bench.leaks import payroll

PAIR = "val x = 29.5 val y = 12.5; (x + y, x - y)"


def test_a_sum_and_a_difference_give_away_both(tml_command):
    status, out, err = tml_command("leaks", "p.tml", "--hide=x", "--hide=y", "--json", program=PAIR)
    determined = [{"path": "x", "value": 29.5}, {"path": "y", "value": 12.5}]
    assert (status, json.loads(out), err) == (3, {"determined": determined, "undecided": []}, "")


def test_no_leak_is_status_zero(tml_command):
    arguments = ["leaks", "p.tml", "--hide=x", "--hide=y", "--view=where"]
    status, out, _ = tml_command(*arguments, program="val x = 29.5 val y = 12.5; x + y")
    assert status == 0 and "gives away none" in out
    assert "narrow it down" in out and "obfuscate" in out


def test_undecided_cells_are_never_called_safe(tml_command):
    program = "val xs = [1.0, 2.0, 3.0, 4.0]; map Math.sin xs"
    status, out, _ = tml_command("leaks", "p.tml", "--hide=xs", program=program)
    assert status == 0 and "gives away none" not in out
    assert "not known to be safe: 4 cells" in out and "positions 0-3" in out and "Math.sin" in out


def test_the_payroll_gives_away_its_manager_and_its_group_of_one(tml_command, tmp_path):
    arguments, expected = payroll(tmp_path)
    status, out, _ = tml_command(*arguments)
    assert (status, json.loads(out)) == (3, expected)
    report = tml_command(*arguments[:-1])[1]
    figures = [line.split()[1] for line in report.splitlines() if line.startswith("    ")]
    assert figures == ["it.total", "it.without_manager", "it.departments[0].mean"]


def test_a_long_report_shows_each_column_and_stays_text(tml_command):
    rows = ", ".join(['{a = "\\^[[2J", b = 1}'] * 30)
    program = f"val t = [{rows}]; (map #a t, (List.last t).b)"
    out = tml_command("leaks", "p.tml", "--hide=t", program=program)[1]
    assert "t[29].b = 1" in out and "and 21 more" in out and "\x1b" not in out


def test_a_slice_file_is_judged_on_what_it_shows(tml_command):
    program = "val x = 1 val y = 2; (x + y, y + 1)"
    assert tml_command("obfuscate", "p.tml", "--hide=x", "-o", "s.json", program=program)[0] == 0
    status, out, _ = tml_command("leaks", "s.json", "--hide=x")
    assert status == 0 and "no hidden cell to judge" in out and "holes at x" in out
    status, out, err = tml_command("leaks", "s.json", "--hide=y", "--json")
    assert (status, json.loads(out)["determined"]) == (3, [{"path": "y", "value": 2}])
    assert "holds 1 hidden cell in plain" in err


def test_the_extra_is_asked_for_in_one_line_where_it_is_needed(tmp_path):
    script = """
import sys
sys.modules.update(z3=None, automata=None)
import tml.audit, tml.cli
assert tml.audit.decide([1, 2], bool, str).disclosed
try:
    tml.audit.decide_regular("a", "a", tml.audit.Transducer({0: {"a": (0, "")}}))
except tml.Error as error:
    print(error)
tml.cli.main(["leaks", sys.argv[1], "--hide", "x"])
"""
    (tmp_path / "p.tml").write_text("val x = 3; x * x * x")
    command = [sys.executable, "-c", script, tmp_path / "p.tml"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    for text, package in (done.stdout, "automata-lib"), (done.stderr, "z3-solver"):
        [line] = text.splitlines()
        assert package in line and 'pip install ".[audit]"' in line


@pytest.mark.skipif(sys.platform == "win32", reason="needs a terminal")
def test_solving_shows_progress_and_stops_at_ctrl_c(tmp_path):
    program = tmp_path / "p.tml"
    program.write_text(f"val x = {2**61 - 1} val y = {2**89 - 1}; (x * y, x > 1, y > x)")
    arguments = ["-m", "tml", "leaks", str(program), "--hide=x", "--hide=y", "--limit=solver=9999"]
    child = pexpect.spawn(sys.executable, arguments, timeout=120)
    try:
        for _ in range(2):
            child.expect("solving: 0%")
        child.kill(signal.SIGINT)
        child.expect("interrupted")
        child.expect(pexpect.EOF)
    finally:
        child.close(force=True)
    assert child.exitstatus == 130
