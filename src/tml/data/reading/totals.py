"""Recognises a last row of totals, which a sum would otherwise count a second time."""

import re
from collections.abc import Sequence
from typing import Any

from tml.data.columns import present
from tml.data.reading.grid_column import BadCell, Column, Notation
from tml.data.reading.headers import loosely

_WORDS = (
    "total totals grandtotal subtotal sum totaal totale totali totalt totaux totales totalgénéral"
    " totalgeneral summe gesamt gesamtsumme gesamtergebnis insgesamt somme suma summa soma razem"
    " celkem yhteensä összesen toplam итого всего 合计 合計 总计 総計 합계"
)
_ROUNDING = 0.005  # a file may show each cell to the cent, and the total of their exact values


def label_of(cells: Sequence[Any]) -> str:
    """The first thing in a row."""
    return next((text for cell in cells if (text := str(cell).strip())), "")


def looks_like_totals(cells: Sequence[Any], columns: list[Column], notation: Notation) -> bool:
    """Whether the last row, `cells`, is labelled as totals, or hints at it and adds up."""
    words = _WORDS.split()
    text = " ".join(map(str, cells))
    if loosely(label_of(cells)) in words:
        return re.search("[0-9]", text) is not None
    hinted = not str(cells[0]).strip() or any(loosely(word) in words for word in text.split())
    return hinted and adds_up(columns, notation)


def adds_up(columns: list[Column], notation: Notation) -> bool:
    """Whether the last number of some column is the sum of several above it."""
    for column in columns:
        if not column.is_numeric:
            continue
        try:
            *above, last = present(column.values(notation))
        except BadCell:
            continue
        parts = [number for number in above if number]
        if last and len(parts) > 1:
            slack = min(_ROUNDING * len(parts), abs(last) / 1000) if type(last) is float else 0
            if abs(sum(parts) - last) <= slack:
                return True
    return False
