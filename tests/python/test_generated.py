"""CPython judges tml on random scripts. The `thorough` profile tries many more."""

import csv
import random
import subprocess
import sys
from collections import Counter
from statistics import fmean

import pytest
from hypothesis import settings

from tests.python.both_ways import cpython_output, program_of, tml_output
from tests.python.random_reports import COLUMNS, random_report
from tests.python.random_scripts import random_script
from tml.errors import Error
from tml.languages.python.translation.aliases import Aliases

IS_THOROUGH = settings().max_examples >= 5000


# A script can catch anything that a tracer raises, so an endless one needs a process to end.
JUDGE = """
import os, sys
steps = iter(range(3000))
def count(*_):
    if next(steps, None) is None:
        os._exit(3)
    return count
code = compile(sys.stdin.read(), "script.py", "exec")
sys.settrace(count)
try:
    exec(code, {"__name__": "__main__"})
except Exception as error:
    sys.settrace(None)
    sys.exit(type(error).__name__)
sys.settrace(None)
"""


def cpython_outcome(text):
    """What it prints, or the name of the exception that ends it."""
    command = [sys.executable, "-I", "-S", "-Wignore", "-c", JUDGE]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=60)
    if done.returncode == 3:
        return "Endless"
    return done.stderr.split()[-1] if done.returncode else done.stdout


def verdict(text):
    if (expected := cpython_outcome(text)) == "Endless":
        return "endless"
    try:
        assert tml_output(text) == expected, text
    except Error as error:
        assert error.span is not None, text
        if not error.message.partition(":")[0].endswith("Error"):
            return "refused"
        assert error.message.startswith(expected), text
    return "same"


@pytest.mark.parametrize(("has_heap", "least"), [(False, 0.5), (True, 0.9)])
def test_a_script_gives_cpythons_answer_or_is_refused(has_heap, least, monkeypatch):
    monkeypatch.setattr(Aliases, "need_heap", lambda _: has_heap)
    found = Counter(verdict(random_script(seed)) for seed in range(500 if IS_THOROUGH else 3))
    assert found["same"] >= least * (found["same"] + found["refused"]) > 0


def write_table(rows):
    with open("sales.csv", "w", newline="") as file:
        table = csv.DictWriter(file, list(COLUMNS))
        table.writeheader()
        table.writerows(rows)


def share_left_out(seed):
    """Changes the cells that `why` leaves out of each line, and has CPython print it again."""
    text, rows = random_report(seed)
    write_table(rows)
    lines, run, chance = (
        cpython_output(text).splitlines(),
        program_of(text).trace(),
        random.Random(0),
    )
    assert run.result == lines
    left_out = 0
    for position, line in enumerate(lines):
        listed = {cell.path for cell in run.why(f"it[{position}]").cells}
        left_out += len(rows) * len(COLUMNS) - len(listed)
        for _ in range(10):
            changed = [
                {
                    name: cell if f"sales[{n}].{name}" in listed else chance.choice(COLUMNS[name])
                    for name, cell in row.items()
                }
                for n, row in enumerate(rows)
            ]
            write_table(changed)
            assert cpython_output(text).splitlines()[position] == line, (text, rows, changed)
    return left_out / (len(lines) * len(rows) * len(COLUMNS))


def test_a_line_stays_the_same_when_the_cells_that_why_leaves_out_change(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert fmean(map(share_left_out, range(500 if IS_THOROUGH else 5))) > 0.25
