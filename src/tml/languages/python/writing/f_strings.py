"""A formula that puts text together, as one f-string."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tml.languages.python.writing.operators import (
    Term,
    own_name,
)
from tml.languages.python.writing.values import scalar_text

_CONVERSIONS = {"str": "!s", "repr": "!r", "ascii": "!a"}
_MOST_JOINED = 12  # items of a join that an f-string takes in
MOST_INLINED = 200  # parts of one f-string or list; sharing could make them vast


def constant_text(term: Term, depth: int = 3) -> str | None:
    """That of a constant, or of what the library makes of one as it writes a value."""
    if term is None or term.label is not None:
        return None
    if term.operator is None:
        return term.value if type(term.value) is str else None
    name, given = own_name(term), term.arguments
    if name == "+" and depth:
        texts = [constant_text(one, depth - 1) for one in given]
        return None if None in texts else "".join(filter(None, texts))
    if name == "json.dumps" and depth and (key := constant_text(given[0], 0)):
        return f'"{key}"' if key.isascii() and key.isidentifier() else None
    if not all(one and one.operator is None and one.label is None for one in given):
        return None
    match name, [one and one.value for one in given]:
        case "str" | "repr", [int() | float() | str() as value]:
            return value if name == "str" and type(value) is str else scalar_text(value)
        case ".removeprefix", [str(text), str(prefix)]:
            return text.removeprefix(prefix)
    return None


def joined(term: Term) -> Sequence[Term] | None:
    """The texts that `term` puts together, if it is plain to see that it does."""
    name, given = own_name(term), term.arguments if term else ()
    if name == "concat":
        return given
    if name == "+" and _is_text(term, 4):
        return given
    if name == "str" and len(given) == 1 and _is_text(given[0], 4):
        return given
    return between(given) if name == ".join" else None


def _is_text(term: Term, depth: int) -> bool:
    if term is not None and own_name(term) == "+":
        return depth > 0 and any(_is_text(one, depth - 1) for one in term.arguments)
    return own_name(term) in ("concat", ".join") or constant_text(term) is not None


def between(given: Sequence[Term]) -> list[Term] | None:
    """The few items that `join` is given, with its constant separator between them."""
    if len(given) != 2 or constant_text(given[0]) is None:
        return None
    items: list[Term] = []
    link = given[1]
    while link is not None and link.operator == "::" and len(items) < 2 * _MOST_JOINED:
        items += [given[0], link.arguments[0]]
        link = link.arguments[1]
    return items[1:] if link is not None and link.operator == "nil" else None


def _escaped(text: str) -> str:
    """As it stands between the double quotes of an f-string."""
    inside = scalar_text(f"\"'{text}")[4:-1].replace("\\'", "'").replace('"', '\\"')
    return inside.replace("{", "{{").replace("}", "}}")


def f_string(own: str, arguments: Sequence[Term]) -> list[Any] | None:
    if own == "format":
        field = _formatted(arguments)
        return field and ['f"', *field, '"']
    pieces: list[Any] = []
    texts = []
    waiting = list(reversed(arguments))
    room = MOST_INLINED
    while waiting:
        term = waiting.pop()
        inner = term.arguments if term is not None else ()
        name = own_name(term)
        if room > 0 and (parts := joined(term)) is not None:
            room -= len(parts) + 1
            waiting += reversed(parts)
        elif (text := constant_text(term)) is not None:
            texts.append(text)
            pieces += [_escaped(text)] if text else []
        elif name == "format" and (field := _formatted(inner)):
            pieces += field
        elif name in _CONVERSIONS and len(inner) == 1:
            pieces += _field(inner[0], "" if name == "str" else _CONVERSIONS[name])
        else:
            pieces += _field(term, "")
    if all(isinstance(piece, str) for piece in pieces):
        return [scalar_text("".join(texts))]
    return ['f"', *pieces, '"']


def _formatted(arguments: Sequence[Term]) -> list[Any] | None:
    """`{value:spec}`, if the spec is a constant that can stand there."""
    spec = constant_text(arguments[1]) if len(arguments) == 2 else None
    if spec is None or _escaped(spec) != spec:
        return None
    value, conversion = arguments[0], ""
    if value is not None and own_name(value) in _CONVERSIONS and len(value.arguments) == 1:
        value, conversion = value.arguments[0], _CONVERSIONS[own_name(value)]
    return _field(value, conversion + (spec and f":{spec}"))


def _field(term: Term, ending: str) -> list[Any]:
    return ["{", term, ending + "}"]
