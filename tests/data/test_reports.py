"""Tables made for people to read: money, percentages, totals and headers that are not names."""

from pathlib import Path

import pytest
import xlsxwriter

from tests.data.books import cell, number, ods, xls, xlsx
from tests.data.kit import BOOL, INT, REAL, STRING, load, option, read, refusal, saved, table

SAVED = Path(__file__).parent / "saved"  # one invented workbook, saved by LibreOffice in 3 formats
SALES = table(item=STRING, n=INT)


def column(cells, delimiter=";"):
    return saved("".join(f'k{delimiter}"{cell}"\n' for cell in ["n", *cells]))


@pytest.mark.parametrize("extension", ["ods", "xlsx", "csv"])
def test_a_report_saved_by_libreoffice(extension):
    path = f"{SAVED}/sales.{extension}"
    type_ = table(
        region=STRING, quantite_kg=INT, montant=REAL, pct=REAL, x2024=INT, code=STRING, ok=BOOL
    )
    assert 'starts with "Total", looks like a row of totals' in refusal(path, type_)
    assert [tuple(row.values()) for row in read(f"{path}#totals=skip", type_)] == [
        ("Île-de-France", 1200, 1234.5, 0.125, 10, "00007", True),
        ("Rhône", 3, -20.1, 0.07, 20, "00012", False),
        ("Rhône", 15000, 19999.99, 1.0, 30, "00123", True),
    ]
    assert list(load(f"{path}#totals=skip", type_, "x").origin.lines) == [4, 5, 6]
    assert read(f"{path}#totals=keep", table(montant=REAL))[-1] == {"montant": 21214.39}


@pytest.mark.parametrize("extension", ["ods", "xlsx"])
def test_libreoffices_dates_errors_and_second_sheet(extension):
    path = f"{SAVED}/sales.{extension}"
    first = read(f"{path}#totals=skip", table(date=STRING, end=STRING, duree=STRING))[0]
    assert first == {"date": "2024-01-05", "end": "2024-01-05T09:30:00", "duree": "30:00:00"}
    assert read(path, table(calc=STRING, chef=STRING))[0] == {"calc": "#DIV/0!", "chef": "Zoé"}
    assert "several sheets" in refusal(path, table(region=STRING))


@pytest.mark.parametrize(
    ("cells", "type_", "expected"),
    [
        (["1.234,50 €", "-20,10\xa0€", "7"], REAL, [1234.5, -20.1, 7.0]),
        (["$1,234.50", "-$2.00", "$-3.00"], REAL, [1234.5, -2.0, -3.0]),
        (["($4.50)", "$ (5.00)", "(6.00 $)"], REAL, [-4.5, -5.0, -6.0]),
        (["£1,234,567", ""], option(INT), [1234567, None]),
        (["12,5 %", "1,1%", "-100%", "0", "1e-5%"], REAL, [0.125, 0.011, -1.0, 0.0, 1e-7]),
    ],
)
def test_money_and_percentages(cells, type_, expected):
    assert [row["n"] for row in read(column(cells), table(n=type_))] == expected


@pytest.mark.parametrize(
    ("cells", "type_", "said"),
    [
        (["$5", "€5"], REAL, ':3: column "n": "€5" is not in the same unit as "$5"'),
        (["5", "5%"], REAL, ':2: column "n": "5" is not in the same unit as "5%"'),
        (["5%"], INT, "declare it as real"),
        (["€1.234"], REAL, '"€1.234" is ambiguous'),
        (["1.200", "3"], REAL, '"1.200" is ambiguous'),
        (["15.000", "500"], INT, '"15.000" is ambiguous'),
        (["$5k"], REAL, 'found "$5k"'),
        (["1€50"], REAL, 'found "1€50"'),
        (["$5%"], REAL, 'found "$5%"'),
        (["-$-5"], REAL, 'found "-$-5"'),
        (["(-$5)"], REAL, 'found "(-$5)"'),
        (["$1", "$"], option(REAL), 'found "$"'),
    ],
)
def test_doubtful_amounts(cells, type_, said):
    assert said in refusal(column(cells, "\t"), table(n=type_))


def test_three_decimals_throughout_are_decimals():
    rows = read(column(["1.200", "3.000", "0"], ","), table(n=REAL))
    assert [row["n"] for row in rows] == [1.2, 3.0, 0.0]


@pytest.mark.parametrize("rows", [3, 30_000])
@pytest.mark.parametrize("last", ["Total,", "GRAND TOTAL:,", ",Summe", ",", "9,Total sales"])
def test_a_row_of_totals_is_not_counted_twice(rows, last):
    text = "id,item,n\n" + "1,a,2\n" * rows + f"{last},{2 * rows}\n"
    message = refusal(saved(text), SALES)
    assert f"d.csv:{rows + 2}: the last row" in message
    assert '"d.csv#totals=skip"' in message
    assert read("d.csv#totals=skip", SALES) == [{"item": "a", "n": 2}] * rows
    assert len(read("d.csv#totals=keep", SALES)) == rows + 1


@pytest.mark.parametrize("last", ["Total Recall,9", ",9", "c,3"])
def test_rows_that_are_not_totals(last):
    assert len(read(saved(f"item,n\na,1\nb,2\n{last}\n"), SALES)) == 3


def test_only_totals_are_skipped():
    assert len(read(saved("item,n\na,1\nb,2\nAll,3\n", "d.csv#totals=skip"), SALES)) == 2
    message = refusal(saved("item,n\na,1\nb,2\nc,4\n", "d.csv#totals=skip"), SALES)
    assert 'd.csv:4: the last row, which starts with "c", does not look like totals' in message


@pytest.mark.parametrize("rows", [3, 30_000])
@pytest.mark.parametrize("label", ["Total", ""])
@pytest.mark.parametrize(
    "notes",
    [
        ",\nSource: ledger,",
        "Printed 2024-01-31,\nTotal includes VAT,",
        "Source,the ledger",
        "Average,2\nCount,3\n* estimated,",
    ],
)
def test_totals_with_notes_below(rows, label, notes):
    path = saved("item,n\n" + "a,2\n" * rows + f"{label},{2 * rows}\n{notes}\n")
    type_ = table(item=STRING, n=option(INT))
    message = refusal(path, type_)
    assert message.startswith(f"d.csv:{rows + 2}: this row, which starts with")
    assert "below it out with" in message
    assert read("d.csv#totals=skip", type_) == [{"item": "a", "n": 2}] * rows


def test_data_below_a_total_is_never_skipped_as_a_note():
    path = saved("a,b,item,n\n1,x,a,1\n1,x,b,2\nTotal,,,3\n2,y,c,\n")
    assert len(read(path, table(n=option(INT)))) == 4
    assert "does not look like totals" in refusal("d.csv#totals=skip", table(n=option(INT)))
    assert len(read(saved("item,n\na,1\nb,2\nc,3\nd,\n"), table(n=option(INT)))) == 4


@pytest.mark.parametrize(
    ("below", "kept"), [([], []), ([["Source"]], []), ([["d", 5]] * 40, [5] * 40)]
)
def test_the_totals_row_that_a_table_declares(below, kept):
    with xlsxwriter.Workbook("b.xlsx") as book:
        sheet = book.add_worksheet()
        columns = [
            {"header": "item", "total_string": "Alles"},
            {"header": "n", "total_function": "max", "total_value": 40},
        ]
        data = [["a", 10], ["b", 20], ["c", 40]]
        sheet.add_table("B2:C6", {"data": data, "columns": columns, "total_row": True})
        for index, row in enumerate(below, 6):
            sheet.write_row(index, 1, row)
    type_ = table(n=option(INT))
    message = refusal("b.xlsx", type_)
    assert message.startswith("b.xlsx, row 6: ") and "looks like a row of totals" in message
    assert [row["n"] for row in read("b.xlsx#totals=skip", type_)] == [10, 20, 40, *kept]
    assert len(read("b.xlsx#totals=keep", type_)) == 4 + len(below)


@pytest.mark.parametrize("write", [xlsx, xls])
def test_totals_that_were_never_calculated_can_be_skipped(write):
    path = write({"S": [["item", "n"], ["a", 1], ["b", 2], ["All", "=SUM(B2:B3)"]]})
    assert "looks like a row of totals" in refusal(path, SALES)
    assert [row["n"] for row in read(path + "#totals=skip", SALES)] == [1, 2]
    assert "without its result" in refusal(path + "#totals=keep", SALES)


def test_a_formula_marks_totals_only_if_it_sums_its_own_column():
    def book(formula):
        rows = [("", cell("a"), number(n)) for n in (1, 2)]
        last = "", cell("All"), number(3, more=f'table:formula="of:=SUM({formula})"')
        return ods(("", cell("item"), cell("n")), *rows, last)

    assert "looks like a row of totals" in refusal(book("[.B2:.B3]"), SALES)
    assert len(read(book("[.C2:.C3]"), SALES)) == 3


def test_headers_that_are_not_names():
    path = saved("Margin,Margin %,Price (€),Price ($),2024 Été,Order #\n1,2,3,4,5,6\n")
    fields = ["margin", "margin_pct", "price_eur", "price_usd", "x2024_ete", "order_no"]
    assert list(read(path, table(**dict.fromkeys(fields, INT)))[0].values()) == [1, 2, 3, 4, 5, 6]
    assert 'Declare "Margin %" as margin_pct' in refusal(path, table(margin=INT))
    assert 'x2024_ete for "2024 Été"' in refusal(path, table(summer=INT))


def test_accents_count_where_they_tell_headers_apart():
    assert read(saved("Côte,Cote\n1,2\n"), table(cote=INT, côte=INT)) == [{"cote": 2, "côte": 1}]
    assert "both match" in refusal(saved("Côte,Coté\n1,2\n"), table(cote=INT))
