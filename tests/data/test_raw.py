"""All of a file's cells, with no declared type."""

import pytest

from tests.data import books
from tests.data.kit import saved
from tml.data.raw import raw_file
from tml.data.reading.source import PinnedFile
from tml.errors import Error


def contents(source):
    with raw_file(source) as (origin, table, _):
        rows = range(table.height)
        columns = [table.cells(position, rows) for position in range(len(table.headers))]
        return table.headers, list(zip(origin.lines, *columns, strict=True))


def test_the_header_is_found_below_a_title():
    text = "Payroll, March\n\nName;No.;;Pay\nAna;007;x;1.234,50\n\nBo; 012 ;;\n"
    assert contents(saved(text)) == (
        ["Name", "No.", "", "Pay"],
        [(4, "Ana", "007", "x", "1.234,50"), (6, "Bo", "012", "", "")],
    )


def test_a_sheet():
    book = books.xlsx({"S": [["Title"], ["a", "b", "c"], [1, "x", 2.5], [2, None, True]]})
    assert contents(book) == (["a", "b", "c"], [(3, "1", "x", "2.5"), (4, "2", "", "TRUE")])


def test_json_has_the_keys_of_every_row():
    path = saved('[{"a": 1, "a": 2},\n{"b": [1.50], "c": 1.50}]', "d.json")
    assert contents(path) == (
        ["a", "a (2)", "b", "c"],
        [(1, 1, 2, None, None), (2, None, None, [1.5], "1.50")],
    )


def test_a_pinned_file_must_not_change():
    pinned = PinnedFile(saved("a,b\n1,2\n"))
    assert contents(pinned) == contents(pinned) == (["a", "b"], [(2, "1", "2")])
    saved("a,b\n1,3\n")
    with pytest.raises(Error, match="has changed since"):
        contents(pinned)
