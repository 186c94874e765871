"""The salted hash tree over a program's inputs. docs/file-format.md specifies each byte.

Every leaf of a value has its own salt, so the digest of a hidden part hides all of it, shape
included. Each input's digest sits in a binary tree at a place that its name decides: one seal
cannot hold two inputs of one name, and a slice need not tell which others it has, or how many.
"""

from __future__ import annotations

import hmac
from collections.abc import Callable
from hashlib import pbkdf2_hmac, sha256
from itertools import islice
from typing import NamedTuple

from tml import progress
from tml.core.scalars import scalar_type
from tml.machine.values import CONSTRUCTOR, HOLE, RECORD, Node, Tag, Value

SALT, DIGEST = 16, 32  # bytes
PLACE_BITS = 32

_LEAF, _BRANCH, _INPUT, _PAIR, _ROOT = b"\0", b"\1", b"\2", b"\3", b"\4"
_PARTS_AT_ONCE = 1 << 15
# What a slice does with a part of the value that it is cut from; 0 inside a hidden one.
_SHOWS, _HIDES = 1, 2


class Opening(NamedTuple):
    """A salt for each leaf of a partial value and a digest for each hole, in order and joined."""

    salts: bytes
    digests: bytes


class Proof(NamedTuple):
    """What a sealed slice carries. `others` are the digests beside its inputs' places, joined."""

    fingerprint: bytes
    openings: dict[str, Opening]
    others: bytes


class Unhashable(Exception):
    """There are too many or too few salts or digests, or two inputs have one place."""


class Tree:
    """`value`, to be hashed for a slice that has `shown`: the same with as many holes or more."""

    def __init__(self, value: Value, shown: Value) -> None:
        self._tags, self._ends = _flattened(value)
        self.holes = self._ends.count(HOLE)
        self.leaves = len(self._ends) - self.holes
        self._states = bytearray(len(self._tags))
        own_tags, own_ends = _flattened(shown)
        ends = iter(own_ends)
        at = 0
        for tag in own_tags:
            if tag is not None or next(ends) is not HOLE:
                self._states[at] = _SHOWS
                at += 1
                continue
            self._states[at] = _HIDES
            waiting = 1
            while waiting and len(own_tags) > 1:
                inner = self._tags[at]
                waiting += -1 if inner is None else inner.size - 1
                at += 1

    def digest(self, opening: Opening) -> tuple[bytes, Opening]:
        """The value's digest, given its opening; and the opening for the slice."""
        salts, digests = opening
        salt_at, digest_at = len(salts), len(digests)
        if (salt_at, digest_at) != (self.leaves * SALT, self.holes * DIGEST):
            raise Unhashable
        headers = {tag: _BRANCH + _header(tag) for tag in set(self._tags) if tag is not None}
        samples = dict(zip(map(type, self._ends), self._ends, strict=True))
        contents = {kind: _content(end) for kind, end in samples.items() if end is not HOLE}
        done: list[bytes] = []  # the first child's digest is on top
        kept_salts, kept_digests = [], []
        ends, tags, states = reversed(self._ends), reversed(self._tags), reversed(self._states)
        for count in range(0, len(self._tags), _PARTS_AT_ONCE):
            progress.tick("hashing", count, len(self._tags))
            for tag, state in zip(islice(tags, _PARTS_AT_ONCE), states, strict=False):
                if tag is not None:
                    size = tag.size
                    if size == 2:
                        data = headers[tag] + done.pop() + done.pop()
                    else:
                        data = headers[tag] + b"".join(done[: -size - 1 : -1])
                        del done[-size:]
                    made = sha256(data).digest()
                elif (end := next(ends)) is HOLE:
                    digest_at -= DIGEST
                    made = digests[digest_at : digest_at + DIGEST]
                else:
                    salt_at -= SALT
                    salt = salts[salt_at : salt_at + SALT]
                    made = sha256(_LEAF + salt + contents[type(end)](end)).digest()
                    if state == _SHOWS:
                        kept_salts.append(salt)
                if state == _HIDES:
                    kept_digests.append(made)
                done.append(made)
        return done[0], Opening(b"".join(reversed(kept_salts)), b"".join(reversed(kept_digests)))


def _flattened(value: Value) -> tuple[list[Tag | None], list[Value]]:
    """In pre-order, the tag of each branch, or None for a leaf or a hole; and then those."""
    tags: list[Tag | None] = []
    ends = []
    waiting = [value]
    while waiting:
        part = waiting.pop()
        while type(part) is Node and (size := (tag := part.tag).size):
            tags.append(tag)
            if size == 2:
                waiting.append(part.second)
            elif size > 2:
                waiting += (part.third, part.second) if size == 3 else part.children()[:0:-1]
            part = part.first
        tags.append(None)
        ends.append(part)
    return tags, ends


def _header(tag: Tag) -> bytes:
    if tag.kind == RECORD:
        return f"r{','.join(tag.labels)}\0".encode()
    return f"k{tag.name}\0".encode() if tag.kind == CONSTRUCTOR else b"u\0"


def _content(sample: Value) -> Callable[[Value], bytes]:
    """What gives the bytes of each leaf that has the class of `sample`."""
    return (lambda leaf: _header(leaf.tag)) if type(sample) is Node else scalar_type(sample).sealed


def salted(key: bytes, name: str, leaves: int) -> Opening:
    """The opening of a whole input. With one iteration, PBKDF2 is HMAC of a counter."""
    return Opening(pbkdf2_hmac("sha256", key, f"salts\0{name}".encode(), 1, leaves * SALT), b"")


def input_digest(name: str, shape: str, value: bytes) -> bytes:
    return sha256(_INPUT + f"{name}\0{shape}\0".encode() + value).digest()


def place_of(name: str) -> str:
    """The way from the root to an input: 0 is left, and 1 right."""
    number = int.from_bytes(sha256(f"place\0{name}".encode()).digest()[: PLACE_BITS // 8])
    return f"{number:0{PLACE_BITS}b}"


def vacant(key: bytes, place: str) -> bytes:
    """The digest of a subtree with no input in it, which looks like any other."""
    return hmac.digest(key, f"vacant\0{place}".encode(), "sha256")


def combined(inputs: dict[str, bytes], other: Callable[[str], bytes]) -> dict[str, bytes]:
    """By place, the digest of each subtree on or beside the ways to `inputs`, given by name.

    `other` is asked for those beside them, from left to right.
    """
    found = {place_of(name): digest for name, digest in inputs.items()}
    if len(found) < len(inputs):
        raise Unhashable
    ways = {place[:length] for place in found for length in range(PLACE_BITS)}

    def visit(place: str) -> bytes:
        if place in ways:
            found[place] = sha256(_PAIR + visit(place + "0") + visit(place + "1")).digest()
        elif place not in found:
            found[place] = other(place)
        return found[place]

    visit("")
    return found


def fingerprint_of(subtrees: dict[str, bytes]) -> bytes:
    return sha256(_ROOT + b"tml seal 1\0" + subtrees[""]).digest()
