"""The salted hash tree over a program's inputs. docs/file-format.md specifies each byte.

Every leaf of a value has its own salt, so the digest of a hidden part hides all of it, shape
included. Each input's digest sits in a binary tree at a place that its name decides: one seal
cannot hold two inputs of one name, and a slice need not tell which others it has, or how many.

A summable cell's leaf has a commitment in place of a salted hash, so that cells can be added.
"""

from __future__ import annotations

import hmac
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from hashlib import pbkdf2_hmac, sha256
from itertools import islice
from typing import NamedTuple

from tml import progress
from tml.core.opaque import CELL_DIGITS, OpaqueNumber, as_units, is_exact, units_in
from tml.core.scalars import scalar_type
from tml.machine.values import CONSTRUCTOR, HOLE, RECORD, Node, Tag, Value
from tml.provenance.sums.routes import flattened

SALT, DIGEST, POINT = 16, 32, 65  # bytes
PLACE_BITS = 32

_LEAF, _BRANCH, _INPUT, _PAIR, _ROOT = b"\0", b"\1", b"\2", b"\3", b"\4"
_SUMMABLE, _BLINDING = b"\5", b"\6"
_TOO_MANY_UNITS = 10**CELL_DIGITS
_PARTS_AT_ONCE = 1 << 15
# What a slice does with a part of the value that it is cut from; 0 inside a hidden one.
_SHOWS, _HIDES, _SUMS = 1, 2, 3


class Opening(NamedTuple):
    """A salt for each leaf of a partial value and a digest for each hole, in order and joined.

    An opaque cell has a commitment. `summable` has the places of the leaves that are summable
    though they are shown, by the position of their salts.
    """

    salts: bytes
    digests: bytes
    commitments: bytes = b""
    summable: Mapping[int, int] = {}


class Term(NamedTuple):
    input: str
    times: str
    cells: list[int]  # positions among that input's commitments


class WrittenSum(NamedTuple):
    """An opened sum as a file has it, which may be false."""

    total: str
    blinding: bytes
    terms: list[Term]


class Proof(NamedTuple):
    """What a sealed slice carries. `others` are the digests beside its inputs' places, joined."""

    fingerprint: bytes
    openings: dict[str, Opening]
    others: bytes
    sums: Sequence[WrittenSum] = ()

    @property
    def has_commitments(self) -> bool:
        return bool(self.sums) or any(o.commitments or o.summable for o in self.openings.values())


class Unhashable(Exception):
    """There are too many or too few salts or digests, a leaf cannot be summable, or two inputs
    have one place."""


class Tree:
    """`value`, to be hashed for a slice that has `shown`: the same with as many holes or more.

    `cells` are the opaque numbers in `value`, and `shown_cells` those in `shown`. Hashing finds the
    `blindings` of those that only `shown` has.
    """

    def __init__(self, value: Value, shown: Value) -> None:
        self.tags, self.ends = flattened(value)
        self.cells = _opaque_among(self.ends)
        self.holes = self.ends.count(HOLE)
        self.leaves = len(self.ends) - self.holes - len(self.cells)
        self.blindings: dict[OpaqueNumber, int] = {}
        self._states = bytearray(len(self.tags))
        own_tags, own_ends = flattened(shown)
        self.shown_cells = _opaque_among(own_ends)
        ends = iter(own_ends)
        at = 0
        for tag in own_tags:
            if tag is not None or (end := next(ends)) is not HOLE:
                self._states[at] = _SUMS if tag is None and type(end) is OpaqueNumber else _SHOWS
                at += 1
                continue
            self._states[at] = _HIDES
            waiting = 1
            while waiting and len(own_tags) > 1:
                inner = self.tags[at]
                waiting += -1 if inner is None else inner.size - 1
                at += 1

    def digest(self, opening: Opening) -> tuple[bytes, Opening]:
        """The value's digest, given its opening; and the opening for the slice."""
        salts, digests, commitments, summable = opening
        salt_at, digest_at, point_at = len(salts), len(digests), len(commitments)
        sizes = self.leaves * SALT, self.holes * DIGEST, len(self.cells) * POINT
        if (salt_at, digest_at, point_at) != sizes or max(summable, default=-1) >= self.leaves:
            raise Unhashable
        headers = {tag: _BRANCH + _header(tag) for tag in set(self.tags) if tag is not None}
        samples = dict(zip(map(type, self.ends), self.ends, strict=True))
        contents = {kind: _content(end) for kind, end in samples.items() if end is not HOLE}
        done: list[bytes] = []  # the first child's digest is on top
        kept_salts: list[bytes] = []
        kept_digests, kept_points, kept_places = [], [], {}
        shown_cells = reversed(self.shown_cells)
        ends, tags, states = reversed(self.ends), reversed(self.tags), reversed(self._states)
        for count in range(0, len(self.tags), _PARTS_AT_ONCE):
            progress.tick("hashing", count, len(self.tags))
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
                elif type(end) is OpaqueNumber:
                    point_at -= POINT
                    point = commitments[point_at : point_at + POINT]
                    made = _summable_leaf(point, end.constant, end.places)
                    if state == _SUMS:
                        kept_points.append(point)
                        next(shown_cells)
                else:
                    salt_at -= SALT
                    salt = salts[salt_at : salt_at + SALT]
                    salted = salt + contents[type(end)](end)
                    if summable and (places := summable.get(salt_at // SALT)) is not None:
                        blinding = int.from_bytes(sha256(_BLINDING + salted).digest())
                        point = _commitment(end, places, blinding)
                        made = _summable_leaf(point, end, places)
                        if state == _SUMS:
                            kept_points.append(point)
                            self.blindings[cell := next(shown_cells)] = blinding
                            if cell.places != places:
                                raise Unhashable
                        elif state == _SHOWS:
                            kept_places[len(kept_salts)] = places
                    elif state == _SUMS:
                        raise Unhashable
                    else:
                        made = sha256(_LEAF + salted).digest()
                    if state == _SHOWS:
                        kept_salts.append(salt)
                if state == _HIDES:
                    kept_digests.append(made)
                done.append(made)
        kept = [b"".join(reversed(each)) for each in (kept_salts, kept_digests, kept_points)]
        last = len(kept_salts) - 1
        shown = {last - at: places for at, places in reversed(kept_places.items())}
        return done[0], Opening(kept[0], kept[1], kept[2], shown)


def _opaque_among(ends: list[Value]) -> list[OpaqueNumber]:
    has_any = OpaqueNumber in map(type, ends)
    return [end for end in ends if type(end) is OpaqueNumber] if has_any else []


def _commitment(number: Value, places: int, blinding: int) -> bytes:
    if type(number) is int and not places:
        units = number
    elif isinstance(number, int) or not is_exact(number) or as_units(number)[1] > places:
        raise Unhashable
    else:
        units = units_in(number, places)
    if abs(units) >= _TOO_MANY_UNITS:
        raise Unhashable
    return _commit()(units, blinding)


@cache
def _commit() -> Callable[[int, int], bytes]:
    from tml.slicefile.seals.pedersen import commitment  # an extra, which other seals do without

    return commitment


def _summable_leaf(point: bytes, number: Value, places: int) -> bytes:
    """It binds the cell's type and its column's places, as the content of such a zero."""
    zero = b"i0" if type(number) is int else b"d0." + b"0" * places if places else b"d0"
    return sha256(_SUMMABLE + point + zero).digest()


def _header(tag: Tag) -> bytes:
    if tag.is_ordered:  # a key may hold any character, so each has its length
        texts = [text.encode("utf-8", "surrogatepass") for text in (tag.name, *tag.labels)]
        return b"o%b\0" % b"".join([b"%d:%b" % (len(text), text) for text in texts])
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
