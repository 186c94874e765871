import bz2
import gzip
import io
import lzma
import random
import tarfile

import pytest

from tests.data.kit import INT, STRING, load, read, refusal, saved, table
from tml.data.reading.source import unpacked
from tml.errors import LimitExceeded
from tml.limits import limited

PAY = table(name=STRING, pay=INT)
ROWS = [{"name": "Zoë", "pay": 1}, {"name": "Bo", "pay": 2}]
CSV = "name,pay\nZoë,1\nBo,2\n"
LINES = '{"name": "Zoë", "pay": 1}\n{"name": "Bo", "pay": 2}'
JSON = f"[{LINES.replace(chr(10), ',')}]"


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("d.csv.gz", CSV.encode()),
        ("d.csv", CSV.encode("utf-16")),
        ("d.csv.gz#encoding=cp850", CSV.encode("cp850")),
        ("D.TSV.GZ", CSV.replace(",", "\t").encode()),
        ("d.json.gz", JSON.encode()),
        ("d.jsonl.gzip", LINES.encode()),
        ("d.gz", LINES.encode()),
    ],
)
def test_files_and_standard_input(name, data, monkeypatch):
    assert read(saved(gzip.compress(data), name), PAY) == ROWS
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(data))))
    assert read("-" + "".join(name.partition("#")[1:]), PAY) == ROWS


def test_the_inner_extension_names_the_format():
    assert read(saved(gzip.compress(b'"a"'), "d.json.gz"), STRING) == "a"
    assert read(saved(gzip.compress(b'"a"'), "d.txt.gz"), STRING) == '"a"'


def test_joined_members_are_one_file_with_its_own_lines():
    path = saved(gzip.compress(CSV.encode()) + gzip.compress(b"\nCy,3\n"), "d.csv.gz")
    origin = load(path, PAY, "x").origin
    assert (origin.file, list(origin.lines)) == ("d.csv.gz", [2, 3, 5])


def test_a_cut_at_any_byte_is_refused():
    whole = gzip.compress(CSV.encode())
    for end in range(2, len(whole)):
        assert refusal(saved(whole[:end]), PAY).startswith("d.csv is a gzip file that is cut short")


def test_damage_at_any_byte_is_refused():
    whole = gzip.compress(CSV.encode())
    for at in range(10, len(whole)):  # the header has no checksum
        data = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
        assert refusal(saved(data), PAY).startswith("d.csv is a gzip file that is")
    assert "is damaged" in refusal(saved(whole + b"Cy,3\n"), PAY)


def test_the_limit_stops_the_unpacking():
    stream = io.BytesIO(gzip.compress(random.Random(1).randbytes(1000) * 1000) * 50)
    with limited(file=1):
        assert len(unpacked(io.BytesIO(gzip.compress(bytes(10**6))), "f").read()) == 10**6
        with pytest.raises(LimitExceeded, match="f, once unpacked"):
            unpacked(stream, "f")
    assert stream.tell() < len(stream.getvalue()) / 2


def test_other_packings_are_named():
    data = CSV.encode()
    for packed in (bz2.compress(data), lzma.compress(data)):
        assert "not with gzip" in refusal(saved(packed), PAY)
    assert "compressed twice" in refusal(saved(gzip.compress(gzip.compress(data))), PAY)
    with tarfile.open("d.tar.gz", "w:gz") as archive:
        archive.add(saved(data))
    assert "tar archive" in refusal("d.tar.gz", PAY)


def test_text_exported_as_xls_is_text():
    for encoding in ("utf-8", "utf-16"):
        assert read(saved(CSV.replace(",", "\t").encode(encoding), "d.xls"), PAY) == ROWS
