"""Values as ML text and as tables."""

import pytest

import tml
from tests.data.kit import (
    BOOL,
    CHAR,
    INT,
    NATURAL,
    REAL,
    STRING,
    TREE,
    doubled_tree,
    list_of,
    option,
    record,
    table,
    table_text,
    tuple_of,
    value,
)
from tml.data.rest import REST
from tml.errors import LimitExceeded
from tml.languages.ml.writing.values import ml_text, ml_text_cut
from tml.limits import limited
from tml.machine.values import HOLE, make_list

INTS = list_of(INT)


@pytest.mark.parametrize(
    ("given", "type_", "text"),
    [
        ({"y": 2, "xs": [HOLE, 2, REST]}, record(y=INT, xs=INTS), "{xs = _ :: 2 :: _, y = 2}"),
        ((1, HOLE), tuple_of(INT, INT), "(1, _)"),
        ({"Node": ("Leaf", -1, "Leaf")}, option(TREE), "SOME (Node (Leaf, ~1, Leaf))"),
        ({"inl": ()}, NATURAL, "roll (inl ())"),
        ([1, REST], option(INTS), "SOME (1 :: _)"),
        ([[1, REST], [], [2]], list_of(INTS), "[1 :: _, [], [2]]"),
        ([[1, REST], [2], REST], list_of(INTS), "(1 :: _) :: [2] :: _"),
        ([1, None, REST], list_of(option(INT)), "SOME 1 :: NONE :: _"),
        (
            ("a\n", "b", True, -0.5),
            tuple_of(STRING, CHAR, BOOL, REAL),
            '("a\\n", #"b", true, ~0.5)',
        ),
    ],
)
def test_notation(given, type_, text):
    assert ml_text_cut(value(given, type_), budget=100) == (text, False)


def test_a_budget_cuts_lists_strings_and_integers():
    assert ml_text_cut(value(range(1000), INTS), budget=10) == ("[0, 1, 2, ...]", True)
    assert ml_text_cut("x" * 99, budget=30) == (f'"{"x" * 30}..."', True)
    assert ml_text_cut(-(10**99), budget=30) == (f"~1{'0' * 28}...", True)
    text, cut = ml_text_cut(value(doubled_tree(80), TREE), budget=60)
    assert cut and len(text) < 150 and text.count("(") == text.count(")")


def test_without_a_budget_the_print_limit_applies():
    with pytest.raises(LimitExceeded):
        ml_text(value(doubled_tree(80), TREE))
    with limited(print=50), pytest.raises(LimitExceeded):
        ml_text("x" * 60)


def test_depth():
    deep = {"inl": ()}
    for _ in range(20_000):
        deep = {"inr": deep}
    assert ml_text(value(deep, NATURAL)) == "roll (inr (" * 20_000 + "roll (inl ())" + "))" * 20_000


def test_a_table():
    type_ = table(name=STRING, n=option(INT), mean=REAL, tags=INTS)
    rows = [
        {"name": "東京", "n": -1, "mean": 0.5, "tags": [1, 2]},
        {"name": "a\n\x1b", "n": None, "mean": HOLE, "tags": []},
        HOLE,
        REST,
    ]
    assert table_text(value(rows, type_), type_).split("\n") == [
        "name        n  mean  tags",
        "---------  --  ----  ------",
        "東京       -1   0.5  [1, 2]",
        "a\\n\\u001b         _  []",
        "_           _     _  _",
        "(any further rows are hidden)",
    ]


def test_what_is_not_a_table():
    assert table_text(make_list([]), table(a=INT)) == "a\n-"
    assert table_text(HOLE, table(a=INT)) is None
    assert table_text(make_list([]), INTS) is None
    assert table_text(make_list([]), list_of(tuple_of(INT, INT))) is None


def test_a_table_of_one_shared_long_text_is_refused():
    type_ = table(a=STRING)
    with pytest.raises(LimitExceeded):
        table_text(value([{"a": "x" * 10**6}] * 1000, type_), type_)


@pytest.mark.parametrize(
    "text",
    [
        "[2, 2@L, 4]",
        "[1, 2]@L",
        "1@A :: []@L",
        "(1@A :: [2@B, 3]@T)@W",
        "(1 :: []@A) :: (2 :: []@B)@C :: []@D",
        "[1 :: []@A, []]",
        "SOME (1 :: []@A)",
        "(SOME 1@A)@B",
        "SOME (SOME ~1)@A",
        "{a = NONE@A, b = (1, 2)@B}@C",
    ],
)
def test_labels_print_as_they_were_written(text):
    run = tml.parse(f"val x = {text}; x").trace()
    assert str(run.view(tml.WHERE)) == text


def test_only_printed_parts_are_annotated():
    recording = tml.parse("val xs : int list = input; xs").trace(xs=range(1000))._trace.recording
    asked = []
    text = ml_text(
        recording.result, step=recording.step, annotate=lambda s: asked.append(s) or "", budget=10
    )
    assert text == "[0, 1, 2, ...]"
    assert len(asked) == 6  # three items, and the three links that hold them
