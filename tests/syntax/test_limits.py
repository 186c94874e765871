import pytest

from tests.syntax.trees import expression, program
from tml.errors import LimitExceeded, Source
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.syntax.printer import print_program
from tml.limits import limited

NESTED = {
    "parentheses": lambda n: "(" * n + "1" + ")" * n,
    "lists": lambda n: "[" * n + "1" + "]" * n,
    "functions": lambda n: "fn x => " * n + "1",
    "lets": lambda n: "let val x = " * n + "1" + " in x end" * n,
    "patterns": lambda n: "val " + "[" * n + "x" + "]" * n + " = y",
    "types": lambda n: "type t = " + "{a: " * n + "int" + "}" * n,
    "locals": lambda n: "local in " * n + "val x = 1" + " end" * n,
    "structures": lambda n: "structure S = struct " * n + "val x = 1" + " end" * n,
}

LONG = {
    "list": "[" + "1, " * 100_000 + "1]",
    "declarations": "val x = 1\n" * 2_000,
    "else if": "if a then 1 else " * 5_000 + "2",
    "sum": "1 + " * 5_000 + "1",
    "cons": "1 :: " * 5_000 + "[]",
    "cons pattern": "val " + "_ :: " * 5_000 + "_ = x",
    "andalso": "a andalso " * 5_000 + "a",
    "arguments": "f" + " x" * 5_000,
    "arrows": "type t = " + "int -> " * 5_000 + "int",
}


@pytest.mark.parametrize("kind", NESTED)
def test_nesting(kind):
    printed = print_program(program(NESTED[kind](2_000)))
    assert " " * 61 not in printed  # or the text would be quadratic in the depth
    assert print_program(program(printed)) == printed
    for depth in (2_001, 100_000):
        with pytest.raises(LimitExceeded, match="--limit nesting=N"):
            program(NESTED[kind](depth))


@pytest.mark.parametrize("kind", LONG)
def test_length_is_not_nesting(kind):
    printed = print_program(program(LONG[kind]))
    assert printed.replace(";", "").split() == LONG[kind].split()
    assert max(map(len, printed.splitlines())) <= 100


def test_even_a_chain_has_a_bound():
    with limited(nesting=4):
        assert len(program("1 + " * 400 + "1")) == 1
        with pytest.raises(LimitExceeded, match="nesting"):
            program("1 + " * 600 + "1")


@pytest.mark.parametrize(
    ("name", "fits", "too_large"),
    [
        ("source", "1 + 2", "1 + 23"),
        ("integer", "~12345", "123456"),
        ("integer", "0xffff", "0xfffff"),
        ("string", r'"abcd\n"', '"abcdef"'),
    ],
)
def test_sizes(name, fits, too_large):
    with limited(**{name: 5}):
        assert expression(fits).span.text == fits
        with pytest.raises(LimitExceeded, match=f"--limit {name}=N"):
            program(too_large)
        assert parse_program(Source("library", too_large, library=True))


def test_a_long_integer():
    assert expression("9" * 20_000).value == 10**20_000 - 1


def test_used_files_count_together():
    def use(name, span):
        return Source(name, f'use "{name}x"; use "{name}x";' if len(name) < 60 else "")

    with limited(source=10_000), pytest.raises(LimitExceeded, match="source"):
        program('use "x";', use=use)
