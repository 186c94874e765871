"""The hidden cells, and the other values that they could have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import ROUND_DOWN, Decimal
from math import isfinite
from typing import Any

from tml.audit.inference.numerals import Numeral, has_far_digits, numeral_in
from tml.audit.inference.tolerances import SAFE
from tml.core.decimals import normal, rounded
from tml.core.scalars import Char, scalar_type
from tml.core.shapes import Shape
from tml.errors import Error
from tml.linear.decimals import decimal, is_moderate, last_place
from tml.machine.instructions import STEERED
from tml.machine.parts import TAIL, Column
from tml.machine.values import (
    CONS,
    CONSTRUCTOR,
    HOLE,
    NIL,
    NONE,
    SOME,
    Node,
    Tag,
    Value,
    constructor_tag,
    node,
    record_tag,
)
from tml.machine.walks import count_whole
from tml.provenance.inputs import NumberedInputs
from tml.provenance.same_file import read_again
from tml.provenance.slices import secrets_at
from tml.provenance.trace import Trace
from tml.slicefile.repeats import untyped

_EXAMPLES: dict[str, list[Value]] = {
    "int": [0],
    "real": [0.0],
    "bool": [False, True],
    "string": [""],
    "char": [Char("x")],
    "decimal": [Decimal(0)],
    "date": [date(2000, 1, 1)],
    "datetime": [datetime(2000, 1, 1)],
    "any": [0],
}
_DEEPEST_EXAMPLE = 6
_SAFE = decimal(SAFE)


class HiddenCell:
    """A hidden scalar or nullary constructor. In `SOME 3`, 3 is at `step` and SOME at `top`.

    `twins` are all the cells that were read from the same place in a file, itself included.
    In dynamic data, text that holds a number counts as that number, written as its `numeral`.
    """

    __slots__ = (
        "column", "is_dynamic", "number", "numeral", "size", "step", "top", "twins", "unit",
        "value",
    )  # fmt: skip

    def __init__(self, step: int, top: int, value: Value, column: Column) -> None:
        self.step, self.top, self.value, self.column = step, top, value, column
        self.twins = [self]
        self.is_dynamic = False
        self.numeral: Numeral | None = None
        self.number: Any = value  # a real as a Decimal
        self.size = Decimal(0)  # what a change is measured against, if it is a finite number
        if type(value) is int or (type(value) is float and isfinite(value)):
            self.number = value if type(value) is int else decimal(value)
            self.size = Decimal(self.number or 1).copy_abs()
        elif type(value) is Decimal and is_moderate(value):
            self.size = value.copy_abs() or Decimal(1)
        # It moves by multiples of this, if any: a sum shows how many places its terms have.
        self.unit: Any = last_place(value) if type(value) is Decimal else int(type(value) is int)

    @property
    def is_option(self) -> bool:
        return not self.is_dynamic and (self.top != self.step or _is_none(self.value))

    def is_far(self, other: Any) -> bool:
        """Whether a reader who cannot tell its value from `other` does not know it."""
        if type(self.value) is Node or type(other) is Node:
            return getattr(other, "tag", None) is not getattr(self.value, "tag", None)
        if self.size:
            return bool(abs(decimal(other) - self.number) > _SAFE * self.size)
        if isinstance(self.value, date):
            return bool(abs(other - self.value) >= timedelta(days=1))
        if type(self.value) is not float and scalar_type(self.value).is_number:
            return False  # there is no tolerance for this type, so no change is known to be enough
        if self.is_dynamic and type(self.value) is str and not has_far_digits(self.value, other):
            return False
        return bool(other != self.value and other == other)

    def holding(self, value: Any) -> Value:
        """What stands at `top` if the cell has `value`."""
        if type(value) is Decimal and self.size:
            value = self._with_own_places(value) if type(self.value) is Decimal else float(value)
        if self.numeral:
            return self.numeral.text(value)
        return node(SOME, [value]) if self.is_option and not _is_none(value) else value

    def _with_own_places(self, number: Decimal) -> Decimal:
        """Or with more, if it has more digits."""
        short = rounded(number, -self.unit.adjusted(), ROUND_DOWN)
        return short if short == number else normal(number.normalize())


# Other values for some cells. A real may be a Decimal, and an option's value has no SOME.
Move = dict[HiddenCell, Any]


def _has_hole(value: Value) -> bool:
    """An opaque number is none: it can be judged."""
    if count_whole(value) >= 0:
        return False
    waiting = [value]
    while waiting and (part := waiting.pop()) is not HOLE:
        waiting += part.children() if type(part) is Node else ()
    return part is HOLE


def _is_none(value: Value) -> bool:
    return type(value) is Node and value.tag is NONE


class HiddenCells:
    """The `cells` at some paths, by step and in order. At the `absent` paths a slice has holes."""

    def __init__(self, trace: Trace, paths: Sequence[str]) -> None:
        self.inputs = inputs = trace.recording.inputs
        self.absent: list[str] = []
        tops: dict[int, int] = {}
        for path in map(trace.path, paths):
            selection = secrets_at(trace, path)
            if selection is None and path.root in trace.unit.definitions:
                message = "is computed by the program, and only input cells can be judged"
                raise Error(f"{path.root} {message}", path.span, "Hide the input behind it.")
            if selection is None:
                raise trace.no_such_input(path)
            tops |= (marked := _cells_in(inputs, selection.parts))
            found = [value for value, _ in selection.parts]
            if trace.kind != "trace" and (not found or any(map(_has_hole, found))):
                self.absent.append(path.text)
            elif found and not marked:
                message = f"there is no cell at {path.text}, and only cells can be judged"
                raise Error(message, path.span)
        values, columns = inputs.parts.values, inputs.parts.columns
        self.cells = {
            s: HiddenCell(s, top, values[s], columns[top]) for s, top in sorted(tops.items())
        }
        if inputs.notation.is_dynamic:
            self._type_cells()
        self.columns: dict[Column, list[HiddenCell]] = {}
        for cell in self.cells.values():
            self.columns.setdefault(cell.column, []).append(cell)
        self._size_zeros()
        if sum(given.origin is not None for given in inputs.input_values.values()) > 1:
            self._link_twins()

    def _type_cells(self) -> None:
        """Reads the numbers in text, and gives a dynamic column's cells a column for each type."""
        parts = self.inputs.parts
        numerals = {
            step: found
            for step, cell in self.cells.items()
            if type(cell.value) is str and (found := numeral_in(cell.value))
        }
        columns: dict[tuple[object, ...], Column] = {}

        def column_for(cell: HiddenCell, *kind: object) -> Column:
            column, name = cell.column, cell.column.key
            if self.inputs.is_in_grid(column):
                name = f"[{parts.positions(cell.step)[1]}]"
            if (column, name, *kind) not in columns:
                columns[column, name, *kind] = Column(column.parent, name)
            return columns[column, name, *kind]

        fractional = {
            column_for(self.cells[step]) for step, (n, _) in numerals.items() if "." in f"{n:f}"
        }
        for step, cell in self.cells.items():
            value = cell.value
            number, numeral = numerals.get(step, (None, None))
            if number is not None:
                value = number if column_for(cell) in fractional else int(number)
            own = column_for(cell, type(value), numeral is None)
            cell = self.cells[step] = HiddenCell(step, step, value, own)
            cell.is_dynamic, cell.numeral = True, numeral

    def _size_zeros(self) -> None:
        """A zero has the median size of the hidden reals, or of the other numbers in its column."""
        reals = [cell for cell in self.cells.values() if type(cell.value) is float]
        exact = [[cell for cell in cells if cell.unit] for cells in self.columns.values()]
        for cells in reals, *exact:
            sizes = sorted([cell.size for cell in cells if cell.size and cell.value])
            for cell in cells:
                if sizes and cell.size and not cell.value:
                    cell.size = sizes[len(sizes) // 2]

    def _link_twins(self) -> None:
        """Pairs up the columns that hold one column of a file, going by their first cells."""
        for column, cells in self.columns.items():
            if self.inputs.origin(column) is None:
                continue
            first = self.inputs.parts.values[cells[0].top], cells[0].top
            same = [first, *read_again(self.inputs, [first])]
            steps = _cells_in(self.inputs, same).keys() & self.cells.keys()
            found = [self.cells[step] for step in sorted(steps)]
            names = [twin.column.route()[0] for twin in found]
            for twin, name in zip(found, names, strict=True):
                others = self.columns[twin.column]
                # A whole row may be hidden for the sake of one cell.
                is_it = names.count(name) == 1 or _read_alike(twin.value, cells[0].value)
                if is_it and self.inputs.origin(twin.column) and len(others) == len(cells):
                    for one, other in zip(cells, others, strict=True):
                        # Text comes last, since any other value can be written as text.
                        both = sorted({*one.twins, *other.twins}, key=_narrowest_first)
                        for cell in both:
                            cell.twins = both

    def with_twins(self, move: Move) -> Move | None:
        """The move in each input that reads its cells. None if one cannot read a new value."""
        whole = dict(move)
        for cell, value in move.items():
            for twin in cell.twins[1:]:
                whole[twin] = read = self._as_read_by(twin, value)
                if read is None:
                    return None
        return whole

    def _as_read_by(self, twin: HiddenCell, value: Any) -> Any:
        if _is_none(value):
            return value if twin.is_option else "" if type(twin.value) is str else None
        kind = type(self.examples(twin)[-1] if _is_none(twin.value) else twin.value)
        if kind is str and type(value) is not Node:
            return f"{value:f}" if type(value) is Decimal else str(value)
        if kind is float and type(value) in (int, Decimal):
            return float(decimal(value))
        if kind is Decimal and type(value) is int:
            return Decimal(value)
        return value if kind is type(value) else None

    def examples(self, cell: HiddenCell) -> list[Value]:
        """A value of its type for each constructor, or just one if it has none."""
        shape = self.inputs.shape_of(cell.column)
        if shape.is_dynamic:
            kind = "int" if _is_none(cell.value) else scalar_type(cell.value).name
            return [*_EXAMPLES[kind], *_EXAMPLES["string"] * _is_none(cell.value)]
        if cell.is_option and shape.kind == "option":
            return [node(NONE), *_examples(shape.item, _DEEPEST_EXAMPLE)]
        return list(_examples(shape, _DEEPEST_EXAMPLE))


def _read_alike(one: Value, other: Value) -> bool:
    """Whether they may be one cell of a file, read at two types."""
    return str(one) == str(other) or (
        type(one) is not type(other) and untyped(one) == untyped(other)
    )


def _narrowest_first(cell: HiddenCell) -> tuple[int, int]:
    return {Decimal: 1, float: 2, str: 3}.get(type(cell.value), 0), cell.step


def _examples(shape: Shape, depth: int) -> Iterator[Value]:
    if not depth:
        return
    yield from _EXAMPLES.get(shape.kind, ())
    forms: list[tuple[Tag, list[Shape]]] = []
    if shape.kind == "record":
        forms = [(record_tag(shape.labels), [shape.fields[label] for label in shape.labels])]
    elif shape.kind == "list":
        forms = [(NIL, []), (CONS, [shape.item, shape])]
    elif shape.kind == "option":
        forms = [(NONE, []), (SOME, [shape.item])]
    for constructor, argument in filter(None, map(shape.arm, shape.constructors())):
        forms.append((constructor_tag(constructor), [argument] if argument else []))
    for tag, inner in forms:
        children = [next(_examples(each, depth - 1), None) for each in inner]
        if None not in children:
            yield node(tag, children)


def _cells_in(inputs: NumberedInputs, parts: list[tuple[Value, int]]) -> dict[int, int]:
    """Takes the step of each value in `parts` to that of its cell."""
    values, columns, marks = inputs.parts.values, inputs.parts.columns, inputs.marks_of(parts)
    cells = {}
    step = marks.find(STEERED)
    while step >= 0:
        if _is_leaf(values[step]) and columns[step].key != TAIL:
            above = values[step - 1]  # parts are numbered in pre-order
            in_option = type(above) is Node and above.tag is SOME and not _is_none(values[step])
            cells[step] = step - (in_option and marks[step - 1])
        step = marks.find(STEERED, step + 1)
    return cells


def _is_leaf(value: Value) -> bool:
    if type(value) is Node:
        return bool(value.tag.kind == CONSTRUCTOR and not value.tag.size)
    return value is not HOLE
