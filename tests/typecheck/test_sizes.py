import pytest

from tests.core.kit import assert_well_formed, names, one_line, refusal, type_of, unit
from tml.errors import LimitExceeded
from tml.limits import limited


def lines(first, each, count):
    return "\n".join([first, *(each.format(n=n + 1, m=n) for n in range(count))])


EXPONENTIAL = {
    "values": lines("val x0 = 1", "val x{n} = (x{m}, x{m})", 100),
    "functions": lines("fun f0 x = (x, x)", "fun f{n} x = f{m} (f{m} x)", 100),
    "local": "let " + lines("val x0 = 1", "val x{n} = (x{m}, x{m})", 100) + " in 0 end",
    "calls": "fun d x = (x, x); length [" + "d (" * 100 + "1" + ")" * 100 + "]",
    "aliases": lines("type t0 = int", "type t{n} = t{m} * t{m}", 100),
    "parameters": "type 'a d = 'a * 'a; val x : int" + " d" * 100 + " = input",
    "afterwards": "fn (" + ", ".join(f"x{n}" for n in range(61)) + ") => ("
    + lines("()", "; [x{m}, (x{n}, x{n})]", 60) + ")",
    "fields": "fn x0 => "
    + lines("", "let val x{n} = hd [x{m}.a, x{m}.b] in", 60) + " 0" + " end" * 60,
}  # fmt: skip


@pytest.mark.parametrize("name", EXPONENTIAL)
def test_an_exponential_type_is_refused(name):
    error = refusal(EXPONENTIAL[name])
    assert isinstance(error, LimitExceeded)
    assert error.span is not None
    assert "--limit type=N" in error.hint


def test_the_limit_on_types_can_be_changed_and_spares_the_library():
    program = "((1, 2, 3), (4, 5, 6), (7, 8, 9))"
    with limited(type=10):
        assert isinstance(refusal(program), LimitExceeded)
        assert type_of('Bool.fromString "true"') == "bool option"
    assert type_of(program).count("int") == 9


def test_two_thousand_declarations():
    made = unit(lines("fun f0 x = x + 1;", "fun f{n} x = f{m} x + {n};", 2000) + "f2000 0")
    assert len(made.definitions) == 2001
    assert_well_formed(made)


def test_a_list_of_a_hundred_thousand():
    made = unit(f"val xs = [{', '.join(map(str, range(100_000)))}]; length xs")
    assert names(made) == ["xs"]
    assert one_line(made) == "val xs : int list = input; length xs;"


@pytest.mark.parametrize(
    "program",
    [
        "1" + " + 1" * 5000,
        "1 :: " * 5000 + "[]",
        "[" * 1900 + "]" * 1900,
        "let " + "val (a, SOME b) = (1, SOME 2) " * 1000 + "in b end",
        "fn [" + ", ".join(["1"] * 2000) + "] => 1 | _ => 0",
        "fn " + " | ".join(f"({n}, _) => 0 | (_, {n}) => 1" for n in range(500)),
    ],
    ids=["sum", "conses", "nesting", "let", "pattern", "clauses"],
)
def test_long_code(program):
    assert_well_formed(unit(program))
