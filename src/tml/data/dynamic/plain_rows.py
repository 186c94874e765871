"""Splits CSV whose rows are one line each. It is worth using only if it is compiled."""

from __future__ import annotations

import cython

from tml.data.reading.splitting import no_recent_cells
from tml.machine.values import Value, make_list

if not cython.compiled:
    from tml.data.reading.splitting import recent_cell
    from tml.machine.tape import Integers
    from tml.machine.values import Tag, node

IS_COMPILED = cython.compiled
_PLACES = 1 << 15  # a power of 2


@cython.final
@cython.cclass
class Splitter:
    """Equal cells are mostly one object. `delimiter` and `quote` are code points, or else -1."""

    def __init__(self, delimiter: int, quote: int) -> None:
        self.delimiter = delimiter
        self.quote = quote
        self.long_cells = no_recent_cells()
        self.short_cells = [""] * _PLACES
        self.spellings = Integers(2 * _PLACES)  # of the short cells, each in two halves

    def rows(self, text: str, tag: Tag | None) -> list[Value] | None:
        """A record with `tag` for each line, or with no tag a list. `text` ends in a line feed.

        None if a line is empty or does not fit, or a quote does more than enclose a cell.
        """
        if not text.endswith("\n"):
            raise ValueError("expected whole lines")
        rows = []
        cells: list[Value] = [""] * (0 if tag is None else tag.size)
        at = count = 0
        while at < len(text):
            is_quoted = ord(text[at]) == self.quote
            closer = self.quote if is_quoted else self.delimiter
            at += is_quoted
            start = at
            spelling, widest = 1, 0
            while (character := ord(text[at])) != closer and character != 10:
                spelling = spelling << 8 | character
                widest |= character
                at += 1
            if at - start > 7 or widest > 255:
                cell = recent_cell(text, start, at, self.long_cells)
            else:
                cell = self.short_cell(text, start, at, spelling)
            if count < len(cells):
                cells[count] = cell
            else:
                cells.append(cell)
            count += 1
            if is_quoted:
                if character == 10:
                    return None
                at += 1
                character = ord(text[at])
            at += 1
            if character == self.delimiter:
                continue
            if character != 10 or (count == 1 and at == start + 1):
                return None
            if tag is not None and count != tag.size:
                return None
            rows.append(make_list(cells[:count]) if tag is None else node(tag, cells))
            count = 0
        return rows

    def short_cell(self, text: str, start: int, end: int, spelling: int) -> str:
        """`spelling` has all its characters as bytes, so there is no need to look at them again."""
        low, high = spelling & 0x3FFFFFFF, spelling >> 30
        place = ((spelling ^ spelling >> 28) * 1_000_000_007 >> 24) & (_PLACES - 1)
        known = self.spellings.cells
        if known[2 * place] != low or known[2 * place + 1] != high:
            known[2 * place], known[2 * place + 1] = low, high
            self.short_cells[place] = text[start:end]
        return self.short_cells[place]
