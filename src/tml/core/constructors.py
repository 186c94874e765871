"""What tells one kind of structure from another: constructors, and the labels of records."""

from collections.abc import Collection, Iterable
from typing import NamedTuple


class Constructor(NamedTuple):
    """A datatype's constructor. `rank` is its place in the declaration, and orders values.

    `arity` counts its fields: 2 for `::`, otherwise 1 with an argument and 0 without.
    """

    name: str
    rank: int
    arity: int


NIL, CONS = Constructor("nil", 0, 0), Constructor("::", 1, 2)
NONE, SOME = Constructor("NONE", 0, 0), Constructor("SOME", 1, 1)
INL, INR = Constructor("inl", 0, 1), Constructor("inr", 1, 1)
MATCH, BIND = Constructor("Match", 0, 0), Constructor("Bind", 1, 0)
# The exceptions that primitives raise.
FAILURES = {
    name: Constructor(name, rank, 0)
    for rank, name in enumerate(("Chr", "Div", "Domain", "Overflow", "Size", "Subscript"), 2)
}


def sorted_labels(labels: Iterable[str]) -> tuple[str, ...]:
    """The order of fields in every record value: numbers by size, then names."""
    return tuple(sorted(labels, key=lambda s: (0, len(s), s) if s.isdecimal() else (1, 0, s)))


def is_tuple(labels: Collection[str]) -> bool:
    """Whether a record with these labels is written as a tuple."""
    return len(labels) != 1 and all(str(n) in labels for n in range(1, len(labels) + 1))
