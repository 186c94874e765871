"""An index of the inputs' parts by step: each one's value, its column, and its row."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import cython

from tml.machine.names import ITEMS, KeyedPaths, by_position, child_name, step_text
from tml.machine.numbers import looked_up
from tml.machine.values import CONS, HOLE, NONE, SOME, Value

if not cython.compiled:
    from tml.machine.native import bytes_of, cells_of, check_signals_at
    from tml.machine.tape import Integers
    from tml.machine.values import Node, Tag, child, child_step

# The keys of a list's two columns: its elements, and its tails.
ELEMENT, TAIL = 0, 1
_DEEPEST, _WIDEST = 4, 200  # of a part that is searched, rather than indexed


@cython.final
@cython.cclass
class Column:
    """The parts whose paths differ in list positions alone, such as `staff[*].salary`."""

    def __init__(self, parent: Column | None, key: str | int) -> None:
        self.parent = parent
        self.key = key
        self.is_tail = key == TAIL
        self.in_list: bool = parent is not None and (key == ELEMENT or parent.in_list)
        self.in_mapping: bool = parent is not None and (key == ITEMS or parent.in_mapping)
        self.children: dict[str | int, Column] = {}
        self._pieces: list[str] | None = None
        self._of_tag: dict[Tag, list[Column]] = {}

    def below(self, key: str | int) -> Column:
        found = self.children.get(key)
        if found is None:
            found = self.children.setdefault(key, Column(self, key))
        return found

    def of_children(self, tag: Tag) -> list[Column]:
        """The column of each child of a node here. A tail's are those of its whole list."""
        found = self._of_tag.get(tag)
        if found is None:
            keys: list[str | int] = [ELEMENT, TAIL]
            if tag is not CONS:
                keys = [
                    child_name(tag, at, self.in_list, self.in_mapping) for at in range(tag.size)
                ]
            holder: Column = self.parent if self.is_tail else self  # type: ignore[assignment]
            found = self._of_tag[tag] = [holder.below(key) for key in keys]
        return found

    def route(self) -> list[str | int]:
        """From the input's name down."""
        found = []
        column: Column | None = self
        while column is not None:
            found.append(column.key)
            column = column.parent
        return found[::-1]

    def pieces(self) -> list[str]:
        """Its paths' text, cut where the positions go."""
        if self._pieces is None:
            name, *keys = self.route()
            spelling = {ELEMENT: "[\0]", TAIL: "[\0:]"}
            steps = [spelling[key] if isinstance(key, int) else step_text(key) for key in keys]
            self._pieces = by_position(f"{name}{''.join(steps)}").split("\0")
        return self._pieces


@cython.final
@cython.cclass
class Parts:
    """`inputs` are names with values numbered in pre-order from 1, and `end` the next number.

    The index has an entry for each *stretch* of steps: a shallow part with all that is in it, a
    list's tail with such an element, or any other part alone. So a table takes one for each row.
    A stretch's row is its position in the innermost list around it, and its owner is the stretch
    where that list starts. Stretch 0 is step 0, which is no part.
    """

    def __init__(self, inputs: list[tuple[str, Value, int]], end: int) -> None:
        self.end = end
        self.tops: list[Value] = []
        self.top_columns: list[Column] = []
        self.starts = Integers()
        self.rows = Integers()
        self.owners = Integers()
        self.recent = 0
        self.keyed = KeyedPaths({name: value for name, value, _ in inputs})
        self.add(None, 0, None, 0, 0)  # type: ignore[arg-type]
        self.add_all([(value, step, Column(None, name), 0, 0) for name, value, step in inputs])
        self.starts.push(end)

    @property
    def values(self) -> ByStep:
        return ByStep(self, False)

    @property
    def columns(self) -> ByStep:
        return ByStep(self, True)

    def add(self, value: Value, step: int, column: Column, row: int, owner: int) -> None:
        check_signals_at(self.starts.size)
        self.tops.append(value)
        self.top_columns.append(column)
        self.starts.push(step)
        self.rows.push(row)
        self.owners.push(owner)

    def add_all(self, waiting: list[tuple[Value, int, Column, int, int]]) -> None:
        waiting.reverse()
        while waiting:
            value, step, column, row, owner = waiting.pop()
            while column.is_tail and _is_link(value):
                part: Node = value
                if not _is_shallow(part.first, _DEEPEST):
                    break
                self.add(value, step, column, row, owner)
                value, step, row = part.second, part.second_step, row + 1
            self.add(value, step, column, row, owner)
            if _is_shallow(value, _DEEPEST):
                continue
            part = value
            if part.tag is CONS and not column.is_tail:
                row, owner = 0, self.starts.size - 1
            inner, steps, columns = part.children(), part.steps(), column.of_children(part.tag)
            for at in range(part.tag.size - 1, -1, -1):
                is_tail = part.tag is CONS and at == TAIL
                waiting.append((inner[at], steps[at], columns[at], row + is_tail, owner))

    def stretch_of(self, step: int) -> int:
        if not 0 <= step < self.end:
            raise IndexError(step)
        starts = self.starts.cells
        low = self.recent  # most questions go through the steps in order
        high = self.starts.size - 1
        if starts[low] > step:
            low = 0
        elif low + 2 < high and step < starts[low + 2]:
            high = low + 2
        while low + 1 < high:
            middle = (low + high) >> 1
            if starts[middle] <= step:
                low = middle
            else:
                high = middle
        self.recent = low
        return low

    def value(self, step: int) -> Value:
        stretch = self.stretch_of(step)
        value, at = self.tops[stretch], self.starts.cells[stretch]
        while at != step:
            position = _position_holding(value, step)
            value, at = child(value, position), child_step(value, position)
        return value

    def column(self, step: int) -> Column:
        stretch = self.stretch_of(step)
        column: Column = self.top_columns[stretch]
        value, at = self.tops[stretch], self.starts.cells[stretch]
        while at != step:
            part: Node = value
            position = _position_holding(part, step)
            column = column.of_children(part.tag)[position]
            value, at = child(part, position), child_step(part, position)
        return column

    def positions(self, step: int) -> list[int]:
        """The list positions in a part's path, outermost first."""
        if not step:
            raise IndexError(step)
        found = []
        stretch = self.stretch_of(step)
        while self.owners.cells[stretch]:
            found.append(self.rows.cells[stretch])
            stretch = self.owners.cells[stretch]
        found.reverse()
        return found

    def path(self, step: int) -> str:
        positions = self.positions(step)
        column = self.column(step)
        if column.in_mapping:
            return self.keyed.path(column.route(), positions)
        pieces = column.pieces()
        if len(positions) == 1:
            return f"{pieces[0]}{positions[0]}{pieces[1]}"
        filled = [f"{pieces[at]}{positions[at]}" for at in range(len(positions))]
        return "".join(filled) + pieces[len(positions)]

    def table_rows(
        self, steps: Sequence[int], lines: Sequence[int] | None = None, inner: bool = False
    ) -> array[int]:
        """Each part's position in the outermost list around it; or the one of `lines` there.

        With `inner`, that is the second list from the outside.
        """
        found = array("i", steps)
        cells = cells_of(found)
        owners = self.owners.cells
        for at in range(len(found)):
            stretch = self.stretch_of(cells[at])
            while owners[owners[owners[stretch]] if inner else owners[stretch]]:
                stretch = owners[stretch]
            cells[at] = self.rows.cells[stretch]
        return found if lines is None else looked_up(lines, found)

    def with_contents(self, steps: Sequence[int]) -> array[int]:
        """The steps of some cells, and of the value in each that is a SOME."""
        given = array("i", steps)
        cells = cells_of(given)
        found = Integers(len(given))
        for at in range(len(given)):
            found.push(cells[at])
            value = self.value(cells[at])
            if type(value) is Node:
                part: Node = value
                if part.tag is SOME:
                    found.push(part.first_step)
        return _in_use(found)

    def needed(self, marks: bytearray) -> dict[tuple[Column, int, bool], array[int]]:
        """The marked cells, and the marked structure with nothing marked in it.

        They are grouped by column, by their highest mark (0 for structure), and by whether they
        are options that were only tested for having a value. NONE counts as a cell here.
        """
        needs = _Needs(marks)
        for stretch in range(1, len(self.tops)):
            check_signals_at(stretch)
            start, end = self.starts.cells[stretch], self.starts.cells[stretch + 1]
            if _any_between(marks, start, end):
                needs.visit(self.tops[stretch], start, self.top_columns[stretch], end)
        return {key: _in_use(steps) for key, steps in needs.groups.items()}

    def element_start(self, stretch: int) -> int:
        """The step of the list element that begins in this stretch, or 0."""
        column: Column = self.top_columns[stretch]
        start = self.starts.cells[stretch]
        if column.is_tail:
            return start + 1 if start + 1 < self.starts.cells[stretch + 1] else 0
        return start if column.key == ELEMENT else 0

    def element_count(self, column: Column) -> int:
        """How many list elements `column` has."""
        count = 0
        for stretch in range(1, len(self.tops)):
            element = self.element_start(stretch)
            count += element != 0 and self.column(element) is column
        return count

    def elements_holding(self, reached: bytearray) -> dict[Column, list[int]]:
        """By column, the steps of the innermost list elements that hold the `reached` parts."""
        elements: dict[Column, list[int]] = {}
        unreported = Integers(len(self.tops))  # by owner: its latest element, or 0
        for stretch in range(1, len(self.tops)):
            check_signals_at(stretch)
            owner = self.owners.cells[stretch]
            if element := self.element_start(stretch):
                unreported.cells[owner] = element
            element = unreported.cells[owner]
            column: Column = self.top_columns[stretch]
            start = self.starts.cells[stretch] + column.is_tail
            if element and _any_between(reached, start, self.starts.cells[stretch + 1]):
                elements.setdefault(self.column(element), []).append(element)
                unreported.cells[owner] = 0
        return elements

    def with_items(self, marks: bytearray) -> bytearray:
        """The inputs' `marks`, with one too for the item in each marked link of a list."""
        found = marks[: self.end]
        for stretch in range(1, len(self.tops)):
            start = self.starts.cells[stretch]
            if marks[start] and _is_link(self.tops[stretch]):
                found[start + 1] = marks[start]
        return found


@cython.final
@cython.cclass
class ByStep:
    """Reads as a list of every part's value, or of every part's column."""

    def __init__(self, parts: Parts, gives_columns: bool) -> None:
        self.parts = parts
        self.gives_columns = gives_columns

    def __getitem__(self, step: int) -> Any:
        return self.parts.column(step) if self.gives_columns else self.parts.value(step)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(self.parts.end))


@cython.final
@cython.cclass
class _Needs:
    """Collects the groups of `Parts.needed`."""

    def __init__(self, marks: bytearray) -> None:
        self.marks = marks
        self.levels = bytes_of(marks)
        self.groups: dict[tuple[Column, int, bool], Integers] = {}
        self.by_column: dict[Column, dict[int, Integers]] = {}  # the same, with no key to build

    def visit(self, value: Value, step: int, column: Column, end: int) -> None:
        """A part, and what is in it before the step `end`."""
        levels = self.levels
        level = levels[step]
        part: Node = value if type(value) is Node else None  # type: ignore[assignment]
        if part is None or part.tag is NONE:
            if level and value is not HOLE:
                self.add(step, column, level, False)
        elif part.tag is SOME and type(part.first) is not Node:
            inside = levels[step + 1]  # what a branch tested may be marked without its option
            if level or inside:
                self.add(step, column, max(level, inside), not inside)
        else:
            if level and not self.has_marked_child(part):
                self.add(step, column, 0, False)
            if step + 1 < end:
                self.visit_children(part, column.of_children(part.tag), end)

    def visit_children(self, link: Node, columns: list[Column], end: int) -> None:
        size = link.tag.size
        for position in range(size):
            if position == size - 1 and position and position % 2 == 0:
                value, step = link.third, link.third_step
            elif position % 2:
                value, step = link.second, link.second_step
            else:
                link = link.third if position else link
                value, step = link.first, link.first_step
            if step < end and (self.levels[step] or type(value) is Node):
                self.visit(value, step, columns[position], end)

    def has_marked_child(self, link: Node) -> bool:
        size = link.tag.size
        while size > 0:
            if self.levels[link.first_step] or (size > 1 and self.levels[link.second_step]):
                return True
            if size <= 3:
                return size == 3 and self.levels[link.third_step] != 0
            link = link.third
            size -= 2
        return False

    def add(self, step: int, column: Column, level: int, tested_only: bool) -> None:
        of_column = self.by_column.get(column)
        if of_column is None:
            of_column = self.by_column[column] = {}
        steps = of_column.get(2 * level + tested_only)
        if steps is None:
            steps = of_column[2 * level + tested_only] = Integers(1)
            self.groups[column, level, tested_only] = steps
        steps.push(step)


def _is_link(value: Value) -> bool:
    if type(value) is not Node:
        return False
    part: Node = value
    return part.tag is CONS


def _is_shallow(value: Value, depth: int) -> bool:
    """Whether any part of it is quickly found from the top, and is in no further list."""
    if type(value) is not Node:
        return True
    link: Node = value
    size = link.tag.size
    if link.tag is CONS or size > _WIDEST or (size and not depth):
        return False
    while _is_shallow(link.first, depth - 1) and _is_shallow(link.second, depth - 1):
        if size <= 3:
            return _is_shallow(link.third, depth - 1)
        link = link.third
        size -= 2
    return False


def _position_holding(link: Node, step: int) -> int:
    """That of the child which is, or holds, the part with this step."""
    size = link.tag.size
    passed = 0
    while size > 3:
        rest: Node = link.third
        if rest.first_step > step:
            break
        link = rest
        passed += 2
        size -= 2
    if size == 3 and link.third_step <= step:
        return passed + 2
    return passed + (size > 1 and link.second_step <= step)


def _any_between(marks: bytearray, start: int, end: int) -> bool:
    levels = bytes_of(marks)
    for step in range(start, end):  # noqa: SIM110
        if levels[step]:
            return True
    return False


def _in_use(integers: Integers) -> array[int]:
    """An array takes a tenth of the memory of a list."""
    return integers.store[: integers.size]
