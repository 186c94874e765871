"""A result saved as CSV, TSV or JSON, as the file's name says."""

import os

from tml.core.shapes import Shape
from tml.data.output import write_whole
from tml.errors import Error
from tml.machine.values import Value


def result_format(path: str | os.PathLike[str]) -> str:
    """`csv`, `tsv` or `json`, by the extension. Lets a command refuse a name before it runs."""
    extension = os.path.splitext(path)[1].lower()[1:]
    if extension not in ("csv", "tsv", "json"):
        raise Error(
            f"cannot tell in which format to write {os.fspath(path)}",
            hint="End its name in .csv, .tsv or .json.",
        )
    return extension


def write_result(value: Value, shape: Shape, path: str | os.PathLike[str]) -> None:
    extension = result_format(path)
    if extension == "json":
        from tml.data.json_text import json_text
        from tml.data.python_values import to_python

        text = json_text(to_python(value, shape)) + "\n"
    else:
        from tml.data.csv_text import csv_text

        text = csv_text(value, shape, "," if extension == "csv" else "\t")
    write_whole(path, text)
