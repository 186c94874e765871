"""Data frames, recognised by what they can do, so that none of their libraries is needed."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Frame(NamedTuple):
    names: list[str]
    column: Callable[[int], list[Any]]  # the cells at a position, as Python objects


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
        return Frame(list(obj.columns), lambda position: obj.to_series(position).to_list())
    if hasattr(kind, "column_names") and hasattr(kind, "to_pylist"):
        return Frame(list(obj.column_names), lambda position: obj.column(position).to_pylist())
    if names := getattr(getattr(obj, "dtype", None), "names", None):
        return Frame(list(names), lambda position: list(obj[names[position]]))
    return None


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

    return Frame([str(name) for name in [*levels, *frame.columns]], column)
