"""An index of the inputs' parts by step: each one's value, its column, and its row."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from tml.machine.values import CONS, CONSTRUCTOR, HOLE, NONE, SOME, Value

if not cython.compiled:
    from tml.machine.native import bytes_of, check_signals_at
    from tml.machine.tape import Integers
    from tml.machine.values import Node, Tag, child, child_step

# The keys of a list's two columns: its elements, and its tails.
ELEMENT, TAIL = 0, 1


def child_name(tag: Tag, position: int) -> str:
    """The step of a path from a node that is not a list to one of its children."""
    return tag.name if tag.kind == CONSTRUCTOR else tag.labels[position]


@cython.final
@cython.cclass
class Column:
    """The parts whose paths differ in list positions alone, such as `staff[*].salary`."""

    def __init__(self, parent: Column | None, key: str | int) -> None:
        self.parent = parent
        self.key = key
        self.is_tail = key == TAIL
        self.children: dict[str | int, Column] = {}
        self._pieces: list[str] | None = None
        self._tag: Tag | None = None
        self._of_tag: list[Column] = []

    def below(self, key: str | int) -> Column:
        found = self.children.get(key)
        if found is None:
            found = self.children[key] = Column(self, key)
        return found

    def of_children(self, tag: Tag) -> list[Column]:
        """The column of each child of a node here. The next node most often has the same tag."""
        if tag is not self._tag:
            keys = [ELEMENT, TAIL] if tag is CONS else [child_name(tag, n) for n in range(tag.size)]
            self._tag, self._of_tag = tag, [self.below(key) for key in keys]
        return self._of_tag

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
            steps = [spelling[key] if isinstance(key, int) else f".{key}" for key in keys]
            self._pieces = f"{name}{''.join(steps)}".split("\0")
        return self._pieces


@cython.final
@cython.cclass
class Parts:
    """`inputs` are names with values numbered in pre-order from 1, and `end` the next number.

    A part's row is its position in the innermost list around it, and its owner that list's step.
    """

    def __init__(self, inputs: list[tuple[str, Value, int]], end: int) -> None:
        self.values: list[Value] = [None] * end
        self.columns: list[Column] = [None] * end  # type: ignore[list-item]
        self.rows = Integers(end)
        self.owners = Integers(end)
        for name, value, step in inputs:
            self.place(step, value, Column(None, name), 0, 0)
        self.place_children()

    def place(self, step: int, value: Value, column: Column, row: int, owner: int) -> None:
        self.values[step] = value
        self.columns[step] = column
        self.rows.cells[step] = row
        self.owners.cells[step] = owner

    def place_children(self) -> None:
        for step in range(1, len(self.values)):
            check_signals_at(step)
            if type(self.values[step]) is not Node:
                continue
            part: Node = self.values[step]
            column: Column = self.columns[step]
            row = self.rows.cells[step]
            owner = self.owners.cells[step]
            if part.tag is not CONS:
                for position in range(part.tag.size):
                    inner = column.of_children(part.tag)[position]
                    self.place(child_step(part, position), child(part, position), inner, row, owner)
                continue
            if column.is_tail:
                column = column.parent  # type: ignore[assignment]
            else:
                row = 0
                owner = step
            elements, tails = column.of_children(part.tag)
            self.place(part.first_step, part.first, elements, row, owner)
            self.place(part.second_step, part.second, tails, row + 1, owner)

    def positions(self, step: int) -> list[int]:
        """The list positions in a part's path, outermost first."""
        if not 0 < step < len(self.values):
            raise IndexError(step)
        found = []
        while self.owners.cells[step]:
            found.append(self.rows.cells[step])
            step = self.owners.cells[step]
        found.reverse()
        return found

    def path(self, step: int) -> str:
        positions = self.positions(step)
        column: Column = self.columns[step]
        pieces = column.pieces()
        if len(positions) == 1:
            return f"{pieces[0]}{positions[0]}{pieces[1]}"
        filled = [f"{pieces[at]}{positions[at]}" for at in range(len(positions))]
        return "".join(filled) + pieces[len(positions)]

    def needed(self, marks: bytearray) -> dict[tuple[Column, int, bool], array[int]]:
        """The marked cells, and the marked structure with nothing marked in it.

        They are grouped by column, by their highest mark (0 for structure), and by whether they
        are options that were only tested for having a value. NONE counts as a cell here.
        """
        levels = bytes_of(marks)
        groups: dict[tuple[Column, int, bool], Integers] = {}
        by_column: dict[Column, dict[int, Integers]] = {}  # the same, with no key to build
        inside = 0
        for step in range(1, len(self.values)):
            check_signals_at(step)
            level = levels[step]
            value = self.values[step]
            if step == inside or value is HOLE:
                continue
            tested_only = False
            part: Node = value if type(value) is Node else None  # type: ignore[assignment]
            if part is not None and part.tag is SOME and type(part.first) is not Node:
                inside = part.first_step  # what a branch tested may be marked without its option
                tested_only = not levels[inside]
                level = max(level, levels[inside])
            if not level:
                continue
            if part is not None and part.tag is not NONE and inside != step + 1:
                if self.has_marked_child(part, marks):
                    continue
                level = 0
            column: Column = self.columns[step]
            if column not in by_column:
                by_column[column] = {}
            of_column = by_column[column]
            steps = of_column.get(2 * level + tested_only)
            if steps is None:
                steps = of_column[2 * level + tested_only] = Integers(1)
                groups[column, level, tested_only] = steps
            steps.push(step)
        return {key: _in_use(steps) for key, steps in groups.items()}

    def with_contents(self, steps: Sequence[int]) -> array[int]:
        """The steps of some cells, and of the value in each that is a SOME."""
        found = Integers()
        for step in steps:
            found.push(step)
            if type(self.values[step]) is Node:
                part: Node = self.values[step]
                if part.tag is SOME:
                    found.push(part.first_step)
        return _in_use(found)

    def has_marked_child(self, part: Node, marks: bytearray) -> bool:
        for position in range(part.tag.size):  # noqa: SIM110 - a generator is slow in C
            if marks[child_step(part, position)]:
                return True
        return False

    def elements_holding(self, reached: bytearray) -> dict[Column, list[int]]:
        """By column, the steps of the innermost list elements that hold the `reached` parts."""
        flags = bytes_of(reached)
        found = bytearray(len(self.values))
        elements: dict[Column, list[int]] = {}
        for step in range(1, len(self.values)):
            check_signals_at(step)
            owner = self.owners.cells[step]
            column: Column = self.columns[step]
            if not flags[step] or not owner or column.is_tail:
                continue
            element = step
            while column.key != ELEMENT or self.owners.cells[element] != owner:
                element -= 1  # parts are numbered in pre-order
                column = self.columns[element]
            if not found[element]:
                found[element] = 1
                elements.setdefault(column, []).append(element)
        return elements

    def table_rows(self, steps: Sequence[int], lines: Sequence[int] | None = None) -> array[int]:
        """Each part's position in the outermost list around it; or the one of `lines` there."""
        found = Integers(len(steps))
        for step in steps:
            while self.owners.cells[self.owners.cells[step]]:
                step = self.owners.cells[step]
            row = self.rows.cells[step]
            found.push(row if lines is None else lines[row])
        return _in_use(found)


def _in_use(integers: Integers) -> array[int]:
    """An array takes a tenth of the memory of a list."""
    return integers.store[: integers.size]
