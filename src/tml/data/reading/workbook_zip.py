"""The parts of an xlsx or ods archive, unpacked within the file limit and parsed safely."""

import zipfile
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from tml.data.reading.source import DataFile, check_size
from tml.errors import Error


class Archive:
    """Names are in lower case, since a package's are not told apart by case."""

    def __init__(self, file: DataFile) -> None:
        self.name = file.name
        self._zip = zipfile.ZipFile(file.stream)
        self._members = {m.filename.lower().replace("\\", "/"): m for m in self._zip.infolist()}
        self._unpacked = 0
        claimed = [m.file_size for n, m in self._members.items() if n.endswith((".xml", ".rels"))]
        self._check(sum(claimed))

    def __contains__(self, part: str) -> bool:
        return part in self._members

    def _check(self, size: int) -> None:
        check_size(size, f"{self.name}, once unpacked")

    def read(self, part: str) -> bytes:
        if part not in self:
            raise ValueError(f"it lacks its part {part}")
        member = self._members[part]
        member.file_size = 1 << 62  # count what comes out, not what the archive claims
        blocks = []
        with self._zip.open(member) as stream:
            while block := stream.read(1 << 20):
                blocks.append(block)
                self._unpacked += len(block)
                self._check(self._unpacked)
        return b"".join(blocks)

    def not_a_workbook(self) -> Error:
        return Error(
            f"{self.name} is a zip archive, but not an xlsx or ods workbook",
            hint="Unpack it, or save it in one of those formats.",
        )


def local(name: str) -> str:
    """Without its prefix, which each writer is free to choose."""
    return name.rpartition(":")[2]


def xml_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration
    return parser


def _refuse_declaration(*_: object) -> NoReturn:
    """Entities and default attributes can expand without bound, and no spreadsheet writes them."""
    raise ValueError("its XML declares entities or attributes of its own")


def tree(xml: bytes) -> Element:
    """A small part, with local names for its elements and attributes."""
    builder = TreeBuilder()
    parser = xml_parser()
    parser.StartElementHandler = lambda name, attributes: builder.start(
        local(name), {local(key): value for key, value in attributes.items()}
    )
    parser.EndElementHandler = lambda name: builder.end(local(name))
    parser.Parse(xml or b"<none/>", True)
    return builder.close()
