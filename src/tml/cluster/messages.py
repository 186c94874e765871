"""All that goes between the coordinator and a worker. None of it is code, or can become code.

The steps of a file's result are numbered from 1, in the order that `packing` meets them. The
*shared* steps are those of every input, less the insides of the tables of the many files.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tml.cluster.packing import Packed, PackedFormulas
from tml.data.origin import Origin

Route = tuple[str | int, ...]  # of a column
SpanAt = tuple[int, int, int]  # the number of a source, a start and an end
TestAt = tuple[SpanAt, str | None, str | None]


class Target(NamedTuple):
    """Which unit of a program: its result or a `definition`; or some checks which that lacks."""

    definition: str | None = None
    is_whole: bool = False
    checks: tuple[int, ...] = ()
    performance: tuple[bool, bool] | None = None  # the arguments of that method of a script


class SentInput(NamedTuple):
    value: Packed
    labels: dict[str, str] | None
    origin: Origin | None


@dataclass
class Job:
    """What is the same for every file."""

    token: str  # tells it from any other job
    version: str
    program: Any  # what `languages.rebuilt` takes
    target: Target
    name: str  # of the input of many files
    pattern: str
    count: int
    folder: str  # where the files' names start
    others: dict[str, SentInput]


@dataclass
class Task:
    """`request` is one of the classes below, or None just to check that the file is unchanged."""

    job: Job
    limits: dict[str, int]
    position: int
    file: str
    digest: bytes | None
    request: object


@dataclass
class Fault:
    kind: str
    message: str
    span: SpanAt | None
    hint: str | None
    limit: str = ""


@dataclass
class Start:
    """Asks for an `Outcome`."""

    is_traced: bool


@dataclass
class Outcome:
    digest: bytes
    origin: Origin  # without its lines
    result: Packed | None  # None if the run failed
    # The rest is only of a traced run.
    formula_sizes: list[int] = field(default_factory=list)  # for each step of the result
    barren: bytes = b""  # for each too, as in `Lineage.barren_ways`
    row_counts: dict[Route, int] = field(default_factory=dict)


@dataclass
class Fail:
    """Asks for the `Fault` of a run that failed. It words cells by the `first` file's headers."""

    first: Origin


@dataclass
class Seeds:
    """Where the coordinator's sweeps reached a result: a byte for each step, and its tests."""

    marks: bytes
    ways: bytes = b""
    tests: dict[int, list[TestAt]] = field(default_factory=dict)


@dataclass
class Summarise:
    """Asks for a `Summary`."""

    seeds: Seeds
    with_tests: bool
    with_formulas: bool


class Sample(NamedTuple):
    """Some parts of one column of a file. Only the first few and the last are described."""

    route: Route
    total: int
    lines: tuple[int, str]  # how many are known, and their ranges
    parts: list[tuple[int, str, list[int], int | None]]  # step, path, positions and line
    values: Packed


@dataclass
class Summary:
    shared_marks: bytes  # compressed, as is the next
    shared_rows: bytes
    shared_tests: list[tuple[list[TestAt], array[int]]]
    tests: list[TestAt]  # all that are needed
    cells: list[tuple[Sample, int, bool, list[TestAt]]]  # as in a `CellGroup`, and what looked
    shape: list[Sample]
    rows: list[Sample]
    has_unlisted_rows: bool
    has_visited_rows: bool
    formulas: PackedFormulas | None


@dataclass
class Enumerate:
    """Asks for one of the `listings`: of the needed parts, or else of the rows at `route`."""

    seeds: Seeds
    listing: str
    route: Route | None = None


@dataclass
class Choose:
    """A path from its step `depth` on, which starts at the file's table."""

    path: str
    depth: int


@dataclass
class Reach:
    """Asks for `Reached`: what some `shared` steps and a `chosen` part of the file can change."""

    shared: bytes
    chosen: Choose | None


@dataclass
class Reached:
    marks: bytes
    is_found: bool
    absent: Fault | None


@dataclass
class Mask:
    """Asks for `Masked`: the needed part of the table, and the cells by which `hidden` chooses."""

    seeds: Seeds
    hidden: Sequence[Choose]


@dataclass
class Masked:
    table: Packed
    origin: Origin
    shared_marks: bytes
    found: list[Reached]  # for each hidden path, without marks
