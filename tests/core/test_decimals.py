"""Decimals are exact, whatever the host has done to its own context."""

import decimal
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tests.core.kit import refusal, type_of
from tml.core.primitives import PRIMITIVES
from tml.errors import LimitExceeded


def apply(name, *arguments):
    return PRIMITIVES[name].function(*arguments)


@pytest.fixture(autouse=True, scope="module")
def careless_host():
    traps = [decimal.Inexact, decimal.Rounded, decimal.FloatOperation]
    with decimal.localcontext(decimal.Context(2, decimal.ROUND_UP, -3, 3, traps=traps)):
        yield


NUMBERS = st.builds(
    lambda digits, places: Decimal(f"{digits}E-{places}"),
    st.integers(-(10**40), 10**40) | st.integers(-3, 3),
    st.integers(0, 12),
)


@given(NUMBERS, NUMBERS)
def test_sums_and_products_agree_with_fractions(a, b):
    x, y = Fraction(a), Fraction(b)
    found = [apply("+", a, b), apply("-", a, b), apply("*", a, b), apply("~", a), apply("abs", a)]
    assert list(map(Fraction, found)) == [x + y, x - y, x * y, -x, abs(x)]
    assert not any(each.is_zero() and each.is_signed() for each in found)


@given(NUMBERS, NUMBERS.filter(bool))
def test_a_quotient_has_28_digits(a, b):
    exact = Fraction(a) / Fraction(b)
    assert abs(Fraction(apply("Decimal./", a, b)) - exact) <= abs(exact) * Fraction(5, 10**28)


@given(NUMBERS, st.integers(-45, 15))
def test_rounding_agrees_with_fractions(a, places):
    x, unit = Fraction(a), Fraction(10) ** -places
    assert Fraction(apply("Decimal.roundTo", a, places)) == round(x, places)
    up = (abs(x) / unit + Fraction(1, 2)) // 1 * unit
    assert Fraction(apply("Decimal.roundHalfUp", a, places)) == (up if x > 0 else -up)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10.50 : decimal", "10.50"),
        ("(0.1 : decimal) + 0.2", "0.3"),
        ("0.1 + 0.2 : decimal", "0.3"),
        ("0.12345678901234567890123 : decimal", "0.12345678901234567890123"),
        ("1.5e3 : decimal", "1500"),
        ("~0.00 : decimal", "0.00"),
        ("(1.0 : decimal) / 3.0", "0.3333333333333333333333333333"),
        ("(100.0 : decimal) / 0.01", "10000"),
        ("sum [10.50, 0.25, decimal 2]", "12.75"),
        ("sum ([] : decimal list)", "0"),
        ("mean [1.10, decimal 2]", "1.55"),
        ("median [1.10, decimal 2, 7.0, 0.5]", "1.55"),
        ("roundTo (2.665 : decimal, 2)", "2.66"),
        ("roundHalfUp (2.665 : decimal, 2)", "2.67"),
        ("roundTo (decimal 3, 2)", "3.00"),
        ("decimal (Math.sqrt 0.01)", "0.1"),
        ('decimal "-12.30"', "-12.30"),
    ],
)
def test_values_keep_their_digits(text, expected):
    assert f"{tml.parse(text).evaluate():f}" == expected


def test_a_bound_such_as_six_plus_one_hundredths_is_exact():
    text = "val ds : {} list = [0.05, 0.06, 0.07]; length (filter (fn d => d <= 0.06 + 0.01) ds)"
    assert [tml.parse(text.format(name)).evaluate() for name in ("decimal", "real")] == [3, 2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.01", "real"),
        ("fun half x = x / 2.0; half", "real -> real"),
        ("fun half (x : decimal) = x / 2.0; half", "decimal -> decimal"),
        ("fun add (x, y) = x + y; add", "int * int -> int"),
        ("floor", "real -> int"),
        ("mean", "int list -> real"),
        ("fn xs => mean xs + decimal 1", "decimal list -> decimal"),
        ("mean [1, 2] + 0.5", "real"),
        ("fn x => roundTo (x, 2)", "real -> real"),
    ],
)
def test_a_fraction_is_a_real_unless_its_use_says_decimal(text, expected):
    assert type_of(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("decimal 1 + 2", "int and decimal never mix"),
        ("decimal 1 + Math.pi", "real and decimal never mix"),
        ('decimal "1,5"', 'a decimal is written like "10.50"'),
    ],
)
def test_mistakes_are_explained(text, words):
    assert words in str(refusal(text))


def test_division_by_zero_is_an_error():
    with pytest.raises(tml.Error, match="division by zero"):
        tml.parse("decimal 1 / 0.00").evaluate()


@pytest.mark.parametrize(
    "text",
    [
        "fun f (x : decimal) = f (x * x); f 1.1 : int",
        "fun f (x : decimal) = f (x * x); f 0.1 : int",
        "roundTo (decimal 1, 1000000000)",
        "decimal (IntInf.pow (10, 5000))",
        "1e~5000 : decimal",
    ],
)
def test_size_has_a_limit(text):
    with pytest.raises(LimitExceeded) as caught:
        tml.parse(text).evaluate()
    assert caught.value.name == "decimal"
