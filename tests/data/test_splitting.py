"""The bulk splitter gives what `str.split` gives."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.data.reading.splitting import no_recent_cells, none_is_blank, split_columns

RECENT = no_recent_cells()


@given(
    st.lists(st.lists(st.text("aé€😀 ", max_size=3), min_size=2, max_size=4), max_size=4),
    st.sampled_from(",\t§→"),
)
def test_columns_are_those_of_lines_of_one_width(rows, delimiter):
    text = "".join(delimiter.join(row) + "\n" for row in rows)
    fits = all(len(row) == 3 for row in rows)
    expected = [[row[2] for row in rows], [row[0] for row in rows]] if fits else None
    assert split_columns(text, delimiter, 3, [2, 0], RECENT) == expected


def test_a_long_line_does_not_make_up_for_a_short_one():
    assert split_columns("a,b\nc,d,e,f\n", ",", 3, [0], RECENT) is None


def test_a_column_past_the_last_is_refused():
    with pytest.raises(IndexError):
        split_columns("a,b\n", ",", 2, [2], RECENT)


def test_more_distinct_cells_than_are_remembered():
    cells = [str(number) for number in range(100_000)] * 2
    assert split_columns("\n".join([*cells, ""]), ",", 1, [0], RECENT) == [cells]


@given(st.lists(st.text("a \t\xa0\x1f\u3000", max_size=3), max_size=3))
def test_a_blank_cell_is_one_that_trims_to_nothing(cells):
    assert none_is_blank(cells) == all(map(str.strip, cells))
