"""Makes the fixtures that belong to the running Python. A released one is never made again.

python -m tests.python.slices.make_fixtures    # on Python 3.11, and on 3.13
"""

import os
import sys
import tempfile
from pathlib import Path

import tml
from tml.program import run_for

FIXTURES = Path(__file__).resolve().with_name("fixtures")
HIDDEN = ["ROWS[1].pay", "ROWS[*].name", "X", "WORD", "secret"]
OBFUSCATIONS = {"3.11": {"constructs": HIDDEN}, "3.13": {"modules": HIDDEN, "aliases": ["X"]}}
TABLES = {"staff": "Ada,Sales,10\nBen,Labs,7\n", "temps": "Cy,Sales,5\n"}


def program(name):
    """Writes its script in the current folder."""
    Path(f"{name}.py").write_text((FIXTURES / f"{name}.txt").read_text())
    return tml.load(f"{name}.py")


def make(version):
    for name, hidden in OBFUSCATIONS[version].items():
        run_for(program(name), {}, ["results"]).obfuscate(*hidden).save(FIXTURES / f"{name}.json")
    os.mkdir("data")
    for table, rows in TABLES.items():
        Path(f"data/{table}.csv").write_text(f"name,dept,pay\n{rows}")
    report = program("report")
    report.seal("report.seal")
    report.trace().disclose("it[1]", "it[2]").save(
        FIXTURES / f"report-{version}.json", "report.seal"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        make(f"3.{sys.version_info.minor}")
