import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.kit import (
    BOOL,
    CHAR,
    INT,
    REAL,
    SEX,
    STRING,
    list_of,
    load,
    option,
    read,
    record,
    refusal,
    saved,
    table,
    tuple_of,
)
from tml.data.reading import delimited
from tml.errors import LimitExceeded
from tml.limits import limited

STAFF = table(name=STRING, body_mass_g=REAL, code=STRING)
CLEAN = [
    {"name": "Lee, Ann", "body_mass_g": 1234.5, "code": "007"},
    {"name": "Bo", "body_mass_g": -2.0, "code": "NA"},
]
HEAD, ANN, BO = "name,body_mass_g,code", '"Lee, Ann",1234.5,007', "Bo,-2,NA"
PAIRS = table(a=INT, b=STRING)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (f"{HEAD}\n{ANN}\n{BO}", [2, 3]),
        (f"{HEAD}\r\n{ANN}\r\n{BO}\r\n\x1a", [2, 3]),
        (f"{HEAD}\r{ANN}\r{BO}\r", [2, 3]),
        (f"{HEAD}\r\r\n{ANN}\r\r\n{BO}\r\r\n", [3, 5]),
        (f'Staff,,\n"Q1" report\n\n{HEAD}\n\n{ANN}\n,,\n  \n{BO}\n,,\n', [6, 9]),
        (f"{HEAD}\n{ANN},\n{BO},\n", [2, 3]),
        (f"{HEAD},\n{ANN}\n{BO}\n", [2, 3]),
        (' NAME , "Body\nMass (g)" ,Code:\n "Lee, Ann" , 1234.5 ,\t"007"\nBo\xa0, −2,NA\n', [3, 4]),
        ("name;body_mass_g;code\nLee, Ann;1.234,5;007\nBo;-2;NA\n", [2, 3]),
        ("sep=:\nname:body_mass_g:code\nLee, Ann:1 234,5:007\nBo:-2:NA\n", [3, 4]),
        ("code\tname\tbody_mass_g\n007\tLee, Ann\t1,234.5\nNA\tBo\t-2e0\n", [2, 3]),
        ("name|body_mass_g|code\nLee, Ann|1'234.5|007\nBo|-２．０|NA\n", [2, 3]),
        (f'x,X,{HEAD}\n"two\n\nlines",,{ANN}\n5" nail,,{BO}\n', [2, 5]),
    ],
)
def test_files_as_people_save_them(text, lines):
    assert read(saved(text), STAFF) == CLEAN
    assert list(load("d.csv", STAFF, "x").origin.lines) == lines


def test_origin_has_the_headers_as_written():
    origin = load(saved("Name,Body Mass (g),CODE\n"), STAFF, "x").origin
    assert (origin.file, origin.unit) == ("d.csv", "line")
    assert origin.headers == {"name": "Name", "body_mass_g": "Body Mass (g)", "code": "CODE"}


def test_every_kind_of_cell():
    type_ = table(i=option(INT), r=option(REAL), b=BOOL, c=CHAR, s=option(STRING), e=option(SEX))
    text = "i,r,b,c,s,e\n3.0,-inf,Yes,é,NA,MALE\nNA,NaN,0,x, ,\n1e+05,.5,T,y,N/A,Female\n"
    assert [tuple(row.values()) for row in read(saved(text), type_)] == [
        (3, float("-inf"), True, "é", None, "Male"),
        (None, None, False, "x", None, None),
        (100_000, 0.5, True, "y", "N/A", "Female"),
    ]


def test_missing_option_replaces_na():
    type_ = table(country=option(STRING), n=option(INT))
    rows = read(saved("country,n\nNA,#N/A\n#N/A,\n", "d.csv#missing=#N/A"), type_)
    assert rows == [{"country": "NA", "n": None}, {"country": None, "n": None}]


def numbers(cells, delimiter, options=""):
    rows = [f'"{cell}"{delimiter}k' for cell in cells]
    return saved("\n".join([f"n{delimiter}k", *rows]), "d.csv" + options)


@pytest.mark.parametrize(
    ("cells", "delimiter", "type_", "expected"),
    [
        (["1.234"], ",", REAL, [1.234]),
        (["1,234", "1.5"], ",", REAL, [1234.0, 1.5]),
        (["1,234", "1,5"], ",", REAL, [1.234, 1.5]),
        (["1,234", "0,125"], ";", REAL, [1.234, 0.125]),
        (["1.234", "1,5"], ";", REAL, [1234.0, 1.5]),
        (["1.234", "1.5"], ";", REAL, [1.234, 1.5]),
        (["1,234"], ",", INT, [1234]),
        (["1.234"], ";", INT, [1234]),
        (["1,000", "12,34,567"], ",", INT, [1000, 1234567]),
        (["9" * 5000], ",", INT, [10**5000 - 1]),
    ],
    ids=lambda part: str(part)[:20] if isinstance(part, str) else "",
)
def test_decimal_mark_follows_the_evidence(cells, delimiter, type_, expected):
    assert [row["n"] for row in read(numbers(cells, delimiter), table(n=type_))] == expected


@pytest.mark.parametrize(
    ("cell", "delimiter", "type_"),
    [("1,234", ",", REAL), ("1,234", ";", REAL), ("1.234", ";", REAL), ("1,000", ",", INT)],
)
def test_ambiguous_number_names_the_option_that_settles_it(cell, delimiter, type_):
    message = refusal(numbers([cell], delimiter), table(n=type_))
    assert f'd.csv:2: column "n": "{cell}" is ambiguous' in message
    assert '"d.csv#decimal=comma"' in message
    point, comma = (
        read(numbers([cell], delimiter, f"#decimal={mark}"), table(n=type_))[0]["n"]
        for mark in ("point", "comma")
    )
    assert (point, comma) == (
        float(cell.replace(",", "")),
        float(cell.replace(".", "").replace(",", ".")),
    )


def test_another_declared_column_settles_the_mark():
    assert read(saved("a;b\n1.234;2,5\n"), table(a=REAL, b=REAL)) == [{"a": 1234.0, "b": 2.5}]


@pytest.mark.parametrize(
    ("cells", "type_", "said"),
    [
        (["1", "x"], INT, 'd.csv:3: column "n": expected int, but found "x"'),
        ([""], INT, "an empty cell\nIf it can be missing, declare it as int option."),
        (["NaN"], REAL, "declare it as real option"),
        (["1.234"], INT, "declare it as real"),
        (["1_000"], INT, "expected int"),
        (["1,23,4"], INT, "expected int"),
        (["1.23457E+15"], INT, "lost digits"),
        (["1e-999"], INT, "expected int"),
        (["1e999"], REAL, "too large"),
        (["1.5", "2,5"], REAL, 'mixes two notations: "1.5"'),
        (["n/a"], option(REAL), '"d.csv#missing=n/a"'),
        (["12 kg"], REAL, "no unit"),
        (["(12)"], REAL, "with - in front"),
        (["#DIV/0!"], option(REAL), "formula that failed"),
        (["ab"], CHAR, "expected char"),
        (["maybe"], BOOL, "true or false"),
        (["?x"], SEX, '"Female", "Male"'),
    ],
)
def test_bad_cells(cells, type_, said):
    assert said in refusal(numbers(cells, ","), table(n=type_))


@pytest.mark.parametrize("filler", [0, 30_000])
@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("1,x,y\n", "this row has 3 cells, but the header on line 1 has 2"),
        ("1\n2,x,y\n", "this row has 1 cell"),
        ("1,x,\n", "this row has 3 cells"),
        ('1,"x\n2,y\n', 'the quote that opens "x is never closed'),
        ('1,"x\n2,"y"\n', "a quote in cell 2 is not closed"),
        ('1,"x"y\n', "cell 2 goes on after its closing quote"),
        ("a,b\n", "this repeats the header"),
        ("1,x\0\n", "this line has a zero byte"),
    ],
)
def test_broken_rows_near_the_top_and_far_down(rows, said, filler):
    text = "a,b\n" + "0,z\n" * (filler + 1) + rows + "3,z\n"
    assert f"d.csv:{filler + 3}: {said}" in refusal(saved(text), PAIRS)


def test_the_earliest_bad_cell_is_reported():
    assert 'd.csv:2: column "b"' in refusal(saved("a,b\n1,x\ny,2\n"), table(a=INT, b=INT))


def test_header_faults():
    assert 'Nearest to salary: "Salery"' in refusal(saved("T\nn,Salery\n1,2"), table(salary=INT))
    assert '"a" and "A" both match the field a' in refusal(saved("a,A,b\n1,2,3"), PAIRS)
    assert refusal(saved(" \n"), PAIRS).startswith("d.csv is empty")
    assert "d.csv:1: the quote that opens" in refusal(saved('"a,b\n1,2\n'), PAIRS)
    assert read(saved("a_b,ab\n1,2"), table(ab=INT, a_b=INT)) == [{"ab": 2, "a_b": 1}]


def test_neither_a_title_nor_a_row_of_data_passes_for_the_header():
    assert read(saved("Name,\nname,age\nBo,3\n"), table(name=STRING)) == [{"name": "Bo"}]
    assert "no column for the field male" in refusal(
        saved("name,sex\nBo,male\nAl,female\n"), table(male=STRING)
    )
    assert read(saved("name;\nBo;\n"), table(name=STRING)) == [{"name": "Bo"}]


def test_one_column():
    assert read(saved('n\n1\n""\n\n2\n'), table(n=option(INT))) == [{"n": n} for n in (1, None, 2)]
    assert "decimal=comma" in refusal(saved("n\n1,5\n"), table(n=REAL))
    assert read("d.csv#decimal=comma", table(n=REAL)) == [{"n": 1.5}]


def test_tuples_and_scalars_have_no_header():
    assert read(saved("1,5;a\n2;b\n"), list_of(tuple_of(REAL, STRING))) == [(1.5, "a"), (2.0, "b")]
    assert read(saved("1\n2\n"), list_of(INT)) == [1, 2]
    assert "If this is a header" in refusal(saved("n\n2\n"), list_of(INT))


def test_types_that_no_table_gives():
    assert "is a table, but x is declared as {a: int}" in refusal(saved("a\n1"), record(a=INT))
    assert "x[*].a is declared as int list" in refusal("d.csv", table(a=list_of(INT)))


def test_limits_and_cells_past_the_csv_modules_own():
    path = saved("a,b\n" + "1,x\n" * 200 + f'123456,"{"y" * 1_000_000}"\n')
    assert len(read(path, PAIRS)[-1]["b"]) == 1_000_000
    for name, most in [("integer", 5), ("string", 999_999), ("file", 1)]:
        with limited(**{name: most}):
            assert f"--limit {name}=N" in refusal(path, PAIRS, LimitExceeded)


@given(
    st.lists(st.lists(st.text('xé ,;"\n\t', max_size=4), min_size=3, max_size=3), max_size=12),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(1, 60),
)
def test_reads_what_the_csv_module_writes_wherever_chunks_end(rows, delimiter, quoting, chunk):
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerow("abc")
    expected, lines = [], []
    for row in rows:
        if "".join(row).strip():
            expected.append({"c": row[2].strip(), "b": row[1].strip()})
            lines.append(out.getvalue().count("\n") + 1)
        writer.writerow(row)
    type_ = table(c=STRING, b=STRING)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_CHUNK", chunk)
        patch.setattr(delimited, "TITLE_ROWS", 1)
        assert read(saved(out.getvalue()), type_) == expected
        assert list(load("d.csv", type_, "x").origin.lines) == lines
