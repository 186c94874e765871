"""A run's inputs: their values, and what each of their steps is called and where it came from."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from tml.core.language import Runnable
from tml.core.shapes import Shape
from tml.data.origin import Origin
from tml.machine.instructions import STEERED
from tml.machine.parts import ELEMENT, TAIL, Column, Parts
from tml.machine.values import Value
from tml.machine.walks import mark_parts


class Reading(NamedTuple):
    """What an input was read from, and how. Two that share any of `identities` read one source."""

    identities: frozenset[object]
    sheet: str = ""
    format: str = ""
    encoding: str = ""


class InputValue(NamedTuple):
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
        unit: Runnable,
        input_values: dict[str, InputValue],
        roots: dict[str, tuple[Value, int]],
        end: int,
    ) -> None:
        self.shapes = {one.name: one.shape for one in unit.inputs}
        self.notation = unit.notation
        self.input_values = input_values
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
        for name, given in self.input_values.items():
            for step in self.ranges[name] if given.labels else ():
                if label := (given.labels or {}).get(self.parts.path(step)):
                    found[step] = label
        return found

    @cached_property
    def annotated(self) -> bytearray:
        """For each input step, whether views annotate it."""
        flags = bytearray(self.end)
        for name, steps in self.ranges.items():
            if self.input_values[name].labels is None:
                flags[steps.start : steps.stop] = b"\1" * len(steps)
        for step in self.labels:
            flags[step] = 1
        return flags

    def label(self, step: int) -> str | None:
        """What views call an input part."""
        return self.labels.get(step) or self.parts.path(step) if self.annotated[step] else None

    def origin(self, column: Column) -> Origin | None:
        return self.input_values[str(column.route()[0])].origin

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

    def shape_of(self, column: Column) -> Shape:
        name, *keys = column.route()
        shape = self.shapes[str(name)]
        for key in keys:
            shape = shape if key == TAIL else shape.inside(str(key))
        return shape

    def _holds_cells(self, column: Column) -> bool:
        """False for an option of something that is no scalar: a NONE does not tell."""
        shape = self.shape_of(column)
        return shape.kind != "option" or shape.item.is_scalar or shape.item.kind == "any"
