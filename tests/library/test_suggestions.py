"""A name from SQL, a spreadsheet or pandas suggests ours."""

import pytest

import tml
from tml.languages.ml.typecheck import synonyms


def hint(text):
    with pytest.raises(tml.Error) as raised:
        tml.parse(text)
    return raised.value.hint


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        ("avg", "`mean`"),
        ("AVERAGE", "`mean`"),
        ("COUNTIF", "`countIf`"),
        ("sum_by", "`sumBy`"),
        ("cumsum", "`runningSum`"),
        ("percentile_cont", "`quantile`"),
        ("stddev", "`Math.sqrt (variance xs)`"),
        ("List.sum", "`sum`"),
        ("Decimal.max", "`max`"),
        ("String.indexOf", "`indexOf`"),
        ("val totals = 1; total", "`totals` or `sum`"),
        ("fn (x : money) => x", "`decimal`"),
        ("fn (x : NUMERIC) => x", "`decimal`"),
        ("fn (x : timestamp) => x", "`datetime`"),
    ],
)
def test_suggestion(text, ours):
    assert hint(text) == f"Did you mean {ours}?"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('date "2024-01-31" + 1', "`addDays (d, n)`"),
        ('year "2024-01-31"', 'written `date "2024-01-31"`'),
        ('"a" + "b"', "joined with `^`"),
    ],
)
def test_advice_on_dates(text, advice):
    assert advice in hint(text)


def test_all_that_is_suggested_is_well_typed():
    uses = [f"fun f (value, test, key, rows, xs, x, n) = {ours};" for ours in synonyms._VALUES]
    uses += [f"type t = {'int ' * (ours == 'option')}{ours};" for ours in synonyms._TYPES]
    assert tml.parse("".join(uses) + "1").evaluate() == 1
