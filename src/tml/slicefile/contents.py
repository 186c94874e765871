"""What a slice file holds, once it has been written or verified; and what a run came from."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from tml.core.inputs import Input
    from tml.core.language import Check
    from tml.errors import Span
    from tml.provenance.inputs import InputValue
    from tml.provenance.trace import Trace
    from tml.slicefile.seals.sealing import CheckedProof, Seal


class Unchecked(NamedTuple):
    """What comparing a slice with the reader's program leaves open."""

    checks: list[Span]  # the declarations that could stop that program, which the slice leaves out
    claims: list[str]  # everything, those included, each to follow "not established:"
    definition: str | None = None  # the one that the slice shows, if not that program's result


class Slice(NamedTuple):
    trace: Trace  # of the program as the file has it
    program: str
    hidden: list[str]  # the definitions that it hides
    fingerprint: str | None
    size: int  # in bytes, unpacked
    unchecked: Unchecked | None = None  # if it was compared with a program
    caveats: Sequence[str] = ()  # what else a reader should know is not established


class Original(NamedTuple):
    """The run that a slice was made from. Sealing the slice and warning its sender need it."""

    trace: Trace
    files: Callable[[], Iterable[str]] = tuple  # those that it read, which no output may replace
    checked: CheckedProof | None = None
    read: Callable[[Input], InputValue] | None = None  # for a program's run: gives any other input
    hidden: tuple[str, ...] = ()  # the paths that the slice was asked to hide
    seal: Seal | None = None  # the one that the slice was made for, if any
    admit: Callable[[Mapping[str, object]], None] | None = None  # refuses unfit data for a replay
    # If `trace` has only what was fetched from a cluster: what prepares a run of checks there.
    on_cluster: Callable[[list[Check]], Callable[[], object]] | None = None
