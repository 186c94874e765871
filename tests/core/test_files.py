import pytest

from tests.core.kit import outcome, refusal
from tml.core.files import read_source
from tml.errors import Error, LimitExceeded
from tml.languages.ml.scope import Scope, check_source
from tml.limits import limited


def load(path):
    return check_source(read_source(path), folder=path.parent)


def test_files_are_found_beside_the_file_that_names_them(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "main.tml").write_text('use "lib/a.tml"; val y : int = input "y.json"; x + y + z')
    (tmp_path / "lib/a.tml").write_text('use "b.tml"; val x : int = input "x.json" fun f 1 = 1')
    (tmp_path / "lib/b.tml").write_text("val z : int = input")
    made = load(tmp_path / "main.tml")
    files = [each.file for each in made.result().inputs]
    assert files == [None, tmp_path / "lib/x.json", tmp_path / "y.json"]
    assert ["a.tml:1:" in warning for warning in made.warnings] == [True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.tml").write_text('val é = "ü";\r\né', encoding)
    assert outcome(load(tmp_path / "a.tml").result()) == "'ü'"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b'use "none.tml";', "there is no file"),
        (b'use ".";', "is a folder"),
        (b'use "a\\000";', "no file can have that name"),
        (b'use "./a.tml";', "cannot use itself"),
        (b'1;\n"caf\xe9"', "line 2 of .* is not UTF-8 text"),
    ],
)
def test_a_file_that_cannot_be_read(tmp_path, text, words):
    (tmp_path / "a.tml").write_bytes(text)
    with pytest.raises(Error, match=words):
        load(tmp_path / "a.tml")


def test_a_file_past_the_limit(tmp_path):
    (tmp_path / "a.tml").write_text(" " * 1000)
    with limited(source=100), pytest.raises(LimitExceeded):
        read_source(tmp_path / "a.tml")


@pytest.mark.parametrize(
    "program",
    ['use "a.tml"; 1', 'val x : int = input "a.json"', 'val x = input "a.json" : int; 1',
     'structure S = struct val x : int = input "a.json" end; 1'],
)  # fmt: skip
def test_a_slice_names_no_file(program):
    assert "file" in refusal(program, slice_file=True).message


@pytest.mark.parametrize("edition", [0, 3, "1", True, [1]])
def test_an_unknown_edition(edition):
    with pytest.raises(Error, match="does not have edition"):
        Scope(edition)
