"""Scripts print what CPython prints."""

import pytest

from tests.python.both_ways import cpython_output, scripts_in, tml_output


@pytest.mark.parametrize(
    "text", [*scripts_in("language.txt"), *scripts_in("sharing.txt")], ids=lambda text: text[:20]
)
def test_a_script_prints_what_cpython_prints(text):
    assert tml_output(text) == cpython_output(text) != ""
