"""The rows that are in a figure, with their cells: from their files, or else from the run."""

from __future__ import annotations

import os
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from tml.core.shapes import ANY, Shape
from tml.data.dynamic.forms import grid_header
from tml.data.dynamic.tables import table_of
from tml.data.load import ReadsItself
from tml.data.many_files import File, files_named
from tml.data.origin import Origin
from tml.data.python_values import to_python
from tml.data.raw import RawFile, raw_file
from tml.data.raw_objects import RawTable, part_at, table_of_objects
from tml.errors import Error
from tml.machine.names import ITEMS
from tml.machine.parts import ELEMENT, Column
from tml.machine.values import CONS, make_list
from tml.machine.walks import skip
from tml.provenance.inputs import InFile, NumberedInputs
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
    is_one_of_many: bool  # whether its input has a table like it in each of many files
    is_whole_file: bool  # whether its list is all that its file holds


def table_name(column: Column) -> str:
    return "*".join(column.pieces()).removesuffix("[*]")


def input_name(column: Column) -> str:
    return str(column.route()[0])


def list_named(inputs: NumberedInputs, name: str) -> Column | None:
    """The column of the rows of the table that `table_name` calls so, even if it has none."""
    column = _list_named(inputs, name)
    return Column(column, ELEMENT) if column and inputs.is_of_files(column) else column


def _list_named(inputs: NumberedInputs, name: str) -> Column | None:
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
        origin = inputs.input_values[name].origin
        if origin and origin.files:
            pattern = files.get(name) if declared or not shape.is_dynamic else None
            for group in together:
                yield from _by_file(inputs, group, origin, pattern)
        elif name in files and (declared or not shape.is_dynamic):
            with raw_file(files[name], declared or shape) as file:
                yield from [_table(inputs, g, *_in_file(inputs, g, file)) for g in together]
        else:
            yield from [
                _table(inputs, g, _in_run(inputs, g), range(len(g.steps))) for g in together
            ]


def _by_file(
    inputs: NumberedInputs, group: RowGroup, origin: Origin, pattern: os.PathLike[str] | None
) -> Iterator[RowTable]:
    """A table from each of an input's files. With no rows at all, the first has the header."""
    sources = {} if pattern is None else dict(enumerate(files_named(pattern)))
    if sources and len(sources) != len(origin.files):
        message = f"the files that match {origin.file} have changed since the program read them"
        raise Error(message, hint="Try again.")
    positions = {id(file): at for at, file in enumerate(origin.files)}
    for file, steps, _ in inputs.by_file(*group) or [InFile(origin.files[0], [], [])]:
        yield table_in(inputs, RowGroup(group.column, steps), sources.get(positions[id(file)]))


def table_in(inputs: NumberedInputs, group: RowGroup, source: File | None) -> RowTable:
    """Rows that are all in `source`, which is one of their input's many files."""
    shape = inputs.shapes[input_name(group.column)]
    shape = (shape.declared if isinstance(shape, ReadsItself) else None) or shape
    if source is None or shape.is_dynamic:
        return _table(inputs, group, _in_run(inputs, group), range(len(group.steps)))
    with raw_file(source, shape.item if shape.item.kind == "list" else shape) as file:
        return _table(inputs, group, *_in_file(inputs, group, file))


def _table(inputs: NumberedInputs, group: RowGroup, raw: RawTable, rows: Sequence[int]) -> RowTable:
    column, steps = group
    whole = inputs.origin(column)
    no_rows = InFile(whole.files[0] if whole and whole.files else whole, [], [])
    [(origin, _, lines)] = inputs.by_file(column, steps) or [no_rows]
    return RowTable(
        input_name(column),
        table_name(column),
        origin,
        list(lines),
        list(map(inputs.parts.path, steps)),
        raw.headers,
        [raw.cells(position, rows) for position in range(len(raw.headers))],
        bool(whole and whole.files),
        inputs.within_file(column) == [ELEMENT],
    )


def _in_run(inputs: NumberedInputs, group: RowGroup) -> RawTable:
    rows = list(map(inputs.parts.values.__getitem__, group.steps))
    row = inputs.shape_of(group.column)
    if not row.is_dynamic:
        return table_of_objects(to_python(make_list(rows), Shape("list", row)), row)
    name, *route = group.column.route()
    whole, origin = inputs.roots[str(name)][0], inputs.origin(group.column)
    if origin and origin.is_one_table_each:
        position = inputs.parts.positions(group.steps[0])[0] if group.steps else 0
        whole, route = skip(whole, 0, position)[0].first, route[1:]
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
        return file.table, [by_line[line or 0] for _, _, line in inputs.placed(column, steps)]
    origin, shape = inputs.origin(column), inputs.shapes[str(name)]
    is_inner, first = bool(origin and origin.is_one_table_each), 0
    if origin and origin.starts and steps:
        first = origin.starts[bisect_right(origin.starts, inputs.parts.positions(steps[0])[0]) - 1]
    if route[is_inner:] == [ELEMENT]:
        rows = inputs.parts.table_rows(steps, None, is_inner)
        return file.table, [row - first for row in rows] if first else rows
    if inputs.shapes[str(name)].is_dynamic:
        return _in_run(inputs, group), range(len(steps))
    objects = []
    for step in steps:
        outer, *inner = inputs.parts.positions(step)
        positions = iter([outer - first, *inner])
        path = [next(positions) if key == ELEMENT else key for key in route]
        objects.append(part_at(file.document(), shape.item if is_inner else shape, path[is_inner:]))
    return table_of_objects(objects, inputs.shape_of(column)), range(len(steps))
