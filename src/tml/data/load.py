"""An input's value from a file or a Python object, read by its declared type."""

import os
from typing import TYPE_CHECKING

from tml.core.scalars import SCALARS
from tml.core.shapes import DynamicShape, Shape
from tml.data.many_files import File, files_named, is_pattern, load_many, pattern_text
from tml.data.origin import Loaded, Origin
from tml.data.reading.source import WORKBOOKS, DataFile, opened
from tml.errors import Error

if TYPE_CHECKING:
    from tml.data.reading.decoding import Text


class ReadsItself(DynamicShape):
    """The shape of an input that its language reads in its own way."""

    declared: Shape | None = None  # by which it reads a file, if it takes only some columns

    def misfit(self, value: object) -> str | None:
        """What a slice file should have for this input, if `value` cannot be its data."""
        return None

    def load(self, source: object, name: str) -> Loaded:
        raise NotImplementedError

    def load_table(self, file: File, name: str) -> Loaded:
        """One of its files, if it has a table for each."""
        raise NotImplementedError


def load(source: object, shape: Shape, name: str) -> Loaded:
    """Read the input `name`. A path is a file; so is a `str`, unless the type could be text."""
    if isinstance(shape, ReadsItself):
        return shape.load(source, name)
    if isinstance(shape, DynamicShape):
        from tml.data.dynamic.loading import load_dynamic

        if isinstance(source, os.PathLike) and is_pattern(source):
            return load_many(source, lambda file, at: read_table(file, shape, name, at), True)
        return load_dynamic(source, name, shape.unshared)
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not shape.required.is_text):
        if is_pattern(source):
            return _read_many(source, shape, name)
        return read_one(source, shape, name)
    from tml.data.reading.objects import Converter

    return Loaded(Converter(name).whole(source, shape), None)


def read_one(source: File, shape: Shape, name: str) -> Loaded:
    with opened(source) as file:
        return _read(file, shape, name)


def _read_many(pattern: File, shape: Shape, name: str) -> Loaded:
    if shape.kind != "list":
        files_named(pattern)  # it may be just a wrong name
        raise Error(
            f"{pattern_text(pattern)} names many files, but {name} is declared as {shape.name}",
            hint="Declare a list of rows; or a list of such lists, for one table from each file.",
        )
    if shape.item.kind != "list":
        return load_many(pattern, lambda file, _: read_one(file, shape, name), False)
    return load_many(pattern, lambda file, at: read_table(file, shape, name, at), True)


def read_table(file: File, shape: Shape, name: str, position: int) -> Loaded:
    """One of the files of an input that has a table for each."""
    name = f"{name}[{position}]"
    if isinstance(shape, ReadsItself):
        return shape.load_table(file, name)
    if isinstance(shape, DynamicShape):
        from pathlib import Path

        from tml.data.dynamic.loading import load_dynamic

        return load_dynamic(file if isinstance(file, os.PathLike) else Path(file), name)
    return read_one(file, shape.item, name)


def _read(file: DataFile, shape: Shape, name: str) -> Loaded:
    if file.format == "parquet":
        from tml.data.reading.parquet import read_parquet

        return read_parquet(file, shape, name)
    if file.format in WORKBOOKS:
        from tml.data.reading.workbook import read_workbook

        return read_workbook(file, _row_of(file, shape, name))
    from tml.data.reading.decoding import decoded

    text = decoded(file)
    with text.stream:
        return _read_text(file, text, shape, name)


def _read_text(file: DataFile, text: "Text", shape: Shape, name: str) -> Loaded:
    if file.format is None and shape.kind == "string":
        return Loaded(text.whole("string"), Origin(file.name, (), "line", {}))
    from tml.data.reading.decoding import is_json

    if is_json(file, text, shape):
        from tml.data.reading.json_input import read_json

        return read_json(file, text, shape, name)
    from tml.data.reading.delimited import read_delimited

    return read_delimited(file, text, _row_of(file, shape, name))


def _row_of(file: DataFile, shape: Shape, name: str) -> Shape:
    """The shape of one row, if a grid of cells can give `shape`."""
    if shape.kind != "list":
        raise Error(
            f"{file.name} is a table, but {name} is declared as {shape.name}",
            hint="Declare a list with a field for each column that you need, such as"
            " {name: string, age: int} list.",
        )
    for label, field in (shape.item.fields or {"": shape.item}).items():
        if not field.is_cell:
            raise Error(
                f"{name}[*]{'.' * bool(label)}{label} is declared as {field.name},"
                f" which one cell of {file.name} cannot hold",
                hint=f"A cell is an {', '.join(SCALARS)} or plain constructor, or an"
                " option of one. Nested data can come from JSON.",
            )
    return shape.item
