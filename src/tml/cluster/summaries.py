"""The inputs as the coordinator knows them: enough of each file for the reports to word it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from tml.cluster.messages import Route, Sample
from tml.cluster.packing import unpacked
from tml.data.origin import Origin
from tml.machine.parts import Column, Parts
from tml.machine.values import Value
from tml.provenance.inputs import InFile, NumberedInputs
from tml.reports.places import WordedLines

DESCRIBED = 20  # no report lists more parts of one column than this, one by one
_STEP_BITS = 32  # a file's part is known here by its step there, under the file's number


def column_at(route: Route) -> Column:
    column = Column(None, route[0])
    for key in route[1:]:
        column = Column(column, key)
    return column


class _Described(NamedTuple):
    column: Column
    value: Value
    path: str
    positions: list[int]
    place: InFile


class Sampled(Sequence[int]):
    """The steps of some parts of one column, of which only the first few and the last are known."""

    def __init__(self) -> None:
        self.total = 0
        self.first: list[int] = []
        self.last = 0
        self.files: list[InFile] = []

    def __len__(self) -> int:
        return self.total

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[each] for each in range(self.total)[at]]
        position = range(self.total)[at]
        if len(self.first) <= position < self.total - 1:
            raise LookupError("only the worker knows this part")
        return self.first[position] if position < len(self.first) else self.last


class _Lookup:
    def __init__(self, described: dict[int, _Described], field: str, here: Any) -> None:
        self._described, self._field, self._here = described, field, here

    def __getitem__(self, step: int) -> Any:
        if step >> _STEP_BITS:
            return getattr(self._described[step], self._field)
        return self._here(step)


class _Parts:
    """Reads as `Parts`, for the described parts of the files too."""

    def __init__(self, here: Parts, described: dict[int, _Described]) -> None:
        self.values = _Lookup(described, "value", here.values.__getitem__)
        self.columns = _Lookup(described, "column", here.columns.__getitem__)
        self.path = _Lookup(described, "path", here.path).__getitem__
        self.positions = _Lookup(described, "positions", here.positions).__getitem__
        self.table_rows = here.table_rows
        self.element_count = here.element_count


class SummarisedInputs(NumberedInputs):
    """The inputs that are `here`, and what is added about the many files."""

    def __init__(self, here: NumberedInputs, row_counts: Mapping[Route, int]) -> None:
        vars(self).update(vars(here), labels=here.labels)
        self.column_at = cache(column_at)
        self._row_counts = row_counts
        self._described: dict[int, _Described] = {}
        self._shape: dict[int, Sampled] = {}
        self.parts = _Parts(here.parts, self._described)  # type: ignore[assignment]

    def add(self, steps: Sampled, sample: Sample, position: int, origin: Origin) -> None:
        """Adds to `steps` those in the file at `position`, which follows all that they have."""
        column = self.column_at(sample.route)
        for (own, path, positions, line), value in zip(
            sample.parts, unpacked(sample.values), strict=True
        ):
            step = (position + 1) << _STEP_BITS | own
            if len(steps.first) < DESCRIBED:
                steps.first.append(step)
            elif own != sample.parts[-1][0]:
                continue
            place = InFile(origin, [step], [line] if line else [])
            self._described[step] = _Described(column, value, path, positions, place)
            steps.last = step
        steps.total += sample.total
        steps.files.append(InFile(origin, (), WordedLines(*sample.lines)))

    def as_shape(self, steps: Sampled) -> int:
        """One step to stand for them all in `Needed.shape`."""
        self._shape[steps.first[0]] = steps
        return steps.first[0]

    def by_column(self, steps: Sequence[int]) -> Mapping[Column, Sequence[int]]:
        columns = super().by_column(steps)
        return {column: self._shape.get(own[0], own) for column, own in columns.items()}

    def by_file(self, column: Column, steps: Sequence[int]) -> list[InFile]:
        if isinstance(steps, Sampled):
            return steps.files
        if steps and steps[0] >> _STEP_BITS:
            return [self._described[step].place for step in steps]
        return super().by_file(column, steps)

    def row_count(self, column: Column) -> int:
        return self._row_counts.get(tuple(column.route())) or super().row_count(column)
