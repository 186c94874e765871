"""One line on a terminal that shows long work going on. Silent unless a front end asks for it."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tml.text import printable

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_WIDTH = 72

_next_draw: float | None = None
_drawn = False


def tick(activity: str, done: int | None = None, total: int | None = None) -> None:
    """Say what is going on. Cheap enough to call a few hundred times a second."""
    global _next_draw, _drawn
    if _next_draw is None or time.monotonic() < _next_draw:
        return
    amount = "" if done is None else f": {done * 100 // total}%" if total else f": {done:,}"
    sys.stderr.write(f"\r\x1b[K{printable(activity)[: _WIDTH - len(amount)]}{amount}")
    sys.stderr.flush()
    _next_draw = time.monotonic() + _REDRAW_SECONDS
    _drawn = True


def clear() -> None:
    """Remove the line, before anything else is printed."""
    global _drawn
    if _drawn:
        sys.stderr.write("\r\x1b[K")
        sys.stderr.flush()
        _drawn = False


@contextmanager
def shown() -> Iterator[None]:
    """Draw ticks in this block once it has taken a second, if standard error is a terminal."""
    global _next_draw
    _next_draw = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else None
    try:
        yield
    finally:
        _next_draw = None
        clear()
