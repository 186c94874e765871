"""The rows that are in a figure, with their cells: from their files, or else from the run."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from tml.core.shapes import ANY, Shape
from tml.data.dynamic.forms import grid_header
from tml.data.dynamic.tables import table_of
from tml.data.load import ReadsItself
from tml.data.origin import Origin
from tml.data.python_values import to_python
from tml.data.raw import RawFile, raw_file
from tml.data.raw_objects import RawTable, part_at, table_of_objects
from tml.machine.names import ITEMS
from tml.machine.parts import ELEMENT, Column
from tml.machine.values import CONS, make_list
from tml.provenance.inputs import NumberedInputs
from tml.provenance.rows import RowGroup
from tml.provenance.selection import is_list


class RowTable(NamedTuple):
    input: str
    name: str  # the path of its list, such as `staff` or `orders[*].items`
    origin: Origin | None
    lines: list[int]  # empty if they are not known
    paths: list[str]
    headers: list[str]
    columns: list[list[Any]]  # raw cells


def table_name(column: Column) -> str:
    return "*".join(column.pieces()).removesuffix("[*]")


def input_name(column: Column) -> str:
    return str(column.route()[0])


def list_named(inputs: NumberedInputs, name: str) -> Column | None:
    """The column of the rows of the table that `table_name` calls so, even if it has none."""
    root, *keys = re.split(r"\.|(?=\[)", name)
    shape, column = inputs.shapes.get(root, ANY), Column(None, root)
    if shape.is_dynamic:
        return Column(column, ELEMENT) if not keys and is_list(inputs.roots[root][0]) else None
    for key in keys:
        if key == "[*]" and shape.kind == "list":
            column = Column(column, ELEMENT)
        elif key in shape.fields or shape.arm(key) or shape.kind in ("option", "roll"):
            column = Column(column, key)
        else:
            return None
        shape = shape.inside(key)
    return Column(column, ELEMENT) if shape.kind == "list" else None


def row_tables(
    inputs: NumberedInputs, groups: list[RowGroup], files: Mapping[str, os.PathLike[str]]
) -> Iterator[RowTable]:
    """`files` are those that the inputs were read from. Any other has only its declared columns."""
    for name, together in groupby(groups, lambda group: input_name(group.column)):
        shape = inputs.shapes[name]
        declared = shape.declared if isinstance(shape, ReadsItself) else None
        if name in files and (declared or not shape.is_dynamic):
            with raw_file(files[name], declared or shape) as file:
                yield from [_table(inputs, g, *_in_file(inputs, g, file)) for g in together]
        else:
            yield from [
                _table(inputs, g, _in_run(inputs, g), range(len(g.steps))) for g in together
            ]


def _table(inputs: NumberedInputs, group: RowGroup, raw: RawTable, rows: Sequence[int]) -> RowTable:
    column, steps = group
    return RowTable(
        input_name(column),
        table_name(column),
        inputs.origin(column),
        list(inputs.lines(column, steps)),
        list(map(inputs.parts.path, steps)),
        raw.headers,
        [raw.cells(position, rows) for position in range(len(raw.headers))],
    )


def _in_run(inputs: NumberedInputs, group: RowGroup) -> RawTable:
    rows = list(map(inputs.parts.values.__getitem__, group.steps))
    row = inputs.shape_of(group.column)
    if not row.is_dynamic:
        return table_of_objects(to_python(make_list(rows), Shape("list", row)), row)
    name, *route = group.column.route()
    whole = inputs.roots[str(name)][0]
    first = [whole.first] if route == [ELEMENT] and whole.tag is CONS else []
    if inputs.shapes[str(name)].is_grid and first and first != rows[:1]:
        return table_of(rows or first, grid_header(whole))[0]
    return table_of(rows or first, ("key", "value") if route[-2:-1] == [ITEMS] else ())[0]


def _in_file(
    inputs: NumberedInputs, group: RowGroup, file: RawFile
) -> tuple[RawTable, Sequence[int]]:
    """A table that has the group's rows, and their positions in it."""
    column, steps = group
    name, *route = column.route()
    if file.document is None:  # rows of totals are in the file, but not in the input
        by_line = {line: position for position, line in enumerate(file.origin.lines)}
        return file.table, [by_line[line] for line in inputs.lines(column, steps)]
    if route == [ELEMENT]:
        return file.table, inputs.parts.table_rows(steps)
    if inputs.shapes[str(name)].is_dynamic:
        return _in_run(inputs, group), range(len(steps))
    objects = []
    for step in steps:
        positions = iter(inputs.parts.positions(step))
        path = [next(positions) if key == ELEMENT else key for key in route]
        objects.append(part_at(file.document(), inputs.shapes[str(name)], path))
    return table_of_objects(objects, inputs.shape_of(column)), range(len(steps))
