"""The standard modules give what CPython's do, or refuse."""

import pytest

import tml
from tests.python.both_ways import cpython_output, scripts_in, tml_output


@pytest.mark.parametrize("text", scripts_in("modules.txt"), ids=lambda text: text[:20])
def test_a_script_prints_what_cpython_prints(text):
    assert tml_output(text) == cpython_output(text) != ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from datetime import date; print(date.today())", "the clock"),
        ("import decimal; decimal.getcontext().prec = 4; print(1)", "precision"),
        ("import re; print(re.I is re.I)", "use =="),
        ("import math\nclass A:\n def __float__(self): return 1.0\nmath.sqrt(A())", "an object"),
        ("import re; print(re.I)", "flags"),
        ("import heapq; print(heapq.nsmallest(2, [3, float('nan'), 1]))", "no order"),
        ("import statistics; print(statistics.quantiles([1]))", "versions"),
        ("import json; print(json.loads('[' * 200 + ']' * 200))", "nested"),
        ("import math; print(math.factorial(10**9))", "limit"),
        ("import re; print(re.match('(a+)+$', 'a' * 50 + 'b'))", "limit"),
    ],
    ids=lambda each: each[:30],
)
def test_a_refusal_says_why(text, cause):
    with tml.limited(steps=10**6), pytest.raises(tml.Error, match=cause):
        tml_output(text)
