import re
from pathlib import Path

import pytest


@pytest.mark.parametrize("name", ["views", "slices"])
def test_transcript(ask, name):
    text = Path(__file__).with_name(f"{name}.transcript").read_text()
    exchanges = re.findall(r"^- (.*)\n((?:(?!- ).*\n)*)", text, re.MULTILINE)
    assert "".join(f"- {typed}\n{answer}" for typed, answer in exchanges) == text
    for typed, expected in exchanges:
        answer = ask(typed)
        if expected:
            assert answer + "\n" == expected, typed
