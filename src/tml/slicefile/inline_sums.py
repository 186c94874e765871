"""Compares a slice's opened sums with the data that is written in its reader's program."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from tml.core.opaque import OpaqueNumber, OpenedSum, number_text
from tml.errors import Refused
from tml.machine.values import HOLE, Value
from tml.machine.walks import DESCEND, merge
from tml.provenance.patterns import same_shape


def without_opaque(revealed: Value, own: Value, known: dict[OpaqueNumber, Value]) -> Value:
    """`revealed` with holes for its opaque cells. Adds to `known` what `own` has for them."""

    def rule(theirs: Value, mine: Value) -> Value:
        if type(theirs) is not OpaqueNumber:
            return DESCEND if same_shape(theirs, mine) else theirs
        if mine is not HOLE:
            known[theirs] = mine
        return HOLE

    return merge(revealed, own, rule)


def unchecked_sums(sums: Sequence[OpenedSum], known: dict[OpaqueNumber, Value]) -> list[str]:
    """Refuses a sum that the `known` cells contradict. Gives what else stays open about them."""
    claims = []
    for one in sums:
        if all(map(known.__contains__, one.weights)):
            terms = [Fraction(known[cell]) * k * 10**cell.places for cell, k in one.weights.items()]
            if sum(terms) != one.total:
                total = number_text(one.value)
                raise Refused(
                    f"it opens the sum {total}, but your program's own data gives another"
                )
        elif any(map(known.__contains__, one.weights)):
            claims.append(
                f"that its sum {number_text(one.value)} has your program's own data in it"
            )
    return claims
