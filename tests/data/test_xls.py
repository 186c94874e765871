import datetime
import io
import random
from pathlib import Path
from struct import pack

import olefile
import pytest
from xlwt.CompoundDoc import XlsDoc

from tests.data.books import Formatted, xls
from tests.data.kit import BOOL, INT, REAL, STRING, load, option, read, refusal, saved, table
from tml.errors import Error, LimitExceeded
from tml.limits import limited

N = table(n=option(INT))
BLANK_RESULT = b"\x03\0\0\0\0\0\xff\xff"


def patched(path, old, new):
    """The workbook with some bytes of its records replaced."""
    stream = olefile.OleFileIO(io.BytesIO(Path(path).read_bytes())).openstream("Workbook").read()
    assert old in stream
    XlsDoc().save(path, stream.replace(old, new, 1))
    return path


def test_a_sheet_as_people_lay_it_out():
    day = Formatted(datetime.date(2020, 1, 31), "d/m/yy")
    moment = Formatted(datetime.datetime(2020, 1, 31, 9, 30), "d/m/yy h:mm")
    rows = [
        [None, "Staff"],
        [],
        [None, "Name", "ID", "Pay (€)", "Hired", "OK"],
        [None, "Zoé", Formatted(7, "000"), 1.23, day, True],
        [None, "Яна", Formatted(12, "0000"), -3, moment, False],
    ]
    path = xls({"Notes": [["hello"]], "Données": rows})
    type_ = table(name=STRING, id=STRING, pay=REAL, hired=STRING, ok=BOOL)
    assert [tuple(row.values()) for row in read(path, type_)] == [
        ("Zoé", "007", 1.23, "2020-01-31", True),
        ("Яна", "0012", -3.0, "2020-01-31T09:30:00", False),
    ]
    origin = load(path, type_, "x").origin
    assert (origin.file, list(origin.lines)) == ("b.xls#Données", [4, 5])


def test_texts_that_run_over_several_records():
    texts = [letter * size for size in (1, 3000, 9000, 20_000) for letter in "aéя"]
    path = xls({"S": [["n"], *[[text] for text in texts]]})
    assert [row["n"] for row in read(path, table(n=STRING))] == texts


@pytest.mark.parametrize("page", [1252, 932, 10000])
def test_the_code_page_does_not_apply_to_unicode_text(page):
    path = patched(
        xls({"Sé": [["n"], ["Zoé"], ["Яна"]]}), b"B\0\2\0\xb0\4", pack("<3H", 66, 2, page)
    )
    assert read(path + "#Sé", table(n=STRING)) == [{"n": "Zoé"}, {"n": "Яна"}]


def test_errors_do_not_pass_for_missing():
    path = xls({"S": [["n"], [1]]}, lambda sheet: sheet.row(2).set_cell_error(0, "#DIV/0!"))
    assert 'row 3: column "n": expected int, but found "#DIV/0!"' in refusal(path, N)
    path = patched(xls({"S": [["n"], ["=NA()"]]}), BLANK_RESULT, b"\2\0\x2a\0\0\0\xff\xff")
    assert read(path, table(n=STRING)) == [{"n": "#N/A"}]


def test_formulas():
    rows = [["k", "n"], ["a", "=1+1"], ["b", '=""']]
    said = "row 2: the formula in column B was saved without its result"
    assert said in refusal(xls({"S": rows}), N)
    assert said in refusal(patched("b.xls", BLANK_RESULT, pack("<d", 0)), N)
    assert read("b.xls", table(k=STRING)) == [{"k": "a"}, {"k": "b"}]
    assert read(patched(xls({"S": rows}), BLANK_RESULT, pack("<d", 2)), N) == [
        {"n": 2},
        {"n": None},
    ]


def renamed_stream(name):
    whole = Path(xls({"S": [["n"], [1]]})).read_bytes()
    at = whole.index("Workbook".encode("utf-16-le"))
    entry = name.encode("utf-16-le").ljust(64, b"\0") + pack("<H", 2 * len(name) + 2)
    return saved(whole[:at] + entry + whole[at + 66 :], "b.xlsx")


def test_passwords_and_other_documents():
    assert "b.xlsx is protected by a password" in refusal(renamed_stream("EncryptedPackage"), N)
    assert "not a workbook" in refusal(renamed_stream("WordDocument"), N)
    for method in (0, 1):
        path = patched(xls({"S": [["n"], [1]]}), b"B\0\2\0\xb0\4", pack("<3H", 0x2F, 2, method))
        assert "b.xls is protected by a password" in refusal(path, N)


def test_small_files_that_would_fill_the_memory():
    size = pack("<2H2I", 0x200, 14, 0, 2)
    path = patched(xls({"S": [["n"], [1]]}), size, size[:-4] + b"\xff" * 4)
    assert "memory=N" in refusal(path, N, LimitExceeded)
    with limited(memory=1):
        assert "memory=N" in refusal(xls({"S": [["n"], *[["x" * 30_000]] * 50]}), N, LimitExceeded)


def test_damage_gives_a_plain_refusal():
    whole = Path(xls({"S": [["n"], *[[n] for n in range(50)]]})).read_bytes()
    for size in (8, 600, len(whole) - 600):
        assert "not a readable workbook" in refusal(saved(whole[:size], "b.xls"), N)
    for at in (44, 64):  # the numbers of sectors in its tables
        claim = whole[:at] + pack("<I", 10**9) + whole[at + 4 :]
        assert "shorter than it says" in refusal(saved(claim, "b.xls"), N)
    chance = random.Random(1)
    refused = 0
    for _ in range(100):
        damaged = bytearray(whole)
        for _ in range(8):
            damaged[chance.randrange(8, len(whole))] = chance.randrange(256)
        try:
            read(saved(bytes(damaged), "b.xls"), N)
        except Error:
            refused += 1
    assert refused > 10
