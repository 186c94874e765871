import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.data.kit import (
    BOOL,
    INT,
    REAL,
    SEX,
    STRING,
    list_of,
    option,
    read,
    record,
    saved,
    table,
    tuple_of,
    value,
    write_result,
)
from tml.data.output import write_whole
from tml.data.rest import REST
from tml.errors import Error
from tml.languages.ml.typecheck.types import RecordType
from tml.machine.values import HOLE


def written(given, type_, name="out.csv"):
    write_result(value(given, type_), type_, name)
    return Path(name).read_bytes().decode()


@pytest.mark.parametrize("name", ["out.csv", "out.TSV", "out.json"])
def test_a_table_reads_back(name):
    type_ = table(s=option(STRING), n=option(INT), r=option(REAL), b=option(BOOL), e=option(SEX))
    rows = [
        {"s": 'é,"x"\t;\ny', "n": -(10**30), "r": -1.234, "b": True, "e": "Male"},
        dict.fromkeys("snrbe"),
    ]
    written(rows, type_, name)
    assert read(name, type_) == rows


def test_formulas_stay_text_and_numbers_stay_numbers():
    type_ = list_of(RecordType({"=h": STRING, "n": INT}))
    texts = ["=1+1", "+1", "-1", "@x", " =1", "\t1", "＝1", "a=1", "a;=1"]
    assert written([{"=h": text, "n": -1} for text in texts], type_) == (
        "'=h,n\n'=1+1,-1\n'+1,-1\n'-1,-1\n'@x,-1\n' =1,-1\n\"'\t1\",-1\n"
        '\'＝1,-1\na=1,-1\n"a;=1",-1\n'
    )


def test_results_that_are_not_plain_tables():
    assert written([(1, "a"), HOLE], list_of(tuple_of(INT, STRING))) == "1,a\n_,_\n"
    assert written([1, None], list_of(option(INT))) == "1\nNA\n"
    assert written({"b": [1, 2], "a": 1}, record(b=list_of(INT), a=INT)) == 'b,a\n"[1, 2]",1\n'
    assert written(3, INT) == "3\n"
    with pytest.raises(Error, match="number of rows"):
        written([1, REST], list_of(INT), "rest.csv")
    with pytest.raises(Error, match=r"\.csv, \.tsv or \.json"):
        written(3, INT, "out.xlsx")
    assert os.listdir() == ["out.csv"]


def test_a_failed_write_leaves_the_old_file_and_no_draft(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = saved("old", "f")
    with pytest.raises(Error, match="not a Unicode character"):
        write_whole(path, "\ud800")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Error, match="cannot write f: no space left"):
        write_whole(path, "new")
    assert (path.read_text(), os.listdir()) == ("old", ["f"])


def test_a_private_file_is_never_readable_by_others(monkeypatch):
    saved("old", "f").chmod(0o644)
    modes = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: modes.append(os.fstat(descriptor).st_mode))
    write_whole("f", "secret", private=True)
    assert [mode & 0o777 for mode in (*modes, os.stat("f").st_mode)] == [0o600, 0o600]


def test_a_link_is_followed_and_the_mode_kept():
    saved("old", "f").chmod(0o640)
    os.symlink("f", "link")
    write_whole("link", "new")
    assert os.path.islink("link")
    assert (Path("f").read_text(), os.stat("f").st_mode & 0o777) == ("new", 0o640)


def test_no_overwriting_even_of_a_file_that_appears_meanwhile(monkeypatch):
    write_whole("f", "first", overwrite=False)
    os.symlink("nowhere", "link")
    monkeypatch.setattr(os, "fsync", lambda _: saved("theirs", "g"))
    for name in ("f", "link", "g"):
        with pytest.raises(Error, match="already exists"):
            write_whole(name, "second", overwrite=False)
    assert (Path("f").read_text(), Path("g").read_text()) == ("first", "theirs")
    assert sorted(os.listdir()) == ["f", "g", "link"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("no/f", "there is no folder no"),
        (".", "a file's name"),
        ("new/", "a file's name"),
        ("", "no name"),
    ],
)
def test_places_that_cannot_be_written(name, said):
    with pytest.raises(Error, match=said):
        write_whole(name, "text")


def test_standard_output_is_added_to_not_replaced():
    script = (
        "from tml.data.output import write_whole as w; print('a');"
        " w('/dev/stdout', 'b'); w('-', 'c'); w('/dev/null', 'd')"
    )
    with saved("log\n", "log").open("a") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, check=True)
    assert Path("log").read_text() == "log\na\nbc"
