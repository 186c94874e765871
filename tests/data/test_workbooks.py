import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.data.kit import BOOL, INT, REAL, STRING, list_of, option, read, refusal, saved, table
from tml.data.load import load
from tml.errors import LimitExceeded
from tml.limits import limited

N = table(n=option(INT))


def xlsx(sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save("b.xlsx")
    return "b.xlsx"


def ods(*rows):
    """Each row is its attributes, then its cells as XML."""
    body = "".join(f"<table:table-row {a}>{''.join(cells)}</table:table-row>" for a, *cells in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile("b.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="R&amp;D">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return "b.ods"


def cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def number(amount, shown=None, more=""):
    return cell(shown or amount, f'office:value-type="float" office:value="{amount}" {more}')


def test_a_sheet_as_people_lay_it_out():
    rows = [
        [],
        [None, "Staff"],
        [None, "ID", "Pay (€)", "Hired", "OK"],
        [None, 7, 1.234, datetime.date(2020, 1, 31), True],
        [],
        [None, "007", " 2,5 ", datetime.datetime(2020, 1, 31, 9, 30), 0],
        [None, 42, 3, datetime.timedelta(hours=30), "yes"],
    ]

    def pad(sheet):
        sheet["B7"].number_format = "00000"

    type_ = table(id=STRING, pay=REAL, hired=STRING, ok=BOOL)
    assert [tuple(row.values()) for row in read(xlsx({"S": rows}, pad), type_)] == [
        ("7", 1.234, "2020-01-31", True),
        ("007", 2.5, "2020-01-31T09:30:00", False),
        ("00042", 3.0, "30:00:00", True),
    ]
    origin = load("b.xlsx", type_, "x").origin
    assert (origin.file, list(origin.lines), origin.unit) == ("b.xlsx", [4, 6, 7], "row")


def test_choosing_a_sheet():
    xlsx({"Notes": [["hello"]], "Empty": [], "Q1, Q2": [["n"], [1]]})
    assert read("b.xlsx", N) == read("b.xlsx#q1, q2,missing=-", N) == [{"n": 1}]
    assert load("b.xlsx", N, "x").origin.file == "b.xlsx#Q1, Q2"
    assert 'no sheet "Q3"\nIts sheets: "Notes"' in refusal("b.xlsx#Q3", N)
    assert refusal("b.xlsx#Empty", N) == "b.xlsx#Empty is empty"
    assert "The sheets are" in refusal("b.xlsx", table(m=INT))
    twins = {"A": [["n"], [1]], "B": [["n"], [2]]}
    assert 'several sheets that fit: "A", "B"' in refusal(xlsx(twins), N)
    assert read("b.xlsx#sheet=B", N) == [{"n": 2}]
    assert read(xlsx(twins, lambda sheet: setattr(sheet, "sheet_state", "hidden")), N) == [{"n": 1}]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("#DIV/0!", 'column "n": expected int, but found "#DIV/0!"'),
        ("#N/A", 'column "n": expected int, but found "#N/A"'),
        ("=1+1", "the formula in column B was saved without its result"),
        (1.5, 'column "n": expected int, but found the number 1.5'),
        (1e17, 'column "n": expected int, but found the number 1e+17'),
        (datetime.date(2020, 1, 31), 'column "n": expected int, but found "2020-01-31"'),
    ],
)
def test_cells_that_must_not_pass_for_missing_or_whole(content, said):
    path = xlsx({"S": [["k", "n"], ["a", 1], ["b", content]]})
    assert refusal(path, N).startswith(f"b.xlsx, row 3: {said}")
    assert read(path, table(k=STRING)) == [{"k": "a"}, {"k": "b"}]


def test_a_cell_merged_over_rows_is_refused_where_it_is_declared():
    path = xlsx({"S": [["k", "n"], ["a", 1], [None, 2]]}, lambda s: s.merge_cells("A2:A3"))
    assert "A2 is merged over rows 2 to 3" in refusal(path, table(k=STRING))
    assert read(path, N) == [{"n": 1}, {"n": 2}]


def test_a_list_of_scalars():
    assert read(xlsx({"S": [[1], [2]]}), list_of(INT)) == [1, 2]
    assert "2 columns in use" in refusal(xlsx({"S": [[1, 2]]}), list_of(INT))


def test_ods():
    gap = '<table:table-cell table:number-columns-repeated="2"/>'
    path = ods(
        ('table:number-rows-repeated="2"', gap),
        ("", gap, cell("N"), cell("Code")),
        ('table:number-rows-repeated="2"', gap, number(1), number(7, "007")),
        ('table:number-rows-repeated="1048000"', gap),
    )
    type_ = table(n=INT, code=STRING)
    assert read(path + "#R&D", type_) == [{"n": 1, "code": "007"}] * 2
    assert list(load(path, type_, "x").origin.lines) == [4, 5]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            cell(
                "#REF!",
                'office:value-type="string" office:string-value="" calcext:value-type="error"',
            ),
            "#REF!",
        ),
        ('<table:table-cell table:formula="of:=1"/>', "without its result"),
        (number(1, more='table:number-rows-spanned="2"'), "merged over rows 2 to 3"),
    ],
    ids=["error", "formula", "merged"],
)
def test_ods_cells_that_must_not_pass_for_missing(content, said):
    assert said in refusal(ods(("", cell("n")), ("", content), ("", number(1))), N)


def test_small_files_that_would_fill_the_memory():
    wide = number(1, more='table:number-columns-repeated="90"')
    path = ods(("", cell("n")), ('table:number-rows-repeated="1000000"', wide))
    assert "memory=N" in refusal(path, N, LimitExceeded)
    path = xlsx({"S": [["n"]]}, lambda sheet: sheet.cell(1_000_000, 90, 1))
    assert "as far as CL1000000" in refusal(path, N, LimitExceeded)
    with zipfile.ZipFile(xlsx({"S": [["n"]]}), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    with limited(file=1):
        assert "once unpacked" in refusal("b.xlsx", N, LimitExceeded)


def test_files_that_are_not_what_they_are_called():
    whole = Path(xlsx({"S": [["n"], [1]]})).read_bytes()
    assert read(saved(whole, "book.csv"), N) == [{"n": 1}]
    assert "not a readable workbook" in refusal(saved(whole[:900], "b.xlsx"), N)
    assert "b.xlsx#format=csv" in refusal(saved("n\n1\n", "b.xlsx"), N)
    assert refusal(saved("", "b.xlsx"), N) == "b.xlsx is empty"
    assert "password" in refusal(saved(b"\xd0\xcf\x11\xe0", "b.xlsx"), N)
