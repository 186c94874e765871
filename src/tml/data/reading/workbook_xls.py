"""An xls workbook. The library gives the values, and its records give what that would lose.

The records are those of Microsoft's [MS-XLS].
"""

from collections.abc import Iterator
from struct import Struct, iter_unpack, pack, unpack, unpack_from

import olefile

from tml.data.reading.source import DataFile
from tml.data.reading.workbook_digits import NumberFormat, digits_of
from tml.data.reading.workbook_sheet import (
    BYTES_IN_A_CELL,
    Area,
    Book,
    SheetDetails,
    check_memory,
    locked,
    read_by_calamine,
)
from tml.errors import Error

_BOF, _EOF, _CONTINUE = 0x809, 0x0A, 0x3C
_FILE_PASS, _WRITE_ACCESS, _RECALC_ID, _BOUND_SHEET = 0x2F, 0x5C, 0x1C1, 0x85
_FORMAT, _XF, _SST = 0x41E, 0xE0, 0xFC
_DIMENSIONS, _MERGE_CELLS = 0x200, 0xE5
_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR, _LABEL_SST = 0x203, 0x27E, 0xBD, 0x06, 0x205, 0xFD
_CELLS = {_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR, _LABEL_SST, 0x204, 0xD6}  # and older labels
_HEADER = Struct("<30xH12xI16xI")
_TOO_SHORT = "it is shorter than it says"
_COLUMNS = 256
_BIFF8 = b"\x00\x06"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_SAVED_ERROR, _SAVED_BLANK = 2, 3
_SUM_CALLS = (b"\x19\x10", b"\x22\x01\x04\x00", b"\x42\x01\x04\x00")


def read_xls(file: DataFile) -> Book:
    _check_header(file)
    with olefile.OleFileIO(file.stream) as container:
        if container.exists("EncryptedPackage"):  # an xlsx workbook with a password
            raise locked(file.name)
        name = next(filter(container.exists, ("Workbook", "Book")), None)
        if name is None:
            raise Error(
                f"{file.name} is an Office document, but not a workbook",
                hint="Copy its table into a workbook or a CSV file.",
            )
        if max(container.get_size(name), getattr(container.root, "size", 0)) > file.size:
            raise ValueError(_TOO_SHORT)
        stream = container.openstream(name).read()
    return read_by_calamine(file.stream, _Scanner(stream, file.name).all_details())


def _check_header(file: DataFile) -> None:
    """The container's reader would follow a loop of sectors for as long as the header claims."""
    header = file.stream.read(_HEADER.size)
    file.stream.seek(0)
    if len(header) < _HEADER.size:
        raise ValueError(_TOO_SHORT)
    shift, tables, small_tables = _HEADER.unpack(header)
    sectors = file.size >> shift
    # A table lists 128 sectors or more, and the header has room to name 109 tables.
    if small_tables > sectors or tables > 109 + sectors // 64:
        raise ValueError(_TOO_SHORT)


class _Scanner:
    def __init__(self, stream: bytes, name: str) -> None:
        self.stream = stream
        self.name = name
        self.reached = 0
        self.styles: list[NumberFormat | None] = []  # None for one that shows no leading zeros
        self.strings: list[int] = []  # the length of each shared string
        self.held = 0  # bytes: the library holds all the sheets at once
        self.calculated = False  # whether anything shows that the writer could calculate
        self.blanks: list[tuple[SheetDetails, Area]] = []  # formulas saved with 0 or no text

    def all_details(self) -> list[SheetDetails]:
        starts = self._globals()
        found = {start: self._sheet(start) for start in sorted(starts)}
        if not self.calculated:
            for details, area in self.blanks:
                details.unsaved.append(area)
        return [found[start] for start in starts]

    def _records(self, at: int) -> Iterator[tuple[int, bytes]]:
        """Those of the part that starts at `at`, without the charts embedded in it."""
        if at < self.reached:
            raise ValueError("its sheets overlap")
        depth = 0
        while at + 4 <= len(self.stream):
            kind, size = unpack_from("<HH", self.stream, at)
            at += 4 + size
            depth += kind == _BOF
            if depth == 1:
                yield kind, self.stream[at - size : at]
            depth -= kind == _EOF
            if depth < 1:
                if kind != _EOF:
                    raise ValueError("a sheet does not start where it should")
                self.reached = at
                return
        raise ValueError("it ends in the middle of a sheet")

    def _globals(self) -> list[int]:
        """Reads what the sheets share, and gives where each starts."""
        starts, styles, strings = [], [], []
        formats = {}
        wide = False
        continued = None
        for kind, data in self._records(0):
            continued = continued if kind == _CONTINUE else kind
            if kind == _BOF:
                wide = data.startswith(_BIFF8)
            elif kind == _FILE_PASS:
                raise locked(self.name)
            elif kind == _BOUND_SHEET:
                starts.append(unpack_from("<I", data)[0])
            elif kind == _FORMAT:
                encoding = "utf-16-le" if wide and data[4] & 1 else "latin-1"
                form = NumberFormat(data[5 if wide else 3 :].decode(encoding, "replace"))
                formats[data[:2]] = form if form.pads else None
            elif kind == _XF:
                styles.append(data[2:4])
            elif continued == _SST:
                strings.append(data)
            elif kind == _RECALC_ID or (kind == _WRITE_ACCESS and data[3:].strip() == b"Calc"):
                self.calculated = True  # Excel's mark, or LibreOffice's
        self.styles = [formats.get(style) for style in styles]
        self.strings = _string_lengths(strings)
        return starts

    def _sheet(self, start: int) -> SheetDetails:
        found = SheetDetails()
        rows = columns = 0
        for kind, data in self._records(start):
            if kind in _CELLS:
                row, column, style = unpack_from("<3H", data)
                count = len(data) // 6 - 1 if kind == _MUL_RK else 1
                rows, columns = max(rows, row + 1), max(columns, column + count)
                if columns > _COLUMNS:
                    raise ValueError(f"row {row + 1} goes past the last column")
                self._cell(found, kind, data, row + 1, column, style)
            elif kind == _MERGE_CELLS:
                for top, bottom, left, right in iter_unpack("<4H", data[2:]):
                    found.merges.append(Area(top + 1, left, bottom + 1, right))
            elif kind == _DIMENSIONS:  # the library makes room for as much as this claims
                top, bottom, _, right = unpack_from("<4H" if len(data) < 14 else "<2I2H", data)
                if top > bottom > 0:
                    raise ValueError("a sheet ends above its start")
                check_memory(bottom, right, self.held, self.name)
        check_memory(rows, columns, self.held, self.name)
        self.held += rows * columns * BYTES_IN_A_CELL
        return found

    def _cell(
        self, found: SheetDetails, kind: int, data: bytes, row: int, at: int, style: int
    ) -> None:
        numbers = []
        if kind == _LABEL_SST:
            index = unpack_from("<I", data, 6)[0]
            if index >= len(self.strings):  # the library would give an empty cell
                raise ValueError(f"a text in row {row} is missing")
            self.held += self.strings[index]
        elif kind == _BOOL_ERR and data[7]:
            found.errors[row][at] = _ERRORS.get(data[6], "#N/A")
        elif kind in (_RK, _MUL_RK):
            packed = data[4:10] if kind == _RK else data[4:-2]
            numbers = [(style, _unpacked(bits)) for style, bits in iter_unpack("<Hi", packed)]
        elif kind == _NUMBER or (kind == _FORMULA and self._formula(found, data, row, at)):
            numbers = [(style, unpack_from("<d", data, 6)[0])]
        for column, (style, number) in enumerate(numbers, at):
            if style < len(self.styles) and (form := self.styles[style]):
                found.digits[row][column] = form.padded(number, digits_of(number))

    def _formula(self, found: SheetDetails, data: bytes, row: int, column: int) -> bool:
        """Notes a formula's details, and says whether its result is a number."""
        result, tokens = data[6:14], data[22:]
        is_number = not result.endswith(b"\xff\xff")
        if not any(result) or (not is_number and result[0] == _SAVED_BLANK):
            self.blanks.append((found, Area(row, column, row, column)))
        else:
            self.calculated = True
        if not is_number and result[0] == _SAVED_ERROR:
            found.errors[row][column] = _ERRORS.get(result[2], "#N/A")
        if len(tokens) == 13 and tokens[0] & 0x1F == 5 and tokens[9:].startswith(_SUM_CALLS):
            top, bottom, left, right = unpack_from("<4H", tokens, 1)
            found.add_sum(row, column, Area(top + 1, left & 0xFF, bottom + 1, right & 0xFF))
        return is_number


def _unpacked(bits: int) -> float:
    """A number in four bytes: an integer or the top of a float, and perhaps in hundredths."""
    number = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
    return float(number / 100 if bits & 1 else number)


def _string_lengths(records: list[bytes]) -> list[int]:
    """A string may run on into the next record, where a byte says again how wide letters are."""
    lengths = []
    rest = iter(records)
    data, at = next(rest, b""), 8
    while data:
        if at >= len(data):
            data, at = next(rest, b""), at - len(data)
            continue
        letters, flags = unpack_from("<HB", data, at)
        lengths.append(letters)
        at += 3
        after = 0
        if flags & 8:  # runs of formatting
            after, at = 4 * unpack_from("<H", data, at)[0], at + 2
        if flags & 4:  # phonetic text
            after, at = after + unpack_from("<I", data, at)[0], at + 4
        while (fitting := (len(data) - at) >> (flags & 1)) < letters:
            letters -= fitting
            data, at = next(rest, b""), 1
            if not data:
                raise ValueError("it ends in the middle of a text")
            flags = data[0]
        at += (letters << (flags & 1)) + after
    return lengths
