"""The inventory of an input whose shape gives its columns."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import compress

from tml.core.language import Notation
from tml.core.opaque import OpaqueNumber
from tml.core.shapes import Shape
from tml.data.columns import column_of
from tml.data.origin import Origin
from tml.machine.numbers import flagged, looked_up
from tml.machine.values import HOLE, SOME, Value, list_items
from tml.machine.walks import count_whole, hiddenness
from tml.reports.places import files_text, lines_text, positions_text
from tml.text import counted

_WHOLE, _PARTLY, _HIDDEN = range(3)  # as `hiddenness` numbers them


def _by_file(origin: Origin, rows: Sequence[int]) -> list[tuple[Origin, Sequence[int]]]:
    """The files that ascending positions in an input of many fall in, and their lines there."""
    if origin.is_one_table_each:
        return [(origin.files[at], ()) for at in dict.fromkeys(rows)]
    found: list[tuple[Origin, Sequence[int]]] = []
    for file, start, end in zip(origin.files, origin.starts, origin.starts[1:], strict=False):
        if own := [row - start for row in rows[bisect_left(rows, start) : bisect_left(rows, end)]]:
            found.append((file, looked_up(file.lines, own) if file.lines else ()))
    return found


class Inventory:
    """Describes one input, a column at a time, following its shape.

    `rows` has each value's position in the outermost list, and is None outside any list.
    """

    def __init__(
        self, origin: Origin | None, notation: Notation, reveals: list[str], hides: list[str]
    ) -> None:
        self._origin = origin
        self._notation = notation
        self._reveals = reveals
        self._hides = hides

    def column(
        self,
        path: str,
        shape: Shape,
        values: list[Value],
        rows: Sequence[int] | None,
        more: bool = False,
    ) -> None:
        """`more` says that hidden lists or options may hold further values of this column."""
        if shape.kind == "record" and shape.fields:
            for label, field in shape.fields.items():
                self.column(f"{path}.{label}", field, column_of(values, shape, label), rows, more)
        elif shape.kind == "list":
            self._lists(path, shape, values, rows, more)
        elif shape.kind == "option" and shape.item.kind in ("record", "list"):
            self._options(path, shape, values, rows, more)
        elif rows is None:
            self._single(path, values[0] if values else HOLE, bool(values) or more)
        else:
            self._cells(path, shape, values, rows, more)

    def _noun(self, shape: Shape) -> str:
        return "row" if shape.item.has_headers else "element"

    def _single(self, path: str, value: Value, exists: bool) -> None:
        value = HOLE if type(value) is OpaqueNumber else value
        if value is not HOLE:
            self._reveals.append(f"{path} = {self._notation.text(value, budget=60)}")
        if exists and count_whole(value) < 0:
            self._hides.append(path if value is HOLE else f"{path}: the parts written _")

    def _cells(
        self, path: str, shape: Shape, values: list[Value], rows: Sequence[int], more: bool
    ) -> None:
        states = hiddenness(values)
        is_cell = shape.kind == "option" and shape.is_cell
        for state, lines, what in (
            (_WHOLE, self._reveals, ""),
            (_PARTLY, self._reveals, "only that it is not empty, for " if is_cell else "part of "),
            (_PARTLY, self._hides, "the value of " if is_cell else "the rest of "),
            (_HIDDEN, self._hides, ""),
        ):
            count = states.count(state)
            if count > 1 and count == len(states) and not more:
                lines.append(f"{path}: {what}all {count:,} cells")
            elif count:
                chosen = flagged(rows, states, state)
                lines.append(f"{path}: {what}{counted(count, 'cell')}, {self._at(chosen)}")
        if more and _HIDDEN in states:
            self._hides[-1] += ", and any further ones"
        elif more:
            self._hides.append(f"{path}: {'any further cells' if states else 'every cell'}")

    def _lists(
        self, path: str, shape: Shape, values: list[Value], rows: Sequence[int] | None, more: bool
    ) -> None:
        split = [list_items(value) for value in values]
        ended = [whole for _, whole in split]
        begun = [bool(items) and not whole for items, whole in split]
        inner: Sequence[int]
        if rows is None:
            items = split[0][0] if split else []
            inner = range(len(items))
            if any(ended) or any(begun):
                length = counted(len(items), self._noun(shape))
                self._reveals.append(f"that {path} has {'at least ' * any(begun)}{length}")
            if not all(ended):
                self._hides.append(f"the length of {path}")
        else:
            items = [item for own, _ in split for item in own]
            inner = [row for row, (own, _) in zip(rows, split, strict=True) for _ in own]
            for lines, what, flags in (
                (self._reveals, "the length", ended),
                (self._reveals, "a least length", begun),
                (self._hides, "the length", [not whole for whole in ended]),
            ):
                if chosen := list(compress(rows, flags)):
                    lists = counted(len(chosen), "list")
                    lines.append(f"{path}: {what} of {lists}, {self._at(chosen)}")
        self._items(path, shape, items, inner, more or not all(ended))

    def _items(
        self, path: str, shape: Shape, items: list[Value], rows: Sequence[int], more: bool
    ) -> None:
        self.column(f"{path}[*]", shape.item, items, rows, more)

    def _options(
        self, path: str, shape: Shape, values: list[Value], rows: Sequence[int] | None, more: bool
    ) -> None:
        known = [value is not HOLE for value in values]
        for lines, flags in ((self._reveals, known), (self._hides, [not each for each in known])):
            if any(flags):
                where = "" if rows is None else f", {self._at(list(compress(rows, flags)))}"
                lines.append(f"whether {path} is empty{where}")
        present = [value is not HOLE and value.tag is SOME for value in values]
        inner = [value.first for value in compress(values, present)]
        own = None if rows is None else list(compress(rows, present))
        self.column(f"{path}.SOME", shape.item, inner, own, more or not all(known))

    def _at(self, rows: Sequence[int]) -> str:
        """`rows` ascend, and may repeat."""
        origin, rows = self._origin, rows[:1] if rows[0] == rows[-1] else rows
        if origin is not None and origin.files:
            return files_text(_by_file(origin, rows), separator=" ")
        if origin is None or rows[-1] >= len(origin.lines):
            return f"at {positions_text(rows)}"
        return lines_text(origin, looked_up(origin.lines, rows), separator=" ")
