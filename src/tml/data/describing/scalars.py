"""The scalar type of a column. The readers say what it can be, and this says what it should be."""

import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

from tml.data.describing.description import STRING, Type
from tml.data.reading.amounts import PERCENT, amount_of, first_with_unit
from tml.data.reading.headers import field_for
from tml.data.reading.mismatches import quoted
from tml.data.reading.numbers import COMMA, POINT, plain_number, telling_text
from tml.data.reading.totals import is_number
from tml.data.reading.trial import options_to_read
from tml.data.reading.written_dates import written

MARKS = {"point": POINT, "comma": COMMA}
# These are searched for in a header's words, joined by `_`.
_IDENTIFIER = (
    "(^|_)((tele|cell)?phone|tel|telefon|telefono|mobile|fax|zip|zipcode|post_?code|postal|plz"
    "|code_postal|ssn|isbn|ean|upc|gtin|barcode|sku|version|(account|card)(?=_n))"
    "(_?(no|nr|num|number|code))?_?[0-9]*$"
)
_MONEY = (
    "price|amount|cost|total|salary|wage|revenue|balance|discount|profit|income|budget|betrag|preis"
    "|(^|_)(pay|paid|fees?|tax|vat|fare|tip|sales|debit|credit|net|gross|eur|usd|gbp|prix)(_|$)"
)
_DATE = "(^|_)(date|datum|fecha|day|dob)(_|$)"
_OFFSET = r":[0-9.,]+ ?(?:[AP]M ?)?(?:UTC|GMT)?[-+−](?!00:?(?:00)?$)[0-9]"
_MOST_FIXED_PLACES = 6
_DIGITS_IN_A_REAL = 15


def is_identifier(header: str) -> bool:
    """Whether the header says that its digits are no quantity."""
    return re.search(_IDENTIFIER, field_for(header)) is not None


def texts_of(cells: Collection[Any]) -> list[str]:
    return [cell for cell in cells if type(cell) is str]


def are_numbers(cells: Collection[Any], header: str, options: Mapping[str, str]) -> bool:
    """Whether all the cells are quantities. A float is one that a sheet stores."""
    lines = "\n".join(texts := texts_of(cells))
    if is_identifier(header) or not (re.search(r"\d", lines) or len(texts) < len(cells)):
        return False
    # A leading zero, a telephone's country code, or a code such as 12E3.
    if re.search(r"(?m)^(?:[-+]?[0０]\d|\+[\d ]{7,}$)", lines):
        return False
    if re.search(r"(?m)^\d+[eE]\d+$", lines) and not re.search("[-+.,]", lines):
        return False
    return any(options_to_read(cells, kind, options) is not None for kind in ("real", "decimal"))


def odd_one_out(cells: Sequence[Any], header: str) -> str | None:
    """The first text in a column that is mostly quantities."""
    sample = cells[:100]
    numbers = list(filter(is_number, sample))
    if 2 * len(numbers) <= len(sample) or not are_numbers(numbers, header, {}):
        return None
    return next((cell for cell in cells if not is_number(cell)), None)


def proven_mark(cells: Collection[Any]) -> str | None:
    """The decimal mark that some number of a column shows."""
    proof = telling_text(_bare(texts_of(cells)))
    return proof[0] if proof else None


def _bare(texts: list[str]) -> list[str]:
    return [amount_of(text).number for text in texts] if first_with_unit(texts) else texts


def unclear_number(cells: Collection[Any]) -> str | None:
    """The first number that each decimal mark reads in its own way."""
    marked = (text for text in _bare(texts_of(cells)) if POINT in text or COMMA in text)
    return next((t for t in marked if plain_number(t, POINT) and plain_number(t, COMMA)), None)


def number_type(cells: Collection[Any], header: str, mark: str, options: Mapping[str, str]) -> Type:
    """Of cells that `are_numbers`, with this decimal mark."""
    texts = texts_of(cells)
    bare = _bare(texts)
    options = {**options, "decimal": "point" if mark == POINT else "comma"}
    model = first_with_unit(texts)
    has_fractions = len(texts) < len(cells) or mark in "".join(bare)
    if not (model or has_fractions) and options_to_read(cells, "int", options) == []:
        is_dated = re.search(_DATE, field_for(header)) and {len(text) for text in texts} == {8}
        return Type("date" if is_dated and options_to_read(cells, "date", options) == [] else "int")
    if model and options_to_read(cells, "decimal", options) == []:
        is_percentage = amount_of(model).unit == PERCENT
        return Type("decimal", notes=["100% is read as 1"] * is_percentage)
    digits = [plain_number(text, mark) or "inf" for text in bare]
    digits += [repr(cell) for cell in cells if type(cell) is float]
    return Type(fraction_kind(digits, header))


def fraction_kind(numbers: Sequence[str], header: str) -> str:
    """`decimal` or `real`, for numbers as Python spells them."""
    joined = "".join(numbers).lower()
    if "n" in joined:  # inf or nan
        return "real"
    doubtful = [each for each in numbers if len(each) > _DIGITS_IN_A_REAL or "e" in each.lower()]
    if any(not _survives_as_real(each) for each in doubtful):
        return "decimal"
    if "e" in joined:
        return "real"
    places = {len(number.partition(".")[2]) for number in numbers}
    most = max(places)
    is_fixed = most == 2 or (len(places) == 1 and 2 < most <= _MOST_FIXED_PLACES)
    is_money = most <= 4 and re.search(_MONEY, field_for(header))
    return "decimal" if is_fixed or is_money else "real"


def _survives_as_real(number: str) -> bool:
    try:
        return Decimal(repr(float(number))) == Decimal(number)
    except ArithmeticError:  # a vast exponent
        return False


def are_bools(texts: Collection[str]) -> bool:
    """`F` or `NO` alone could be anything, so the short forms need both values."""
    words = set(map(str.lower, texts))
    return words <= {"true", "false"} or words in ({"yes", "no"}, {"y", "n"}, {"t", "f"})


def date_or_string(texts: Collection[str], options: Mapping[str, str]) -> Type:
    if any(text.isdigit() for text in texts):
        return STRING
    for kind in ("date", "datetime"):
        choices = options_to_read(texts, kind, options)
        if choices:
            return undecided(kind, choices, "the order of day and month is unclear")
        if choices is not None:
            return _unless_changed(Type(kind), texts)
    return STRING


def _unless_changed(dated: Type, texts: Collection[str]) -> Type:
    lines = "\n".join(texts)
    if re.search(_OFFSET, lines, re.MULTILINE):
        return STRING.noting("as a datetime, it would be moved to UTC and lose its offset")
    if re.search(r":[0-9]{2}[.,][0-9]{6}0*[1-9]", lines):
        return STRING.noting("as a datetime, it would lose its nanoseconds")
    first = next(iter(texts))
    return dated.noting("in UTC") if ":" in first and written(first).has_zone else dated


def undecided(kind: str, choices: Sequence[str], reason: str) -> Type:
    return STRING.noting(f"{reason}: for a {kind}, add {' or '.join(['#' + c for c in choices])}")


def two_readings(number: str) -> Type:
    choices = [f"decimal={name}" for name in MARKS]
    return undecided("number", choices, f"{quoted(number)} has two readings")
