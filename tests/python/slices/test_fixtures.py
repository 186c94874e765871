"""Slices that were saved on other Pythons still verify.

An obfuscation must have just the holes that its program gives, so these hold a release to what
each construct and library function inspects.
"""

import json

import pytest

from tests.python.slices.kit import verified
from tests.python.slices.make_fixtures import FIXTURES, program


def fixture(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


@pytest.mark.parametrize(
    ("name", "version"), [("constructs", "3.11"), ("modules", "3.13"), ("aliases", "3.13")]
)
def test_each_construct_inspects_what_it_did(name, version):
    content = fixture(name)
    assert (content["kind"], content["language"]["version"]) == ("obfuscation", version)
    assert verified(content).definition == "results"


@pytest.mark.parametrize(("version", "tenths"), [("3.11", "0.9999999999999999"), ("3.13", "1.0")])
def test_a_sealed_disclosure_is_of_the_same_program(version, tenths):
    content = fixture(f"report-{version}")
    run = verified(content, program=program("report"), fingerprint=content["seal"]["fingerprint"])
    assert run.result[1:3] == [tenths, "Sales      21"]
