"""A Parquet file as a table. Only the declared columns are read."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import Any

from tml.core.shapes import Shape
from tml.data.origin import Loaded, Origin
from tml.data.reading.arrays import arrow_cells
from tml.data.reading.frames import Frame, with_saved_index
from tml.data.reading.int96 import as_bytes, int96_paths
from tml.data.reading.objects import Converter
from tml.data.reading.source import DataFile, check_size, failures_of_library, over_limit
from tml.errors import Error, how_to_install
from tml.limits import limit

_BYTES_IN_A_ROW = 150
_BATCH = 1024  # rows


def read_parquet(file: DataFile, shape: Shape, name: str) -> Loaded:
    frame, origin = parquet_frame(file)
    if shape.kind != "list":
        raise Error(f"{file.name} is a table, but {name} is declared as {shape.name}")
    return Loaded(Converter(name, origin, file).whole(frame, shape), origin)


def parquet_frame(file: DataFile) -> tuple[Frame, Origin]:
    """A column is read when it is asked for."""
    try:
        import pyarrow.parquet as parquet  # type: ignore[import-untyped]
    except ImportError:
        raise Error(
            f"reading {file.name} needs the Parquet extra",
            hint=f"Install it with: {how_to_install('parquet')}",
        ) from None
    with failures_of_library(file, "Parquet file"):
        metadata = parquet.read_metadata(file.stream)
        # pyarrow ends the process on asking about one damaged column, so ask only about groups.
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        check_size(sum([group.total_byte_size for group in groups]), f"{file.name}, once unpacked")
        rows = sum([group.num_rows for group in groups])
        if rows * _BYTES_IN_A_ROW > limit("memory") * 1_000_000:
            raise over_limit("memory", file.name)
        schema = metadata.schema.to_arrow_schema()
        columns = _Columns(file, partial(parquet.ParquetFile, file.stream), metadata, schema)

    def column(position: int) -> list[Any]:
        with failures_of_library(file, "Parquet file"):
            cells = columns.cells(position)
            if len(cells) != rows:
                raise ValueError(f"the column {schema.names[position]} does not have {rows} rows")
            return cells

    frame = with_saved_index(Frame(schema.names, column, schema.types), metadata.metadata, rows)
    return frame, Origin(file.name, range(1, rows + 1), "row", {})


class _Columns:
    def __init__(self, file: DataFile, reader: Callable[..., Any], metadata: Any, schema: Any):
        self.file = file
        self.reader = reader
        self.schema = schema
        self.metadata = metadata
        self.int96 = int96_paths(metadata)
        self.size = 0

    def cells(self, position: int) -> list[Any]:
        field = self.schema.field(position)
        header = field.name
        if self.schema.names.count(header) > 1:  # pyarrow picks columns by name alone
            return arrow_cells(self.reader(metadata=self.metadata).read().column(position))
        if re.match(r"(large_)?(string|binary)|dictionary", str(field.type)):
            # As a dictionary, a text that many rows repeat is held once. pyarrow cannot read
            # every encoding in that way, and damage shows again below.
            with suppress(OSError, NotImplementedError):
                table = self.reader(metadata=self.metadata, read_dictionary=[header]).read([header])
                return arrow_cells(table.column(header))
        # Texts that are stored as differences can be far larger than the file says.
        may_swell = re.search("string|binary", str(field.type))
        stored: Iterator[Any] = repeat(None)
        if any(path.startswith(header) for path in self.int96):
            stored = self._batches(header, as_bytes(self.file.stream, self.metadata))
        cells = []
        for array in self._batches(header, self.metadata):
            if may_swell:
                self.size += array.nbytes
                check_size(self.size, f"{self.file.name}, once unpacked")
            cells += arrow_cells(array, next(stored))
        return cells

    def _batches(self, header: str, metadata: Any) -> Iterator[Any]:
        reader = self.reader(metadata=metadata)
        for batch in reader.iter_batches(_BATCH, columns=[header], use_threads=False):
            yield batch.column(header)
