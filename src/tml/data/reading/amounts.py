"""Money and percentages as a spreadsheet shows them: `$1,234.50`, `($20.10)`, `12,5 %`."""

import re
from typing import NamedTuple

from tml.data.reading.cells import within_limit
from tml.machine.values import Value

PERCENT = "%"
_CURRENCIES = "$€£¥₹₩₽₺₪₫₴₦₱฿"
_UNIT = f"[{_CURRENCIES}{PERCENT}]"


class Amount(NamedTuple):
    number: str  # still in the file's notation
    unit: str  # empty if it has none


def first_with_unit(texts: list[str]) -> str | None:
    if not any(map("".join(texts).__contains__, _CURRENCIES + PERCENT)):
        return None
    return next((text for text in texts if amount_of(text).unit), None)


def amount_of(text: str) -> Amount:
    """`text` without one sign at an end of its number. Money in brackets is negative."""
    found = re.search(_UNIT, text)
    if found is None:
        return Amount(text, "")
    unit = found[0]
    before, after = text[: found.start()].strip(), text[found.end() :].strip()
    if before not in ("", "-", "−", "+", "(") and after not in ("", ")"):
        return Amount(text, "")
    number = before + after
    if unit != PERCENT and number.startswith("(") and number.endswith(")"):
        number = "-" + number[1:-1].strip()
    return Amount(number, unit) if re.search("[0-9]", number) else Amount(text, "")


def hundredth(number: Value) -> Value:
    """Moves the decimal point, since 1.1 / 100 is not the 0.011 that a workbook would hold."""
    if type(number) is not float:
        from tml.core.decimals import from_digits

        return within_limit(from_digits, f"{number:f}e-2")
    digits, _, power = repr(number).partition("e")
    return float(f"{digits}e{int(power or 0) - 2}")
