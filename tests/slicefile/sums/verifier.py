"""A verifier of sealed slices with sums, written from docs/file-format.md alone.

It uses nothing of tml's, and no curve library. It knows records, lists, options and the commonest
scalars, and it cannot run ML: its caller gives the program as a Python function.
"""

import re
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

P = 2**256 - 2**32 - 977
N = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
G = (
    0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798,
    0x483ADA7726A3C4655DA4FBFC0E1108A8FD17B448A68554199C47D08FFB10D4B8,
)
HOLE = {"$hole": True}


class Invalid(Exception):
    pass


def need(condition, what):
    if not condition:
        raise Invalid(what)


def H(*pieces):
    return sha256(b"".join([p.encode() if type(p) is str else p for p in pieces])).digest()


# The curve. None is the point at infinity.


def plus(a, b):
    if a is None or b is None:
        return a or b
    if a[0] == b[0] and a[1] != b[1]:
        return None
    rise, run = (3 * a[0] ** 2, 2 * a[1]) if a == b else (b[1] - a[1], b[0] - a[0])
    slope = rise * pow(run, -1, P)
    x = (slope**2 - a[0] - b[0]) % P
    return x, (slope * (a[0] - x) - a[1]) % P


def times(scalar, point):
    total = None
    for bit in f"{scalar % N:b}":
        total = plus(plus(total, total), point if bit == "1" else None)
    return total


def point_of(data):
    x, y = int.from_bytes(data[1:33]), int.from_bytes(data[33:])
    need(
        len(data) == 65 and data[0] == 4 and max(x, y) < P and (y * y - x**3 - 7) % P == 0, "point"
    )
    return x, y


def bytes_of(point):
    return b"\4" + point[0].to_bytes(32) + point[1].to_bytes(32)


def with_even_y(x):
    y = pow(x**3 + 7, (P + 1) // 4, P)
    return x, P - y if y % 2 else y


J = with_even_y(int.from_bytes(H(bytes_of(G))))


# Types: a scalar's name, a dict of fields, or ("list", type) or ("option", type).


def read_type(tokens):
    type_ = tokens.pop(0)
    if type_ == "{":
        type_ = {}
        while True:
            name, _ = tokens.pop(0), tokens.pop(0)
            type_[name] = read_type(tokens)
            if tokens.pop(0) == "}":
                break
    while tokens and tokens[0] in ("list", "option"):
        type_ = tokens.pop(0), type_
    return type_


def type_text(type_):
    if type(type_) is dict:
        return "{" + ",".join(f"{name}:{type_text(type_[name])}" for name in sorted(type_)) + "}"
    return type_ if type(type_) is str else f"{type_[0]}({type_text(type_[1])})"


def places_of(number):
    return len(str(number).partition(".")[2])


class Opaque:
    """`multiples` go by cell, and a cell is its input's name with its position."""

    def __init__(self, constant, multiples):
        self.constant = constant
        self.multiples = {cell: multiple for cell, multiple in multiples.items() if multiple}

    def __add__(self, other):
        other = other if type(other) is Opaque else Opaque(other, {})
        cells = self.multiples | other.multiples
        both = {c: self.multiples.get(c, 0) + other.multiples.get(c, 0) for c in cells}
        return Opaque(self.constant + other.constant, both)

    def __mul__(self, known):
        scaled = {cell: multiple * Fraction(known) for cell, multiple in self.multiples.items()}
        return Opaque(self.constant * known, scaled)

    def __sub__(self, other):
        return self + other * -1

    __radd__, __rmul__ = __add__, __mul__


class Input:
    """Reads one input, and works out its digest."""

    def __init__(self, name, opening):
        self.name = name
        self.left = {
            key: [bytes.fromhex(text) for text in opening.get(key, [])]
            for key in ("salts", "digests", "commitments")
        }
        self.summable = {at: int(p) for p, own in opening.get("summable", {}).items() for at in own}
        self.leaves = 0
        self.cells = []  # each summed cell's commitment and places

    def take(self, key):
        need(self.left[key], f"too few {key}")
        return self.left[key].pop(0)

    def leaf(self, content, number=None):
        salt, places = self.take("salts"), self.summable.pop(self.leaves, None)
        self.leaves += 1
        if places is None:
            return H(b"\0", salt, content)
        need(number is not None and places_of(number) <= places, "units")
        units = int(Fraction(number) * 10**places)
        need(abs(units) < 10**30 and not (places and type(number) is int), "units")
        blinding = int.from_bytes(H(b"\6", salt, content))
        commitment = plus(times(units, J), times(blinding, G))
        return H(b"\5", bytes_of(commitment), content[0], f"{0:.{places}f}")

    def read(self, obj, type_):
        """Its value and its digest."""
        if obj == HOLE:
            return HOLE, self.take("digests")
        if type(type_) is dict:
            names = sorted(type_)
            values, digests = zip(*[self.read(obj[x], type_[x]) for x in names], strict=True)
            digest = H(b"\1", f"r{','.join(names)}\0", *digests)
            return dict(zip(names, values, strict=True)), digest
        if type_[0] == "list":
            if obj == [{"$rest": True}]:
                return [], self.take("digests")
            if not obj:
                return [], self.leaf("knil\0")
            (item, first), (rest, second) = self.read(obj[0], type_[1]), self.read(obj[1:], type_)
            return [item, *rest], H(b"\1", "k::\0", first, second)
        if type_[0] == "option":
            if obj is None:
                return None, self.leaf("kNONE\0")
            value, digest = self.read(HOLE if obj == {"$some": HOLE} else obj, type_[1])
            return value, H(b"\1", "kSOME\0", digest)
        letter = {"int": "i", "decimal": "d", "string": "s"}[type_]
        number = {"int": int, "decimal": Decimal}.get(type_)
        if type(obj) is not dict:
            value = number(obj) if number else obj
            return value, self.leaf(f"{letter}{obj}", value if number else None)
        zero, commitment = obj["$summed"], self.take("commitments")
        need(number and not number(zero), "zero")
        self.cells.append((point_of(commitment), places_of(zero)))
        value = Opaque(number(zero), {(self.name, len(self.cells) - 1): 1})
        return value, H(b"\5", commitment, f"{letter}{zero}")


def fingerprint_of(digests, others):
    places = {f"{int.from_bytes(H(f'place{chr(0)}{x}')[:4]):032b}": d for x, d in digests.items()}

    def subtree(place):
        if place in places:
            return places[place]
        if any(each.startswith(place) for each in places):
            return H(b"\3", subtree(place + "0"), subtree(place + "1"))
        need(others, "too few others")
        return bytes.fromhex(others.pop(0))

    root = subtree("")
    need(not others, "too many others")
    return H(b"\4", "tml seal 1\0", root).hex()


def checked_sum(claim, inputs):
    """Its multiples, and its total."""
    terms = [((t["input"], at), t["times"]) for t in claim["terms"] for at in t["cells"]]
    need(terms and len(dict(terms)) == len(terms), "cells")
    need(all(0 <= at < len(inputs[name].cells) for (name, at), _ in terms), "cells")
    cells = [(*inputs[name].cells[at], text) for (name, at), text in terms]
    p = max(places + places_of(text) for _, places, text in cells)
    weights = [int(Fraction(text) * 10 ** (p - places)) for _, places, text in cells]
    total, blinding = int(Fraction(claim["total"]) * 10**p), int(claim["blinding"], 16)
    need(p == places_of(claim["total"]) <= 70 and all(weights), "places")
    need(sum(map(abs, weights)) < 10**40 and abs(total) < 10**70 and blinding < N, "bounds")
    left = None
    for weight, (commitment, _, _) in zip(weights, cells, strict=True):
        left = plus(left, times(weight, commitment))
    need(left == plus(times(total, J), times(blinding, G)), "opening")
    return frozenset((cell, Fraction(text)) for cell, text in terms), claim["total"]


def verify(document, fingerprint, program):
    """`program(value_of, **inputs)` gives the claimed result, as JSON."""
    seal, text = document["seal"], " ".join(document["program"])
    inputs, values, digests = {}, {}, {}
    for name, declared in re.findall(r"val (\w+) : ([^=]*) = input", text):
        type_ = read_type(re.findall(r"\w+|\S", declared))
        own = inputs[name] = Input(name, seal["inputs"][name])
        values[name], digest = own.read(document["inputs"][name], type_)
        need(not any(own.left.values()) and not own.summable, "something is left over")
        digests[name] = H(b"\2", f"{name}\0{type_text(type_)}\0", digest)
    found = fingerprint_of(digests, list(seal["others"]))
    need(found == seal["fingerprint"] == fingerprint, "fingerprint")
    opened = dict(checked_sum(claim, inputs) for claim in seal.get("sums", []))
    need(len(opened) == len(seal.get("sums", [])), "a sum is repeated")
    unused = set(opened)

    def value_of(number):
        if type(number) is not Opaque:
            return number
        multiples = frozenset(number.multiples.items())
        need(not multiples or multiples in opened, "a sum is not opened")
        unused.discard(multiples)
        return number.constant + type(number.constant)(opened.get(multiples, 0))

    need(program(value_of, **values) == document["result"], "result")
    need(not unused, "a sum is not used")
