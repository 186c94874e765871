import shutil
from pathlib import Path

import pytest

from tests.kit import EXAMPLES, run_command


@pytest.fixture
def tml_command(capfd, tmp_path, monkeypatch):
    """Runs a command beside the examples, and gives its status, output and messages."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TML_DEBUG", "1")

    def run(*arguments, program=None):
        if program is not None:
            Path("p.tml").write_text(program, encoding="utf-8")
        return run_command(capfd, *arguments)

    return run
