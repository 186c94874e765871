"""Measures the process's memory, and bounds that of a whole command.

A timer's signal interrupts the command as Ctrl-C would, so no phase has to look for itself.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tml.errors import Span
from tml.limits import changed, exceeded, limited

_USUAL_MEGABYTES = 8_000  # for a command, unless the user sets the limit
_SECONDS = 0.004  # of processor time between measurements
_SECONDS_TO_CLEAN_UP = 1.0

_ceiling: int | None = None


class OverCeiling(BaseException):
    """Can be raised anywhere, so it is no `Exception`, which might be taken for bad input."""

    span: Span | None = None  # where the program was, if it was running


def in_use() -> int:
    """Bytes; or the most there have been, where only that is known."""
    if sys.platform == "win32":
        return 0
    try:
        with open("/proc/self/statm", "rb", buffering=0) as status:
            return int(status.read(100).split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


@contextmanager
def bounded() -> Iterator[None]:
    """Refuses the block once the process has grown by the `memory` limit. For commands only."""
    global _ceiling
    megabytes = changed().get("memory", _USUAL_MEGABYTES)
    previous = None
    with suppress(AttributeError, ValueError):  # on Windows, or not on the main thread
        previous = signal.signal(signal.SIGVTALRM, lambda *_: check())
    if previous is None:
        yield
        return
    try:
        _ceiling = in_use() + megabytes * 1_000_000
        signal.siginterrupt(signal.SIGVTALRM, False)
        signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS, _SECONDS)
        yield
    except OverCeiling as over:
        with limited(memory=megabytes):
            raise exceeded("memory", over.span) from None
    finally:
        _ceiling = None
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def check() -> None:
    if _ceiling is not None and in_use() > _ceiling:
        signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_TO_CLEAN_UP, _SECONDS)
        raise OverCeiling


@contextmanager
def uninterrupted() -> Iterator[None]:
    """The refusal comes before this block or after it. The block must take little memory."""
    global _ceiling
    check()
    ceiling, _ceiling = _ceiling, None
    try:
        yield
    finally:
        _ceiling = ceiling
