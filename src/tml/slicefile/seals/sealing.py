"""Seals: making one, drawing a slice's proof from one, and checking such a proof."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from tml.core.inputs import Input
from tml.core.opaque import CELL_PLACES, OpenedSum, Route, Summable
from tml.data.output import write_whole
from tml.errors import Error, Refused
from tml.machine.values import HOLE, Value
from tml.provenance.inputs import InputValue, sums_of
from tml.provenance.paths import Path
from tml.slicefile import strict_json, versions
from tml.slicefile.seals import hash_tree
from tml.slicefile.seals.hash_tree import DIGEST, Opening, Proof, Tree, Unhashable, WrittenSum
from tml.slicefile.seals.summable import leaves_of, summable_leaves
from tml.slicefile.strict_json import any_members, hexadecimal, members

if TYPE_CHECKING:
    from fractions import Fraction

FORMAT = "tml-seal"
_KEY = 32  # bytes


class Seal(NamedTuple):
    """A seal file. It has a digest of each input, so that a slice needs only the data it uses."""

    name: str
    key: bytes
    fingerprint: bytes
    types: dict[str, str]
    subtrees: dict[str, bytes]
    summable: Summable


class CheckedProof(NamedTuple):
    """A proof that fits its slice, with what slices of that slice will need."""

    proof: Proof
    subtrees: dict[str, bytes]
    sums: Sequence[OpenedSum] = ()
    blindings: Mapping[Fraction, int] = {}  # of the sums, by their probes


def check_seal_name(path: str) -> None:
    if path == "-":
        raise Error("a seal holds a secret key, so it is written only to a file")
    if os.path.lexists(path):
        hint = "A seal never replaces a file: a lost key cannot be made again. Choose another name."
        raise Error(f"{path} already exists", hint=hint)


def write_seal(
    path: str,
    inputs: Sequence[Input],
    input_values: dict[str, InputValue],
    routes: Mapping[Route, Path],
) -> str:
    """Returns the fingerprint. `routes` lead to the columns to make summable."""
    if not inputs:
        raise Error("this program has no inputs to seal")
    key = os.urandom(_KEY)
    digests = {}
    entries: dict[str, dict[str, object]] = {}
    for one in inputs:
        name, shape = one.name, one.shape.sealed_name
        tree = _whole_tree(name, input_values[name].value, HOLE)
        summable, leaves = summable_leaves(name, tree, routes)
        digests[name], _ = _keyed(key, name, shape, tree, leaves)
        entries[name] = {"type": shape, "digest": digests[name].hex()}
        if summable:
            entries[name]["summable"] = [
                {"path": route[1:], "places": places} for route, places in summable.items()
            ]
    fingerprint = hash_tree.fingerprint_of(_subtrees(key, digests)).hex()
    content = {
        "format": FORMAT,
        "version": versions.SUMS if routes else versions.FIRST,
        "key": key.hex(),
        "fingerprint": fingerprint,
        "inputs": entries,
    }
    write_whole(path, json.dumps(content, indent=2) + "\n", private=True, overwrite=False)
    return fingerprint


def _whole_tree(name: str, value: Value, shown: Value) -> Tree:
    tree = Tree(value, shown)
    if tree.holes or tree.cells:
        raise Error(
            f"parts of {name} are hidden here, and a seal needs all of it",
            hint="Start from the program and its data.",
        )
    return tree


def _keyed(
    key: bytes, name: str, shape: str, tree: Tree, summable: Mapping[int, int]
) -> tuple[bytes, Opening]:
    whole = hash_tree.salted(key, name, tree.leaves)._replace(summable=summable)
    digest, opening = tree.digest(whole)
    return hash_tree.input_digest(name, shape, digest), opening


def _subtrees(key: bytes, digests: dict[str, bytes]) -> dict[str, bytes]:
    try:
        return hash_tree.combined(digests, lambda place: hash_tree.vacant(key, place))
    except Unhashable:
        last = {hash_tree.place_of(name): name for name in digests}
        one = next(name for name in digests if last[hash_tree.place_of(name)] != name)
        message = f"by rare chance, {one} and {last[hash_tree.place_of(one)]} cannot share a seal"
        raise Error(message, hint="Rename one of them.") from None


def read_seal(path: str) -> Seal:
    data = strict_json.read_bytes(path)
    try:
        obj = strict_json.parse(data)
        strict_json.check_format(obj, FORMAT, versions.LATEST)
        members(obj, "the file", ("format", "version", "key", "fingerprint", "inputs"))
        key = hexadecimal([obj["key"]], '"key"', _KEY)
        types, digests = {}, {}
        summable: dict[Route, int] = {}
        optional = ("summable",) * (obj["version"] >= versions.SUMS)
        for name, entry in any_members(obj["inputs"], '"inputs"').items():
            members(entry, "an input", ("type", "digest"), optional)
            summable |= _summable(name, entry.get("summable", []))
            [types[name]] = strict_json.strings([entry["type"]], '"type"')
            digests[name] = hexadecimal([entry["digest"]], '"digest"', DIGEST)
        subtrees = _subtrees(key, digests)
        fingerprint = hash_tree.fingerprint_of(subtrees)
        if fingerprint.hex() != obj["fingerprint"]:
            raise Error("it is damaged: its key and digests do not give its fingerprint")
    except Error as error:
        raise Error(f"{path} is not a readable seal: {error.message}", hint=error.hint) from None
    return Seal(path, key, fingerprint, types, subtrees, summable)


def _summable(name: str, columns: Any) -> dict[Route, int]:
    found = {}
    for column in strict_json.array(columns, '"summable"'):
        members(column, "a summable column", ("path", "places"))
        keys, places = strict_json.array(column["path"], '"path"'), column["places"]
        is_path = all(type(key) is str or (type(key) is int and key == 0) for key in keys)
        if not is_path or type(places) is not int or not 0 <= places <= CELL_PLACES:
            raise Error("it is damaged: a summable column has no proper path and places")
        found[name, *keys] = places
    return found


def proof_by_key(
    seal: Seal, inputs: Sequence[Input], whole: dict[str, InputValue], shown: dict[str, InputValue]
) -> Proof:
    """The proof that `shown` is part of the sealed data, given the `whole` of it."""
    again = "or seal again to another file and publish the new fingerprint."
    openings, trees = {}, {}
    for one in inputs:
        name, shape = one.name, one.shape.sealed_name
        if name not in seal.types:
            hint = f"It has: {', '.join(seal.types)}."
            raise Error(f"the seal {seal.name} has no input called {name}", hint=hint)
        if seal.types[name] != shape:
            message = f"the type of {name} has changed since it was sealed in {seal.name}"
            raise Error(message, hint=f"Declare it as it was, {again}")
        part = shown[name].value if name in shown else HOLE
        tree = _whole_tree(name, whole[name].value, part)
        summable = leaves_of(name, tree, seal.summable)
        try:
            digest, openings[name] = _keyed(seal.key, name, shape, tree, summable)
        except Unhashable:  # a summable cell now has more places or digits than it could
            digest = b""
        if tree.shown_cells:
            trees[name] = tree
        if digest != seal.subtrees[hash_tree.place_of(name)]:
            message = f"the data of {name} has changed since it was sealed in {seal.name}"
            raise Error(message, hint=f"Use the data as it was, {again}")
    kept = {name: openings[name] for name in shown}
    return Proof(seal.fingerprint, kept, _others(seal.subtrees, shown), _sums(shown, trees, {}))


def narrowed_proof(
    checked: CheckedProof, earlier: dict[str, InputValue], shown: dict[str, InputValue]
) -> Proof:
    """The proof for a slice of a sealed slice, whose inputs were `earlier`. It needs no key."""
    trees = {name: Tree(earlier[name].value, given.value) for name, given in shown.items()}
    try:
        openings = {name: trees[name].digest(checked.proof.openings[name])[1] for name in trees}
    except Unhashable:
        raise Error("the seal is damaged: other cells are summable than it says") from None
    sums = _sums(shown, trees, checked.blindings)
    return Proof(checked.proof.fingerprint, openings, _others(checked.subtrees, shown), sums)


def _sums(
    shown: dict[str, InputValue], trees: dict[str, Tree], proved: Mapping[Fraction, int]
) -> list[WrittenSum]:
    """The slice's sums: `proved` already, or else `trees` have found their cells' blindings."""
    if (sums := sums_of(shown)) is None:
        return []
    from tml.slicefile.seals.opened_sums import written_sums

    own = {cell: found for tree in trees.values() for cell, found in tree.blindings.items()}

    def blinding(one: OpenedSum) -> int:
        if proved:
            return proved[one.probe]
        return sum([weight * own[cell] for cell, weight in one.weights.items()])

    cells = {name: tree.shown_cells for name, tree in trees.items()}
    return written_sums(sums.opened, cells, blinding)


def _others(subtrees: dict[str, bytes], names: Iterable[str]) -> bytes:
    beside = []

    def other(place: str) -> bytes:
        beside.append(subtrees[place])
        return subtrees[place]

    hash_tree.combined({name: subtrees[hash_tree.place_of(name)] for name in names}, other)
    return b"".join(beside)


def check_proof(
    proof: Proof, inputs: Sequence[Input], input_values: dict[str, InputValue]
) -> CheckedProof:
    if proof.openings.keys() != input_values.keys():
        raise Refused("its seal does not cover just its inputs")
    digests, cells = {}, {}
    for one in inputs:
        tree = Tree(input_values[one.name].value, HOLE)
        cells[one.name] = tree.cells
        try:
            digest = tree.digest(proof.openings[one.name])[0]
        except Unhashable:
            raise Refused(
                f"{one.name} does not match its seal: cells were added, dropped or hidden"
            ) from None
        digests[one.name] = hash_tree.input_digest(one.name, one.shape.sealed_name, digest)
    others = [proof.others[at : at + DIGEST] for at in range(0, len(proof.others), DIGEST)][::-1]
    try:
        subtrees = hash_tree.combined(digests, lambda _: others.pop())
    except (Unhashable, IndexError):
        subtrees = None
    if subtrees is None or others or hash_tree.fingerprint_of(subtrees) != proof.fingerprint:
        raise Refused("its inputs do not match its seal: one or the other was changed")
    if not proof.sums and not any(cells.values()):
        return CheckedProof(proof, subtrees)
    from tml.slicefile.seals.opened_sums import checked_sums

    return CheckedProof(proof, subtrees, *checked_sums(proof.sums, cells, proof.openings))
