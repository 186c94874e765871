"""Which field, key or line a path means, and what to say when there is none."""

from __future__ import annotations

from collections.abc import Sequence

from tml.core.language import Notation
from tml.core.scalars import scalar_type
from tml.machine.names import key_name
from tml.machine.values import HOLE, NONE, Node, Value
from tml.provenance.paths import At, Having, Into, Key
from tml.text import integer_text, printable

_MOST_LISTED = 12
_PYTHON_WORDS = {"True": "true", "False": "false", "None": NONE.name}


def spells(having: Having, value: Value, is_dynamic: bool) -> bool:
    wanted = having.wanted
    if is_dynamic and not isinstance(value, str):
        wanted = _PYTHON_WORDS.get(wanted, wanted)
    if type(value) is Node:
        return not having.quoted and not value.tag.size and value.tag.name == wanted
    scalar = scalar_type(value)
    if having.quoted and not scalar.is_quoted:
        return False
    return _is_equal(value, scalar.parse(wanted.replace("~", "-") if scalar.is_number else wanted))


def as_key(step: Into | At | Key) -> Key:
    if isinstance(step, Into):
        return Key(step.span, step.name, None)
    if isinstance(step, At):
        return Key(step.span, step.position, integer_text(step.position))
    return step


def key_position(key: Key, keys: Sequence[Value]) -> int | None:
    """That of the equal key; or else of one that it spells, such as a date, or text unquoted."""
    for position, each in enumerate(keys):
        if _are_equal(key.value, each):
            return position
    text = key.value if type(key.value) is str else key.word
    if text is not None:
        having = Having(key.span, "", text, quoted=key.word is None)
        for position, each in enumerate(keys):
            if each is not HOLE and spells(having, each, True):
                return position
    return None


def _are_equal(written: Value, key: Value) -> bool:
    """It recurses only as deep as the path's own text."""
    if type(written) is not Node or type(key) is not Node:
        return key is not HOLE and _is_equal(written, key)
    return written.tag is key.tag and all(map(_are_equal, written.children(), key.children()))


def _is_equal(one: Value, other: Value) -> bool:
    try:
        return bool(one == other)
    except ArithmeticError:  # Decimal has a NaN that signals
        return False


def keys_text(keys: Sequence[Value], wanted: Key, notation: Notation) -> str:
    """Some of the keys as a path has them, the likeliest first."""
    from difflib import get_close_matches

    texts = [each for each in keys[:10_000] if type(each) is str and len(each) < 100]
    folded = {text.casefold(): text for text in texts}
    near = get_close_matches(str(wanted.word or wanted.value).casefold()[:100], folded, 3)
    shown = [*map(folded.__getitem__, near), *keys[:_MOST_LISTED]]
    names = [(key_name(key, False) or f"[{notation.text(key, 40)}]")[1:-1] for key in shown]
    names = list(dict.fromkeys(names))[:_MOST_LISTED]
    return ", ".join(names) + ", ..." * (len(keys) > len(names))


def lines_with(text: str, items: Sequence[Value]) -> list[int]:
    """The positions of the strings that are `text`, or failing that of those that contain it."""
    found = [at for at, item in enumerate(items) if type(item) is str and text in item]
    return [at for at in found if items[at].strip() == text] or found


def lines_hint(path: str, items: Sequence[Value], positions: Sequence[int], start: int) -> str:
    """A list whose first item has the position `start`, with some of its strings."""
    lines = [f"  {path}[{start + at}]  {printable(items[at][:100])}" for at in positions[:8]]
    return "\n".join(lines + [f"  and {len(positions) - 8:,} more"] * (len(positions) > 8))
