"""The bulk splitter gives what `str.split` gives."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.data.reading.splitting import split_columns


@given(
    st.lists(st.lists(st.text("aé€😀 ", max_size=3), min_size=2, max_size=4), max_size=4),
    st.sampled_from(",\t§→"),
)
def test_columns_are_those_of_lines_of_one_width(rows, delimiter):
    text = "".join(delimiter.join(row) + "\n" for row in rows)
    fits = all(len(row) == 3 for row in rows)
    expected = [[row[2] for row in rows], [row[0] for row in rows]] if fits else None
    assert split_columns(text, delimiter, 3, [2, 0]) == expected


def test_a_long_line_does_not_make_up_for_a_short_one():
    assert split_columns("a,b\nc,d,e,f\n", ",", 3, [0]) is None


def test_a_column_past_the_last_is_refused():
    with pytest.raises(IndexError):
        split_columns("a,b\n", ",", 2, [2])
