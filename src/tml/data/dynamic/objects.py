"""Python objects as dynamic values. What would behave differently as one is refused."""

from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import suppress
from itertools import count, repeat
from operator import attrgetter
from typing import Any

from tml.core.scalars import SCALARS, Char, scalar_type
from tml.data.dynamic.forms import (
    LONGEST_TUPLE,
    NOTHING,
    fit_a_record,
    is_too_long,
    make_dict,
    make_set,
    make_tuple,
)
from tml.data.reading.frames import Frame, frame_of
from tml.data.reading.mismatches import Mismatch, TooLong
from tml.data.rest import REST
from tml.machine.values import HOLE, Value, make_list, make_table, node, ordered_tag

_OWN_VALUES = frozenset((str, int, float, bool, type(HOLE)))
_CONTAINERS = frozenset((list, dict, tuple, set))
_BUILDING: Any = object()
_BRANCH: Any = object()
_LONGEST_PATH = 12

# Builds one node: yields each child's object and its step of the path, and is sent its value.
_Builder = Generator[tuple[Any, object], Value, Value]


class _Attribute(str):
    __slots__ = ()


def from_python(obj: Any, name: str, unshared: bool = False) -> Value:
    """The value of the input `name`. If `unshared`, no changeable object may occur twice."""
    # Objects stay in `made` so that none is freed and its identity reused.
    made: dict[int, tuple[Any, Value]] = {}
    stack: list[tuple[_Builder, Any]] = [(_only(obj), None)]
    path: list[object] = []
    value = None
    try:
        while True:
            try:
                obj, step = stack[-1][0].send(value)
            except StopIteration as done:
                value, (_, obj) = done.value, stack.pop()
                if not stack:
                    return value
                made[id(obj)] = obj, value
                path.pop()
                continue
            path.append(step)
            value = _scalar(obj)
            if value is _BRANCH:
                value = made.get(id(obj), (obj, None))[1]
                if value is _BUILDING:
                    raise Mismatch("this contains itself, so it has no end")
                if value is None or (unshared and _is_frozen(obj)):
                    made[id(obj)] = obj, _BUILDING
                    stack.append((_build(obj, unshared), obj))
                    value = None
                    continue
                if unshared:
                    raise Mismatch(
                        f"this {type(obj).__name__} also occurs earlier in the input, and the"
                        " program may change it",
                        "Give each place a copy of its own.",
                    )
            path.pop()
    except Mismatch as mismatch:
        raise mismatch.at(f"input {name}{_path_text(path[1:])}") from None


def _is_frozen(obj: Any) -> bool:
    options = getattr(type(obj), "__dataclass_params__", None)
    return isinstance(obj, tuple) or getattr(options, "frozen", False)


def _path_text(path: list[object]) -> str:
    steps = [f".{step}" if type(step) is _Attribute else f"[{step!r:.40}]" for step in path]
    if len(steps) > _LONGEST_PATH:
        steps[_LONGEST_PATH // 2 : -_LONGEST_PATH // 2] = [" ... "]
    return "".join(steps)


def _only(obj: Any) -> _Builder:
    return (yield obj, None)


def _scalar(obj: Any) -> Value:
    """The value of an object that has no parts, or else `_BRANCH`."""
    kind = type(obj)
    if kind in _OWN_VALUES:
        return obj
    if kind in _CONTAINERS:
        return _BRANCH
    if obj is None or kind.__name__ in ("NAType", "NaTType"):
        return NOTHING
    if kind.__module__ == "numpy" and getattr(obj, "ndim", None) == 0:
        return _numpy_scalar(obj)
    if kind.__name__ == "Timestamp" and getattr(obj, "nanosecond", None) == 0:
        obj = obj.to_pydatetime()
    if getattr(type(obj), "tzinfo", None) is not None and obj.tzinfo is not None:
        raise Mismatch("times with a time zone are not supported", "Convert it to one without.")
    try:
        scalar = scalar_type(obj)
    except TypeError:
        return _BRANCH
    if scalar.name == "decimal" and is_too_long(obj):
        raise TooLong("decimal")
    return str(obj) if kind is Char else obj


def _numpy_scalar(obj: Any) -> Value:
    if obj.dtype.kind == "M":
        if obj.dtype == "M8[ns]" and obj == obj.astype("M8[us]"):
            obj = obj.astype("M8[us]")
        return _BRANCH if type(obj.item()) is int else _scalar(obj.item())
    is_plain = obj.dtype.kind in "biufU" and type(obj.item()) in _OWN_VALUES
    return obj.item() if is_plain else _BRANCH


def _build(obj: Any, unshared: bool) -> _Builder:
    kind = type(obj)
    if kind is list and len(obj) > 1 and not unshared and (table := _flat_table(obj)) is not None:
        return table
    if kind is list:
        hidden = bool(obj) and obj[-1] is REST
        items = yield from _each(obj[:-1] if hidden else obj, range(len(obj)))
        return make_list(items, HOLE if hidden else None)
    if isinstance(obj, tuple) and len(obj) > LONGEST_TUPLE:
        problem = f"a tuple of over {LONGEST_TUPLE:,} items is not supported"
        raise Mismatch(problem, "Pass list(...) of it.")
    if kind is tuple:
        return make_tuple((yield from _each(obj, range(len(obj)))))
    if kind is dict:
        keys = yield from _each(obj, obj)
        return make_dict(keys, (yield from _each(obj.values(), obj)))
    if kind is set:
        members = _in_order(obj)
        return make_set((yield from _each(members, members)))
    if (names := field_names(kind)) is not None:
        fields = yield from _each([getattr(obj, name) for name in names], map(_Attribute, names))
        return node(ordered_tag(names, kind.__name__), fields)
    if frame := frame_of(obj):
        return (yield from _rows(frame))
    raise _unsupported(obj)


def _flat_table(rows: list[Any]) -> Value:
    """Objects of one class whose fields are all scalars, a column at a time. Otherwise None."""
    kind = type(rows[0])
    if not (names := field_names(kind)) or len(names) > LONGEST_TUPLE:
        return None
    if len(set(map(type, rows))) > 1:
        return None
    columns = [list(map(attrgetter(name), rows)) for name in names]
    try:
        for cells in columns:
            if not _OWN_VALUES.issuperset(map(type, cells)):
                cells[:] = map(_scalar, cells)
                if any(cell is _BRANCH for cell in cells):
                    return None
    except Mismatch:  # the long way finds its place
        return None
    return make_table(ordered_tag(names, kind.__name__), columns, len(rows))


def _each(objects: Iterable[Any], steps: Iterable[object]) -> Generator[Any, Value, list[Value]]:
    values = list(objects)
    if not _OWN_VALUES.issuperset(map(type, values)):
        for position, (obj, step) in enumerate(zip(values, steps, strict=False)):
            if type(obj) not in _OWN_VALUES:
                values[position] = NOTHING if obj is None else (yield obj, step)
    return values


def _in_order(members: set[Any]) -> list[Any]:
    """A set's own order changes from one process to the next."""
    with suppress(TypeError, ArithmeticError):
        return sorted(members)
    return sorted(members, key=repr)


def field_names(kind: type) -> tuple[str, ...] | None:
    """Those of a dataclass or a named tuple."""
    if kind.__name__ in ("dict", "tuple"):  # a record with either name means the built-in class
        return None
    if hasattr(kind, "__dataclass_fields__"):
        from dataclasses import fields

        return tuple([field.name for field in fields(kind)])
    return getattr(kind, "_fields", None) if issubclass(kind, tuple) else None


def _rows(frame: Frame) -> _Builder:
    shown = frame.choices[-1] if frame.choices else range(len(frame.names))
    names = [frame.names[position] for position in shown]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise Mismatch(f"two columns are called {twice}", "Rename one of them.")
    columns = []
    for name, position in zip(names, shown, strict=True):
        cells = frame.column(position)
        if position < len(frame.types) and (read := _moment_reader(frame.types[position])):
            cells = [read(cell) if type(cell) is str else cell for cell in cells]
        columns.append((yield from _each(cells, _in_column(name))))
    if names and fit_a_record(names):
        return make_table(ordered_tag(tuple(names), "dict"), columns, len(columns[0]))
    return make_list([make_dict(names, row) for row in zip(*columns, strict=True)])


class _Cell(tuple[int, str]):
    """Two steps of a path."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"{self[0]}][{self[1]!r}"


def _in_column(name: str) -> Iterable[_Cell]:
    return map(_Cell, zip(count(), repeat(name)))


def _moment_reader(stored_as: object) -> Callable[[str], Any] | None:
    """Arrow and Polars give dates as text. One that Python's classes cannot hold stays text."""
    name = str(stored_as).lower()
    if not name.startswith(("date", "timestamp")):
        return None
    scalar = SCALARS["datetime" if name.startswith(("datetime", "timestamp")) else "date"]
    return lambda text: scalar.parse(text) or text


def _unsupported(obj: Any) -> Mismatch:
    hint = (
        "An input is made of numbers, text, dates, None, lists, tuples, dicts, sets, dataclasses,"
        " named tuples and data frames."
    )
    if isinstance(obj, Mapping):
        hint = "Pass dict(...) of it."
    elif isinstance(obj, set | frozenset):
        hint = "Pass set(...) of it."
    elif hasattr(type(obj), "tolist") and getattr(obj, "ndim", None):
        hint = "Pass its .tolist()."
    elif isinstance(obj, Iterable) and not isinstance(obj, str | bytes):
        hint = "Pass list(...) of it."
    return Mismatch(f"an object of class {type(obj).__name__} is not supported", hint)
