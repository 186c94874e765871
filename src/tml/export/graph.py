"""The provenance graph, in no particular format."""

from __future__ import annotations

from typing import NamedTuple

from tml.core.language import Notation
from tml.data.origin import Origin
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, Value
from tml.provenance.inputs import cell_value


class InputPart(NamedTuple):
    """A cell, or else a piece of structure, whose `value` has holes for children."""

    name: str
    is_cell: bool
    path: str
    column: str
    value: Value
    label: str | None
    origin: Origin | None  # its file, with its `line` and its column's `header` if they are known
    line: int | None
    header: str | None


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
    """Nodes have names such as `cell3`. An edge is a pair of names: the effect, then its cause."""

    def __init__(self, kind: str, notation: Notation) -> None:
        self.kind = kind
        self.notation = notation
        self.inputs: list[InputPart] = []
        self.results: list[ResultPart] = []
        self.constants: dict[str, Value] = {}
        self.operations: list[Operation] = []
        self.collections: dict[str, list[str]] = {}
        self.copies: list[tuple[str, str]] = []
        self.derivations: list[tuple[str, str]] = []
        self.influences: list[tuple[str, str]] = []

    def text(self, value: Value, budget: int) -> str:
        """A node's value on one line, cut after about `budget` characters."""
        return self.notation.text(value if cell_value(value) is HOLE else cell_value(value), budget)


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
