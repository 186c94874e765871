"""Dynamic data as a table, whose columns are found in the data itself."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from tml.data.json_text import key_text
from tml.data.python_values import to_python
from tml.data.raw_objects import RawTable, distinct_names, plain_cells
from tml.data.rest import REST
from tml.limits import exceeded, limit
from tml.machine.values import HOLE, Value, make_list


def table_of(rows: list[Value], names: Sequence[str] = ()) -> tuple[RawTable, bool]:
    """The table, and whether its headers are the rows' own keys.

    Where the rows are lists or tuples, `names` are for their first columns.
    """
    objects = to_python(make_list(rows))
    shown = [obj for obj in objects if obj is not HOLE and obj is not None]
    kinds = set(map(type, shown))
    keys: list[Any]
    if kinds == {dict}:
        keys = list(dict.fromkeys([key for own in dict.fromkeys(map(tuple, shown)) for key in own]))
        headers = list(map(key_text, keys))
    elif kinds and kinds <= {list, tuple}:
        keys = list(range(max([len(obj) - (REST in obj[-1:]) for obj in shown])))
        headers = [*names[: len(keys)], *map(str, keys[len(names) :])]
        objects = [_by_position(obj, len(keys)) for obj in objects]
    else:
        keys, headers, objects = [0], ["value"], [{0: obj} for obj in objects]
    if len(keys) * len(objects) > limit("print"):
        raise exceeded("print")

    def cells(position: int, chosen: Sequence[int]) -> list[Any]:
        key = keys[position]
        own = map(objects.__getitem__, chosen)
        return plain_cells([obj.get(key) if type(obj) is dict else obj for obj in own])

    return RawTable(distinct_names(headers), len(objects), cells), kinds == {dict}


def _by_position(row: Any, width: int) -> Any:
    if row is HOLE or row is None:
        return row
    if row and row[-1] is REST:
        row = [*row[:-1], *repeat(HOLE, width - len(row) + 1)]
    return dict(enumerate(row))
