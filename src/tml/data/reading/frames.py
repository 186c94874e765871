"""Data frames, recognised by what they can do, so that none of their libraries is needed."""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from tml.data.reading.arrays import array_cells
from tml.data.reading.cells import loosely


class Frame(NamedTuple):
    names: list[str]
    column: Callable[[int], list[Any]]  # the cells at a position, as Python objects
    types: Sequence[Any]  # of the columns, as their library has them
    # The columns that a row with no header may take, where that need not be all of them.
    choices: Sequence[Sequence[int]] = ()

    def in_order(self, width: int) -> Sequence[int] | None:
        """The columns for a tuple of `width` parts."""
        choices = self.choices or [range(len(self.names))]
        return next((choice for choice in choices if len(choice) == width), None)


def frame_of(obj: Any) -> Frame | None:
    """`obj` by columns, if it is a frame of pandas, Polars or Arrow, or a NumPy record array."""
    kind = type(obj)  # a frame may answer for any attribute that names one of its columns
    if kind is Frame:
        return obj  # type: ignore[no-any-return]
    if hasattr(kind, "iloc") and obj.ndim == 2:
        return _pandas(obj)
    if hasattr(kind, "collect") and hasattr(kind, "collect_schema"):
        return frame_of(obj.collect())
    if hasattr(kind, "to_series") and hasattr(kind, "get_column"):
        return Frame(
            list(obj.columns),
            lambda position: array_cells(obj.to_series(position)) or [],
            obj.dtypes,
        )
    if hasattr(kind, "column_names") and hasattr(kind, "to_pylist"):
        frame = Frame(
            list(obj.column_names),
            lambda at: array_cells(obj.column(at)) or [],
            getattr(obj.schema, "types", ()),
        )
        return with_saved_index(frame, obj.schema.metadata, len(obj))
    if names := getattr(getattr(obj, "dtype", None), "names", None):
        return Frame(list(names), lambda position: list(obj[names[position]]), ())
    return None


def with_saved_index(frame: Frame, metadata: dict[bytes, bytes] | None, rows: int) -> Frame:
    """An Arrow or Parquet table, with the index that pandas describes in its metadata.

    A named index of evenly spaced numbers is saved as no more than that description. An unnamed
    index is saved as a column, though it is no part of the data.
    """
    stored = len(frame.names)
    taken = set(map(loosely, frame.names))
    try:
        levels = json.loads((metadata or {})[b"pandas"])["index_columns"]
        unnamed = [name for name in levels if str(name).startswith("__index_level_")]
        ranges = {
            str(level["name"]): range(level["start"], level["stop"], level["step"])
            for level in levels
            if type(level) is dict and level["name"] is not None
        }
        # Other programs keep the metadata when they drop rows, and then it is out of date.
        ranges = {n: r for n, r in ranges.items() if len(r) == rows and loosely(n) not in taken}
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError):
        return frame
    names = [*frame.names, *ranges]

    def column(position: int) -> list[Any]:
        return frame.column(position) if position < stored else list(ranges[names[position]])

    named = [position for position, name in enumerate(names) if name not in unnamed]
    return Frame(names, column, frame.types, [range(stored), named])


def _pandas(frame: Any) -> Frame:
    # A named index is a column that `groupby` or `set_index` has moved.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]

    def column(position: int) -> list[Any]:
        if position < len(levels):
            series = frame.index.get_level_values(levels[position])
        else:
            series = frame.iloc[:, position - len(levels)]
        # pandas writes a gap as NaN, so here NaN is not a real.
        cells = zip(series.tolist(), series.isna().tolist(), strict=True)
        return [None if gap else cell for cell, gap in cells]

    types = [frame.index.dtype] * len(levels) + list(frame.dtypes)
    return Frame([str(name) for name in [*levels, *frame.columns]], column, types)
