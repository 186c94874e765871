"""Carries the coordinator's backward sweeps on in the workers, and joins what they find."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any

from tml.cluster import listings
from tml.cluster import messages as m
from tml.cluster.packing import unpacked_formulas
from tml.cluster.staged import Staged
from tml.cluster.summaries import Sampled, SummarisedInputs, column_at
from tml.machine.instructions import STEERED
from tml.machine.parts import ELEMENT
from tml.provenance.formulas import Formula
from tml.provenance.inputs import CellGroup, Needed
from tml.provenance.rows import RowGroup, rows_holding
from tml.provenance.steering import Looks, Test, in_source_order
from tml.provenance.why import has_unlisted_rows, visited_rows


def raise_marks(marks: bytearray, compressed: bytes) -> None:
    """Each mark becomes the higher of its own and the one that a worker sent."""
    theirs = zlib.decompress(compressed)
    for step in compress(range(len(theirs)), theirs):
        marks[step] = max(marks[step], theirs[step])


class Gathered:
    """What one process would find from the coordinator's `marks`, and its `ways` to rows.

    `looks` are the coordinator's tests, if what looked at each cell is wanted.
    """

    def __init__(
        self,
        staged: Staged,
        marks: bytearray,
        ways: bytearray | None = None,
        looks: Looks | None = None,
        with_formulas: bool = False,
    ) -> None:
        self._staged = staged
        self._looks = looks
        self._seeds = staged.seeds(marks, ways)
        self._marks = staged.without_tables(marks)
        self._reached = staged.without_tables(ways or bytearray(len(marks)))
        self.inputs = SummarisedInputs(staged.inputs, staged.row_counts)
        self.tests: set[Test] = set(looks.everywhere if looks else ())
        self.formulas: dict[int, Formula | None] = {}  # by the coordinator's step
        self.cell_names: dict[Formula, str | None] = {}
        self.has_unlisted_rows = self.has_visited_rows = False
        self._cells: dict[tuple[m.Route, int, bool], Sampled] = {}
        self._shape: dict[m.Route, Sampled] = {}
        self._rows: dict[m.Route, Sampled] = {}
        self._files_with: dict[m.Route, list[int]] = {}  # some of those rows
        self._tests_of: dict[int, set[Test]] = {}  # by the identity of a group's steps
        self._looked_at: dict[Test, set[int]] = {}  # the shared steps that a worker's test saw
        if looks:
            self._hand_over_tests(looks, marks)
        requests = {
            at: m.Summarise(seeds, bool(looks), with_formulas) if _has_any(seeds) else None
            for at, seeds in enumerate(self._seeds)
        }
        for at, summary in staged.ask(requests, "explaining"):
            if summary is not None:
                self._add(at, summary)
        self._join()

    def _hand_over_tests(self, looks: Looks, marks: bytearray) -> None:
        for seeds, steps in zip(self._seeds, self._staged.crossings, strict=True):
            for tests, found in looks.by_step(steps, marks):
                sent = self._staged.program.tests_at(tests)
                seeds.tests |= {step - steps.start: sent for step in found}

    def _add(self, at: int, summary: m.Summary) -> None:
        staged, inputs = self._staged, self.inputs
        origin, tests_in = staged.outcomes[at].origin, staged.program.tests
        raise_marks(self._marks, summary.shared_marks)
        raise_marks(self._reached, summary.shared_rows)
        for sample, level, tested_only, tests in summary.cells:
            steps = self._cells.setdefault((sample.route, level, tested_only), Sampled())
            inputs.add(steps, sample, at, origin)
            self._tests_of.setdefault(id(steps), set()).update(tests_in(tests))
        for sample in summary.shape:
            inputs.add(self._shape.setdefault(sample.route, Sampled()), sample, at, origin)
        for sample in summary.rows:
            inputs.add(self._rows.setdefault(sample.route, Sampled()), sample, at, origin)
            self._files_with.setdefault(sample.route, []).append(at)
        for tests, shared in summary.shared_tests:
            for test in tests_in(tests):
                self._looked_at.setdefault(test, set()).update(shared)
        self.tests.update(tests_in(summary.tests))
        self.has_unlisted_rows |= summary.has_unlisted_rows
        self.has_visited_rows |= summary.has_visited_rows
        if summary.formulas:
            found = unpacked_formulas(summary.formulas, inputs.notation, self.cell_names)
            self.formulas |= {staged.crossings[at][n]: formula for n, formula in found.items()}

    def _join(self) -> None:
        """Puts the files' parts where they are in one process: between the inputs around them."""
        staged, inputs, here = self._staged, self.inputs, self._staged.inputs
        names = [one.name for one in staged.unit.inputs]
        following = names[names.index(staged.name) + 1 :]
        links = here.ranges[staged.name]
        middle = here.ranges[following[0]].start if following else links.start
        before, after = range(middle), range(middle, links.start)
        self._before, last, self._after = (
            here.needed(_within(self._marks, steps)) for steps in (before, links, after)
        )
        ends = [step for step in last.shape if here.parts.columns[step].key != ELEMENT]
        self._ends = Needed(here, [], ends)
        cells = [
            CellGroup(inputs.column_at(route), level, tested_only, steps)
            for (route, level, tested_only), steps in self._in_order()
        ]
        shape = [*self._before.shape, *map(inputs.as_shape, self._shape.values()), *ends]
        groups = [*self._before.groups, *cells, *self._after.groups]
        self.needed = Needed(inputs, groups, shape + self._after.shape)
        early, late = (rows_holding(here, _within(self._reached, own)) for own in (before, after))
        rows = [RowGroup(inputs.column_at(route), steps) for route, steps in self._rows.items()]
        self.rows = [*early, *rows, *late]
        visited = visited_rows(here, self._marks)
        self.has_unlisted_rows |= has_unlisted_rows(visited, early + late)
        self.has_visited_rows |= bool(visited)

    def _in_order(self) -> list[tuple[tuple[m.Route, int, bool], Sampled]]:
        """By their first cells; but a grid's columns that matter alike go together, by position."""
        ranks: dict[object, int] = {}

        def place(key: tuple[m.Route, int, bool]) -> tuple[int, int]:
            route, last = key[0], key[0][-1]
            is_grid = self.inputs.is_in_grid(column_at((*route[:-1], ELEMENT)))
            if is_grid and isinstance(last, str):
                return ranks.setdefault((route[:-1], *key[1:]), len(ranks)), int(last[1:-1])
            return ranks.setdefault(key, len(ranks)), 0

        return sorted(self._cells.items(), key=lambda item: place(item[0]))

    def causes(self) -> list[list[Test]]:
        """What looked at each group of steering cells."""
        return [self._tests(group.steps) for group in self.needed.at_levels(STEERED)]

    def _tests(self, steps: Sequence[int]) -> list[Test]:
        if isinstance(steps, Sampled):
            return in_source_order(self._tests_of[id(steps)])
        assert self._looks is not None
        steps = self._staged.inputs.parts.with_contents(steps)
        theirs = [test for test, seen in self._looked_at.items() if not seen.isdisjoint(steps)]
        return in_source_order([*self._looks.at(steps), *theirs])

    def listed(self, listing: str) -> Iterator[Any]:
        """One of the `listings` of the needed parts, a piece for each file."""
        of_needed = listings.OF_NEEDED[listing]
        yield of_needed(self._before)
        files = [at for at, seeds in enumerate(self._seeds) if any(seeds.marks)]
        yield from self._from_files(files, listing, None)
        yield of_needed(self._ends)
        yield of_needed(self._after)

    def listed_rows(self, listing: str) -> Iterator[Any]:
        for group in self.rows:
            if self.is_in_files(group):
                yield from self.listed_in_files(listing, group)
            else:
                yield listings.OF_ROWS[listing](self._staged.inputs, [group])

    def is_in_files(self, group: RowGroup) -> bool:
        return group.column.route()[0] == self._staged.name

    def listed_in_files(self, listing: str, group: RowGroup) -> Iterator[Any]:
        """A group with no rows is listed by the first file."""
        route = tuple(group.column.route())
        return self._from_files(self._files_with.get(route, [0]), listing, route)

    def _from_files(self, files: Iterable[int], name: str, route: m.Route | None) -> Iterator[Any]:
        requests = {at: m.Enumerate(self._seeds[at], name, route) for at in files}
        for _, reply in self._staged.ask(requests, "listing", are_long=True):
            yield reply


def _has_any(seeds: m.Seeds) -> bool:
    return any(seeds.marks) or any(seeds.ways)


def _within(marks: bytearray, steps: range) -> bytearray:
    found = bytearray(len(marks))
    found[steps.start : steps.stop] = marks[steps.start : steps.stop]
    return found
