"""Seals: making one, drawing a slice's proof from one, and checking such a proof."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tml.core.inputs import Input
from tml.data.output import write_whole
from tml.errors import Error, Refused
from tml.machine.values import HOLE, Value
from tml.provenance.inputs import InputValue
from tml.slicefile import strict_json
from tml.slicefile.seals import hash_tree
from tml.slicefile.seals.hash_tree import DIGEST, Opening, Proof, Tree, Unhashable
from tml.slicefile.strict_json import any_members, hexadecimal, members

FORMAT, VERSION = "tml-seal", 1
_KEY = 32  # bytes


class Seal(NamedTuple):
    """A seal file. It has a digest of each input, so that a slice needs only the data it uses."""

    name: str
    key: bytes
    fingerprint: bytes
    types: dict[str, str]
    subtrees: dict[str, bytes]


class CheckedProof(NamedTuple):
    """A proof that fits its slice, with the digests that slices of that slice will need."""

    proof: Proof
    subtrees: dict[str, bytes]


def check_seal_name(path: str) -> None:
    if path == "-":
        raise Error("a seal holds a secret key, so it is written only to a file")
    if os.path.lexists(path):
        hint = "A seal never replaces a file: a lost key cannot be made again. Choose another name."
        raise Error(f"{path} already exists", hint=hint)


def write_seal(path: str, inputs: Sequence[Input], input_values: dict[str, InputValue]) -> str:
    """Returns the fingerprint."""
    if not inputs:
        raise Error("this program has no inputs to seal")
    key = os.urandom(_KEY)
    types = {one.name: one.shape.sealed_name for one in inputs}
    digests = {
        name: _keyed(key, name, types[name], input_values[name].value, HOLE)[0] for name in types
    }
    fingerprint = hash_tree.fingerprint_of(_subtrees(key, digests)).hex()
    content = {
        "format": FORMAT,
        "version": VERSION,
        "key": key.hex(),
        "fingerprint": fingerprint,
        "inputs": {name: {"type": types[name], "digest": digests[name].hex()} for name in types},
    }
    write_whole(path, json.dumps(content, indent=2) + "\n", private=True, overwrite=False)
    return fingerprint


def _keyed(key: bytes, name: str, shape: str, value: Value, shown: Value) -> tuple[bytes, Opening]:
    tree = Tree(value, shown)
    if tree.holes:
        raise Error(
            f"parts of {name} are hidden here, and a seal needs all of it",
            hint="Start from the program and its data.",
        )
    digest, opening = tree.digest(hash_tree.salted(key, name, tree.leaves))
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
        strict_json.check_format(obj, FORMAT, VERSION)
        members(obj, "the file", ("format", "version", "key", "fingerprint", "inputs"))
        key = hexadecimal([obj["key"]], '"key"', _KEY)
        types, digests = {}, {}
        for name, entry in any_members(obj["inputs"], '"inputs"').items():
            members(entry, "an input", ("type", "digest"))
            [types[name]] = strict_json.strings([entry["type"]], '"type"')
            digests[name] = hexadecimal([entry["digest"]], '"digest"', DIGEST)
        subtrees = _subtrees(key, digests)
        fingerprint = hash_tree.fingerprint_of(subtrees)
        if fingerprint.hex() != obj["fingerprint"]:
            raise Error("it is damaged: its key and digests do not give its fingerprint")
    except Error as error:
        raise Error(f"{path} is not a readable seal: {error.message}", hint=error.hint) from None
    return Seal(path, key, fingerprint, types, subtrees)


def proof_by_key(
    seal: Seal, inputs: Sequence[Input], whole: dict[str, InputValue], shown: dict[str, InputValue]
) -> Proof:
    """The proof that `shown` is part of the sealed data, given the `whole` of it."""
    again = "or seal again to another file and publish the new fingerprint."
    openings = {}
    for one in inputs:
        name, shape = one.name, one.shape.sealed_name
        if name not in seal.types:
            hint = f"It has: {', '.join(seal.types)}."
            raise Error(f"the seal {seal.name} has no input called {name}", hint=hint)
        if seal.types[name] != shape:
            message = f"the type of {name} has changed since it was sealed in {seal.name}"
            raise Error(message, hint=f"Declare it as it was, {again}")
        part = shown[name].value if name in shown else HOLE
        digest, openings[name] = _keyed(seal.key, name, shape, whole[name].value, part)
        if digest != seal.subtrees[hash_tree.place_of(name)]:
            message = f"the data of {name} has changed since it was sealed in {seal.name}"
            raise Error(message, hint=f"Use the data as it was, {again}")
    kept = {name: openings[name] for name in shown}
    return Proof(seal.fingerprint, kept, _others(seal.subtrees, shown))


def narrowed_proof(
    checked: CheckedProof, earlier: dict[str, InputValue], shown: dict[str, InputValue]
) -> Proof:
    """The proof for a slice of a sealed slice, whose inputs were `earlier`. It needs no key."""
    openings = {
        name: Tree(earlier[name].value, given.value).digest(checked.proof.openings[name])[1]
        for name, given in shown.items()
    }
    return Proof(checked.proof.fingerprint, openings, _others(checked.subtrees, shown))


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
    digests = {}
    for one in inputs:
        try:
            digest = Tree(input_values[one.name].value, HOLE).digest(proof.openings[one.name])[0]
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
    return CheckedProof(proof, subtrees)
