"""SQL's LIKE. Each piece between two `%` takes the first place that it fits, and is never moved."""

from tml.core.primitives.base import MATCHING, Primitive
from tml.limits import exceeded, limit


def steps(pattern: str, text: str) -> int:
    """For the most work that matching can take. Only pieces between two `%` are searched for."""
    count = 8 * (pattern.count("%") + pattern.count("_")) + (len(pattern) >> 4)
    start, end = pattern.find("%") + 1, pattern.rfind("%")
    if start < end:
        count += len(text) * (end - start + 8) >> 6
        count += 16 * len(text) * pattern.count("_", start, end)
    return count


def _like(pattern: str, text: str) -> bool:
    # The machine counts steps afterwards, which is too late for work that is not linear.
    if len(pattern) + len(text) > 1000 and steps(pattern, text) > limit("steps"):
        raise exceeded("steps")
    first, *pieces = pattern.split("%")
    if not pieces:
        return len(first) == len(text) and _fits(first.split("_"), text, 0)
    last = pieces.pop()
    start, end = len(first), len(text) - len(last)
    if start > end or not (_fits(first.split("_"), text, 0) and _fits(last.split("_"), text, end)):
        return False
    for piece in pieces:
        if (found := _find(piece, text, start, end)) < 0:
            return False
        start = found + len(piece)
    return True


def _fits(runs: list[str], text: str, at: int) -> bool:
    """Whether `text` has the runs from `at` on, with any one character between each two."""
    for run in runs:
        if not text.startswith(run, at):
            return False
        at += len(run) + 1
    return True


def _find(piece: str, text: str, start: int, end: int) -> int:
    """The first place where `piece` fits inside `text[start:end]`, or -1."""
    if "_" not in piece:
        return text.find(piece, start, end)
    runs = piece.split("_")
    while 0 <= (start := text.find(runs[0], start)) <= end - len(piece):
        if _fits(runs, text, start):
            return start
        start += 1
    return -1


PRIMITIVES = (Primitive("Prim.like", 2, "string * string -> bool", _like, MATCHING),)
