"""Report scripts in many styles, written with no knowledge of tml, run unchanged.

`questions.json` has the rows that belong in some of their lines. They are model-labelled, from the
data alone.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tml
from tests.kit import ROOT, run_command

REPORTS = ROOT / "tests" / "python" / "reports"
QUESTIONS = json.loads((REPORTS / "questions.json").read_text())
# For two maximums the labels have every row, and we the one that won: see docs/python-scripts.md.
OURS = {("section_grades.py", 5): {"grades.csv": [4]}, ("fleet_fuel.py", 3): {"trips.csv": [4]}}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("script", sorted(path.name for path in REPORTS.glob("*.py")))
def test_a_report_runs_unchanged_and_names_its_rows(script, tmp_path, monkeypatch, capfdbinary):
    questions = [each for each in QUESTIONS if each["script"] == script]
    argv = questions[0]["argv"]
    theirs, ours = (shutil.copytree(REPORTS, tmp_path / name) for name in ("theirs", "ours"))
    expected = subprocess.run([sys.executable, script, *argv], cwd=theirs, capture_output=True)
    monkeypatch.chdir(ours)
    outcome = run_command(capfdbinary, "run", script, "--", *argv)
    assert outcome == (0, expected.stdout, expected.stderr)
    assert files_in(ours) == files_in(theirs)

    run = tml.load(script, argv=argv).trace()
    for question in questions:
        why, rows = run.why(f"it[{question['line']}]"), {}
        for row in why.rows:
            if row.file:
                rows.setdefault(Path(row.file).name, []).append(row.line)
        assert why.value == question["text"]
        assert rows == OURS.get((script, question["line"]), question["rows"])
