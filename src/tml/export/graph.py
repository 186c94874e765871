"""The provenance graph, in no particular format."""

from __future__ import annotations

from typing import NamedTuple

from tml.languages.ml.writing.values import ml_text
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, SOME, Node, Value


class Place(NamedTuple):
    """Where in a file a part of the input is."""

    file: str
    unit: str  # "line" or "row"
    line: int | None
    header: str | None


class InputPart(NamedTuple):
    """A cell, or else a piece of structure, whose `value` has holes for children."""

    name: str
    is_cell: bool
    path: str
    column: str
    value: Value
    label: str | None
    place: Place | None


class ResultPart(NamedTuple):
    name: str
    path: str
    value: Value


class Operation(NamedTuple):
    """With a `grouping`, "left" or "right", it is a chain such as `a + b + c`."""

    name: str
    output: str
    operator: str
    operands: list[tuple[int, str]]  # each with its position, from 1
    grouping: str | None


class ProvenanceGraph:
    """Names are a word and a number. Each relation is a list of (later, earlier) names."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.inputs: list[InputPart] = []
        self.results: list[ResultPart] = []
        self.constants: dict[str, Value] = {}
        self.operations: list[Operation] = []
        self.collections: dict[str, list[str]] = {}
        self.copies: list[tuple[str, str]] = []
        self.derivations: list[tuple[str, str]] = []
        self.influences: list[tuple[str, str]] = []


class Room:
    """What is left of the `print` limit. Refuses a graph while it grows, not once it is built."""

    _SHORTEST_STATEMENT = 16

    def __init__(self) -> None:
        self.left = limit("print")

    def take(self, statements: int = 0, characters: int = 0) -> None:
        self.left -= statements * self._SHORTEST_STATEMENT + characters
        if self.left < 0:
            error = exceeded("print")
            error.hint = f"Export one part of the result with --at PATH.\n{error.hint}"
            raise error


def contents(value: Value) -> Value:
    """To a reader, a cell that may be empty is its value."""
    is_full = type(value) is Node and value.tag is SOME and type(value.first) is not Node
    return value.first if is_full else value


def part_text(value: Value, budget: int) -> str:
    """A part's value as ML, on one line, cut after about `budget` characters."""
    return ml_text(value if contents(value) is HOLE else contents(value), budget=budget)
