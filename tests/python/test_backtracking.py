"""A regular expression's work is counted before the host does it."""

import random
import re

import pytest

import tml
from tml.core.primitives import Failure
from tml.errors import LimitExceeded
from tml.languages.python.primitives import primitive
from tml.languages.python.primitives.backtracking import Plan

ATOMS = ["a", "b", "A", ".", r"\w", "[^a]", r"[a-b\s]", "", "^", "$", r"\b", r"\Z", r"\1", "(?<=a)"]
ATOMS += ["(?<!b)", "(?!)"]
GROUPS = ["({})", "({})", "(?:{})", "(?:{}|{})", "({}|{})", "(?={})", "(?!{})", "(?>{})", "(?i:{})"]
REPEATS = ["", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{2,3}?", "*+", "{2,}"]


def random_pattern(chance, depth=2):
    pieces = []
    for _ in range(chance.randint(1, 3)):
        piece = chance.choice(ATOMS)
        if depth and chance.random() < 0.4:
            parts = [random_pattern(chance, depth - 1) for _ in range(2)]
            piece = chance.choice(GROUPS).format(*parts)
        pieces.append(piece + chance.choice(REPEATS) * bool(piece))
    return "".join(pieces)


def check_rehearsals(count):
    chance, checked = random.Random(0), 0
    for _ in range(count):
        pattern, flags = random_pattern(chance), chance.choice([0, 0, re.I, re.M | re.S])
        try:
            host, plan = re.compile(pattern, flags), Plan(pattern, int(flags))
        except (re.error, Failure):
            continue
        checked += 1
        for _ in range(4):
            text = "".join(chance.choices("aaabA \n", k=chance.randrange(7)))
            start, end = sorted(
                chance.choice([(0, len(text)), (min(1, len(text)), len(text) // 2)])
            )
            expected = len(list(host.finditer(text, start, end)))
            assert plan.rehearse("search", text, start, end, 99)[1] == expected, (pattern, text)
            for how in ("match", "fullmatch"):
                expected = bool(getattr(host, how)(text, start, end))
                assert plan.rehearse(how, text, start, end, 1)[1] == expected, (how, pattern, text)
    assert checked > count / 4


def test_a_rehearsal_finds_what_the_host_finds():
    check_rehearsals(1000)


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        ("(a+)+$", "a" * 60 + "b"),
        ("(a|aa)*c", "a" * 90),
        ("(?:a?){40}a{40}b", "a" * 40),
        (".*.*.*.*x", "a" * 500),
        ("(?:(?:(?:){999}){999}){999}x", ""),
        (r"(a*)(a*)(a*)\1\2\3b", "a" * 300),
        ("(?=(?:a*)*b)", "a" * 50),
        ("a*+b", "a" * 100_000),
    ],
    ids=lambda each: each[:20],
)
def test_backtracking_stops_at_the_step_limit(pattern, text):
    with tml.limited(steps=1_000_000), pytest.raises(LimitExceeded):
        primitive("re.search").cost([pattern, 0, text])


def test_an_ordinary_pattern_costs_in_step_with_its_text():
    cost = primitive("re.findall").cost
    for pattern in (r"\w+", "<.*?>", r"(\d+)-(\d+)", r"[^\d.]"):
        cost([pattern, 0, ""])
        short, long = (cost([pattern, 0, "<b>word 12-34</b> " * n]) for n in (100, 1000))
        assert long < 11 * short < 11 * 200 * 1800


def test_a_substitution_that_would_be_huge_is_stopped():
    with pytest.raises(LimitExceeded):
        primitive("re.sub").cost(["(?=(.*))", 0, "a" * 5000, 0, r"\1" * 100])
