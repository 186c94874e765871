"""The slips of someone who knows Python get a hint that says what to write."""

import pytest

import tml

ROWS = "val rows : {amount: real} list = input\n"


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (
            "; map (fn r => r.amount * 100) rows",
            "field `amount`: it is used as int, but it is real",
        ),
        ("total = sum (map #amount rows)", "`val total = ...`"),
        ("; sum rows.amount", "`map #amount rows`"),
        ("; rows[0]", "`List.nth (xs, 0)`"),
        ("; round (1.234, 2)", "`roundTo (x, 2)`"),
        ("val days : {day: text} list = input", "Did you mean `string`?"),
        ("; None", "Did you mean `NONE`?"),
        ("; True", "Did you mean `true`?"),
    ],
)
def test_hint(text, hint):
    with pytest.raises(tml.Error) as raised:
        tml.parse(ROWS + text)
    assert hint in raised.value.hint
