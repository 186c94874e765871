"""The quick path for short decimals gives what exact arithmetic gives, and keeps the limit."""

from decimal import MAX_PREC, Context, Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import tml
from tml.core import decimals

VALUES = st.builds(
    lambda digits, places: Decimal(f"{digits}e-{places}"),
    st.integers(0, 60).flatmap(lambda size: st.integers(-(10**size), 10**size)),
    st.integers(0, 70),
)


@given(VALUES, VALUES, st.sampled_from(["add", "subtract", "multiply"]), st.integers(90, 110))
@example(Decimal("-1.5"), Decimal("0.0"), "multiply", 100)
@example(Decimal(10**49), Decimal(100), "multiply", 100)
@example(Decimal(f"{10**49}e-50"), Decimal("1e-49"), "multiply", 99)
@example(Decimal(f"{10**49}e-50"), Decimal("1e-49"), "multiply", 100)
@example(Decimal(f"{10**49}e-50"), Decimal("1e-50"), "multiply", 100)
def test_the_exact_result_or_the_limit(left, right, name, most):
    exact = getattr(Context(MAX_PREC), name)(left, right)
    text = f"{exact if exact else exact.copy_abs():f}"
    with tml.limited(decimal=most):
        if sum(map(str.isdigit, text)) > most:
            with pytest.raises(tml.Error, match="digits in one decimal"):
                getattr(decimals, name)(left, right)
        else:
            assert getattr(decimals, name)(left, right).as_tuple() == Decimal(text).as_tuple()
