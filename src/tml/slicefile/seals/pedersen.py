"""Pedersen commitments on secp256k1. All the arithmetic on points is libsecp256k1's.

A commitment to `v` is `v·H + r·G`. It tells nothing of `v` without `r`, and a sum of multiples of
commitments is a commitment to that sum of their values.
"""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import sha256
from operator import itemgetter

from tml.errors import Error, how_to_install

try:
    from coincurve import PublicKey as Point
except ImportError:
    raise Error(
        f"summable cells need coincurve, from the sums extra: {how_to_install('sums')}"
    ) from None

__all__ = ["ORDER", "Point", "commitment", "opens", "parsed"]

ORDER = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141

_G = Point.from_valid_secret((1).to_bytes(32))
# Its x is a hash, so that nobody knows what multiple of G it is.
_H = Point(b"\2" + sha256(_G.format(compressed=False)).digest())
_FEW_WEIGHTS = 256


def commitment(value: int, blinding: int) -> bytes:
    """Uncompressed, which is read six times as fast. Nobody can make one that is the identity."""
    return _encoded(_terms(value, blinding))


def parsed(encodings: Sequence[bytes]) -> list[Point] | None:
    """None if any is not an uncompressed point."""
    if set(map(itemgetter(0), encodings)) - {4}:  # the library takes a second form of this length
        return None
    try:
        return list(map(Point, encodings))
    except ValueError:
        return None


def opens(points: dict[int, list[Point]], total: int, blinding: int) -> bool:
    """Whether the `points`, each times the weight that it is listed under, commit to `total`."""
    terms = []
    for weight, alike in _by_fewer_weights(points).items():
        terms += _times(_added(alike), weight)
    return _encoded(terms) == commitment(total, blinding)


def _by_fewer_weights(points: dict[int, list[Point]]) -> dict[int, list[Point]]:
    """Splits each weight into its bytes if that leaves fewer, as adding is far the quicker."""
    if len(points) <= _FEW_WEIGHTS:
        return points
    split: dict[int, list[Point]] = {}
    for weight, alike in points.items():
        size, sign = abs(weight), 1 if weight > 0 else -1
        for shift in range(0, size.bit_length(), 8):
            split.setdefault(sign * (size & 255 << shift), []).extend(alike)
    return min(points, split, key=len)


# The library has no identity and no scalar zero. So a point here is a list of one, or of none.


def _terms(value: int, blinding: int) -> list[Point]:
    blinding %= ORDER
    mask = [Point.from_valid_secret(blinding.to_bytes(32))] if blinding else []
    return _times([_H], value) + mask


def _times(point: list[Point], scalar: int) -> list[Point]:
    scalar %= ORDER
    if scalar == 1:
        return point
    return [point[0].multiply(scalar.to_bytes(32))] if point and scalar else []


def _added(points: list[Point]) -> list[Point]:
    try:
        return [Point.combine_keys(points)] if len(points) > 1 else points
    except ValueError:
        return []


def _encoded(terms: list[Point]) -> bytes:
    return b"".join([point.format(compressed=False) for point in _added(terms)])
