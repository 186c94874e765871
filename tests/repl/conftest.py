import pytest

import tml
from tml.repl.session import Toplevel

RUNNING_EXAMPLE = """
val y = 2@L;
fun f x = if x = y then y else x+1;
val xs = [1@L1, 2@L2, 3@L3];
val t = trace (map f xs);
"""


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Answers phrases in a new toplevel, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Toplevel().answer


@pytest.fixture
def paper(ask):
    """The same, after the paper's running example."""
    ask(RUNNING_EXAMPLE)
    return ask


@pytest.fixture
def fault(ask):
    """The error that phrases give in that toplevel."""

    def error_of(text):
        with pytest.raises(tml.Error) as raised:
            ask(text)
        return raised.value

    return error_of
