import itertools
import re

import pytest
from hypothesis import given

from tests.core import matches
from tests.core.kit import scope


def missing(program):
    found = [re.search(r"nothing matches `(.*)`", each) for each in scope(program).warnings]
    return [each[1] for each in found if each]


@pytest.mark.parametrize(
    ("program", "example"),
    [
        ("fn [] => 0 | [x] => 1", "_ :: _ :: _"),
        ("fn x :: _ => x", "[]"),
        ("fn [] :: _ => 0 | [] => 1", "(_ :: _) :: _"),
        ("fn (SOME 0, true) => 0 | (NONE, _) => 1", "(SOME 1, _)"),
        ("fn SOME NONE => 0 | NONE => 1", "SOME (SOME _)"),
        ("fun f NONE _ = 0 | f _ true = 1", "(SOME _) false"),
        ('fn "" => 0', '"a"'),
        ('fn #"a" => 0', '#"b"'),
        ("fn {a = true, ...} => 0 | {b = 1, ...} => 1", "{a = false, b = 0, ...}"),
        ("fn Div => 0", "_"),
        ("let val SOME x = SOME 1 in x end", "NONE"),
    ],
)
def test_the_example_of_what_is_missed(program, example):
    assert missing(program) == [example]


def test_a_top_level_pattern_gets_no_warning():
    assert scope('val SOME x = Int.fromString "1"').warnings == []


@given(matches.matches())
def test_warnings_agree_with_trying_every_value(match):
    types, clauses = match
    every = itertools.product(*map(matches.values, types))
    reached = {matches.first_match(clauses, arguments) for arguments in every}
    program = matches.function(types, clauses)
    dead = [each.split(":")[1] for each in scope(program).warnings if "redundant" in each]
    assert dead == [str(n + 1) for n in range(len(clauses)) if str(n) not in reached]
    assert len(missing(program)) == ("raises" in reached)
    for example in missing(program):
        longer = scope(f"{program[:-1]}\n| f {example if types[1:] else f'({example})'} = 9")
        assert sum("redundant" in each for each in longer.warnings) == len(dead)


def test_a_match_that_is_too_hard_is_passed_over():
    width = 40
    rows = [
        ", ".join("true" if k in (n, n + width // 2) else "_" for k in range(width))
        for n in range(width // 2)
    ]
    assert scope("fn " + " | ".join(f"({row}) => 0" for row in rows)).warnings == []


def test_a_long_match_is_still_checked():
    assert missing("fn " + " | ".join(f"{n} => {n}" for n in range(3000))) == ["3000"]
