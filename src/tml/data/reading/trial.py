"""Whether a column of raw cells can be read as a type, and with which reading option."""

from collections.abc import Iterable, Mapping
from io import BytesIO

from tml.core.shapes import Shape
from tml.data.reading.grid_column import BadCell, Conventions, GridColumn
from tml.data.reading.mismatches import Ambiguous, Mismatch
from tml.data.reading.source import DataFile


def options_to_read(
    cells: Iterable[str | float],
    kind: str,
    options: Mapping[str, str] | None = None,
    semicolons: bool = False,
) -> list[str] | None:
    """None if the cells are not of the scalar type `kind`, and [] if they read under `options`.

    Otherwise the further options, such as `dates=dmy`, of which the user must choose one.
    Missing cells fit any type.
    """
    column = GridColumn(Shape("option", Shape(kind)), 0)
    column.distinct = {cell: cell for cell in cells}
    column.cells = list(column.distinct)

    def fault(*more: str) -> Mismatch | None:
        given = {**(options or {}), **dict([option.split("=") for option in more])}
        file = DataFile("", "-", BytesIO(), 0, given.get("format"), given)
        try:
            column.values(Conventions(file, [column], semicolons))
        except BadCell as bad:
            return bad.mismatch
        return None

    found = fault()
    if isinstance(found, Ambiguous):
        return [option for option in found.options if fault(option) is None] or None
    return None if found else []
