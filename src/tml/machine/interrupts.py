"""Ends the process soon after Ctrl-C, even from within C code that never looks for it.

Python acts on a signal only between its own instructions, and one call that parses a workbook or
frees a table can take many seconds. Uncompiled, and on Windows, this does nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import cython

if not cython.compiled:
    from tml.machine.native import arm_deadline, hold_deadline


def enforce(message: bytes, status: int) -> None:
    """From now on, a process that outlives Ctrl-C by 0.3 s prints `message` and exits.

    Only for a process that is tml's own. Setting a handler for SIGINT undoes it.
    """
    arm_deadline(message, status)


@contextmanager
def postponed() -> Iterator[None]:
    """That exit waits for this block, which has something to clean up."""
    hold_deadline(1)
    try:
        yield
    finally:
        hold_deadline(-1)
