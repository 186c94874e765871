"""The methods of `str`, and the operators that take text apart or put it together."""

from collections.abc import Callable
from operator import getitem
from typing import Any

from tml.core.dynamic import Opaque
from tml.core.primitives.base import FIXED, LINEAR, allow_string
from tml.languages.python.primitives import formatting
from tml.languages.python.primitives.entries import (
    Entry,
    allow_items,
    as_tuple,
    kind,
    only_scalars,
    refuse,
)
from tml.languages.python.primitives.unicode import settled

_FEW = 100_000  # characters, which no way of splitting turns into much memory
_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_SPACES = _LINE_ENDS + " \t\x1f\xa0\u1680\u202f\u205f\u3000"
_SPACES += "".join(map(chr, range(0x2000, 0x200B)))


def search_steps(arguments: list[Any]) -> int:
    """At worst, one text is compared at each place in the other."""
    longest = second = 0
    for each in arguments:
        if type(each) is str:
            size = len(each)
            if size > longest:
                longest, second = size, longest
            elif size > second:
                second = size
    return longest * (min(second, longest - second) + 1) >> 5


def _split_steps(arguments: list[Any]) -> int:
    """Each character may become a piece."""
    return search_steps(arguments) + (len(arguments[0]) if type(arguments[0]) is str else 0)


def _replace_steps(arguments: list[Any]) -> int:
    if len(arguments) < 3 or not all(type(each) is str for each in arguments[:3]):
        return 20
    text, old, new = arguments[:3]
    most = len(text) // (len(old) or 1) + 1
    return search_steps([text, old]) + (most >> 2) + (most * len(new) >> 6)


def _affix_steps(arguments: list[Any]) -> int:
    if len(arguments) < 2:
        return 0
    affixes = arguments[1] if type(arguments[1]) is list else arguments[1:2]
    return sum(1 + (len(affix) >> 6) for affix in affixes if type(affix) is str)


def _by_class(name: str) -> Callable[[str], Any]:
    """A method that consults Unicode's tables. A change of case may triple the length."""
    method = getattr(str, name)

    def classify(text: str, /) -> Any:
        if str.isascii(text):
            return method(text)
        settled(text, name)
        if not name.startswith("is"):
            allow_string(3 * len(text))
        return method(text)

    return classify


def _padding(method: Callable[..., str]) -> Callable[..., str]:
    def pad(text: str, width: Any, /, *fill: Any) -> str:
        if type(width) is int and type(text) is str:
            allow_string(width)
        return method(text, width, *fill)

    return pad


def _expandtabs(text: str, /, tabsize: Any = 8) -> str:
    if type(tabsize) is int:
        allow_string(str.count(text, "\t") * tabsize + len(text))
    return str.expandtabs(text, tabsize)


def _replace(text: str, old: Any, new: Any, most: Any = -1, /, **named: Any) -> str:
    if named:
        refuse("only Python 3.13 takes keywords in `replace`; give the arguments by position")
    if type(old) is str and type(new) is str and len(new) > len(old):
        times = text.count(old)
        if type(most) is int and most >= 0:
            times = min(times, most)
        allow_string(len(text) + times * (len(new) - len(old)))
    return text.replace(old, new, most)


def _splitting(method: Callable[..., list[str]]) -> Callable[..., list[str]]:
    def split(text: str, /, sep: Any = None, maxsplit: Any = -1) -> list[str]:
        if str.__len__(text) > _FEW and not (type(maxsplit) is int and 0 <= maxsplit < _FEW):
            allow_items(sum(map(text.count, [sep] if type(sep) is str and sep else _SPACES)))
        return method(text, sep, maxsplit)

    return split


split = _splitting(str.split)


def _splitlines(text: str, /, keepends: Any = False) -> list[str]:
    if str.__len__(text) > _FEW:
        allow_items(sum(map(text.count, _LINE_ENDS)))
    if not isinstance(keepends, int) or keepends not in (0, 1):
        refuse("`keepends` must be True or False")
    return text.splitlines(bool(keepends))


def _affix(method: Callable[..., bool]) -> Callable[..., bool]:
    def test(text: str, affix: Any, /, *bounds: Any) -> bool:
        if type(affix) is list:
            affix = tuple(affix)
        elif type(affix) is Opaque and affix.name not in ("list", "set", "dict"):
            only_scalars((affix,), f"`{method.__name__}`")
        return method(text, affix, *bounds)

    return test


def join(separator: str, parts: Any, /) -> str:
    if type(parts) is Opaque:
        only_scalars((parts,), "this use of `join`")
    if type(parts) is str:
        allow_items(len(parts))
    if type(parts) is list or type(parts) is str:
        size = str.__len__(separator) * (len(parts) - 1)
        allow_string(size + sum([len(part) for part in parts if type(part) is str]))
    return str.join(separator, parts)


def _concat(*parts: str) -> str:
    if (size := sum(map(len, parts))) > 100:
        allow_string(size)
    return "".join(parts)


def _text(value: Any, complaint: str) -> str:
    if type(value) is not str:
        only_scalars((value,), "this operation")
        raise TypeError(complaint.format(kind(value)))
    return value


def _contains(item: Any, text: Any, /) -> bool:
    if type(text) is not str:
        _text(text, "a value of type {} holds nothing")
    return item in text


def _length(text: Any, /) -> int:
    if type(text) is not str:
        only_scalars((text,), "`len`")
    return len(text)


def _getitem(text: Any, index: Any, /) -> Any:
    if type(text) is not str:
        only_scalars((text,), "indexing")
    return text[index]


def _slice(text: Any, start: Any, stop: Any, step: Any, /) -> Any:
    if type(text) is not str:
        only_scalars((text,), "slicing")
    return text[start:stop:step]


def _slice_steps(arguments: list[Any]) -> int:
    if type(text := arguments[0]) is not str or len(text) < 64:
        return 0
    try:
        size = len(range(len(text))[slice(*arguments[1:])])
    except (TypeError, ValueError):
        return 0
    return size >> (6 if arguments[3] is None else 3)


def _chars(text: Any, /) -> list[str]:
    if type(text) is not str:
        only_scalars((text,), "iteration")
    else:
        allow_items(len(text))
    return list(text)


def _stem(path: Any, /) -> str:
    """As `PurePosixPath` has it."""
    parts = [part for part in split(_text(path, "{} is no path"), "/") if part not in ("", ".")]
    name = parts[-1] if parts else ""
    dot = name.rfind(".")
    return name[:dot] if 0 < dot < len(name) - 1 else name


def _triple(method: Callable[[str, str], tuple[str, ...]]) -> Entry:
    return Entry(lambda text, sep, /: as_tuple(method(text, sep)), _BAD_VALUE, None, search_steps)


_BAD_VALUE = "TypeError ValueError"
# The host's own would take a huge width, give a tuple, or differ between versions.
_NO_SHORTCUT = "ljust rjust center zfill expandtabs partition rpartition splitlines"
_CASES = "lower upper title capitalize casefold swapcase"
_CLASSES = """isalnum isalpha isdecimal isdigit isidentifier islower isnumeric isprintable isspace
    istitle isupper"""

# Each raises a `TypeError` if its receiver is not text, except for `format` and `replace`.
METHODS = {
    **{name: Entry(_by_class(name), "", "str") for name in _CASES.split()},
    **{name: Entry(_by_class(name), "", "bool") for name in _CLASSES.split()},
    "isascii": Entry(str.isascii, "", "bool", FIXED),
    **{
        name: Entry(getattr(str, name), raises, gives, search_steps)
        for names, raises, gives in (
            ("strip lstrip rstrip", "TypeError", "str"),
            ("count find rfind", "TypeError", "int"),
            ("index rindex", _BAD_VALUE, "int"),
        )
        for name in names.split()
    },
    **{
        name: Entry(_padding(getattr(str, name)), "TypeError", "str", LINEAR)
        for name in ("ljust", "rjust", "center", "zfill")
    },
    "removeprefix": Entry(str.removeprefix, "TypeError", "str", LINEAR),
    "removesuffix": Entry(str.removesuffix, "TypeError", "str", LINEAR),
    "startswith": Entry(_affix(str.startswith), "TypeError", "bool", _affix_steps),
    "endswith": Entry(_affix(str.endswith), "TypeError", "bool", _affix_steps),
    "expandtabs": Entry(_expandtabs, "TypeError", "str"),
    "replace": Entry(_replace, "TypeError", "str", _replace_steps),
    "split": Entry(split, _BAD_VALUE, None, _split_steps),
    "rsplit": Entry(_splitting(str.rsplit), _BAD_VALUE, None, _split_steps),
    "splitlines": Entry(_splitlines, "", None, _split_steps),
    "partition": _triple(str.partition),
    "rpartition": _triple(str.rpartition),
    "join": Entry(join, "TypeError", "str"),
    "format": Entry(
        formatting.fill,
        f"{formatting.FORMAT_ERRORS} IndexError KeyError",
        "str",
        formatting.fill_steps,
    ),
}

METHODS |= {
    name: entry._replace(bare=formatting.bare_fill if name == "format" else getattr(str, name))
    for name, entry in METHODS.items()
    if name not in _NO_SHORTCUT.split()
}

ENTRIES = {
    "in": Entry(_contains, "TypeError", "bool", search_steps, bare=_contains),
    "getitem": Entry(_getitem, "TypeError IndexError", "str", FIXED, bare=getitem),
    "slice": Entry(_slice, _BAD_VALUE, "str", _slice_steps, bare=_slice),
    "len": Entry(_length, "TypeError", "int", FIXED, bare=len),
    "chars": Entry(_chars, "TypeError", None, _split_steps),
    "concat": Entry(_concat, "", "str", LINEAR),
    "join": METHODS["join"],
    "lines": Entry(lambda text, /: split(text, "\n"), "", None, _split_steps),
    "stem": Entry(_stem, "TypeError", "str", _split_steps),
}
