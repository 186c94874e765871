import gc
import shutil
from pathlib import Path

import pytest

from tml.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def tml_command(capfd, tmp_path, monkeypatch):
    """Runs a command beside the examples, and gives its status, output and messages."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TML_DEBUG", "1")

    def run(*arguments, program=None):
        if program is not None:
            Path("p.tml").write_text(program, encoding="utf-8")
        with pytest.raises(SystemExit) as ended:
            main(list(arguments))
        return ended.value.code, *capfd.readouterr()

    yield run
    gc.enable()
