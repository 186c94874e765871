"""Scripts print what CPython prints."""

import pytest

from tests.python.both_ways import cpython_output, scripts_in, tml_output

SCRIPTS = [
    text for name in ("language", "sharing", "conformance") for text in scripts_in(f"{name}.txt")
]


@pytest.mark.parametrize("text", SCRIPTS, ids=lambda text: text[:20])
def test_a_script_prints_what_cpython_prints(text):
    assert tml_output(text) == cpython_output(text) != ""
