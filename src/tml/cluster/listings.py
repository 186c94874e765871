"""The long answers, which each worker lists for its own file and the coordinator passes on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from tml.provenance.inputs import Needed, NumberedInputs
from tml.provenance.rows import RowGroup
from tml.reports.cells import cells_of
from tml.reports.why_json import cells_json, rows_json, shape_json
from tml.reports.why_rows import rows_of

TABLES = "tables"  # of rows, with their cells as the file has them

OF_NEEDED: dict[str, Callable[[Needed], Any]] = {
    "cells": cells_of,
    "cells as JSON": cells_json,
    "shape": Needed.shape_paths,
    "shape as JSON": shape_json,
}
OF_ROWS: dict[str, Callable[[NumberedInputs, list[RowGroup]], Any]] = {
    "rows": rows_of,
    "rows as JSON": rows_json,
}
