"""Which texts look the same, and which words mix scripts, after Unicode's standard UTS #39.

That standard is for identifiers. Data is prose, so this lets pass what ordinary writing does.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import chain
from unicodedata import category, decomposition, normalize

from tml.text import is_invisible, printable

_LONGEST_KEY = 1000  # characters; normalizing a run of accents takes quadratic time
_ASCII_TWINS = str.maketrans("I1O", "ll0")
# Unicode's kinds of variant that keep a character's look, as a superscript or a circle does not.
_VARIANTS = (
    "<wide>",
    "<narrow>",
    "<font>",
    "<compat>",
    "<small>",
    "<initial>",
    "<medial>",
    "<final>",
    "<isolated>",
)
# Unicode lists twins for these, but their readers tell them apart as they do accents.
_DISTINCT = "ıæÆœŒþ"
# The Greek letters that stand for units and quantities, as in μg, kΩ and TNFα.
_SYMBOLS = "αβγδεζηθικλμνξπρστυφχψωϑϕϵΓΔΘΛΞΠΣΦΨΩ\u2126"
_TWO_SCRIPTS = re.compile(r"(\S)(?!\1)\S")


class _Table(dict[int, str]):
    """For `str.translate`. Works out each character's entry when it first comes up."""

    def __init__(self, entry: Callable[[str], str]) -> None:
        self._entry = entry

    def __missing__(self, code: int) -> str:
        found = self[code] = self._entry(chr(code))
        return found


@cache
def _prototypes() -> dict[str, str]:
    """For each character that has twins, the text that stands for them all."""
    from confusable_homoglyphs.confusables import (  # type: ignore[import-untyped,unused-ignore]
        confusables_data,
    )

    # The library lists each pair both ways, and puts marks around right-to-left characters.
    others = {
        text.strip("\u200e"): [twin["c"].strip("\u200e") for twin in found]
        for text, found in confusables_data.items()
    }
    return {
        text: max([text, *found], key=lambda one: (len(others[one]), len(one), one < text))
        for text, found in others.items()
        if len(text) == 1
    }


def _plain(character: str) -> str:
    """Without its variant form; a space for a blank, and nothing for what has no width."""
    if character.isspace() or character in "\u2800\u3164\uffa0":
        return " "
    if is_invisible(character) or category(character) == "Cc":
        return ""
    if decomposition(character).startswith(_VARIANTS):
        return normalize("NFKC", character)
    return character


def _look(character: str) -> str:
    # Taken apart, different Hangul syllables would run together.
    if character in _DISTINCT or "\uac00" <= character <= "\ud7a3":
        return character
    parts = normalize("NFD", character)
    look = "".join([c if c.isascii() else _prototypes().get(c, c) for c in parts])
    # Unicode's prototype of `m` is `rn`, but `modem` is no twin of `modern`.
    return normalize("NFD", look).replace("rn", "m").replace("''", '"')


@cache
def _script(character: str) -> str:
    """The script of a letter that could pass in another's word. Empty for any other character."""
    from confusable_homoglyphs.categories import (  # type: ignore[import-untyped,unused-ignore]
        alias,
    )

    kind = category(character)
    if kind not in ("Lu", "Ll", "Lt", "Lo"):
        return ""
    # Japanese, Korean, Thai and the like run on into Latin words. They have no capitals.
    if kind == "Lo" and not re.fullmatch("[A-Za-z]", _look(character)):
        return ""
    if decomposition(character).startswith("<wide>"):
        return "full-width"
    if character > "\uffff" and decomposition(character).startswith("<font>"):
        return "mathematical"
    script: str = alias(character)
    is_shared = script in ("COMMON", "Unknown") or (kind == "Lo" and script == "HAN")
    return "" if is_shared else script.replace("_", " ").title()


_SCRIPT_MARKS: dict[str, str] = {}


def _script_mark(character: str) -> str:
    """One letter for each script, `-` for what joins the letter before it, or else a space."""
    if category(character)[0] == "M" or not _plain(character):
        return "-"
    script = _script(character)
    return _SCRIPT_MARKS.setdefault(script, character) if script else " "


_PLAIN, _LOOKS, _SCRIPTS = _Table(_plain), _Table(_look), _Table(_script_mark)


def mixed_word(text: str) -> tuple[str, str] | None:
    """The first word of `text` in mixed scripts, and their names."""
    marks = text.translate(_SCRIPTS)
    if not _TWO_SCRIPTS.search(marks.replace("-", "")):
        return None
    for found in re.finditer(r"\S+", marks):
        scripts = [_script(mark) for mark in dict.fromkeys(found[0]) if mark != "-"]
        word = text[found.start() : found.end()]
        if len(scripts) > 1 and not (set(scripts) == {"Latin", "Greek"} and _is_notation(word)):
            return word, " and ".join(scripts)
    return None


def _is_notation(word: str) -> bool:
    """Whether its Greek letters are a few symbols, none posing as a letter inside a Latin word."""
    greek = [letter for letter in word if _script(letter) == "Greek"]
    is_posing = re.search("[A-Za-z][αγινρσυ][a-z]|[ινρυ][a-z]{3}|[a-z]{3}[ινρυ]", word)
    return len(greek) <= 3 and all(letter in _SYMBOLS for letter in greek) and not is_posing


def _skeleton(text: str) -> str:
    """What texts that look the same have in common, but for the twins within ASCII."""
    if not (text.isascii() and text.isprintable()):
        text = text.translate(_PLAIN)
        if not text.isascii() and len(text) <= _LONGEST_KEY:
            text = normalize("NFC", text).translate(_LOOKS)
    return " ".join(text.split())


def twins(texts: Collection[str]) -> Iterator[tuple[str, str]]:
    """Pairs of the distinct `texts` that look the same, in the order of their first members."""
    firsts: dict[str, str] = {}
    groups: dict[str, list[str]] = {}
    has_escapes = any("\\" in text for text in texts)
    for text in texts:
        key = _skeleton(text).translate(_ASCII_TWINS)
        if (first := firsts.setdefault(key, text)) is not text:
            groups.setdefault(first, [first]).append(text)
        # A table shows an invisible character and the text of its escape alike.
        if has_escapes and (shown := printable(text)) != text and shown in texts:
            groups.setdefault(text, [text]).append(shown)
    for group in filter(None, map(groups.get, texts)):
        model = min(group, key=lambda text: sum(map(str.isdigit, text)))
        for text in group:
            if text is not model and _deceives(model, text):
                yield model, text


def _deceives(one: str, other: str) -> bool:
    if not (one + other).isascii():
        # In a formula, α is no disguise for a.
        low, high = sorted((one, other))
        return not (low.isascii() and len(high) == 1 and high in _SYMBOLS)
    if not any(map(str.isalnum, one)):  # separators, such as "," and ", "
        return False
    # `SaIes` passes for a word. Codes such as `A01` and `AO1` are read with care.
    words = zip(*(re.findall(r"\w+", _skeleton(text)) for text in (one, other)), strict=False)
    differing = [pair for pair in words if pair[0] != pair[1]]
    return not differing or any(len(word) > 2 and word.isalpha() for word in chain(*differing))
