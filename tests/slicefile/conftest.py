import gc
import shutil
from pathlib import Path

import pytest

from tests.slicefile.kit import Outcome
from tml.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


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

    def run(*arguments):
        try:
            with pytest.raises(SystemExit) as ended:
                main([str(each) for each in arguments])
        finally:
            gc.enable()
        return Outcome(ended.value.code, *capfd.readouterr())

    return run
