"""A script, where data or ML is expected."""

import pytest

import tml
from tests.kit import run_command


def test_describe_and_use(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.py").write_text("import csv\nprint(1)\n")
    status, _, error = run_command(capfd, "describe", "report.py")
    assert status == 1 and "report.py is a Python script, not a data file" in error
    with pytest.raises(tml.Error, match="report.py is Python, and `use` takes ML"):
        tml.parse('use "report.py"; 1')
