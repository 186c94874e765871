"""The functions of `re`. Each takes a pattern's text and flags first, and then the text to search.

A match is a pair of tuples: its groups' texts; and their starts and ends, and then `lastindex`.
"""

import re
import warnings
from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

from tml.core.primitives.base import allow_string
from tml.languages.python.primitives.backtracking import Plan
from tml.languages.python.primitives.entries import (
    Entry,
    allow_items,
    allow_steps,
    as_tuple,
    kind,
    refuse,
)
from tml.languages.python.primitives.unicode import settled

_FLAGS = int(re.IGNORECASE | re.MULTILINE | re.DOTALL | re.VERBOSE | re.ASCII | re.UNICODE)
_LONGEST, _MOST_GROUPS, _MOST_KEPT = 10_000, 100, 256
_COMPILING_STEPS, _RANGE_STEPS, _CALL_STEPS, _GROUP_STEPS = 5_000, 50, 50, 20
_ALL = 2**62


class _Compiled(NamedTuple):
    host: re.Pattern[str]
    plan: Plan


# Versions give the host's class different names, and word some of its messages differently.
_Invalid = type("re.error", (Exception,), {})
_kept: dict[tuple[str, int], _Compiled] = {}


def _compiled(pattern: Any, flags: Any) -> _Compiled:
    if type(pattern) is not str or type(flags) is not int:
        raise TypeError("a pattern must be text, and its flags a number")
    if found := _kept.get((pattern, flags)):
        return found
    if flags & ~_FLAGS or re.search(r"\\N|\(\?[a-zA-Z]*t", pattern):
        refuse(r"this flag of `re`, or \N in a pattern, is not supported")
    if len(pattern) > _LONGEST or pattern.count("(") > 2 * _MOST_GROUPS:
        refuse("this pattern is too long; split it into several")
    settled(pattern)
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("error", DeprecationWarning)  # later versions reject the pattern
        try:
            plan = Plan(pattern, flags)
            allow_steps(_RANGE_STEPS * plan.range_sizes)
            found = _Compiled(re.compile(pattern, flags), plan)
        except (re.error, DeprecationWarning) as error:
            raise _Invalid(f"bad pattern: {error}") from None
    if len(_kept) >= _MOST_KEPT:
        _kept.clear()
    _kept[pattern, flags] = found
    return found


def _subject(text: Any) -> str:
    if type(text) is not str:
        raise TypeError(f"a pattern is matched against text, not {kind(text)}")
    if not text.isascii():
        settled(text)
    return text


def _steps(how: str, arguments: list[Any], most: int, template: str = "", span: Any = ()) -> int:
    """Also stops a result that would be too large. Bad arguments are left to the function."""
    pattern, flags, text = arguments[:3]
    steps = _CALL_STEPS
    if type(pattern) is not str or type(flags) is not int:
        return steps
    if (compiled := _kept.get((pattern, flags))) is None:
        steps += _COMPILING_STEPS * (min(len(pattern), _LONGEST) + 4)
        try:
            compiled = _compiled(pattern, flags)
        except Exception:
            return steps
        steps += _RANGE_STEPS * compiled.plan.range_sizes
    if type(text) is not str:
        return steps
    host, plan = compiled
    length = len(text)
    matches = min(most, 2 * length + 1)
    work = plan.bound(length, how == "search")
    if work is None or matches > 1_000:
        start, end = (
            min(max(each, 0), length) if isinstance(each, int) else 0
            for each in span or (0, length)
        )
        work, matches = plan.rehearse(how, text, start, end, most) if start <= end else (0, 0)
    copies = host.groups + 1 + template.count("\\")
    size = copies * length * (matches if plan.captures_overlap else 1) + matches * len(template)
    if size + matches > 100_000:
        allow_string(size // (host.groups + 1))
        allow_items(matches * (host.groups + 1) + size // 40)
    if "\\" in template:
        steps += _GROUP_STEPS * len(template)
    if not text.isascii():
        steps += 4 * length
    return steps + work + matches * copies * _GROUP_STEPS + (size >> 6)


def _match(found: re.Match[str]) -> tuple[Any, Any]:
    places = [place for span in found.regs for place in span]
    return as_tuple((found[0], *found.groups())), as_tuple((*places, found.lastindex))


def _first(how: str) -> Entry:
    def first(pattern: Any, flags: Any, text: Any, /, *span: Any) -> Any:
        found = getattr(_compiled(pattern, flags).host, how)(_subject(text), *span)
        return found and _match(found)

    return Entry(first, _RAISES, None, lambda given: _steps(how, given, 1, "", given[3:]))


def _most(count: Any) -> int:
    """A count of 0 means all."""
    return (max(count, 0) if count else _ALL) if isinstance(count, int) else 0


def _finditer(pattern: Any, flags: Any, text: Any, count: Any, /, *span: Any) -> list[Any]:
    if not isinstance(count, int):
        raise TypeError("a count must be an integer")
    found = _compiled(pattern, flags).host.finditer(_subject(text), *span)
    return list(map(_match, islice(found, min(_most(count), _ALL))))


def _findall(pattern: Any, flags: Any, text: Any, /, *span: Any) -> list[Any]:
    host = _compiled(pattern, flags).host
    found = host.findall(_subject(text), *span)
    return list(map(as_tuple, found)) if host.groups > 1 else found


def _split(pattern: Any, flags: Any, text: Any, count: Any, /) -> list[Any]:
    return _compiled(pattern, flags).host.split(_subject(text), count)


def _subn(pattern: Any, flags: Any, text: Any, count: Any, template: str, /) -> tuple[str, int]:
    host = _compiled(pattern, flags).host
    if "\\g" in template and re.search(r"(?a)\\g<(?![0-9]+>|[A-Za-z_]\w*>)", template):
        refuse(r"\g<...> is supported only with ASCII digits or an ASCII name")
    try:
        return host.subn(template, _subject(text), count)
    except re.error as error:
        raise _Invalid(f"bad pattern: {error}") from None


def _substituting(function: Callable[..., Any], gives: str | None) -> Entry:
    def steps(arguments: list[Any]) -> int:
        template = arguments[4] if type(arguments[4]) is str else ""
        return _steps("search", arguments, _most(arguments[3]), template)

    return Entry(function, f"{_RAISES} IndexError", gives, steps)


def _about(answer: Callable[..., Any], gives: str | None = None) -> Entry:
    def about(pattern: Any, flags: Any, /, *rest: Any) -> Any:
        return answer(_compiled(pattern, flags).host, *rest)

    return Entry(about, _RAISES, gives, lambda given: _steps("", [*given[:2], None], 0))


def _escape(text: Any, /) -> str:
    if type(text) is not str:
        raise TypeError(f"`escape` takes text, not {kind(text)}")
    allow_string(2 * len(text))
    return re.escape(text)


_RAISES = "TypeError re.error"

ENTRIES = {
    "re.match": _first("match"),
    "re.fullmatch": _first("fullmatch"),
    "re.search": _first("search"),
    "re.finditer": Entry(
        _finditer,
        _RAISES,
        None,
        lambda given: _steps("search", given, _most(given[3]), "", given[4:]),
    ),
    "re.findall": Entry(
        _findall, _RAISES, None, lambda given: _steps("search", given, _ALL, "", given[3:])
    ),
    "re.split": Entry(
        _split, _RAISES, None, lambda given: _steps("search", given, _most(given[3]))
    ),
    "re.sub": _substituting(lambda *arguments: _subn(*arguments)[0], "str"),
    "re.subn": _substituting(lambda *arguments: as_tuple(_subn(*arguments)), None),
    "re.groups": _about(lambda host: host.groups, "int"),
    "re.flags": _about(lambda host: host.flags, "int"),
    "re.names": _about(lambda host: list(map(as_tuple, host.groupindex.items()))),
    "re.number": _about(lambda host, name: host.groupindex.get(name)),
    "re.repr": _about(repr, "str"),
    "re.escape": Entry(_escape, "TypeError", "str"),
}
