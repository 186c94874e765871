import shutil
from functools import partial

import pytest

from tests.kit import EXAMPLES, run_command


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A scratch folder with the payroll in it."""
    for name in ("payroll.tml", "staff.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TML_DEBUG", "1")
    return tmp_path


@pytest.fixture
def cli(capfd):
    """Runs the command line in this process."""

    return partial(run_command, capfd)
