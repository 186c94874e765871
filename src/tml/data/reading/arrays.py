"""The cells of an Arrow array or a Polars series, as Python objects.

Dates and times become text here, from the counts that are stored. The libraries' own conversions
drop nanoseconds, fail past the year 9999, and depend on whether pandas is installed.
"""

from collections.abc import Callable
from functools import partial
from math import isfinite
from typing import Any

from tml.data.reading.int96 import since_1970
from tml.data.reading.times import DAY, UNITS, duration_text, moment_text, time_text, zone_named


def array_cells(obj: Any) -> list[Any] | None:
    """None if `obj` is no such array."""
    library = type(obj).__module__.partition(".")[0]
    if library == "pyarrow" and hasattr(obj, "null_count"):
        return arrow_cells(obj)
    if library == "polars" and hasattr(obj, "to_physical"):
        return _polars_cells(obj)
    return list(obj.to_pylist()) if hasattr(obj, "to_pylist") else None


def by_own_digits(cells: list[Any], stored_as: Any) -> list[Any]:
    """Floats of 32 bits as the doubles that print alike: 0.1, and not 0.10000000149011612."""
    if str(stored_as).lower() not in ("float32", "float", "float[pyarrow]"):
        return cells
    from array import array

    def shortest(cell: Any) -> Any:
        if type(cell) is not float or not isfinite(cell):
            return cell
        rounded = (float(f"{cell:.{digits}g}") for digits in range(1, 10))
        return next((number for number in rounded if array("f", [number])[0] == cell), cell)

    return list(map(shortest, cells))


def scalar_cell(scalar: Any) -> Any:
    """What an Arrow scalar holds."""
    if type(scalar).__module__.startswith("pyarrow") and _has_times(scalar.type):
        from pyarrow import repeat  # type: ignore[import-untyped]

        return arrow_cells(repeat(scalar, 1))[0]
    return scalar.as_py()


def arrow_cells(array: Any, stored: Any = None) -> list[Any]:
    """`stored` is the same array with its INT96 timestamps as bytes, if it has any."""
    from pyarrow import types

    kind = array.type
    if hasattr(array, "chunks"):
        return [cell for chunk in array.chunks for cell in arrow_cells(chunk)]
    if types.is_dictionary(kind):
        words = dict(enumerate(arrow_cells(array.dictionary)))
        return list(map(words.get, array.indices.to_pylist()))
    if not _has_times(kind) or types.is_union(kind) or types.is_run_end_encoded(kind):
        return list(array.to_pylist())
    if not kind.num_fields:
        return _arrow_times(array, stored)
    if types.is_struct(kind):
        others = [None] * kind.num_fields if stored is None else stored.flatten()
        names = [field.name for field in kind]
        rows = zip(*map(arrow_cells, array.flatten(), others), strict=True)
        return [
            dict(zip(names, row, strict=True)) if valid else None
            for row, valid in zip(rows, array.is_valid().to_pylist(), strict=True)
        ]
    lists = [
        arrow_cells(cell.values, None if stored is None else stored[index].values)
        if cell.is_valid
        else None
        for index, cell in enumerate(array)
    ]
    if types.is_map(kind):
        return [pairs and [tuple(pair.values()) for pair in pairs] for pairs in lists]
    return lists


def _has_times(kind: Any) -> bool:
    if kind.num_fields:
        return any(_has_times(kind.field(index).type) for index in range(kind.num_fields))
    return str(kind).startswith(("time", "date", "duration"))


def _arrow_times(array: Any, stored: Any) -> list[Any]:
    kind = array.type
    name = str(kind)
    counts = array.view(f"int{kind.bit_width}").to_pylist()
    if name.startswith("date"):
        in_a_day = 1 if kind.bit_width == 32 else DAY // UNITS["ms"]
        return _texts(counts, lambda count: moment_text(count // in_a_day * DAY))
    if not name.startswith("timestamp"):
        return _texts(counts, time_text if name[0] == "t" else duration_text, kind.unit)
    if stored is not None and stored.type != kind:
        counts = [cell and since_1970(cell) for cell in stored.to_pylist()]
        return _texts(counts, partial(moment_text, zone=zone_named(kind.tz)))
    return _texts(counts, partial(moment_text, zone=zone_named(kind.tz)), kind.unit)


def _polars_cells(series: Any) -> list[Any]:
    kind = series.dtype
    name = type(kind).__name__
    if name not in ("Date", "Datetime", "Time", "Duration"):
        return list(series.to_list())
    counts = series.to_physical().to_list()
    if name == "Date":
        return _texts(counts, lambda days: moment_text(days * DAY))
    if name == "Datetime":
        return _texts(counts, partial(moment_text, zone=zone_named(kind.time_zone)), kind.time_unit)
    if name == "Time":
        return _texts(counts, time_text)
    return _texts(counts, duration_text, kind.time_unit)


def _texts(counts: list[int | None], text: Callable[[int], str], unit: str = "ns") -> list[Any]:
    texts = {count: text(count * UNITS[unit]) for count in set(counts) if count is not None}
    return [None if count is None else texts[count] for count in counts]
