"""Has Python keep its small objects in large pages, on Linux.

Faulting a table's nodes in 4 KB at a time takes longer than making them.
"""

import cython


def use_large_pages() -> None:
    """Only for a process that is tml's own."""
    if cython.compiled:
        replace_allocator()  # type: ignore[name-defined]  # noqa: F821 - in `arenas.pxd`
