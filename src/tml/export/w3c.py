"""The graph as a W3C PROV document, which the `prov` library writes."""

from __future__ import annotations

from hashlib import sha256
from typing import Any

from prov.constants import (
    PROV,
    PROV_LABEL,
    PROV_ROLE,
    PROV_TYPE,
    PROV_VALUE,
    XSD,
    XSD_INTEGER,
)
from prov.identifier import Namespace
from prov.model import Literal, ProvDocument

from tml import progress
from tml.core.opaque import OpaqueNumber
from tml.core.scalars import scalar_type
from tml.export.graph import InputPart, Operation, ProvenanceGraph, Room
from tml.machine.values import HOLE, Node, Value
from tml.provenance.inputs import cell_value
from tml.text import integer_text, visible
from tml.version import __version__

_TERMS = Namespace("tml", "urn:transparent-ml:terms:")
_LABEL_BUDGET = 80
_LONGEST_PLAIN_INTEGER = 63  # bits
_XSD_TYPES = {"decimal": XSD["decimal"], "date": XSD["date"], "datetime": XSD["dateTime"]}
_TICK_EVERY = 1000

_Attributes = list[tuple[Any, Any]]


def prov_text(graph: ProvenanceGraph, file_format: str) -> str:
    """`file_format` is "prov-json" or "provn"."""
    count = 2 * (len(graph.inputs) + len(graph.results)) + len(graph.copies) + len(graph.influences)
    count += sum(2 * len(operation.operands) for operation in graph.operations)
    count += sum(map(len, graph.collections.values()))
    Room().take(statements=count)
    document = _Writer(graph).document
    progress.tick("writing the document")
    text = document.get_provn() if file_format == "provn" else document.serialize(format="json")
    assert text is not None
    Room().take(characters=len(text))
    return text


class _Writer:
    def __init__(self, graph: ProvenanceGraph) -> None:
        self.document = document = ProvDocument()
        self.names = names = Namespace("run", f"urn:transparent-ml:run:{_digest(graph)}:")
        document.add_namespace(_TERMS)
        document.add_namespace(names)
        about_run = [(PROV_TYPE, _TERMS["Run"]), (_TERMS["kind"], graph.kind)]
        self.run = run = document.activity(names["run"], other_attributes=about_run)
        about_tml = [(PROV_TYPE, PROV["SoftwareAgent"]), (PROV_LABEL, f"tml {__version__}")]
        document.wasAssociatedWith(run, document.agent(names["tml"], about_tml))
        for done, part in enumerate(graph.inputs):
            if done % _TICK_EVERY == 0:
                progress.tick("describing the cells", done, len(graph.inputs))
            kind = "Cell" if part.is_cell else "Shape"
            self.entity(part.name, kind, _described(graph, part.path, part.value) + _source(part))
            document.used(run, names[part.name])
        for name, path, value in graph.results:
            self.entity(name, "Result", _described(graph, path, value))
            document.wasGeneratedBy(names[name], run)
        for name, value in graph.constants.items():
            self.entity(name, "Constant", _value(value))
        for operation in graph.operations:
            self.operation(operation)
        for name, members in graph.collections.items():
            document.collection(names[name])
            for member in members:
                document.hadMember(names[name], names[member])
        for later, earlier in graph.copies:
            document.wasQuotedFrom(names[later], names[earlier])
        for later, earlier in graph.derivations:
            document.wasDerivedFrom(names[later], names[earlier])
        for later, earlier in graph.influences:
            document.wasInfluencedBy(names[later], names[earlier])

    def entity(self, name: str, kind: str, attributes: _Attributes) -> None:
        self.document.entity(self.names[name], [(PROV_TYPE, _TERMS[kind]), *attributes])

    def operation(self, operation: Operation) -> None:
        document, names = self.document, self.names
        activity, output = names[operation.name], names[operation.output]
        about: _Attributes = [(PROV_TYPE, _TERMS["Operation"]), (PROV_LABEL, operation.operator)]
        if operation.grouping:
            about.append((_TERMS["grouping"], operation.grouping))
        document.activity(activity, other_attributes=about)
        document.wasStartedBy(activity, starter=self.run)
        self.entity(operation.output, "Value", [])
        document.wasGeneratedBy(output, activity)
        for position, operand in operation.operands:
            document.used(activity, names[operand], other_attributes=[(PROV_ROLE, position)])
        for operand in dict.fromkeys([operand for _, operand in operation.operands]):
            document.wasDerivedFrom(output, names[operand], activity)


def _described(graph: ProvenanceGraph, path: str, value: Value) -> _Attributes:
    label = f"{visible(path)} = {graph.text(value, _LABEL_BUDGET)}"
    return [(PROV_LABEL, label), (_TERMS["path"], path), *_value(value)]


def _value(value: Value) -> _Attributes:
    value = cell_value(value)
    if type(value) is int and value.bit_length() > _LONGEST_PLAIN_INTEGER:
        return [(PROV_VALUE, Literal(integer_text(value), XSD_INTEGER))]
    if type(value) in (Node, OpaqueNumber) or value is HOLE:
        return []
    if type(value) is complex:  # only a script's constant can be one
        return [(PROV_VALUE, repr(value))]
    scalar = scalar_type(value)
    if scalar.name in _XSD_TYPES:
        return [(PROV_VALUE, Literal(scalar.text(value), _XSD_TYPES[scalar.name]))]
    return [(PROV_VALUE, scalar.text(value) if scalar.is_quoted else value)]


def _source(part: InputPart) -> _Attributes:
    found: dict[str, str | int | None] = {"inputLabel": part.label}
    if origin := part.origin:
        found |= {"file": origin.file, origin.unit: part.line, "header": part.header}
    return [(_TERMS[name], value) for name, value in found.items() if value is not None]


def _digest(graph: ProvenanceGraph) -> str:
    """Keeps apart the identifiers of different exports. It covers only what the export shows."""
    digest, text = sha256(), graph.notation.text
    for part in graph.inputs:
        place = part.origin and (
            f"Place(file={part.origin.file!a}, unit={part.origin.unit!a},"
            f" line={part.line}, header={part.header!a})"
        )
        digest.update(f"({part.path!a}, {text(part.value)!a}, {part.label!a}, {place})".encode())
    for _, path, value in graph.results:
        digest.update(ascii((path, text(value))).encode())
    constants = [text(value) for value in graph.constants.values()]
    links = graph.operations, graph.collections, graph.copies, graph.derivations, graph.influences
    digest.update(ascii((graph.kind, constants, links)).encode())
    return digest.hexdigest()[:32]
