"""Lets one thread at a time check and elaborate code.

All programs share the library, which is checked piece by piece as they first use it, and the
numbering of exceptions. Threads that share a program share its types too.
"""

import os
from _thread import RLock
from collections.abc import Iterator
from contextlib import contextmanager

from tml.recursion import deep_recursion

_lock = RLock()

if hasattr(os, "register_at_fork"):  # a child must not inherit a half-checked library
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


@contextmanager
def checking() -> Iterator[None]:
    """Holds the lock, with room to recurse over a program."""
    with _lock, deep_recursion():
        yield
