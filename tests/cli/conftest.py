import subprocess
import sys

import pytest


@pytest.fixture
def tml(tmp_path):
    """Runs the command in a folder where `program` is p.tml."""

    def run(*arguments, program=None, **options):
        if program is not None:
            (tmp_path / "p.tml").write_text(program)
        command = [sys.executable, "-m", "tml", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)
        assert "Traceback" not in done.stderr and "a fault in tml" not in done.stderr
        return done

    return run
