"""Tables are written and read a column at a time, with the outcome of doing it row by row."""

import json

import pytest

import tml
from tml.data import columns
from tml.slicefile import value_reader

PROGRAM = """
datatype size = Small | Large
val t : {n: int, r: real, s: string option, b: bool, z: size} list = input
val it = map (fn row => if row.b then (row.n, row.r, row.s, row.z) else (0, ~0.0, NONE, Small)) t
"""
ROWS = [
    {
        "n": [1, 0, 10**30][at % 3],
        "r": [1.0, 0.0, -0.0, float("inf")][at % 4],
        "s": [None, "null", 'a"\u202e', "1", ""][at % 5],
        "b": at % 7 > 0,
        "z": ["Small", "Large"][at % 2],
    }
    for at in range(60)
]


def row_by_row(patch):
    patch.setattr(columns, "_WORTH_SPLITTING", 1000)
    patch.setattr(value_reader, "_WORTH_SPLITTING", 1000)


@pytest.mark.parametrize("hidden", ["t[3]", "t[*].s", "t[40:]"])
def test_the_same_file_and_the_same_values(tmp_path, monkeypatch, hidden):
    def saved(name):
        tml.parse(PROGRAM).trace(t=ROWS).obfuscate(hidden).save(tmp_path / name)
        tml.verify(tmp_path / name).save(tmp_path / "again.json")
        assert (tmp_path / "again.json").read_text() == (tmp_path / name).read_text()
        return (tmp_path / name).read_text()

    in_bulk = saved("bulk.json")
    row_by_row(monkeypatch)
    assert saved("rows.json") == in_bulk


@pytest.mark.parametrize(
    "change", [{"n": True}, {"n": 1.0}, {"b": 1}, {"s": []}, {"z": "Huge"}, {"more": 1}]
)
def test_a_fault_is_placed_in_its_row(tmp_path, change):
    path = tmp_path / "slice.json"
    tml.parse(PROGRAM).trace(t=[ROWS[0] | {"b": True}] * 60).save(path)
    document = json.loads(path.read_text())
    document["inputs"]["t"][41] |= change
    path.write_text(json.dumps(document))
    with pytest.raises(tml.Error, match=r"at t\[41\]"):
        tml.verify(path)
