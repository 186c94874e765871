"""Files that version 1.0 wrote. Every later release must open them: never write them again."""

import json
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import saved, schema

FIXTURES = Path(__file__).parent / "fixtures"
FINGERPRINT = json.loads((FIXTURES / "payroll.seal").read_text())["fingerprint"]
SALES = {"dept": "Sales", "total": 172250}
SUPPORT = {"dept": "Support", "total": 141850}
RESULTS = {
    "trace": [{"dept": "Research", "total": 369750}, SALES, SUPPORT],
    "disclosure": [tml.HOLE, SALES, tml.REST],
    "obfuscation": [{"dept": "Research", "total": tml.HOLE}, SALES, SUPPORT],
}


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize("kind", RESULTS)
def test_each_kind(kind, sealed):
    file = FIXTURES / f"{kind}{'-sealed' * sealed}.json"
    schema().validate(json.loads(file.read_text()))
    run = tml.verify(file, FIXTURES / "payroll.tml", FINGERPRINT if sealed else None)
    assert run.result == RESULTS[kind]
    assert saved(run) == file.read_text()


def test_the_seal_still_seals():
    run = tml.verify(FIXTURES / "trace.json")
    assert saved(run, FIXTURES / "payroll.seal") == (FIXTURES / "trace-sealed.json").read_text()


def test_every_form():
    file = FIXTURES / "forms-sealed.json"
    text = file.read_text(encoding="utf-8")
    schema().validate(json.loads(text))
    forms = ["hole", "rest", "int", "real", "some", "roll", "fn", "part", "parts"]
    assert all(f'"${form}"' in text for form in forms) and '"labels"' in text
    assert saved(tml.verify(file)) == text


@pytest.mark.parametrize(
    "change",
    [
        {"note": 1},
        {"kind": "proof"},
        {"result": {"$hole": False}},
        {"result": [{"a": {"$new": 1}}]},
        {"result": {"$hole": True, "a": 1}},
        {"seal": {"fingerprint": "0", "inputs": {}, "others": []}},
    ],
)
def test_the_schema_refuses(change):
    assert not schema().is_valid(json.loads((FIXTURES / "trace.json").read_text()) | change)
