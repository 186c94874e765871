"""The members of a slice file, to and from its text. Here values are still JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

from tml.core.opaque import CELL_PLACES
from tml.errors import Error
from tml.provenance.trace import Kind
from tml.slicefile import strict_json, versions
from tml.slicefile.seals.hash_tree import DIGEST, POINT, SALT, Opening, Proof, Term, WrittenSum
from tml.slicefile.strict_json import any_members, array, described, hexadecimal, members, strings
from tml.slicefile.value_text import block, long_block, string_text

FORMAT = "tml-slice"
# The margins at which the result and each input begin.
RESULT_MARGIN, INPUT_MARGIN = "  ", "    "

_REQUIRED = ("format", "version", "kind", "library", "program", "inputs", "result")


class Document(NamedTuple):
    """Values are parsed JSON when read, and pieces of JSON text when written."""

    version: int
    kind: Kind
    library: int
    program: str
    inputs: dict[str, Any]
    labels: dict[str, str]
    result: Any
    proof: Proof | None
    language: Mapping[str, Any] | None = None


def document_text(document: Document) -> list[str]:
    """In pieces."""
    lines = [string_text(line) for line in document.program.removesuffix("\n").split("\n")]
    entries = {
        "format": [string_text(FORMAT)],
        "version": [str(document.version)],
        "kind": [string_text(document.kind)],
        **({"language": [_language_text(document.language)]} if document.language else {}),
        "library": [str(document.library)],
        "program": [block("[", lines, "]", "  ")],
        "result": document.result,
        "inputs": _long_object(document.inputs, "  "),
    }
    if document.labels:
        labels = {path: string_text(label) for path, label in document.labels.items()}
        entries["labels"] = [_object(labels, "  ")]
    if document.proof is not None:
        entries["seal"] = [_proof_text(document.proof)]
    return [*_long_object(entries, ""), "\n"]


def _language_text(language: Mapping[str, Any]) -> str:
    def text(value: str | list[str]) -> str:
        return string_text(value) if type(value) is str else f"[{', '.join(map(text, value))}]"

    return "{" + ", ".join([f"{text(name)}: {text(each)}" for name, each in language.items()]) + "}"


def _long_object(entries: dict[str, list[str]], margin: str) -> list[str]:
    members = [[f"{string_text(key)}: ", *pieces] for key, pieces in entries.items()]
    return long_block("{", members, "}", margin)


def _object(entries: dict[str, str], margin: str) -> str:
    return block("{", [f"{string_text(key)}: {text}" for key, text in entries.items()], "}", margin)


def _proof_text(proof: Proof) -> str:
    def listed(data: bytes, size: int, margin: str) -> str:
        joined = data.hex(" ", size).replace(" ", f'",\n{margin}  "')
        return block("[", [f'"{joined}"'] if data else [], "]", margin)

    inputs = {}
    for name, (salts, digests, commitments, summable) in proof.openings.items():
        lists = {"salts": listed(salts, SALT, " " * 8), "digests": listed(digests, DIGEST, " " * 8)}
        if commitments:
            lists["commitments"] = listed(commitments, POINT, " " * 8)
        if summable:
            by_places: dict[int, list[int]] = {}
            for position, places in summable.items():
                by_places.setdefault(places, []).append(position)
            positions = {str(places): str(by_places[places]) for places in sorted(by_places)}
            lists["summable"] = _object(positions, " " * 8)
        inputs[name] = _object(lists, " " * 6)
    entries = {
        "fingerprint": string_text(proof.fingerprint.hex()),
        "inputs": _object(inputs, " " * 4),
        "others": listed(proof.others, DIGEST, " " * 4),
    }
    if proof.sums:
        entries["sums"] = block("[", list(map(_sum_text, proof.sums)), "]", " " * 4)
    return _object(entries, "  ")


def _sum_text(one: WrittenSum) -> str:
    terms = [
        f'{{"input": {string_text(name)}, "times": "{times}", "cells": {cells}}}'
        for name, times, cells in one.terms
    ]
    entries = {
        "total": f'"{one.total}"',
        "blinding": f'"{one.blinding.hex()}"',
        "terms": block("[", terms, "]", " " * 8),
    }
    return _object(entries, " " * 6)


def parse_document(data: bytes) -> Document:
    obj = strict_json.parse(data)
    strict_json.check_format(obj, FORMAT, versions.LATEST)
    may_name = obj["version"] >= versions.LANGUAGES
    members(obj, "the file", _REQUIRED, ("labels", "seal", *["language"] * may_name))
    if obj["kind"] not in get_args(Kind):
        kinds = ", ".join(get_args(Kind))
        raise Error(f"its kind should be one of {kinds}, not {described(obj['kind'])}")
    if type(obj["library"]) is not int:
        raise Error(f"its library should be an edition's number, not {described(obj['library'])}")
    lines = strings(obj["program"], '"program"')
    if any("\n" in line for line in lines):
        raise Error('"program" should have one line in each string')
    labels = any_members(obj.get("labels", {}), '"labels"')
    if not set(map(type, labels.values())) <= {str}:
        raise Error('"labels" should have a string for each path')
    return Document(
        obj["version"],
        obj["kind"],
        obj["library"],
        "".join([line + "\n" for line in lines]),
        any_members(obj["inputs"], '"inputs"'),
        labels,
        obj["result"],
        _proof(obj["seal"], obj["version"] >= versions.SUMS) if "seal" in obj else None,
        any_members(obj["language"], '"language"') if "language" in obj else None,
    )


def _proof(obj: Any, may_sum: bool) -> Proof:
    members(obj, '"seal"', ("fingerprint", "inputs", "others"), ("sums",) * may_sum)
    openings = {}
    for name, lists in any_members(obj["inputs"], '"inputs" in the seal').items():
        optional = ("commitments", "summable") * may_sum
        members(lists, "an input in the seal", ("salts", "digests"), optional)
        openings[name] = Opening(
            hexadecimal(lists["salts"], '"salts"', SALT),
            hexadecimal(lists["digests"], '"digests"', DIGEST),
            hexadecimal(lists.get("commitments", []), '"commitments"', POINT),
            _summable(lists.get("summable", {})),
        )
    fingerprint = hexadecimal([obj["fingerprint"]], '"fingerprint"', DIGEST)
    sums = list(map(_sum, array(obj.get("sums", []), '"sums"')))
    return Proof(fingerprint, openings, hexadecimal(obj["others"], '"others"', DIGEST), sums)


def _summable(obj: Any) -> dict[int, int]:
    members(obj, '"summable"', (), list(map(str, range(CELL_PLACES + 1))))
    found = {at: int(places) for places in obj for at in _positions(obj[places], '"summable"')}
    if len(found) < sum(map(len, obj.values())):
        raise Error('"summable" has a position twice')
    return found


def _sum(obj: Any) -> WrittenSum:
    members(obj, "a sum", ("total", "blinding", "terms"))
    terms = []
    for term in array(obj["terms"], '"terms"'):
        members(term, "a term of a sum", ("input", "times", "cells"))
        name, times = _string(term, "input"), _string(term, "times")
        terms.append(Term(name, times, _positions(term["cells"], '"cells"')))
    blinding = hexadecimal([_string(obj, "blinding")], '"blinding"', DIGEST)
    return WrittenSum(_string(obj, "total"), blinding, terms)


def _string(obj: dict[str, Any], name: str) -> str:
    if type(text := obj[name]) is not str:
        raise Error(f'"{name}" in a sum should be a string, not {described(text)}')
    return text


def _positions(obj: Any, what: str) -> list[int]:
    if not set(map(type, array(obj, what))) <= {int} or min(obj, default=0) < 0:
        raise Error(f"{what} should have positions, which count from 0")
    return list(obj)
