"""What the workbook library would lose or choke on, found in the XML before it runs.

It gives error cells and formulas with no saved result as empty, drops the zeros that a format
puts before a number, gives ods durations in their XML form, and fills the whole rectangle around
a sheet's cells.
"""

import posixpath
import re
import zipfile
from collections import defaultdict
from html import unescape
from xml.etree.ElementTree import fromstring

from tml.data.reading.source import DataFile, check_size, over_limit
from tml.errors import Error
from tml.limits import limit

_BYTES_IN_A_CELL = 40
_ATTRIBUTES = rb"""((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+)\s*(/?)>"""
_XLSX_TAG = re.compile(rb"<(?:\w+:)?(row|c)" + _ATTRIBUTES)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)" + _ATTRIBUTES)
_ATTRIBUTE = re.compile(rb"""([\w.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)


class Survey:
    """Of one sheet. Rows count from 1 and columns from 0."""

    def __init__(self) -> None:
        self.texts: dict[int, dict[int, str]] = defaultdict(dict)  # such as #DIV/0! or 30:00:00
        self.unsaved: dict[int, set[int]] = defaultdict(set)
        self.padded: dict[int, dict[int, int]] = defaultdict(dict)  # digits shown
        self.merges: list[tuple[tuple[int, int], tuple[int, int]]] = []


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def survey(file: DataFile) -> dict[str, Survey]:
    with zipfile.ZipFile(file.stream) as archive:
        parts = _unpacked(archive, file.name)
    if "content.xml" in parts:
        return _ods(parts["content.xml"], file.name)
    if "xl/workbook.xml" not in parts:
        raise Error(
            f"{file.name} is a zip archive, but not an xlsx or ods workbook",
            hint="Unpack it, or save it in one of those formats.",
        )
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in fromstring(parts["xl/_rels/workbook.xml.rels"])
    }
    pads = _zero_padded_styles(parts.get("xl/styles.xml", b"<none/>"))
    strings = [
        len(item) for item in re.split(rb"<(?:\w+:)?si\b", parts.get("xl/sharedstrings.xml", b""))
    ][1:]
    surveys = {}
    for sheet in fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        xml = parts.get(targets[link].lower(), b"")
        _check_xlsx_size(xml, strings, file.name)
        surveys[sheet.get("name", "")] = _xlsx_sheet(xml, pads)
    return surveys


def _unpacked(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    parts = {}
    total = 0
    members = [m for m in archive.infolist() if m.filename.lower().endswith((".xml", ".rels"))]
    check_size(sum([member.file_size for member in members]), f"{name}, once unpacked")
    for member in members:
        member.file_size = 1 << 62  # count what comes out, not what the archive claims
        blocks = []
        with archive.open(member) as stream:
            while block := stream.read(1 << 20):
                blocks.append(block)
                total += len(block)
                check_size(total, f"{name}, once unpacked")
        parts[member.filename.lower().replace("\\", "/")] = b"".join(blocks)
    return parts


def _check_memory(rows: int, columns: int, text: int, name: str) -> None:
    if rows * columns * _BYTES_IN_A_CELL + text > limit("memory") * 1_000_000:
        raise over_limit(
            "memory", f"{name}, with cells as far as {column_letters(columns - 1)}{rows}"
        )


def _attributes(text: bytes) -> dict[bytes, bytes]:
    """By name without its prefix. Of two with one name, the later wins."""
    return {name: value for name, _, value in _ATTRIBUTE.findall(text)}


def _inside(tag: re.Match[bytes]) -> bytes:
    """What stands between a cell's opening tag and its closing one."""
    if tag[3]:
        return b""
    closer = b"</%s>" % tag.string[tag.start() + 1 : tag.end(1)]
    return tag.string[tag.end() : tag.string.index(closer, tag.end())]


def _position(reference: bytes) -> tuple[int, int]:
    """`B3` is (3, 1)."""
    letters = reference.rstrip(b"0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + letter - 64
    return int(reference[len(letters) :] or 0), column - 1


def _check_xlsx_size(xml: bytes, strings: list[int], name: str) -> None:
    filled = rb' r="%s"[^>]*+(?<!/)>'
    columns = [_position(c)[1] for c in set(re.findall(filled % rb"([A-Z]{1,3})\d+", xml))]
    rows = max(map(int, set(re.findall(filled % rb"[A-Z]{1,3}(\d{1,9})", xml))), default=0)
    uses = map(int, re.findall(rb' t="s"[^>]*><[\w:]+>(\d{1,9})<', xml))
    text = sum([strings[index] for index in uses if index < len(strings)])
    _check_memory(rows, max(columns, default=0) + 1, text, name)


def _zero_padded_styles(xml: bytes) -> dict[bytes, int]:
    """The styles with a format such as 00000, and how many digits each shows."""
    styles = fromstring(xml)
    digits = {
        form.get("numFmtId"): len(form.get("formatCode", ""))
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", form.get("formatCode", ""))
    }
    formats = [style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {b"%d" % index: digits[id_] for index, id_ in enumerate(formats) if id_ in digits}


def _xlsx_sheet(xml: bytes, pads: dict[bytes, int]) -> Survey:
    found = Survey()
    for first, last in re.findall(rb'mergeCell ref="(\w+):(\w+)"', xml):
        found.merges.append((_position(first), _position(last)))
    if not pads and not any(sign in xml for sign in (b't="e"', b"<f", b":f>")):
        return found
    row, column = 0, -1
    for tag in _XLSX_TAG.finditer(xml):
        attributes = _attributes(tag[2])
        if tag[1] == b"row":
            row, column = int(attributes.get(b"r", row + 1)), -1
            continue
        column = _position(attributes[b"r"])[1] if b"r" in attributes else column + 1
        inside = _inside(tag)
        saved = re.search(rb"<(?:\w+:)?v>([^<]+)", inside)
        if attributes.get(b"t") == b"e" and saved:
            found.texts[row][column] = saved[1].decode(errors="replace")
        elif not saved and attributes.get(b"t") != b"str" and re.match(rb"\s*<(\w+:)?f\b", inside):
            found.unsaved[row].add(column)
        elif attributes.get(b"s") in pads and saved and saved[1].isdigit():
            found.padded[row][column] = pads[attributes[b"s"]]
    return found


def _duration(value: bytes) -> str | None:
    """`PT30H00M00S` as `30:00:00`. None for a time of day, which the library reads."""
    parts = re.fullmatch(r"(-?)PT(\d{1,9})H(\d\d)M(\d\d)[\d.]*S", value.decode(errors="replace"))
    if parts is None or not (parts[1] or int(parts[2]) >= 24):
        return None
    return f"{parts[1]}{int(parts[2])}:{parts[3]}:{parts[4]}"


def _ods(xml: bytes, name: str) -> dict[str, Survey]:
    surveys = {}
    found = Survey()
    row = column = height = widest = earlier = text = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = _attributes(tag[2])
        if tag[1] == b"table":
            found = surveys[unescape(attributes.get(b"name", b"").decode())] = Survey()
            text += earlier * _BYTES_IN_A_CELL  # the library holds all the sheets at once
            row, height, widest, earlier = 1, 0, 0, 0
            continue
        if tag[1] == b"table-row":
            row, column, height = row + height, 0, int(attributes.get(b"number-rows-repeated", 1))
            continue
        width = int(attributes.get(b"number-columns-repeated", 1))
        kind = attributes.get(b"value-type")
        if (spanned := int(attributes.get(b"number-rows-spanned", 1))) > 1:
            found.merges.append(((row, column), (row + spanned - 1, column)))
        if kind or b"formula" in attributes:
            inside = _inside(tag)
            text += width * height * (len(inside) + len(attributes.get(b"string-value", b"")))
            widest = max(widest, column + width)
            earlier = (row + height - 1) * widest
            _check_memory(row + height - 1, widest, text, name)
            shown = re.sub(rb"<[^>]*>", b"", inside).strip()
            padded = kind == b"float" and re.fullmatch(rb"0\d+", shown)
            duration = kind == b"time" and _duration(attributes.get(b"time-value", b""))
            if kind == b"error" or padded or duration or not (kind or inside):
                for r in range(row, row + height):
                    for c in range(column, column + width):
                        if padded:
                            found.padded[r][c] = len(shown)
                        elif kind:
                            found.texts[r][c] = duration or shown.decode(errors="replace")
                        else:
                            found.unsaved[r].add(c)
        column += width
    return surveys
