"""Pure Standard ML programs get Poly/ML's answers, but for the differences in the manual."""

import re

import pytest

from tests.library.oracle.corpus import FILES, cases
from tml.errors import Error, Source
from tml.languages.ml.scope import check_source
from tml.languages.ml.typecheck.show import type_text
from tml.languages.ml.writing.values import ml_text
from tml.provenance.load_inputs import load_inputs as givens_for
from tml.provenance.recording import evaluate

CASES = [
    pytest.param(program, expected, id=f"{file.stem}-{number}")
    for file in FILES
    for number, (program, expected) in enumerate(cases(file), 1)
]


def answer(program):
    try:
        scope = check_source(Source("case", program), folder=None)
    except Error:
        return "is rejected"
    warning = "warns; " * bool(scope.warnings)
    unit = scope.result(everything=True)
    try:
        value = evaluate(unit, givens_for(unit, {}))
    except Error as error:
        return warning + "raises " + re.search(r"exception (\w+)|$", error.message)[1]
    return f"{warning}{ml_text(value)} : {type_text(unit.type)}"


def plain(text):
    """Outside strings: reals to 15 digits, and one type of integer."""

    def replace(found):
        if found["real"]:
            return repr(float(f"{float(found[0].replace('~', '-')):.15g}"))
        return found[0] if found["string"] else ""

    parts = r'(?P<string>"(?:\\.|[^"\\])*")|(?P<real>~?\d+(?:\.\d+(?:E~?\d+)?|E~?\d+))'
    return re.sub(parts + r"|\b(?:IntInf|LargeInt|FixedInt)\.", replace, text)


@pytest.mark.parametrize(("program", "expected"), CASES)
def test_agrees_with_poly_ml(program, expected):
    assert plain(answer(program)) == plain(expected), program


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("(Int.maxInt, Int.precision)", "(NONE, NONE) : int option * int option"),
        ("4611686018427387903 + 1", "4611686018427387904 : int"),
        (
            "(floor 1E20, real (IntInf.pow (~10, 401)))",
            "(100000000000000000000, ~inf) : int * real",
        ),
        ("[IntInf.<< (3, 64), IntInf.~>> (~5, 1)]", "[55340232221128654848, ~3] : int list"),
        ("IntInf.<< (1, ~1)", "raises Domain"),
        (
            'map Real.fromString ["inf", "~Infinity", "nan", "."]',
            "[SOME inf, SOME ~inf, SOME nan, NONE] : real option list",
        ),
        (
            'Real.scan List.getItem (explode "+infinity")',
            "SOME (inf, []) : (real * char list) option",
        ),
        (
            'Real.scan List.getItem (explode "1e2x")',
            'SOME (100.0, [#"x"]) : (real * char list) option',
        ),
        ('(size "né😀", ord Char.maxChar)', "(3, 1114111) : int * int"),
        ('(String.map Char.toUpper "né", Char.isAlpha #"é")', '("Né", false) : string * bool'),
        ('String.toString "é€😀"', r'"\\233\\u20AC\\U0001F600" : string'),
        ("chr 0xD800", "raises Chr"),
    ],
)
def test_differs_where_the_manual_says(program, expected):
    assert answer(program) == expected
