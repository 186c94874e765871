"""A run's inputs: their values, and what each of their steps is called and where it came from."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple, Self

from tml.core.language import Runnable
from tml.core.shapes import Shape
from tml.data.origin import Origin
from tml.errors import Error
from tml.machine.instructions import STEERED
from tml.machine.numbers import looked_up
from tml.machine.parts import ELEMENT, TAIL, Column, Parts
from tml.machine.values import OTHER, SOME, Node, Value
from tml.machine.walks import mark_parts

if TYPE_CHECKING:
    from tml.machine.sums import Sums


class Reading(NamedTuple):
    """What an input was read from, and how. Inputs with one of `identities` in common share it."""

    identities: frozenset[object]
    sheet: str = ""
    format: str = ""
    encoding: str = ""


class InputValue(NamedTuple):
    """One input's data. `labels` maps paths to the names that views use; with None they use paths.

    A `fresh` value shares nothing with any run, so its parts can be numbered without a copy.
    """

    value: Value
    labels: dict[str, str] | None = None
    origin: Origin | None = None
    fresh: bool = False
    reading: Reading | None = None
    sums: Sums | None = None  # in a slice with opaque cells, the same for all its inputs


def sums_of(input_values: dict[str, InputValue]) -> Sums | None:
    return next((given.sums for given in input_values.values() if given.sums), None)


def with_sums(input_values: dict[str, InputValue], sums: Sums | None) -> dict[str, InputValue]:
    return {name: given._replace(sums=sums) for name, given in input_values.items()}


class CellGroup(NamedTuple):
    """Cells of one column that matter in the same way, in order."""

    column: Column
    level: int  # COPIED, CALCULATED or STEERED
    tested_only: bool  # options of which only "has a value" is needed
    steps: Sequence[int]


class InFile(NamedTuple):
    """Those of some parts that are in one file, and their lines if they are known."""

    origin: Origin | None
    steps: Sequence[int]
    lines: Sequence[int]


class Needed(NamedTuple):
    """The parts of the inputs that a figure, a test or a failure depends on."""

    inputs: NumberedInputs
    groups: list[CellGroup]
    shape: list[int]  # the steps of structure with no needed cell in it, such as a list's end

    def at_levels(self, *levels: int) -> list[CellGroup]:
        return [group for group in self.groups if group.level in levels]

    def shape_paths(self) -> list[str]:
        return [self.inputs.parts.path(step) for step in self.shape]


class CellsError(Error):
    """An error that is about some cells. `reports.errors.worded` adds a list of them."""

    needed: Needed

    def about(self, needed: Needed) -> Self:
        self.needed = needed
        return self


class RunFailed(CellsError):
    """The program raised an exception, and these cells led to it."""


def cell_count(groups: Iterable[CellGroup]) -> int:
    return sum(len(group.steps) for group in groups)


def cell_value(value: Value) -> Value:
    """`3` for `SOME 3`: to a reader, a cell that may be empty is just its value."""
    is_filled = type(value) is Node and value.tag in (SOME, OTHER) and type(value.first) is not Node
    return value.first if is_filled else value


def column_path(column: Column, positions: Iterable[int | str]) -> str:
    """`staff[3].name` for the column `staff[*].name` and the positions `[3]`."""
    first, *others = column.pieces()
    return first + "".join([f"{at}{piece}" for piece, at in zip(others, positions, strict=False)])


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

    def lines(self, column: Column, steps: Sequence[int]) -> Sequence[int]:
        """The line of each part in its input's one file; empty if that is not known."""
        origin = self.origin(column)
        if origin is None or not origin.lines or column.route()[1:2] != [ELEMENT]:
            return []
        return self.parts.table_rows(steps, origin.lines)

    def by_file(self, column: Column, steps: Sequence[int]) -> list[InFile]:
        """`steps` ascend. An input's list of many files is in none of them, but in its pattern."""
        origin, route = self.origin(column), column.route()
        if origin is None or not origin.files or route[1:2] != [ELEMENT]:
            return [InFile(origin, steps, self.lines(column, steps))]
        found, start = [], 0
        positions = self.parts.table_rows(steps)
        while start < len(steps):
            at = positions[start]
            if origin.starts:
                at = bisect_right(origin.starts, at) - 1
            end = bisect_left(positions, origin.starts[at + 1] if origin.starts else at + 1, start)
            file, own = origin.files[at], steps[start:end]
            lines: Sequence[int] = []
            if file.lines and origin.starts:
                lines = looked_up(file.lines, [n - origin.starts[at] for n in positions[start:end]])
            elif file.lines and route[2:3] == [ELEMENT]:
                lines = self.parts.table_rows(own, file.lines, True)
            found.append(InFile(file, own, lines))
            start = end
        return found

    def placed(
        self, column: Column, steps: Sequence[int]
    ) -> Iterator[tuple[int, Origin | None, int | None]]:
        """Each part with its file and its line."""
        for origin, own, lines in self.by_file(column, steps):
            yield from zip(own, repeat(origin), lines or repeat(None), strict=False)

    def within_file(self, column: Column) -> list[str | int]:
        """The route to a column from what one file holds."""
        origin, keys = self.origin(column), column.route()[1:]
        return keys[1:] if origin and origin.is_one_table_each else keys

    def is_of_files(self, column: Column) -> bool:
        """Whether its parts are whole files, which are no rows."""
        return column.key == ELEMENT and not self.within_file(column)

    def by_column(self, steps: Sequence[int]) -> Mapping[Column, Sequence[int]]:
        columns: dict[Column, list[int]] = {}
        for step in steps:
            columns.setdefault(self.parts.columns[step], []).append(step)
        return columns

    def row_count(self, column: Column) -> int:
        """How many list elements `column` has."""
        origin = self.origin(column)
        if origin and origin.lines and column.route()[1:] == [ELEMENT]:
            return len(origin.lines)
        return self.parts.element_count(column)

    def marks_of(self, parts: list[tuple[Value, int]]) -> bytearray:
        """Marks for the input's steps, set for everything in `parts`."""
        marks = bytearray(self.end)
        mark_parts(parts, marks, STEERED)
        return marks

    def needed(self, marks: bytearray) -> Needed:
        groups = []
        shape: list[int] = []
        for (column, level, tested_only), steps in self.parts.needed(marks).items():
            if level and self._holds_cells(column):
                for own, cells in self._by_position(column, steps):
                    groups.append(CellGroup(own, level, tested_only, cells))
            else:
                shape += steps
        return Needed(self, groups, sorted(shape))

    def is_in_grid(self, column: Column) -> bool:
        """Whether its parts are the cells of rows that are lists."""
        is_grid = self.shapes[str(column.route()[0])].is_grid
        return is_grid and self.within_file(column) == [ELEMENT, ELEMENT]

    def _by_position(
        self, column: Column, steps: Sequence[int]
    ) -> list[tuple[Column, Sequence[int]]]:
        """A grid's cells have a column for each position in a row."""
        if not self.is_in_grid(column):
            return [(column, steps)]
        found: dict[int, list[int]] = {}
        for step in steps:
            found.setdefault(self.parts.positions(step)[-1], []).append(step)
        return [(Column(column.parent, f"[{at}]"), found[at]) for at in sorted(found)]

    def shape_of(self, column: Column) -> Shape:
        name, *keys = column.route()
        shape = self.shapes[str(name)]
        for key in keys:
            shape = shape if key == TAIL else shape.inside(str(key))
        return shape

    def _holds_cells(self, column: Column) -> bool:
        """An optional record or list is structure, even where it is NONE and looks like a cell."""
        shape = self.shape_of(column)
        return shape.kind != "option" or shape.item.is_scalar or shape.item.kind == "any"
