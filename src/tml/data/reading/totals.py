"""Recognises a row of totals at the end of a table, which a sum would count a second time."""

import re
from collections.abc import Sequence
from typing import Any

from tml.data.columns import present
from tml.data.reading.amounts import amount_of
from tml.data.reading.cells import loosely
from tml.data.reading.grid_column import BadCell, Conventions, GridColumn
from tml.data.reading.numbers import COMMA, POINT, plain_number

_WORDS = (
    "total totals grandtotal subtotal sum totaal totale totali totalt totaux totales totalgénéral"
    " totalgeneral summe gesamt gesamtsumme gesamtergebnis insgesamt somme suma summa soma razem"
    " celkem yhteensä összesen toplam итого всего 合计 合計 总计 総計 합계"
    " ergebnis eindtotaal totalgeral totalecomplessivo totalsumma ogółem итог"
)
_STATISTICS = "average avg mean median count min minimum max maximum mittelwert anzahl moyenne"
_CELLS_IN_A_NOTE = 2  # as in: Source, the ledger
_ROUNDING = 0.005  # a file may show each cell to the cent, and the total of their exact values


def label_of(cells: Sequence[Any]) -> str:
    """The first thing in a row."""
    return next((text for cell in cells if (text := str(cell).strip())), "")


def is_note(cells: Sequence[Any], columns: list[GridColumn]) -> bool:
    """Whether a row could stand below the totals: a remark, or a figure such as the average."""
    if loosely(label_of(cells)) in _STATISTICS.split():
        return True
    numeric = [c.position for c in columns if c.is_numeric and c.position < len(cells)]
    if any(is_number(cells[position]) for position in numeric):
        return False
    filled = sum([bool(str(cell).strip()) for cell in cells])
    return filled <= (max(_CELLS_IN_A_NOTE, len(cells) // 2) if numeric else 1)


def is_number(cell: Any) -> bool:
    if type(cell) is not str:
        return True
    number = amount_of(cell.strip()).number
    return any(plain_number(number, mark) for mark in (POINT, COMMA))


def looks_like_totals(
    cells: Sequence[Any], index: int, columns: list[GridColumn], conventions: Conventions
) -> bool:
    """Whether the row `cells`, at `index`, is labelled as totals, or hints at it and adds up."""
    text = " ".join(map(str, cells))
    if loosely(label_of(cells)) in _WORDS.split():
        return re.search("[0-9]", text) is not None
    unlabelled = not "".join(map(str, cells[:1])).strip()
    hinted = unlabelled or has_word_for_totals(text)
    return hinted and adds_up(index, columns, conventions)


def has_word_for_totals(text: str) -> bool:
    return not set(_WORDS.split()).isdisjoint(map(loosely, text.split()))


def adds_up(index: int, columns: list[GridColumn], conventions: Conventions) -> bool:
    """Whether some column's number at `index` is the sum of several above it."""
    for column in columns:
        if not (column.is_numeric and is_number(column.cells[index])):
            continue
        try:
            values = column.values(conventions, index + 1)
        except BadCell:
            continue
        *above, last = present(values)
        parts = [number for number in above if number]
        if last and len(parts) > 1:
            if column.shape.required.kind == "decimal":  # whose + would use the host's context
                from fractions import Fraction

                *parts, last = map(Fraction, [*parts, last])
            slack = 0 if type(last) is int else min(_ROUNDING * len(parts), abs(last) / 1000)
            if abs(sum(parts) - last) <= slack:
                return True
    return False
