"""A seal ties revealed cells to one data set, and tells nothing of the others."""

import copy
import hmac
import json
import os
import re
import struct
from hashlib import sha256
from itertools import count
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import HOLE, REST, SALES, is_false, payroll, sales, saved, written
from tml.slicefile.seals import hash_tree


@pytest.fixture
def fingerprint():
    return payroll().seal("seal")


def nameless():
    """A slice in which the result needs none of the first row's revealed cells but one."""
    run = payroll().trace().obfuscate("staff[1:][*].name", "staff[4].salary")
    return json.loads(saved(run, "seal"))


def test_a_sealed_slice_verifies_against_its_fingerprint_only(fingerprint):
    document = sales("seal")
    tml.verify("slice.json", fingerprint=f" {fingerprint.upper()}\n")
    for other in (payroll().seal("other"), fingerprint[:-1], ""):
        assert "not sealed under that" in is_false(document, fingerprint=other)
    del document["seal"]
    assert "it is not sealed," in is_false(document, fingerprint=fingerprint)


def test_changing_moving_or_dropping_any_revealed_cell(fingerprint):
    original = nameless()
    rows = original["inputs"]["staff"]
    cells = [(at, field) for at, row in enumerate(rows) for field in row if row[field] != HOLE]
    assert len(cells) == 20
    for at, field in cells:
        old, other = rows[at][field], rows[at - 1][field]
        edits = [
            {at: rows[at] | {field: old + type(old)(1)}},
            {at: rows[at] | {field: HOLE}},
            {at: rows[at] | {field: None}},
            {at: {key: cell for key, cell in rows[at].items() if key != field}},
            {at: rows[at] | {field: other}, at - 1: rows[at - 1] | {field: old}},
        ]
        for edit in edits[: 4 + (old != other)]:
            document = copy.deepcopy(original)
            for position, row in edit.items():
                document["inputs"]["staff"][position] = row
            assert "seal" in is_false(document)


def test_rows_cannot_move_even_with_their_salts(fingerprint):
    document = json.loads(saved(payroll().trace(), "seal"))
    rows, salts = document["inputs"]["staff"], document["seal"]["inputs"]["staff"]["salts"]
    rows[1], rows[2] = rows[2], rows[1]
    salts[3:6], salts[6:9] = salts[6:9], salts[3:6]
    assert "do not match its seal" in is_false(document)
    del document["seal"]
    tml.verify(written(document))


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document["inputs"]["staff"].pop(),
        lambda document: document["inputs"]["staff"].append(REST),
        lambda document: document["inputs"].clear(),
        lambda document: document["seal"]["inputs"].clear(),
        lambda document: document["seal"]["inputs"]["staff"]["salts"].reverse(),
        lambda document: document["seal"]["inputs"]["staff"]["digests"].reverse(),
        lambda document: document["seal"]["others"].pop(),
        lambda document: document["seal"]["others"].append("0" * 64),
        lambda document: document["seal"].update(fingerprint="0" * 64),
    ],
)
def test_a_seal_is_checked_even_with_no_fingerprint(fingerprint, edit):
    document = nameless()
    edit(document)
    assert "seal" in is_false(document)


@pytest.mark.parametrize(
    ("old", "new"), [("staff", "crew"), ("name", "note"), ("name: string", "name: real")]
)
def test_names_and_types_are_bound(fingerprint, old, new):
    assert "do not match its seal" in is_false(json.dumps(sales("seal")).replace(old, new))


def test_a_datatypes_constructors_are_bound():
    program = tml.parse("datatype t = Low | High val x = Low; (x, 1)")
    program.seal("seal")
    text = saved(program.trace(), "seal")
    assert "do not match its seal" in is_false(text.replace("Low | High", "High | Low"))


def test_slices_of_a_sealed_slice_need_no_key(fingerprint):
    direct = sales("seal")
    nameless()
    saved(tml.verify("slice.json").disclose(SALES), "seal", "with.json")
    Path("seal").unlink()
    less = saved(tml.verify("slice.json").disclose(SALES), name="less.json")
    assert json.loads(less) == direct and less == Path("with.json").read_text()
    for hidden in ("staff[2:]", "staff", "payroll"):
        saved(tml.verify("less.json").obfuscate(hidden), name="least.json")
        tml.verify("least.json", "payroll.tml", fingerprint)


def test_changed_data_is_refused(fingerprint):
    data = Path("staff.csv").read_text()
    for changed in (data.replace("Amara", "Amira"), data + "Kai,Tax,1\n"):
        Path("staff.csv").write_text(changed)
        with pytest.raises(tml.Error, match="data of staff has changed since it was sealed"):
            sales("seal")
    assert not Path("slice.json").exists()
    Path("staff.csv").write_text(data.replace(",", ";"))
    sales("seal")


def test_one_seal_serves_any_program_over_its_inputs():
    program = tml.parse("val a = 1 val b = [2] val none : int = input; a + 1")
    fingerprint = program.seal("seal")
    saved(tml.parse("val b = [2]; length b").trace().disclose("it"), "seal")
    assert tml.verify("slice.json", fingerprint=fingerprint).inputs == {"b": [tml.HOLE]}
    for text, reason in [("val c = 1; c", "no input called c"), ("val a = 1.0; a", "type of a")]:
        with pytest.raises(tml.Error, match=reason):
            saved(tml.parse(text).trace(), "seal")


def test_what_cannot_be_sealed(fingerprint, monkeypatch):
    sales()
    with pytest.raises(tml.Error, match="a seal needs all of it"):
        tml.verify("slice.json").save("sealed.json", "seal")
    with pytest.raises(tml.Error, match="no inputs"):
        tml.parse("1 + 1").seal("other")
    monkeypatch.setattr(hash_tree, "place_of", lambda name: "0" * 32)
    with pytest.raises(tml.Error, match="a and b cannot share a seal"):
        tml.parse("val a = 1 val b = 2; a + b").seal("other")


def test_the_seal_file_is_private_and_never_replaced(fingerprint):
    before = Path("seal").read_text()
    assert os.stat("seal").st_mode & 0o777 == 0o600
    for write in (lambda: payroll().seal("seal"), lambda: payroll().trace().save("seal")):
        with pytest.raises(tml.Error, match="already exists|it is a seal"):
            write()
    assert Path("seal").read_text() == before
    key = json.loads(before)["key"]
    assert key not in json.dumps(sales("seal"))
    with pytest.raises(tml.Error, match="not a readable seal: it is damaged"):
        sales(written(before.replace(key, key[::-1])))
    with pytest.raises(tml.Error, match="not a readable seal: it is a slice file"):
        sales("slice.json")


def leaf(salt, content):
    return sha256(b"\0" + salt + content).digest()


def branch(header, *children):
    return sha256(b"\1" + header + b"\0" + b"".join(children)).digest()


def test_nothing_in_several_slices_tests_a_guess_at_a_hidden_value():
    """All values are equal and the guess is right, so any salt that fitted would show."""
    program = tml.parse("val x = [SOME 7, SOME 7, SOME 7, SOME 7] val y = 7 fun f z = y; (x, f 1)")
    program.seal("seal")
    salts, digests = {b""}, []
    for hidden in (["x[0].SOME", "x[1]", "x[3:]", "f"], ["x[0]", "x[1].SOME", "x[3]", "y"]):
        seal = json.loads(saved(program.trace().obfuscate(*hidden), "seal"))["seal"]
        own = [each for lists in seal["inputs"].values() for each in lists["digests"]]
        digests += [bytes.fromhex(each) for each in own]
        assert len({*own, *seal["others"]}) == len(own + seal["others"])
        salts |= {bytes.fromhex(each) for each in re.findall(r"\b[0-9a-f]{32}\b", str(seal))}
    assert len(set(digests)) == 7

    def guesses(salts):
        sevens = {leaf(salt, b"i7") for salt in salts}
        options = {branch(b"kSOME", seven) for seven in sevens}
        ends = {leaf(salt, b"knil\0") for salt in salts}
        return sevens | options | {branch(b"k::", one, end) for one in options for end in ends}

    assert not guesses(salts | set(digests)) & set(digests)
    whole = saved(program.trace(), "seal")
    every_salt = map(bytes.fromhex, re.findall(r'"([0-9a-f]{32})"', whole))
    assert guesses(set(every_salt)) >= set(digests)


def test_the_fingerprint_is_the_one_that_the_manual_specifies():
    text = 'datatype t = A | B of char val v = {n = ~5, r = 1.5, s = ["é"], t = B #"c", u = true}'
    fingerprint = tml.parse(text).seal("seal")
    key = bytes.fromhex(json.loads(Path("seal").read_text())["key"])
    blocks = (hmac.digest(key, b"salts\0v" + n.to_bytes(4), "sha256") for n in count(1))
    salts = (half for block in blocks for half in (block[:16], block[16:]))

    def next_leaf(content):
        return leaf(next(salts), content)

    value = branch(
        b"rn,r,s,t,u",
        next_leaf(b"i-5"),
        next_leaf(b"f" + struct.pack(">d", 1.5)),
        branch(b"k::", next_leaf("sé".encode()), next_leaf(b"knil\0")),
        branch(b"kB", next_leaf(b"cc")),
        next_leaf(b"b1"),
    )
    type_ = b"{n:int,r:real,s:list(string),t:#0,u:bool};#0=A | B char"
    digest = sha256(b"\2v\0" + type_ + b"\0" + value).digest()
    place = "".join(f"{byte:08b}" for byte in sha256(b"place\0v").digest()[:4])
    while place:
        place, is_left = place[:-1], place[-1] == "0"
        other = hmac.digest(key, f"vacant\0{place}{int(is_left)}".encode(), "sha256")
        digest = sha256(b"\3" + (digest + other if is_left else other + digest)).digest()
    assert fingerprint == sha256(b"\4tml seal 1\0" + digest).hexdigest()
