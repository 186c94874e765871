"""A run's inputs: their values, and what each of their steps is called and where it came from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from tml.core.unit import Input
from tml.data.origin import Origin
from tml.machine.instructions import STEERED
from tml.machine.parts import ELEMENT, TAIL, Column, Parts
from tml.machine.values import Value
from tml.machine.walks import mark_parts
from tml.typecheck import types


class Reading(NamedTuple):
    """What an input was read from, and how. Two that share any of `identities` read one source."""

    identities: frozenset[object]
    sheet: str = ""
    format: str = ""
    encoding: str = ""


class Given(NamedTuple):
    """One input. Views annotate it by its `labels` alone (path to label), or by paths if None.

    A `fresh` value has no closure and no part of any run's result, so it is numbered in place.
    """

    value: Value
    labels: dict[str, str] | None = None
    origin: Origin | None = None
    fresh: bool = False
    reading: Reading | None = None


class CellGroup(NamedTuple):
    """Cells of one column that matter in the same way, in order."""

    column: Column
    level: int
    tested_only: bool  # options of which only "has a value" is needed
    steps: list[int]


class NumberedInputs:
    """Inputs whose parts have the steps 1 to `end - 1`. `roots` are their values and steps."""

    def __init__(
        self,
        declared: Sequence[Input],
        givens: dict[str, Given],
        roots: dict[str, tuple[Value, int]],
        end: int,
    ) -> None:
        self.types = {one.name: one.type for one in declared}
        self.givens = givens
        self.roots = roots
        self.end = end
        starts = [step for _, step in roots.values()]
        self.ranges = dict(zip(roots, map(range, starts, [*starts[1:], end]), strict=False))

    @cached_property
    def parts(self) -> Parts:
        return Parts([(name, *root) for name, root in self.roots.items()], self.end)

    @cached_property
    def labels(self) -> dict[int, str]:
        """By step, the labels that the user wrote."""
        found = {}
        for name, given in self.givens.items():
            for step in self.ranges[name] if given.labels else ():
                if label := (given.labels or {}).get(self.parts.path(step)):
                    found[step] = label
        return found

    @cached_property
    def annotated(self) -> bytearray:
        """For each input step, whether views annotate it."""
        flags = bytearray(self.end)
        for name, steps in self.ranges.items():
            if self.givens[name].labels is None:
                flags[steps.start : steps.stop] = b"\1" * len(steps)
        for step in self.labels:
            flags[step] = 1
        return flags

    def label(self, step: int) -> str | None:
        """What views call an input part."""
        return self.labels.get(step) or self.parts.path(step) if self.annotated[step] else None

    def origin(self, column: Column) -> Origin | None:
        return self.givens[str(column.route()[0])].origin

    def lines(self, column: Column, steps: list[int]) -> list[int] | None:
        """The line of each part in its file, where that is known."""
        origin = self.origin(column)
        if origin is None or not origin.lines or column.route()[1:2] != [ELEMENT]:
            return None
        return [origin.lines[row] for row in self.parts.table_rows(steps)]

    def marks_of(self, parts: list[tuple[Value, int]]) -> bytearray:
        """Marks for the input's steps, set for everything in `parts`."""
        marks = bytearray(self.end)
        mark_parts(parts, marks, STEERED)
        return marks

    def needed(self, marks: bytearray) -> tuple[list[CellGroup], list[int]]:
        """The marked cells; and the steps of marked structure with nothing marked beneath it."""
        groups = []
        shape = []
        for (column, level, tested_only), steps in self.parts.needed(marks).items():
            if level and self._holds_cells(column):
                groups.append(CellGroup(column, level, tested_only, steps))
            else:
                shape += steps
        return groups, sorted(shape)

    def _holds_cells(self, column: Column) -> bool:
        """False for an option of something that is no scalar: a NONE does not tell."""
        match self._type_of(column):
            case types.Applied(types.OPTION, (inner,)):
                match types.resolve(inner):
                    case types.Applied(constructor):
                        return not constructor.constructors
                    case other:
                        return isinstance(other, types.Variable)
        return True

    def _type_of(self, column: Column) -> types.Type | None:
        name, *keys = column.route()
        type_: types.Type | None = self.types[str(name)]
        for key in keys:
            match type_ and types.resolve(type_):
                case types.Applied(types.LIST, (item,)):
                    type_ = type_ if key == TAIL else item
                case types.RecordType(fields):
                    type_ = fields[str(key)]
                case types.Mu() as recursive:
                    type_ = types.unrolled(recursive)
                case types.Applied(datatype) as applied:
                    named = [one for one in datatype.constructors if one.name == key]
                    type_ = types.argument_type(applied, named[0]) if named else None
                case _:
                    return None
        return type_ and types.resolve(type_)
