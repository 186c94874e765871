"""A Parquet file as a table. Only the declared columns are read."""

from typing import Any

from tml.data.origin import Loaded, Origin
from tml.data.reading.frames import Frame
from tml.data.reading.objects import Converter
from tml.data.reading.source import DataFile, check_size, failures_of_library, over_limit
from tml.data.shapes import Shape
from tml.errors import Error, how_to_install
from tml.limits import limit

_BYTES_IN_A_ROW = 150


def read_parquet(file: DataFile, shape: Shape, name: str) -> Loaded:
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
        # As a dictionary, a text that many rows repeat is held once.
        texts = [field.name for field in schema if "string" in str(field.type).partition("<")[0]]
        table = parquet.ParquetFile(file.stream, metadata=metadata, read_dictionary=texts)
    if shape.kind != "list":
        raise Error(f"{file.name} is a table, but {name} is declared as {shape.name}")

    def column(position: int) -> list[Any]:
        header = schema.names[position]
        with failures_of_library(file, "Parquet file"):
            cells: list[Any] = []
            for chunk in table.read([header]).column(header).chunks:
                if hasattr(chunk, "dictionary"):
                    words = dict(enumerate(chunk.dictionary.to_pylist()))
                    cells += map(words.get, chunk.indices.to_pylist())
                else:
                    cells += chunk.to_pylist()
            if len(cells) != rows:
                raise ValueError(f"the column {header} does not have {rows} rows")
            return cells

    origin = Origin(file.name, range(1, rows + 1), "row", {})
    return Loaded(Converter(name, origin).value(Frame(schema.names, column), shape), origin)
