import datetime
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from tests.data.books import Formatted, cell, merged, number, ods, replaced, rewritten, xls, xlsx
from tests.data.kit import (
    BOOL,
    INT,
    REAL,
    STRING,
    list_of,
    load,
    option,
    read,
    refusal,
    saved,
    table,
)
from tml.errors import LimitExceeded
from tml.limits import limited

N = table(n=option(INT))
TEXT = table(n=STRING)
KINDS = ["xlsx", "xls", "ods"]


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
    assert "not a readable workbook" in refusal(saved(b"\xd0\xcf\x11\xe0", "b.xlsx"), N)


def texts(path):
    return [row["n"] for row in read(path, TEXT)]


DIGITS = [
    (4000123412341231, "General", "4000123412341231"),
    (-4000123412341232, "0", "-4000123412341232"),
    (123456789012345.5, "General", "123456789012345.5"),
    (1.23456789012345e18, "General", "1234567890123450000"),
    (1.25e-7, "General", "0.000000125"),
    (0.1 + 0.2, "General", "0.3"),
    (4000123412341231, "0" * 18, "004000123412341231"),
    (7, "00000", "00007"),
    (0, "000", "000"),
    (-7, "000", "-007"),
    (7.5, "0000.00", "0007.5"),
    (123456, "000", "123456"),
    (12345678, "000\\-00\\-0000", "012345678"),
    (123456789, '0#" "##" "##" "##" "##', "0123456789"),
    (7, "[$-409]0000_);[Red](00);@", "0007"),
    (-7, "[$-409]0000_);[Red](00);@", "-07"),
    (501, "[<=99999]00000;00000\\-0000", "00501"),
    (5011234, "[<=99999]00000;00000\\-0000", "005011234"),
    (7, '"ID-"0000', "0007"),
    (7, '"00"#', "007"),
    (7, "\\0General", "07"),
    (7, "#,##0.00", "7"),
    (0.07, "00%", "0.07"),
    (7, "00.0E+00", "7"),
    (7, "000,", "7"),
]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_number_as_text_keeps_its_digits_and_leading_zeros(write):
    path = write({"S": [["n"], *[[Formatted(amount, code)] for amount, code, _ in DIGITS]]})
    assert texts(path) == [text for *_, text in DIGITS]
    amounts = [row["n"] for row in read(path, table(n=REAL))]
    assert amounts == pytest.approx([amount for amount, *_ in DIGITS], rel=1e-15)


def test_digits_that_no_float_holds():
    long = "12345678901234567891"
    assert texts(replaced(xlsx({"S": [["n"], [77]]}), (">77<", f">{long}<"))) == [long]
    assert texts(ods(("", cell("n")), ("", number(long, "1.23E+19")))) == [long]


@pytest.mark.parametrize(
    ("amount", "shown", "text"),
    [
        (4000123412341231, "4.00012E+15", "4000123412341231"),
        (1.25e-7, "0.00", "0.000000125"),
        (12345678, "012-34-5678", "012345678"),
        (-7, "-007", "-007"),
        (7.5, "0007,50", "0007.5"),
        (9.5, "0010", "0009.5"),
        (0, "000", "000"),
        (0, "0.00", "0"),
        (0.05, "0.05", "0.05"),
        (7, "<text:span>0</text:span>07", "007"),
        (7000, "0.007", "7000"),
    ],
)
def test_an_ods_number_as_text(amount, shown, text):
    assert texts(ods(("", cell("n")), ("", number(amount, shown)))) == [text]


def test_an_ods_style_gives_zeros_that_the_writer_did_not_show():
    styles = (
        '<number:number-style style:name="N"><number:number number:min-integer-digits="4"/>'
        '</number:number-style><style:style style:name="c" style:family="table-cell"'
        ' style:data-style-name="N"/>'
    )
    rows = ("", cell("n")), ("", number(7, more='table:style-name="c"')), ("", number(8))
    assert texts(ods(*rows, styles=styles)) == ["0007", "8"]


def written_by_xlsxwriter(write, mode="auto"):
    with xlsxwriter.Workbook("b.xlsx") as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["k", "n"])
        sheet.write_column(1, 0, [2, 3])
        write(sheet)
    return "b.xlsx"


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize(
    "write",
    [
        lambda sheet: sheet.write_column(1, 1, ["=A2*2", "=A3*2"]),
        lambda sheet: sheet.write_formula("B2", '=A2&"x"', None, ""),
        lambda sheet: sheet.write_array_formula("B2:B3", "{=A2:A3*2}"),
        lambda sheet: (sheet.write("B2", "=A2*2"), sheet.write("B3", "=A3+1", None, 4)),
    ],
    ids=["zeros", "blank", "array", "beside another formula"],
)
def test_a_stand_in_for_a_formulas_result_is_refused(write, mode):
    path = written_by_xlsxwriter(write, mode)
    for type_ in (N, TEXT):
        assert "row 2: the formula in column B was saved without its result" in refusal(path, type_)
    assert read(path, table(k=INT)) == [{"k": 2}, {"k": 3}]


def test_a_result_that_is_really_zero_is_read():
    path = written_by_xlsxwriter(
        lambda s: (s.write("B2", "=A2-2", None, 0), s.write("B3", "=A3-2", None, 1))
    )
    assert read(path, N) == [{"n": 0}, {"n": 1}]
    path = written_by_xlsxwriter(lambda sheet: sheet.write_column(1, 1, ["=A2*0", "=A3*0"]))
    assert read(replaced(path, (' fullCalcOnLoad="1"', "")), N) == [{"n": 0}] * 2


NOTE = "<office:annotation><text:p>9 checked</text:p></office:annotation>"


def test_comments_and_drawings_in_ods_change_nothing():
    cells = [
        cell("a"),
        number(7, "007"),
        cell(
            "#N/A", 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        ),
    ]
    drawing = (
        "<draw:frame><table:table><table:table-row/></table:table><text:p>x</text:p></draw:frame>"
    )
    for extra in (NOTE, drawing, "<!-- <table:table-cell/> -->"):
        rows = [("", text.replace("<text:p>", extra + "<text:p>")) for text in [cell("n"), *cells]]
        assert texts(ods(*rows)) == ["a", "007", "#N/A"]
    unsaved = f'<table:table-cell table:formula="of:=1">{NOTE}</table:table-cell>'
    assert "without its result" in refusal(ods(("", cell("n")), ("", unsaved)), N)


def test_ods_as_any_xml_writer_may_spell_it():
    text = 'a<text:s text:c="2"/>&amp;<text:tab/><![CDATA[<b>]]><text:line-break/>&#233;'
    path = ods(("", cell("n")), ("", cell(f"{text}</text:p>\n <text:p>d")), ("", number(7, "07")))
    expected = ["a  &\t<b>\né\nd", "07"]
    assert texts(path) == expected
    spelling = (
        ("table:", "t:"),
        (":table=", ":t="),
        ("<t:table-cell", "\n <t:table-cell"),
        ('"', "'"),
    )
    assert texts(replaced(path, *spelling)) == expected


@pytest.mark.parametrize(
    ("attributes", "shown", "text"),
    [
        ('office:value-type="date" office:date-value="2024-01-31"', "31/1", "2024-01-31"),
        ('office:value-type="time" office:time-value="PT09H30M00S"', "9:30", "09:30:00"),
        ('office:value-type="time" office:time-value="-P1DT1H"', "x", "-25:00:00"),
        ('office:value-type="boolean" office:boolean-value="true"', "WAHR", "TRUE"),
        ('office:value-type="float" office:value="0" table:formula="=1/0"', "#DIV/0!", "#DIV/0!"),
        ("", "untyped", "untyped"),
    ],
)
def test_kinds_of_ods_cell(attributes, shown, text):
    assert texts(ods(("", cell("n")), ("", cell(shown, attributes)))) == [text]


def test_ods_that_expands_without_bound():
    entity = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'
    assert "declares entities" in refusal(ods(("", cell("&b;")), prolog=entity), N)
    for row in [
        ("", cell('<text:s text:c="99999999999"/>')),
        ("", number(1, more='table:number-columns-repeated="99999999999"')),
        ('table:number-rows-repeated="99999999999"', number(1)),
        ('table:number-rows-repeated="1000000"', cell("x" * 100_000)),
    ]:
        assert "memory=N" in refusal(ods(("", cell("n")), row), N, LimitExceeded)
    assert "no count" in refusal(ods(('table:number-rows-repeated="-1"', cell("n"))), N)
    with limited(file=1):
        path = replaced(ods(("", cell("n"))), (">n<", f">{' ' * 2_000_000}<"))
        assert "once unpacked" in refusal(path, N, LimitExceeded)


def test_an_ods_with_a_password():
    path = replaced(ods(), ("<manifest/>", "<m><entry><manifest:encryption-data/></entry></m>"))
    assert "protected by a password" in refusal(path, N)


@pytest.mark.parametrize(
    "moves",
    [
        [("xl/", "")],
        [("xl/", "Deep/Er/"), ("workbook.xml", "main.xml")],
        [("styles.xml", "looks.xml"), ("sharedStrings.xml", "words.xml")],
        [("worksheets/sheet1.xml", "one.data")],
    ],
)
def test_parts_are_found_through_relationships(moves):
    with xlsxwriter.Workbook("b.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["n", "a"])
        sheet.write(2, 0, 7, book.add_format({"num_format": "000"}))
        sheet.write(3, 0, datetime.date(2020, 1, 31), book.add_format({"num_format": "d/m/yy"}))
        sheet.write(4, 0, "=NA()", None, "#N/A")
    assert texts(replaced("b.xlsx", *moves)) == ["a", "007", "2020-01-31", "#N/A"]


def test_another_kind_of_office_document():
    path = rewritten(
        xlsx({"S": []}), lambda parts: parts.update({"xl/workbook.xml": "<document/>"})
    )
    assert "not an xlsx or ods workbook" in refusal(path, N)


@pytest.mark.parametrize("kind", KINDS)
def test_a_merge_that_reaches_a_declared_column(kind):
    rows = [["k", "m", "n"], ["a", 5, None], ["b", None, None], ["c", 1, 2]]
    said = "row 2: cell B2 is merged over rows 2 to 3 and columns B to C"
    assert said in refusal(merged(kind, rows, 1, 1, 2, 2), N)
    path = merged(kind, rows, 1, 1, 1, 2)
    for type_ in (N, table(m=option(INT), n=option(INT))):
        assert "row 2: cell B2 is merged over columns B to C" in refusal(path, type_)
    assert [row["m"] for row in read(path, table(m=option(INT)))] == [5, None, 1]


@pytest.mark.parametrize("kind", KINDS)
def test_merges_that_hide_nothing(kind):
    rows = [["Title", None, None], ["k", "m", "n"], ["a", None, None], ["b", "x", 2]]
    for area in [(0, 0, 0, 2), (2, 1, 2, 2), (2, 0, 2, 2)]:
        found = read(merged(kind, rows, *area), table(k=STRING, n=option(INT)))
        assert found == [{"k": "a", "n": None}, {"k": "b", "n": 2}]
    path = merged(kind, [["k", "m", "n"], ["a", "x", 2], ["Total", None, 2]], 2, 0, 2, 1)
    assert "row of totals" in refusal(path, table(m=STRING))
    assert read(path + "#totals=skip", table(m=STRING)) == [{"m": "x"}]
