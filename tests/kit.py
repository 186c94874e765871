"""What the tests of every area share."""

import gc
from pathlib import Path
from typing import NamedTuple

import pytest

from tml.cli import main

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run_command(capture, *arguments):
    """Runs the command line in this process. `capture` is the test's `capfd` or `capsys`."""
    try:
        with pytest.raises(SystemExit) as ended:
            main([str(each) for each in arguments])
    finally:
        gc.enable()  # a command turns it off, as its process is about to end
    return Outcome(ended.value.code, *capture.readouterr())
