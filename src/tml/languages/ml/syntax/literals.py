"""Constants as ML writes them."""

import re
from functools import cache

from tml.core.primitives.escapes import NAMED_ESCAPES
from tml.core.scalars import Char, Scalar, scalar_type
from tml.errors import LimitExceeded, Span
from tml.text import escape, visible

# A slice file's program escapes just these, past ASCII: its tokens are part of the format.
_FROZEN = (
    (0x80, 0x9F), (0xAD, 0xAD), (0x61C, 0x61C), (0x200B, 0x200B), (0x200E, 0x200F),
    (0x2028, 0x202E), (0x2060, 0x2060), (0x2066, 0x2069), (0xD800, 0xDFFF), (0xFEFF, 0xFEFF),
)  # fmt: skip
_ESCAPES = {
    **{code: "\\^" + chr(code + 64) for code in range(32)},
    **{ord(character): "\\" + name for name, character in NAMED_ESCAPES.items()},
    127: "\\127",
}


@cache
def _frozen_escapes() -> dict[int, str]:
    codes = [code for low, high in _FROZEN for code in range(low, high + 1)]
    return _ESCAPES | {code: escape(chr(code)) for code in codes}


def token_text(value: Scalar) -> str:
    """As a slice file's program spells it. That may hold invisible characters: see `visible`."""
    if isinstance(value, str) and not value.isascii():
        return _quoted(value, _frozen_escapes())
    text = literal_text(value)
    return f"{text}E0" if scalar_type(value).name == "decimal" and "." not in text else text


def decimal_of(number: Span) -> Scalar:
    """The number written there, with all its digits."""
    from tml.core.decimals import from_digits

    [digits] = re.findall(r"[-~]?[0-9][-+~.0-9eE]*", number.text)
    try:
        return from_digits(digits.replace("~", "-"))
    except LimitExceeded as error:
        error.span = number
        raise


def is_applied(value: Scalar) -> bool:
    """Whether `literal_text` writes it as a function and its argument."""
    scalar = scalar_type(value)
    return scalar.is_quoted and not (scalar.is_text or scalar.is_number)


def _quoted(text: str, escapes: dict[int, str]) -> str:
    return f'{"#" * isinstance(text, Char)}"{text.translate(escapes)}"'


def literal_text(value: Scalar) -> str:
    """`~1`, `2.5`, `1E~7`, `inf`, `true`, `#"a"`, `"a\\n"`. A real reads back exactly."""
    if isinstance(value, str):
        return visible(_quoted(value, _ESCAPES))
    scalar = scalar_type(value)
    if is_applied(value):
        return f'{scalar.name} "{scalar.text(value)}"'
    if not scalar.is_number:
        return scalar.text(value)
    digits, _, exponent = scalar.text(value).partition("e")
    return (f"{digits}E{int(exponent)}" if exponent else digits).replace("-", "~")
