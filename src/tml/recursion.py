"""Room to recurse over a program's tree, without changing anything for the host's other threads.

Python's recursion limit belongs to the whole process. While it is high, a `json.loads` on any
thread can overflow the C stack. So compiled, this module lengthens only the calling thread's own
count of calls left. Uncompiled it cannot, and raises the limit for as long as any thread needs it.
"""

import sys
from _thread import _local, allocate_lock

import cython

_ROOM = 5_000_000  # calls; the limits on a program's size keep its tree shallower than this
_thread = _local()

if not cython.compiled:
    _lock = allocate_lock()
    _granted = 0
    _hosts_limit = 0

    def add_calls_for_this_thread(count: int) -> None:
        global _granted, _hosts_limit
        with _lock:
            if not _granted:
                _hosts_limit = sys.getrecursionlimit()
                sys.setrecursionlimit(max(_hosts_limit, _ROOM))
            _granted += count
            if not _granted and sys.getrecursionlimit() == _ROOM:  # or else the host has set it
                sys.setrecursionlimit(_hosts_limit)


class deep_recursion:
    """`with deep_recursion():` lets the block recurse as deeply as a program can nest.

    Python-to-Python calls use no C stack. Recursion through C does, so inside the block do not
    recurse through generators, `map`, `sorted`, `==`, `repr` or `f(*arguments)`.
    """

    def __enter__(self) -> None:
        self._is_outermost = not getattr(_thread, "has_room", False)
        if self._is_outermost:
            add_calls_for_this_thread(_ROOM)
            _thread.has_room = True

    def __exit__(self, *_: object) -> None:
        if self._is_outermost:
            _thread.has_room = False
            add_calls_for_this_thread(-_ROOM)
