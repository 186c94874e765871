import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.kit import INT, STRING, list_of, option, read, refusal, saved, table, tuple_of
from tml.data.reading import delimited

SPEND = table(supplier=STRING, amount=INT)
MAYBE = table(supplier=STRING, amount=option(INT))


@pytest.mark.parametrize(
    "text",
    [
        "supplier,amount,note\nA,10,x\nB,20,\nC,30\n",
        "supplier,amount,note,code\nA,10\nB,20,x,y\nC,30,z",
        "supplier,amount,,\nA,10,,\nB,20\nC,30,\n",
        "supplier,amount,,\nA,10\nB,20,,\nC,30,\n",
        'supplier;amount;note\n"A";10\n"B";20\n"C";30\n',
    ],
)
def test_a_row_may_lack_undeclared_cells(text):
    assert read(saved(text), SPEND) == [
        {"supplier": name, "amount": amount} for name, amount in [("A", 10), ("B", 20), ("C", 30)]
    ]


def test_a_row_may_lack_a_declared_cell_only_if_it_is_an_option():
    path = saved("supplier,Amount,note\nLee\nB,20\n")
    assert [row["amount"] for row in read(path, MAYBE)] == [None, 20]
    for type_ in (INT, STRING):
        message = refusal(path, table(supplier=STRING, amount=type_, note=option(STRING)))
        assert message.startswith("d.csv:2: this row has 1 cell, but the header on line 1 has 3")
        assert 'If column "Amount" can be missing, declare it as an option.' in message
    assert read(saved("1;2\n3\n"), list_of(tuple_of(INT, option(INT)))) == [(1, 2), (3, None)]
    assert "d.csv:2: this row has 1 cell" in refusal("d.csv", list_of(tuple_of(INT, INT)))


@pytest.mark.parametrize(
    "text",
    [
        "supplier,amount,note\nA,1,000,\nB,20\n",
        "supplier,amount,note\nB,20\nA,1,000,\n",
        "supplier,amount,note\nA,1,000,\nB,20,x\n",
        "supplier,amount,\nB,20\nA,1,000\n",
        "supplier,amount\nA,10\nB;20\n",
        "supplier;amount;note\nA;10\nB,20,x\n",
    ],
)
def test_shifted_cells_and_other_delimiters_do_not_pass_for_short_rows(text):
    assert refusal(saved(text), MAYBE).startswith("d.csv:3: this row has")


@given(
    st.lists(st.lists(st.sampled_from(["", "x", '"y"']), min_size=3, max_size=3), max_size=12),
    st.integers(1, 60),
)
def test_dropping_trailing_commas_changes_nothing_wherever_chunks_end(rows, chunk):
    lines = ["k,a,b,c", *[",".join(["r", *row]) for row in rows]]
    type_ = table(k=STRING, b=option(STRING))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_CHUNK", chunk)
        patch.setattr(delimited, "TITLE_ROWS", 1)
        found = read(saved("\n".join([line.rstrip(",") for line in lines])), type_)
    assert found == [{"k": "r", "b": row[1].strip('"') or None} for row in rows]
