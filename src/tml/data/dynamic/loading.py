"""A dynamic input's value from a Python object, or from a file whose name says what it holds."""

import os

from tml.data.dynamic.files import Opening, read_file
from tml.data.dynamic.forms import make_dict
from tml.data.dynamic.objects import from_python
from tml.data.origin import Loaded, Origin
from tml.data.reading.source import WORKBOOKS, opened
from tml.machine.values import make_list

_FORMS = {".csv": "dicts", ".tsv": "dicts", ".tab": "dicts", ".json": "json"}


def load_dynamic(source: object, name: str, unshared: bool = False) -> Loaded:
    """A path is a file, and a `str` is text."""
    if not isinstance(source, os.PathLike):
        return Loaded(from_python(source, name, unshared), None)
    spelled = os.fsdecode(source)
    extension = os.path.splitext(spelled)[1].lower()
    if extension == ".parquet":
        return _parquet(source, name)
    if os.path.splitext(spelled.rpartition("#")[0] or spelled)[1].lower()[1:] in WORKBOOKS:
        return _sheet(source)
    form = _FORMS.get(extension, "text")
    opening = Opening("utf-8-sig", "" if form == "dicts" else None)
    loaded = read_file(source, form, opening, {"delimiter": "," if extension == ".csv" else "\t"})
    if extension not in (".jsonl", ".ndjson"):
        return loaded
    from tml.data.dynamic.json_files import json_lines_value

    assert loaded.origin
    value, lines = json_lines_value(loaded.value, loaded.origin.file)
    return Loaded(value, Origin(loaded.origin.file, lines, "line", {}))


def _parquet(source: os.PathLike[str], name: str) -> Loaded:
    from tml.data.reading.parquet import parquet_frame

    with opened(source) as file:
        frame, origin = parquet_frame(file)
        return Loaded(from_python(frame, name), origin)


def _sheet(source: os.PathLike[str]) -> Loaded:
    """Its cells are text, as they would be in a CSV file."""
    from tml.data.raw import raw_file
    from tml.data.raw_objects import distinct_names

    with raw_file(source) as (origin, table, _):
        names = distinct_names(table.headers)
        columns = [table.cells(at, range(table.height)) for at in range(len(names))]
    rows = [make_dict(names, row) for row in zip(*columns, strict=True)]
    return Loaded(make_list(rows), Origin(origin.file, origin.lines, origin.unit, {}))
