"""Python objects, parsed JSON among them, as values of the declared type."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from io import IOBase
from itertools import islice
from typing import TYPE_CHECKING, Any

from tml.core.shapes import Shape
from tml.data.origin import Origin
from tml.data.reading import headers
from tml.data.reading.arrays import array_cells, by_own_digits
from tml.data.reading.cells import DATES, NOTHING
from tml.data.reading.frames import Frame, frame_of
from tml.data.reading.mismatches import Mismatch, absent, expected, listed
from tml.data.reading.python_scalars import (
    DateReader,
    Pairs,
    describe,
    is_marker,
    is_missing,
    native,
    plain_column,
    scalar,
)
from tml.data.reading.source import DataFile, over_limit
from tml.data.rest import REST
from tml.errors import Error
from tml.limits import limit
from tml.machine.values import (
    HOLE,
    ROLLED,
    SOME,
    Value,
    constructor_tag,
    list_items,
    make_list,
    make_table,
    node,
    record_tag,
)

if TYPE_CHECKING:
    from tml.data.reading.date_column import DateColumn

_ITEMS_IN_A_MEGABYTE = 20_000
_BUILDING: Any = object()
_LONGEST_PATH = 12

# Builds one node: yields each child's object, shape and step of the path, and is sent its value.
_Builder = Generator[tuple[Any, Shape, int | str], Value, Value]


class Converter:
    """Converts the input called `name`. `origin` says where in a file its objects came from."""

    def __init__(
        self, name: str, origin: Origin | None = None, file: DataFile | None = None
    ) -> None:
        self.name = name
        self.origin = origin
        self.file = file
        self.path: list[int | str] = []
        self.layouts: dict[tuple[Shape, tuple[Any, ...]], dict[str, int]] = {}
        self.date_columns: dict[Shape, DateColumn] = {}
        self.drained: dict[int, tuple[Any, list[Any]]] = {}  # an iterator gives its items only once

    def settled(self, convert: Callable[[], Value]) -> Value:
        """What `convert` gives, on a second try if the first met dates whose order was open."""
        value = convert()
        again = [column.must_reread() for column in self.date_columns.values()]
        return convert() if any(again) else value

    def whole(self, obj: Any, shape: Shape) -> Value:
        return self.settled(lambda: self.value(obj, shape))

    def value(self, obj: Any, shape: Shape) -> Value:
        """Like `items`, this is only for use within `settled`."""
        value = self._run(_only(obj, shape))
        if shape.kind == "list":
            self.check_columns(shape.item)
        return value

    def items(self, objects: list[Any], shape: Shape, start: int) -> list[Value]:
        """Some consecutive items of the input, the first at position `start`."""
        return self._run(self._items(objects, shape, start))  # type: ignore[no-any-return]

    def check_columns(self, row: Shape) -> None:
        """A row may leave out an option, but a key that no row has is a mistake."""
        seen = {keys: found for (shape, keys), found in self.layouts.items() if shape is row}
        missing = [label for label in row.fields if not any(label in f for f in seen.values())]
        if seen and missing:
            names = list(dict.fromkeys([str(key) for keys in seen for key in keys]))
            raise self.error(headers.not_found(missing, names, "key"))

    def error(self, mismatch: Mismatch) -> Error:
        steps = [
            f"[{step}]" if type(step) is int else f".{step}" for step in self.path if step != ""
        ]
        if len(steps) > _LONGEST_PATH:
            steps[_LONGEST_PATH // 2 : -_LONGEST_PATH // 2] = [" ... "]
        place = self.name + "".join(steps)
        if self.origin is None:
            return mismatch.at(f"input {place}")
        index = next((step for step in self.path if step != ""), None)
        if type(index) is int and index < len(self.origin.lines):
            return mismatch.at(f"{self.origin.place(self.origin.lines[index])}: {place}")
        return mismatch.at(f"{self.origin.file}: {place}")

    def _dates(self, shape: Shape) -> DateReader:
        """A column is all the cells that have one place in the type, and so one shape."""
        shape = shape.required
        if shape.kind not in DATES:
            return None
        if shape not in self.date_columns:
            from tml.data.reading.date_column import DateColumn

            self.date_columns[shape] = DateColumn(self.file)
        return self.date_columns[shape].read

    def _run(self, root: _Builder) -> Value:
        # Objects stay in `made` so that none is freed and its identity reused.
        made: dict[tuple[int, Shape], tuple[Any, Value]] = {}
        stack: list[tuple[_Builder, Any, Shape | None]] = [(root, None, None)]
        path = self.path
        value = None
        try:
            while True:
                try:
                    obj, shape, step = stack[-1][0].send(value)
                except StopIteration as done:
                    value = done.value
                    _, obj, finished = stack.pop()
                    if finished is None:
                        return value
                    made[id(obj), finished] = obj, value
                    path.pop()
                    continue
                path.append(step)
                if obj is HOLE or is_marker(obj, "$hole"):
                    value = HOLE
                elif shape.is_cell:
                    value = scalar(obj, shape, self._dates(shape))
                elif (id(obj), shape) in made:
                    value = made[id(obj), shape][1]
                    if value is _BUILDING:
                        raise Mismatch("this contains itself, so it has no end")
                else:
                    made[id(obj), shape] = obj, _BUILDING
                    stack.append((self._build(obj, shape), obj, shape))
                    value = None
                    continue
                path.pop()
        except Mismatch as mismatch:
            raise self.error(mismatch) from None

    def _build(self, obj: Any, shape: Shape) -> _Builder:
        kind = shape.kind
        if kind == "roll":
            return node(ROLLED, [(yield obj, shape.item, "")])
        if kind == "option":
            return NOTHING if is_missing(obj) else node(SOME, [(yield obj, shape.item, "")])
        if kind in ("any", "other"):
            raise Mismatch(f"data cannot give a value of type {shape.name}")
        if is_missing(obj):
            raise absent(shape, describe(obj))
        if kind == "list":
            return (yield from self._list(obj, shape))
        if kind == "record":
            return (yield from self._record(obj, shape))
        if isinstance(obj, Mapping) and len(obj) == 1:
            [(name, argument)] = obj.items()
            if (arm := shape.arm(name)) and arm[1]:
                return node(constructor_tag(arm[0]), [(yield argument, arm[1], name)])
        elif isinstance(native(obj, shape), str):
            return scalar(obj, shape)
        hint = f'Write "Name" or {{"Name": argument}} with one of {listed(shape.constructors())}.'
        raise expected(shape, describe(obj), hint)

    def _list(self, obj: Any, shape: Shape) -> _Builder:
        if type(obj) is not list:
            if frame := frame_of(obj):
                return (yield from self._frame(frame, shape.item))
            stored_as = getattr(obj, "dtype", getattr(obj, "type", None))
            obj = self._sequence(obj, shape)
            if shape.item.required.kind == "decimal":
                obj = by_own_digits(obj, stored_as)
        hidden = bool(obj) and (obj[-1] is REST or is_marker(obj[-1], "$rest"))
        items = yield from self._items(obj[:-1] if hidden else obj, shape.item, 0)
        return make_list(items, HOLE if hidden else None)

    def _sequence(self, obj: Any, shape: Shape) -> list[Any]:
        if isinstance(obj, Mapping | Pairs):
            hint = "If the list is under one of the keys, declare a record with that field."
            raise expected(shape, describe(obj), hint)
        if isinstance(obj, set | frozenset):
            raise expected(shape, "a set, which has no order", "Pass sorted(...) of it.")
        if isinstance(obj, IOBase):
            raise expected(shape, "an open file", "Pass the file's path.")
        if getattr(getattr(obj, "dtype", None), "kind", None) in ("i", "u", "f", "b") and obj.ndim:
            return list(obj.tolist())
        if (cells := array_cells(obj)) is not None:
            return cells
        if (
            isinstance(obj, str | bytes)
            or not isinstance(obj, Iterable)
            or getattr(obj, "ndim", 1) == 0
        ):
            raise expected(shape, describe(obj))
        if id(obj) in self.drained:
            return self.drained[id(obj)][1]
        most = limit("memory") * _ITEMS_IN_A_MEGABYTE
        items = list(islice(obj, most + 1))
        if len(items) > most:
            raise over_limit("memory", f"input {self.name}")
        if not isinstance(obj, list | tuple):
            self.drained[id(obj)] = obj, items
        return items

    def _items(self, objects: list[Any], shape: Shape, start: int) -> _Builder:
        if shape.is_cell:
            values = plain_column(objects, shape, self._dates(shape))
        else:
            values = self._plain_rows(objects, shape)
        if values is None:
            values = []
            for index, obj in enumerate(objects, start):
                values.append((yield obj, shape, index))
        return values

    def _plain_rows(self, rows: list[Any], shape: Shape) -> list[Value] | None:
        """The records of dicts that have the same keys and need no closer look, made in bulk."""
        if len(rows) < 8 or not shape.has_headers or set(map(type, rows)) != {dict}:
            return None
        keys = tuple(rows[0])
        if not all(map(rows[0].keys().__eq__, map(dict.keys, rows))) or "$hole" in keys:
            return None
        try:
            layout = self._layout(keys, shape)
        except Mismatch:
            return None
        columns = []
        for label in shape.labels:
            if label not in layout:
                return None
            key, field = keys[layout[label]], shape.fields[label]
            column = plain_column([row[key] for row in rows], field, self._dates(field))
            if column is None:
                return None
            columns.append(column)
        return list_items(make_table(record_tag(shape.labels), columns, len(rows)))[0]

    def _frame(self, frame: Frame, row: Shape) -> _Builder:
        fields = row.fields or {"": row}
        if row.has_headers:
            layout = headers.positions(frame.names, fields, "key")
            if missing := [label for label in fields if label not in layout]:
                raise headers.not_found(missing, frame.names)
            if self.origin and not any(self.path):
                self.origin.headers.update({label: frame.names[layout[label]] for label in fields})
        elif positions := frame.in_order(len(fields)):
            layout = dict(zip(fields, positions, strict=True))
        else:
            raise expected(row, f"rows with the columns {listed(frame.names)}")
        columns = {}
        for label, field in fields.items():
            cells = frame.column(layout[label])
            if field.required.kind == "decimal" and layout[label] < len(frame.types):
                cells = by_own_digits(cells, frame.types[layout[label]])
            values = plain_column(cells, field, self._dates(field))
            if values is None:
                values = []
                for index, cell in enumerate(cells):
                    self.path.append(index)
                    values.append((yield cell, field, label))
                    self.path.pop()
            columns[label] = values
        if not row.fields:
            return make_list(columns[""])
        ordered = [columns[label] for label in row.labels]
        return make_table(record_tag(row.labels), ordered, len(ordered[0]))

    def _record(self, obj: Any, shape: Shape) -> _Builder:
        keys, parts = self._parts(obj, shape)
        layout = self._layout(keys, shape)
        children = []
        for label in shape.labels:
            field = shape.fields[label]
            if label in layout:
                children.append((yield parts[layout[label]], field, label))
            elif field.kind == "option":
                children.append(NOTHING)
            else:
                mismatch = headers.not_found([label], list(map(str, keys)), "key")
                mismatch.hint = f"{mismatch.hint or ''}\n{absent(field, '').hint}".lstrip()
                raise mismatch
        return node(record_tag(shape.labels), children)

    def _parts(self, obj: Any, shape: Shape) -> tuple[tuple[Any, ...], Sequence[Any]]:
        """The keys and values of whatever stands for a record."""
        if type(obj) is Pairs:
            return tuple([key for key, _ in obj]), [part for _, part in obj]
        if isinstance(obj, Mapping):
            return tuple(obj), list(obj.values())
        if shape.is_tuple:
            parts = self._sequence(obj, shape)
            if len(parts) != len(shape.labels):
                raise expected(shape, describe(parts))
            return shape.labels, parts
        if callable(getattr(obj, "keys", None)):  # a row of sqlite3 or pandas
            keys = tuple(obj.keys())
            return keys, [obj[key] for key in keys]
        if hasattr(obj, "__dataclass_fields__") and not isinstance(obj, type):
            from dataclasses import fields

            keys = tuple([field.name for field in fields(obj)])
        elif isinstance(obj, tuple) and hasattr(obj, "_fields"):
            keys = obj._fields
        elif hasattr(obj, "__dict__") and not callable(obj) and vars(obj):
            keys = tuple(vars(obj))
        else:
            hint = "Fields are found by name: give a dict, or declare a tuple type."
            raise expected(shape, describe(obj), hint if isinstance(obj, list | tuple) else None)
        return keys, [getattr(obj, key) for key in keys]

    def _layout(self, keys: tuple[Any, ...], shape: Shape) -> dict[str, int]:
        layout = self.layouts.get((shape, keys))
        if layout is None:
            names = list(map(str, keys))
            layout = self.layouts[shape, keys] = headers.positions(names, shape.fields, "key")
            if self.origin and len(self.path) <= 2:
                for label, position in layout.items():
                    self.origin.headers.setdefault(label, names[position])
        return layout


def _only(obj: Any, shape: Shape) -> _Builder:
    return (yield obj, shape, "")
