"""Decimals, dates and datetimes in slice files and seals. Never write the fixtures again."""

import json
from datetime import date, datetime
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import forged, is_false, is_unreadable, saved, schema, written

FIXTURES = Path(__file__).parent / "fixtures" / "version2"
FINGERPRINT = json.loads((FIXTURES / "invoices.seal").read_text())["fingerprint"]
FIRST = {
    "due": date(2024, 2, 29),
    "paid": datetime(2024, 2, 12, 9, 30),
    "third": Decimal("3.5"),
    "gross": Decimal("12.34"),
}
NEWER = {"version": 2, "library": 2}


@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.parametrize("kind", ["trace", "disclosure", "obfuscation"])
def test_each_kind(kind, sealed):
    file = FIXTURES / f"{kind}{'-sealed' * sealed}.json"
    document = json.loads(file.read_text())
    schema().validate(document)
    assert document.items() >= NEWER.items()
    run = tml.verify(file, FIXTURES / "invoices.tml", FINGERPRINT if sealed else None)
    assert run.result[0] == FIRST
    assert str(run.inputs["invoices"][0]["net"]) == "10.50"
    assert saved(run) == file.read_text()


def test_the_seal_still_seals():
    run = tml.verify(FIXTURES / "trace.json")
    assert saved(run, FIXTURES / "invoices.seal") == (FIXTURES / "trace-sealed.json").read_text()


@pytest.mark.parametrize(
    ("program", "version", "library"),
    [
        ("val x = 1.5; x + 1.0", 1, 1),
        ('val x = decimal "1.5"; x > 1.0', 2, 2),
        ("val x = 3; decimal x", 2, 2),
        ("val x = 3; floor (decimal x / 2.0)", 1, 2),
        ("val x : date option = NONE; x", 1, 2),
        ('val x = [SOME (datetime "2024-01-31")]; length x', 2, 2),
        ('datatype date = Day of string val x = Day "2024-01-31"; x', 1, 1),
    ],
)
def test_a_file_has_the_earliest_numbers_that_do(program, version, library):
    run = tml.parse(program).trace()
    document = json.loads(saved(run))
    assert (document["version"], document["library"]) == (version, library)
    assert tml.verify("slice.json").result == run.result


def test_the_version_tells_nothing_of_what_is_hidden():
    program = tml.parse("val x : date option = input; isSome x")
    texts = {saved(program.trace(x=x).obfuscate("x")) for x in (None, date(2024, 1, 31))}
    assert [json.loads(text)["version"] for text in texts] == [1]


@pytest.mark.parametrize(
    ("program", "name"),
    [
        ('val x = decimal "1.5"; x > 1.0', "decimal"),
        ("val x = 2024; [SOME (Date.make (x, 1, 31))]", "date"),
        ('val x = datetime "2024-01-31"; year x', "datetime"),
    ],
)
def test_version_1_cannot_have_them(program, name):
    document = json.loads(saved(tml.parse(program).trace())) | {"version": 1}
    assert f"it has a {name}, which version 1 of the format lacks" in is_unreadable(document)


def test_a_higher_version_than_is_needed_opens():
    assert tml.verify(written(forged("val x : int = input; x", 1, x=1) | NEWER)).result == 1


@pytest.mark.parametrize(
    ("kind", "right", "wrong"),
    [
        ("decimal", "10.50", [10.5, 10, "1.050E1", "+10.50", "010.50", "10.", ".5", "-0.0", "١"]),
        ("date", "2024-01-31", ["20240131", "2024-1-31", "2024-02-30", "2024-01-31T00:00:00", 1]),
        (
            "datetime",
            "2024-01-31T00:00:00",
            ["2024-01-31", *(f"2024-01-31{end}" for end in [" 00:00:00", "T00:00", "T00:00:00Z"])],
        ),
        ("datetime", "2024-01-31T00:00:00.500000", ["2024-01-31T00:00:00.5"]),
    ],
)
def test_each_value_has_one_spelling(kind, right, wrong):
    def file(given, claimed):
        head = forged("val x : int = input; x", claimed, x=given) | NEWER
        return head | {"program": [line.replace(": int", f": {kind}") for line in head["program"]]}

    tml.verify(written(file(right, right)))
    for spelling in wrong:
        assert f"expected {kind}" in is_unreadable(file(spelling, right))
        assert "the file claims" in is_false(file(right, spelling))


def test_an_equal_decimal_is_another_claim_and_another_input():
    program = tml.parse("val x : decimal = input; (x, x > 1.0)")
    program.seal("x.seal", x=Decimal("10.50"))
    document = json.loads(saved(program.trace(x=Decimal("10.50")), "x.seal"))
    assert "gives 10.50" in is_false(document | {"result": ["10.5", True]})
    shorter = {"result": ["10.5", True], "inputs": {"x": "10.5"}}
    assert "do not match its seal" in is_false(document | shorter)
    with pytest.raises(tml.Error, match="has changed since it was sealed"):
        saved(program.trace(x=Decimal("10.5")), "x.seal")


def test_inline_data_is_compared_with_its_places():
    Path("mine.tml").write_text('val x = decimal "10.50"; x')
    document = saved(tml.parse('val x = decimal "10.5"; x').trace())
    assert "x = 10.5, but your program has 10.50" in is_false(document, program="mine.tml")


@pytest.mark.parametrize(
    ("kind", "text", "content"),
    [
        ("decimal", "10.50", b"d10.50"),
        ("date", "2024-01-31", b"D2024-01-31"),
        ("datetime", "2024-01-31 14:30", b"T2024-01-31T14:30:00"),
    ],
)
def test_seals_hash_them_as_documented(kind, text, content):
    program = tml.parse(f'val x = {kind} "{text}"; x')
    program.seal("x.seal")
    document = json.loads(saved(program.trace(), "x.seal"))
    [salt] = document["seal"]["inputs"]["x"]["salts"]
    leaf = sha256(b"\0" + bytes.fromhex(salt) + content).digest()
    seal = json.loads(Path("x.seal").read_text())
    assert seal["version"] == 1
    assert seal["inputs"]["x"]["digest"] == sha256(f"\2x\0{kind}\0".encode() + leaf).hexdigest()
    as_text = [line.replace(f": {kind}", ": string") for line in document["program"]]
    assert "do not match its seal" in is_false(document | {"program": as_text})


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ('decimal "1234.10"', "1234.1"),
        ('date "2024-01-31"', '"2024-01-31"'),
        ('date "2024-02-01"', '"01/02/24"'),
        ('datetime "2024-02-01 14:30"', '"1.2.2024 14:30"'),
        ('date "2024-02-01"', '"1 Feb 2024"'),
    ],
)
def test_a_repeat_at_another_type_is_noticed(one, other):
    saved(tml.parse(f"val a = [{one}] val b = [{other}]; (a, b)").trace())
    with pytest.warns(UserWarning, match=r"b\[\*\] is revealed, and seems to repeat a"):
        saved(tml.verify("slice.json").obfuscate("a[*]"), name="less.json")
