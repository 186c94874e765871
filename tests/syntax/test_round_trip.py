"""Printing then parsing gives the same tree, and no text makes the parser crash."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.syntax.trees import NOWHERE, RandomTrees, expression, program, shape
from tml.core.scalars import Char
from tml.errors import Error, Source
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.lexer import KEYWORDS, Incomplete, tokens
from tml.languages.ml.syntax.literals import literal_text
from tml.languages.ml.syntax.printer import print_expression, print_program
from tml.languages.ml.syntax.walk import children, descendants, rewrite

FRAGMENTS = [*sorted(KEYWORDS), *"()[]{},;_.|:=#@?'\"\\-~*\n", "...", "=>", "->", "(*", "*)", "'a"]
FRAGMENTS += ["x", "L", "1", "1.5", "0x", "e", "0w1", "é", "×", "\ud800", "\0", "mu", "inl", "²"]


def check_round_trip(declarations):
    text = print_program(declarations)
    parsed = program(text, holes=True)
    assert shape(parsed) == shape(declarations), text
    assert print_program(parsed) == text
    return text, parsed


def mutated(random):
    text = print_program(RandomTrees(random).program()[:2])
    words = [token.text for token in tokens(Source("p", text))]
    at = random.randrange(len(words))
    words[at : at + random.randint(0, 2)] = random.sample(FRAGMENTS, random.randint(0, 2))
    tight = random.choice([0, 0, 0.1, 0.9])
    return "".join(word + ("" if random.random() < tight else " ") for word in words)


def check_any_text(text):
    """Whether `text` parsed. If so it must round-trip, and if not the error must be in place."""
    try:
        parsed = program(text, holes=True)
    except Error as error:
        assert 0 <= error.span.start <= error.span.end <= len(text)
        assert str(error).startswith("p.tml:")
        return False
    _, again = check_round_trip(parsed)
    assert shape(again, fixities=True) == shape(parsed, fixities=True)
    return True


def test_any_tree_parses_back():
    for seed in range(600):
        check_round_trip(RandomTrees(Random(seed)).program())


def test_damaged_programs_parse_or_give_an_error():
    parsed = [check_any_text(mutated(Random(seed))) for seed in range(1200)]
    assert 100 < sum(parsed) < 1100


@given(st.lists(st.sampled_from([*FRAGMENTS, " "]) | st.text(max_size=2)).map("".join))
def test_any_text_gives_tokens_in_order_and_no_crash(text):
    check_any_text(text)
    found = list(tokens(Source("p", text)))
    assert all(a.start < a.end <= b.start for a, b in zip(found, found[1:], strict=False))
    assert found[-1].kind == "eof"


def test_a_program_cut_between_tokens_is_whole_or_incomplete():
    incomplete = 0
    for seed in range(300):
        random = Random(seed)
        text = print_program(RandomTrees(random).program())
        cut = random.choice([token.end for token in tokens(Source("p", text))])
        try:
            program(text[:cut], holes=True)
        except Incomplete:
            incomplete += 1
    assert incomplete > 150


def test_children_lie_within_their_parents():
    for seed in range(100):
        _, parsed = check_round_trip(RandomTrees(Random(seed)).program())
        for parent in (part for declaration in parsed for part in descendants(declaration)):
            if isinstance(parent, tree.Typed):  # a function's result type stands before its body
                continue
            for child in children(parent):
                assert parent.span.start <= child.span.start < child.span.end <= parent.span.end


def test_omitting_is_replacing_by_a_hole():
    for seed in range(200):
        random = Random(seed)
        _, parsed = check_round_trip(RandomTrees(random).program())
        parts = [part for declaration in parsed for part in descendants(declaration)]
        infixes = [part for part in parts if isinstance(part, tree.Apply) and part.fixity]
        chosen = {p for p in parts if isinstance(p, tree.Expression) and random.random() < 0.2}
        holes = chosen - {part for infix in infixes for part in children(infix)}
        replace = dict.fromkeys(holes, tree.Hole(NOWHERE)).get
        expected = [rewrite(declaration, replace) for declaration in parsed]
        assert print_program(parsed, chosen.__contains__) == print_program(expected)


@given(
    st.integers() | st.floats(allow_nan=False) | st.text() | st.characters(codec="utf-8").map(Char)
)
def test_constants_read_back_exactly(value):
    constant = tree.Constant(NOWHERE, value)
    assert shape(expression(print_expression(constant))) == shape(constant)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-1, "~1"),
        (True, "true"),
        (2.0, "2.0"),
        (-0.0, "~0.0"),
        (0.1 + 0.2, "0.30000000000000004"),
        (1e20, "1E20"),
        (-1.5e-7, "~1.5E~7"),
        (float("-inf"), "~inf"),
        (float("nan"), "nan"),
        (Char("a"), '#"a"'),
        ('é 日本 "\\', r'"é 日本 \"\\"'),
        ("\n\x01\x1b\x7f\x9b\u202e\u200b", r'"\n\^A\^[\127\u009b\u202e\u200b"'),
    ],
)
def test_literal_text(value, text):
    assert literal_text(value) == text
