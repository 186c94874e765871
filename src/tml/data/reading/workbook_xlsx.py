"""An xlsx workbook. The library gives the values, once the XML is searched for what it would lose.

It gives error cells and formulas with no saved result as empty, rounds long numbers, drops leading
zeros, expects the usual names of parts, and fills the whole rectangle around a sheet's cells.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from typing import BinaryIO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement, tostring

from tml.data.reading.source import DataFile
from tml.data.reading.workbook_digits import SHOWN_DIGITS, NumberFormat, digits_of
from tml.data.reading.workbook_sheet import Area, Book, SheetDetails, check_memory, read_by_calamine
from tml.data.reading.workbook_zip import Archive, tree

_ATTRIBUTES = rb"""((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*+)\s*(/?)>"""
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)" + _ATTRIBUTES)
_FORMULA = re.compile(rb"<(?:\w+:)?f" + _ATTRIBUTES + rb"([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v" + _ATTRIBUTES + rb"([^<]*)")
_ATTRIBUTE = re.compile(rb"""([\w.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_LONG_NUMBER = re.compile(rb">\s*-?\d{%d}" % (SHOWN_DIGITS + 1))
_SUM = re.compile(rb"[=+]?(?:SUM\(|SUBTOTAL\((?:10)?9, ?)([A-Z]+\d+:[A-Z]+\d+)\)", re.IGNORECASE)
_WORKBOOK = "xl/workbook.xml"
_SHARED = {"styles": "styles.xml", "sharedStrings": "sharedStrings.xml"}
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class _Link(NamedTuple):
    kind: str
    part: str


def read_xlsx(file: DataFile, archive: Archive) -> Book:
    roots = [link.part for link in _links(archive, "").values() if link.kind == "officeDocument"]
    main = roots[0] if roots else _WORKBOOK
    if main not in archive or main.endswith(".bin"):
        raise archive.not_a_workbook()
    workbook_xml = archive.read(main)
    workbook = tree(workbook_xml)
    if workbook.tag != "workbook":
        raise archive.not_a_workbook()
    links = _links(archive, main)
    named = {link.kind: link.part for link in links.values()}
    folder = posixpath.dirname(main)
    shared = {k: named.get(k, posixpath.join(folder, _SHARED[k].lower())) for k in _SHARED}
    contents = {kind: archive.read(part) for kind, part in shared.items() if part in archive}
    formats = _padding_formats(tree(contents.get("styles", b"")))
    strings = list(map(len, re.split(rb"<(?:\w+:)?si\b", contents.get("sharedStrings", b""))))[1:]
    stale = _asks_for_calculation(workbook)
    sheets = {
        id_: links.get(id_, _Link("worksheet", ""))
        for id_ in [sheet.get("id", "") for sheet in workbook.iterfind("sheets/sheet")]
    }
    usual = (
        main == _WORKBOOK
        and all(shared[kind] == f"xl/{name.lower()}" for kind, name in _SHARED.items())
        and all(re.fullmatch(r"xl/\w+sheets/\w+\.xml|", link.part) for link in sheets.values())
    )
    all_details = []
    for id_, link in sheets.items():
        xml = archive.read(link.part) if link.part in archive else b""
        _check_size(xml, strings, file.name)
        all_details.append(_details(xml, formats, stale))
        all_details[-1].totals = _totals_rows(archive, link.part)
        if not usual:
            contents[f"sheet {id_}"] = xml
    return read_by_calamine(
        file.stream if usual else _repacked(workbook_xml, sheets, contents), all_details
    )


def _links(archive: Archive, part: str) -> dict[str, _Link]:
    """A part's relationships by their ids. Those of the package belong to the part with no name."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for link in tree(archive.read(listing) if listing in archive else b""):
        target = link.get("Target", "").lower().replace("\\", "/")
        path = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
        kind = posixpath.basename(link.get("Type", ""))
        links[link.get("Id", "")] = _Link(kind, path if path in archive else unquote(path))
    return links


def _repacked(workbook: bytes, sheets: dict[str, _Link], contents: dict[str, bytes]) -> BinaryIO:
    """The same workbook, with its parts where the library looks for them."""

    def listing(links: dict[str, _Link]) -> bytes:
        root = Element("Relationships")
        for id_, (kind, part) in links.items():
            SubElement(root, "Relationship", Id=id_, Type=f"{_RELATIONSHIPS}/{kind}", Target=part)
        return bytes(tostring(root))

    moved = {
        id_: _Link(link.kind, f"{link.kind}s/sheet{number}.xml")
        for number, (id_, link) in enumerate(sheets.items(), 1)
    }
    places = _SHARED | {f"sheet {id_}": link.part for id_, link in moved.items()}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        copy.writestr("_rels/.rels", listing({"main": _Link("officeDocument", _WORKBOOK)}))
        copy.writestr(_WORKBOOK, workbook)
        copy.writestr("xl/_rels/workbook.xml.rels", listing(moved))
        for key, content in contents.items():
            copy.writestr(f"xl/{places[key]}", content)
    return stream


def _asks_for_calculation(workbook: Element) -> bool:
    return any(
        settings.get("fullCalcOnLoad") in ("1", "true")
        or {settings.get("calcOnSave"), settings.get("calcCompleted")} & {"0", "false"}
        for settings in workbook.iterfind("calcPr")
    )


def _padding_formats(styles: Element) -> dict[bytes, NumberFormat]:
    """The styles that may show leading zeros, by their numbers."""
    formats = {
        form.get("numFmtId"): NumberFormat(form.get("formatCode", ""))
        for form in styles.iterfind("numFmts/numFmt")
    }
    used = [formats.get(style.get("numFmtId")) for style in styles.iterfind("cellXfs/xf")]
    return {b"%d" % index: form for index, form in enumerate(used) if form and form.pads}


def _totals_rows(archive: Archive, sheet: str) -> list[Area]:
    parts = [link.part for link in _links(archive, sheet).values() if link.kind == "table"]
    tables = [tree(archive.read(part)) for part in parts if part in archive]
    areas = [_area(t.get("ref", "").encode()) for t in tables if int(t.get("totalsRowCount", 0))]
    return [area._replace(top=area.bottom) for area in areas]


def _attributes(text: bytes) -> dict[bytes, bytes]:
    """By name without its prefix. Of two with one name, the later wins."""
    return {name: value for name, _, value in _ATTRIBUTE.findall(text)}


def _inside(tag: re.Match[bytes]) -> bytes:
    """What stands between a cell's opening tag and its closing one."""
    if tag[3]:
        return b""
    closer = b"</%s" % tag.string[tag.start() + 1 : tag.end(1)]
    return tag.string[tag.end() : tag.string.index(closer, tag.end())]


def _position(reference: bytes) -> tuple[int, int]:
    """`B3` is (3, 1)."""
    letters = reference.rstrip(b"0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + letter - 64
    return int(reference[len(letters) :] or 0), column - 1


def _area(reference: bytes) -> Area:
    first, _, last = reference.replace(b"$", b"").partition(b":")
    return Area(*_position(first), *_position(last or first))


def _check_size(xml: bytes, strings: list[int], name: str) -> None:
    filled = rb' r="%s"[^>]*+(?<!/)>'
    columns = [_position(c)[1] for c in set(re.findall(filled % rb"([A-Z]{1,3})\d+", xml))]
    rows = max(map(int, set(re.findall(filled % rb"[A-Z]{1,3}(\d{1,9})", xml))), default=0)
    uses = map(int, re.findall(rb' t="s"[^>]*><[\w:]+>(\d{1,9})<', xml))
    text = sum([strings[index] for index in uses if index < len(strings)])
    check_memory(rows, max(columns, default=0) + 1, text, name)


def _details(xml: bytes, formats: dict[bytes, NumberFormat], stale: bool) -> SheetDetails:
    found = SheetDetails()
    merges = [_attributes(text) for text, _ in re.findall(rb"mergeCell" + _ATTRIBUTES, xml)]
    found.merges = [_area(merge[b"ref"]) for merge in merges if b"ref" in merge]
    signs = (b'"e"', b"'e'", b"<f", b":f>", b":f ")
    if not (formats or any(sign in xml for sign in signs) or _LONG_NUMBER.search(xml)):
        return found
    formulas = _Formulas(found, stale or bool(re.search(rb"""fullCalcOnLoad=["'][1t]""", xml)))
    row, column = 0, -1
    for tag in _ROW_OR_CELL.finditer(xml):
        attributes = _attributes(tag[2])
        if tag[1] == b"row":
            row, column = int(attributes.get(b"r", row + 1)), -1
            continue
        column = _position(attributes[b"r"])[1] if b"r" in attributes else column + 1
        inside = _inside(tag)
        kind = attributes.get(b"t", b"n")
        if kind == b"s" and b"f" not in inside:
            continue
        value = _VALUE.search(inside)
        saved = value[3].decode(errors="replace").strip() if value and not value[2] else ""
        if formula := _FORMULA.search(inside):
            is_text = b"is>" in inside or (kind == b"str" and value is not None)
            formulas.add(row, column, formula, saved if saved or is_text else None)
        if kind == b"e" and saved:
            found.errors[row][column] = saved
        elif kind == b"n" and saved:
            form = formats.get(attributes.get(b"s", b"0"))
            if (form or len(saved) > SHOWN_DIGITS) and re.fullmatch(r"[-+\d.eE]+", saved):
                digits = digits_of(float(saved), saved)
                if form or saved.lstrip("-")[: SHOWN_DIGITS + 1].isdigit():
                    found.digits[row][column] = (
                        form.padded(float(saved), digits) if form else digits
                    )
    formulas.finish()
    return found


class _Formulas:
    """Finds a sheet's sums, and its formulas that were never calculated.

    A library that cannot calculate saves no result, or saves 0 and marks the workbook as stale.
    There, a 0 is believed only if the same formula has another result elsewhere in its column.
    """

    def __init__(self, details: SheetDetails, stale: bool) -> None:
        self.details = details
        self.stale = stale
        self.zeros: dict[tuple[int, bytes], list[Area]] = defaultdict(list)
        self.calculated: set[tuple[int, bytes]] = set()

    def add(self, row: int, column: int, formula: re.Match[bytes], saved: str | None) -> None:
        attributes = _attributes(formula[1])
        text = formula[3].replace(b"$", b"").strip()
        area = Area(row, column, row, column)
        if summed := _SUM.fullmatch(text):
            self.details.add_sum(row, column, _area(summed[1]))
        if attributes.get(b"t") == b"array" and b"ref" in attributes:
            area = _area(attributes[b"ref"])
        if saved is None:
            self.details.unsaved.append(area)
        elif self.stale:
            shared = attributes.get(b"si")
            family = column, re.sub(rb"\d+", b"", text) if shared is None else shared
            if saved in ("", "0", "0.0"):
                self.zeros[family].append(area)
            else:
                self.calculated.add(family)

    def finish(self) -> None:
        for family, areas in self.zeros.items():
            if family not in self.calculated:
                self.details.unsaved += areas
