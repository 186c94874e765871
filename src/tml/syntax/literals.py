"""Constants as ML writes them."""

from tml.syntax.tree import Char, Scalar
from tml.text import integer_text, printable

NAMED_ESCAPES = dict(zip('abtnvfr"\\', '\a\b\t\n\v\f\r"\\', strict=True))

_INVISIBLE = (0xAD, 0x200B, 0x2060, 0xFEFF)
_ESCAPES = {
    **{code: "\\^" + chr(code + 64) for code in range(32)},
    **{ord(character): "\\" + name for name, character in NAMED_ESCAPES.items()},
    **{code: f"\\u{code:04x}" for code in _INVISIBLE},
    127: "\\127",
}


def literal_text(value: Scalar) -> str:
    """`~1`, `2.5`, `1E~7`, `inf`, `true`, `#"a"`, `"a\\n"`. A real reads back exactly."""
    if isinstance(value, str):
        return f'{"#" * isinstance(value, Char)}"{printable(value.translate(_ESCAPES))}"'
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return integer_text(value).replace("-", "~")
    digits, _, exponent = repr(value).partition("e")
    return (f"{digits}E{int(exponent)}" if exponent else digits).replace("-", "~")
