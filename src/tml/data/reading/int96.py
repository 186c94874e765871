"""Parquet's INT96 timestamps, which Spark, Hive and Impala write: a day, and nanoseconds from it.

No unit of Arrow's holds them all. In nanoseconds pyarrow turns 9999 into 1816. In the other units
it drops digits, and misreads the negative nanoseconds that its older versions wrote before 1970.
So they are read as plain bytes, through a footer that says that they are.
"""

import io
import os
import re
import struct
from typing import Any, BinaryIO

from tml.data.reading.times import DAY

_JULIAN_DAY_OF_1970 = 2_440_588
# In Thrift's compact form: a field of the schema with its type, any length and its repetition;
# and the type that starts a column chunk. INT96 is \x06, and bytes of a fixed length are \x0e.
_FIELD = re.compile(rb"\x15\x06(?:\x25|\x15[\x80-\xff]*[\x00-\x7f]\x15)(?=[\x00\x02\x04]\x18)")
_FIELD_OF_12_BYTES = b"\x15\x0e\x15\x18\x15"
_CHUNK, _CHUNK_OF_BYTES = b"\x1c\x15\x06\x19", b"\x1c\x15\x0e\x19"


def int96_paths(metadata: Any) -> list[str]:
    leaves = map(metadata.schema.column, range(metadata.num_columns))
    return [leaf.path for leaf in leaves if leaf.physical_type == "INT96"]


def as_bytes(stream: BinaryIO, metadata: Any) -> Any:
    """The file's metadata, with 12 bytes in the place of each INT96."""
    from pyarrow.parquet import read_metadata  # type: ignore[import-untyped]

    stream.seek(-8, os.SEEK_END)
    stream.seek(-8 - int.from_bytes(stream.read(4), "little"), os.SEEK_END)
    footer = _FIELD.sub(_FIELD_OF_12_BYTES, stream.read()[:-8], len(int96_paths(metadata)))
    footer = footer.replace(_CHUNK, _CHUNK_OF_BYTES)
    changed = read_metadata(io.BytesIO(b"PAR1%b%bPAR1" % (footer, struct.pack("<I", len(footer)))))
    if int96_paths(changed):
        raise ValueError("its INT96 timestamps are described in an unknown way")
    return changed


def since_1970(stored: bytes) -> int:
    """In nanoseconds."""
    nanoseconds, day = struct.unpack("<qi", stored)
    return int((day - _JULIAN_DAY_OF_1970) * DAY + nanoseconds)
