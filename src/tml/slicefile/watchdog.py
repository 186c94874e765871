"""Stops work on a stranger's program that takes too long or too much memory.

A run counts its own steps. Translation has too many passes for each to keep count, so another
thread watches it, and interrupts it as Ctrl-C would.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from threading import Event, Lock, Thread, get_ident
from typing import TypeVar

from tml.limits import exceeded, limit
from tml.machine.memory import in_use

_T = TypeVar("_T")
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_TO_STOP = 1.0


class _Stopped(BaseException):
    """Can be raised anywhere, so it is no `Exception`, which might be taken for bad input."""


def _raise_in(thread: int, exception: type[BaseException] | None) -> None:
    """None takes back one that has yet to arrive."""
    import ctypes

    raised = None if exception is None else ctypes.py_object(exception)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), raised)


def watched(work: Callable[[], _T]) -> _T:
    """Does `work` within the limits `translation` and `memory`."""
    worker = get_ident()
    clock: Callable[[], float] = time.process_time
    if hasattr(time, "pthread_getcpuclockid"):
        clock = partial(time.clock_gettime, time.pthread_getcpuclockid(worker))
    deadline, ceiling = clock() + limit("translation"), in_use() + limit("memory") * 1_000_000
    done, lock = Event(), Lock()
    passed: list[str] = []

    def watch() -> None:
        while not done.wait(_SECONDS_TO_STOP if passed else _SECONDS_BETWEEN_LOOKS):
            is_late, is_large = clock() > deadline, in_use() > ceiling
            with lock:
                if (is_late or is_large) and not done.is_set():
                    passed.append("translation" if is_late else "memory")
                    _raise_in(worker, _Stopped)

    watcher = Thread(target=watch, daemon=True)
    try:
        try:
            watcher.start()
            return work()
        finally:
            with lock:
                done.set()
            if passed:
                _raise_in(worker, None)
    except _Stopped:
        done.set()
    finally:
        watcher.join()
    raise exceeded(passed[0])
