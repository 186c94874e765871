"""What a slice file holds, once it has been written or verified; and what a run came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from tml.provenance.trace import Trace
    from tml.slicefile.seals import Checked


class Slice(NamedTuple):
    trace: Trace  # of the program as the file has it
    program: str
    hidden: list[str]  # the definitions that it hides
    fingerprint: str | None
    size: int  # in bytes


class Basis(NamedTuple):
    """The run or the file that a slice was cut from, for its seal and to protect its files."""

    trace: Trace
    files: Callable[[], Iterable[str]] = tuple
    checked: Checked | None = None
