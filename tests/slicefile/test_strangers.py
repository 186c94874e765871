"""Whatever a file holds, its reader gets a clear refusal or a true answer."""

import copy
import json
import random
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import (
    HOLE,
    REST,
    forged,
    is_false,
    is_unreadable,
    payroll,
    sales,
    saved,
    schema,
    written,
)
from tml.errors import LimitExceeded
from tml.slicefile import work_limits as allowance


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"version": 3, "novelty": 1}, "A newer tml wrote it"),
        ({"version": True}, "version should be"),
        ({"format": "other"}, '"format": "tml-slice"'),
        ({"library": 99}, "edition 99"),
        ({"library": "1"}, "edition's number"),
        ({"kind": "proof"}, "kind should be"),
        ({"note": "audited"}, 'unexpected member "note"'),
        ({"inputs": {}}, 'lacks the member "staff"'),
        ({"inputs": {"staff": HOLE, "more": 1}}, 'unexpected member "more"'),
        ({"inputs": {"staff": [{"name": "", "dept": 1, "salary": 1}]}}, "at staff[0].dept"),
        ({"inputs": []}, "should be an object"),
        ({"seal": None}, "should be an object"),
        ({"program": "1"}, "array of strings"),
        ({"program": ["1\n;"]}, "one line in each"),
        ({"program": []}, "no result"),
        ({"program": ['1 + "a";']}, "program:1:"),
        ({"program": ['val x : string = input "staff.csv"']}, "cannot name a file"),
        ({"program": ['use "payroll.tml";']}, "program:1:1"),
        ({"program": ["(" * 100_000]}, "levels of nesting"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_unreadable_members(change, reason):
    assert reason in is_unreadable(sales() | change)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"total": 172250', '"total": 1, "total": 172250', 'member "total" twice'),
        ('"kind"', '"result": 0, "kind"', 'member "result" twice'),
        ("Support", "Sup\u202eport", "U+202E"),
        ("Support", "Sup\u200bport", "U+200B"),
        ("Support", "Sup\x1bport", "invalid control character"),
        ('"result"', '\r"result"', "U+000D"),
        ("Support", "\\ud800", "half of a character"),
        ("52300", "NaN", "not JSON"),
        ("52300", "9" * 5000, "$int"),
        ("52300", "[" * 100_000 + "]" * 100_000, "levels deep"),
        ("{", "{}{", "extra data"),
    ],
    ids=lambda each: each[:12].encode("unicode_escape").decode(),
)
def test_unreadable_text(old, new, reason):
    assert reason in is_unreadable(json.dumps(sales()).replace(old, new, 1))


def test_files_that_are_no_slices(folder):
    Path("utf16").write_text("{}", encoding="utf-16")
    payroll().seal("seal")
    reasons = {"utf16": "not UTF-8", "none": "no file", ".": "directory", "seal": "it is a seal"}
    for name, reason in (reasons | {"payroll.tml": "not JSON", "a\0": "cannot read"}).items():
        with pytest.raises(tml.Error, match=reason):
            tml.verify(name)
    Path("big").write_bytes(b" " * 1_000_001)
    with tml.limited(file=1), pytest.raises(LimitExceeded, match="--limit file=N"):
        tml.verify("big")


def test_a_file_cut_short_anywhere():
    sales()
    text = Path("slice.json").read_text().rstrip()
    for end in range(0, len(text), 5):
        assert "not a readable slice file" in is_unreadable(text[:end])
    assert "cut short" in is_unreadable(text[:-1])


@pytest.fixture
def small_allowance(monkeypatch):
    monkeypatch.setitem(allowance._SCALED, "steps", (1_000_000, 50))
    monkeypatch.setitem(allowance._SCALED, "memory", (20, 0))


def test_an_endless_loop():
    reason = is_unreadable(forged("fun f x = f x; f 1 + 1", 1))
    assert "limit of 100," in reason and "--max-steps" in reason


@pytest.mark.parametrize(
    "program",
    [
        "fun f x = 1 + f x; f 1",
        "fun f x = f (1 :: x); f [] + 1",
        'fun f x = f (x ^ x); f "a" + 1',
        "fun f x = f (x * x); f 2 + 1",
    ],
)
def test_endless_growth(program, small_allowance):
    assert "in keeping with its size" in is_unreadable(forged(program, 1))


def test_slow_primitives_count_for_their_time():
    """Each takes as long as many plain steps, so a loop of them must not get as many."""
    program = "fun f 0 = 0 | f n = (Real.toString 1.5; f (n - 1)); f 50000"
    with tml.limited(steps=1_000_000):
        assert "--max-steps" in is_unreadable(forged(program, 0))


@pytest.mark.parametrize("end", ["val r = a = b", "fun l n = if a = b then l n else 0 val r = l 1"])
def test_strings_inside_structures_count(end, small_allowance):
    make = 'let val s = StringCvt.padLeft #"a" 900000 "" in List.tabulate (2000, fn _ => s) end'
    assert "--max-steps" in is_unreadable(forged(f"val a = {make} val b = {make} {end}", 1))


def test_a_vast_result_is_not_walked():
    grow = "datatype t = L | N of t * t fun g 0 = L | g n = let val t = g (n - 1) in N (t, t) end"
    assert "at it.N.1" in is_false(forged(f"{grow}; g 200", {"N": ["L", "L"]}))


def test_sender_is_warned_and_reader_may_raise_the_limit(cli, small_allowance):
    Path("long.tml").write_text("fun f 0 = 0 | f n = f (n - 1); f 1000000")
    status, _, warning = cli("trace", "long.tml", "-o", "long.json")
    assert status == 0 and "--max-steps 1000000000" in warning
    assert cli("verify", "long.json").status == 1
    assert cli("run", "long.json", "--max-steps", 10**9) == (0, "0\n", "")
    assert cli("trace", "payroll.tml", "-o", "short.json").err == ""


def test_a_larger_file_may_ask_for_more(small_allowance):
    program = "val s : string = input fun f 0 = s | f n = f (n - 1); size (f 500000)"
    is_unreadable(forged(program, 1, s="a"))
    tml.verify(written(forged(program, 200_000, s="a" * 200_000)))


RICH = """
datatype t = A | B of int * t
val rows = [{n = SOME 1.5@L, s = "é", t = B (1, A)}, {n = NONE, s = "x", t = A}]
val big = 100000000000000000000 fun secret x = x;
(map (fn r => (r.n, r.t)) rows, big + 1, secret 1, fn x => x)
"""
SUBSTITUTES = [None, True, 0, -1, 1.5, "", "A", [], {}, [[]], HOLE, REST, [REST], {"$some": HOLE}]
SUBSTITUTES += [{"$int": 1}, {"$real": []}, {"$part": 1}, {"$parts": [1, 2]}, {"B": []}, "0" * 64]


def places(obj):
    for key in list(obj) if isinstance(obj, dict) else range(len(obj)):
        yield obj, key
        if isinstance(obj[key], dict | list):
            yield from places(obj[key])


@pytest.fixture
def rich():
    program = tml.parse(RICH)
    fingerprint = program.seal("seal")
    run = program.trace().obfuscate("rows[1].s", "secret")
    return run, {"program": program, "fingerprint": fingerprint}


@pytest.mark.parametrize("seal", [None, "seal"])
def test_mutated_structure(rich, seal):
    run, expected = rich
    original = json.loads(saved(run, seal))
    chance = random.Random(0)
    accepted = 0
    for _ in range(250):
        document = copy.deepcopy(original)
        found = [each for each in places(document) if len(each[0]) < 20]
        parent, key = chance.choice(found)
        donor, at = chance.choice(found)
        if chance.random() < 0.2:
            del parent[key]
        else:
            parent[key] = copy.deepcopy(chance.choice([donor[at], *SUBSTITUTES]))
        try:
            opened = tml.verify(written(document), **expected if seal else {})
        except tml.Error:
            continue
        accepted += 1
        schema().validate(document)
        assert opened.result == run.result
        assert not seal or opened.inputs == run.inputs
    assert 0 < accepted < 60


def test_mutated_bytes(rich):
    run, expected = rich
    data = saved(run, "seal").encode()
    chance = random.Random(0)
    refused = 0
    for _ in range(250):
        at = chance.randrange(data.index(b'"others"') + 100)
        new = chance.choice([b"", bytes([chance.randrange(256)]), bytes([chance.choice(data)])])
        Path("mutant").write_bytes(data[:at] + new + data[at + chance.randrange(2) :])
        try:
            opened = tml.verify("mutant", **expected)
        except tml.Error:
            refused += 1
        else:
            assert (opened.result, opened.inputs) == (run.result, run.inputs)
    assert refused > 125
