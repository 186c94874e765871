"""A slice named .gz is written compressed, and any slice opens whether it is or not."""

import gzip
import os
import time
from pathlib import Path

import pytest

import tml
from tml.errors import LimitExceeded

SHARE = "disclose", "payroll.tml", "--at", "it[1]", "-o"


def test_it_is_the_plain_file_gzipped_the_same_way_each_time(cli, monkeypatch):
    assert cli(*SHARE, "plain.json").status == cli(*SHARE, "one.json.gz").status == 0
    monkeypatch.setattr(time, "time", lambda: 1e9)
    tml.load("payroll.tml").trace().disclose("it[1]").save("other.JSON.GZ")
    packed = Path("one.json.gz").read_bytes()
    assert gzip.decompress(packed) == Path("plain.json").read_bytes()
    assert Path("other.JSON.GZ").read_bytes() == packed


@pytest.mark.parametrize("command", ["verify", "why", "rows", "run"])
def test_the_content_decides_not_the_name(cli, command):
    cli(*SHARE, "a.json")
    expected = cli(command, "a.json")
    assert expected.status == 0
    Path("plain.json.gz").write_bytes(Path("a.json").read_bytes())
    Path("a.json").write_bytes(gzip.compress(Path("a.json").read_bytes()))
    assert cli(command, "a.json") == expected
    assert cli(command, "plain.json.gz").out == expected.out.replace("a.json", "plain.json.gz")


def test_a_pipe(cli):
    cli(*SHARE, "a.json.gz")
    reading, writing = os.pipe()
    with open(reading, "rb"):
        with open(writing, "wb") as file:
            file.write(Path("a.json.gz").read_bytes())
        assert "172250" in cli("run", f"/dev/fd/{reading}").out


@pytest.mark.parametrize("command", ["verify", "why"])
def test_damage_is_named(cli, command):
    cli(*SHARE, "a.json.gz")
    whole = Path("a.json.gz").read_bytes()
    for data, words in (whole[:-9], "is cut short"), (whole[:10] + b"\xff" * 30, "is damaged"):
        Path("a.json.gz").write_bytes(data)
        outcome = cli(command, "a.json.gz")
        assert outcome.status == 1
        assert f"a.json.gz is a gzip file that {words}" in outcome.err


def test_the_file_limit_applies_to_what_it_unpacks_to(cli):
    cli(*SHARE, "a.json")
    Path("a.json.gz").write_bytes(gzip.compress(Path("a.json").read_bytes() + b" " * 3_000_000))
    with tml.limited(file=2), pytest.raises(LimitExceeded, match="once unpacked"):
        tml.verify("a.json.gz")
    assert tml.verify("a.json.gz").result == tml.verify("a.json").result


def test_a_gzipped_seal_is_still_kept_from_harm(cli):
    tml.load("payroll.tml").seal("key.seal")
    Path("key.gz").write_bytes(gzip.compress(Path("key.seal").read_bytes()))
    assert "it is a seal" in cli(*SHARE, "key.gz").err
    assert "is a seal" in cli("why", "key.gz").err
