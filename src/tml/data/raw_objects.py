"""Nested data as a table, with every key that it has."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from math import isfinite
from typing import Any, NamedTuple

from tml.core.shapes import ANY, Shape
from tml.data.json_text import in_order
from tml.data.reading import headers
from tml.data.reading.json_parser import Numeral
from tml.data.reading.python_scalars import Pairs, is_marker, native
from tml.data.rest import REST
from tml.machine.values import HOLE

_TEXT = Shape("string")
_PLAIN = frozenset((str, int, float, bool, type(None), type(HOLE), type(REST)))


class RawTable(NamedTuple):
    headers: list[str]  # may be blank or repeated
    height: int
    cells: Callable[[int, Sequence[int]], list[Any]]  # of a column, in some rows; both from 0


def table_of_objects(objects: list[Any], row: Shape) -> RawTable:
    """A column for each key of any object, or for each part of a tuple; or else one for all."""
    row = row.required
    objects = [HOLE if is_marker(obj, "$hole") else obj for obj in objects]
    present = [obj for obj in objects if obj is not None and obj is not HOLE]
    are_objects = all(type(obj) in (dict, Pairs) for obj in present)
    if not (row.fields or (row.has_headers and are_objects)):
        objects, names = [{"value": obj} for obj in objects], ["value"]
    else:
        objects = [obj if obj is HOLE else _members(obj, row) for obj in objects]
        layouts = dict.fromkeys([tuple(obj) for obj in objects if obj is not HOLE])
        names = list(dict.fromkeys([key for keys in layouts for key in keys]) or row.fields)

    declared = {0: row} if row.is_scalar else {}
    for label, positions in headers.candidates(list(map(str, names)), row.fields).items():
        declared |= dict.fromkeys(positions, row.fields[label].required)

    def cells(position: int, rows: Sequence[int]) -> list[Any]:
        key, chosen = names[position], map(objects.__getitem__, rows)
        column = [obj if obj is HOLE else obj.get(key) for obj in chosen]
        return plain_cells(_as_declared(column, declared.get(position, ANY)))

    return RawTable(names, len(objects), cells)


def _as_declared(column: list[Any], field: Shape) -> list[Any]:
    """A decimal is text, so that JSON keeps its digits; and a datetime keeps its midnight."""
    if field.kind == "decimal":
        return [str(cell) if type(cell) in (Numeral, int) else cell for cell in column]
    if field.scalar and field.kind == "datetime":
        kind, text = field.scalar.python_class, field.scalar.text
        return [text(cell) if type(cell) is kind else cell for cell in column]
    return column


def part_at(obj: Any, shape: Shape, path: Iterable[str | int]) -> Any:
    """What gave the part of a value at `path`, whose steps are positions, fields and constructors.

    The value was read from `obj` by its `shape`, so the part is there.
    """
    for step in path:
        if shape.kind == "record":
            members = _members(obj, shape)
            obj = members[_key_of(str(step), tuple(members), shape)]
        elif shape.kind not in ("option", "roll"):
            obj = obj[step]
        shape = shape.inside(str(step))
    return obj


@lru_cache
def _key_of(label: str, keys: tuple[str, ...], record: Shape) -> str:
    return keys[headers.positions(keys, record.fields, "key")[label]]


def _members(obj: Any, row: Shape) -> dict[Any, Any]:
    if type(obj) is Pairs:
        return _as_dict(obj)
    return obj if type(obj) is dict else dict(zip(row.labels, obj or (), strict=False))


def _as_dict(pairs: Pairs) -> dict[str, Any]:
    keys = distinct_names([key for key, _ in pairs])
    return dict(zip(keys, [part for _, part in pairs], strict=True))


def distinct_names(names: list[str]) -> list[str]:
    """A repeated name gets a number, as in `total (2)`."""
    taken = set(names)
    counts: dict[str, int] = {}
    found = []
    for name in names:
        new = name
        while name in counts and new in taken:
            counts[name] += 1
            new = f"{name} ({counts[name]})"
        counts.setdefault(name, 1)
        taken.add(new)
        found.append(new)
    return found


def plain_cells(cells: list[Any]) -> list[Any]:
    """In the JSON forms, but a cell that is a `Numeral` stays one."""
    if set(map(type, cells)) <= _PLAIN:
        return cells
    return [cell if type(cell) is Numeral else plain(cell) for cell in cells]


def plain(root: Any) -> Any:
    """A copy in the JSON forms, whatever its depth."""
    holder = [root]
    waiting: list[tuple[Any, Any]] = [(holder, 0)]
    while waiting:
        into, key = waiting.pop()
        obj = into[key]
        if type(obj) in _PLAIN:
            continue
        if is_marker(obj, "$hole"):
            into[key] = HOLE
        elif type(obj) in (dict, Pairs):
            into[key] = members = _as_dict(obj) if type(obj) is Pairs else dict(obj)
            waiting += [(members, name) for name in members]
        elif type(obj) in (list, tuple, set):
            into[key] = items = in_order(obj) if type(obj) is set else list(obj)
            waiting += [(items, position) for position in range(len(items))]
        else:
            into[key] = _plain_scalar(obj)
    return holder[0]


def _plain_scalar(obj: Any) -> Any:
    if type(obj) is Numeral:
        return float(obj) if isfinite(float(obj)) else str(obj)
    obj = native(obj, _TEXT)
    if isinstance(obj, bytes):
        return "0x" + obj.hex()
    if type(obj).__name__ == "Decimal":
        return format(obj, "f")
    return obj if type(obj) in _PLAIN else str(obj)
