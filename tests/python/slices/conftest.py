from functools import partial
from pathlib import Path

import pytest

from tests.kit import run_command


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A scratch folder with two small tables in a folder whose name no slice may have."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TML_DEBUG", "1")
    Path("private").mkdir()
    Path("private/staff.csv").write_text("name,dept,pay\nAda,Sales,10\nBen,Labs,7777\nCy,Sales,5\n")
    Path("private/temps.csv").write_text("name,dept,pay\nDi,Sales,2\n")
    return tmp_path


@pytest.fixture
def cli(capfd):
    return partial(run_command, capfd)
