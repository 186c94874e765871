"""What a language without static types needs of the core.

Its inputs and results, whose shape is "dynamic", are made of:

    scalars, lists, and NONE for a missing value
    ordered records, whose name is "dict", "tuple" (with the labels "0", "1"...) or a class's
    MAPPING  a list of the core's own pairs: a dict with over WIDEST keys, or one that is not text
    SET      a list of its members
    OTHER    the text of anything else, such as a function

A dynamic primitive is given each argument thus, and inspects no more than it is given:

    a scalar  as it is
    NONE      as None
    a list    as a Python list, whose items are given likewise
    any other as an `Opaque`

It gives back scalars, None, lists, tuples and `Built` values, nested in any way.
"""

from typing import Any, NamedTuple

from tml.core.constructors import Constructor

# No program can declare these names, so its own constructors are never taken for them.
MAPPING = Constructor("$mapping", 0, 1)
SET = Constructor("$set", 1, 1)
OTHER = Constructor("$other", 2, 1)
FAILED = "failed"  # the name of the constructor that an operation gives in place of raising
WIDEST = 256  # reaching a record's field takes time in proportion to its width

# As part of a table's key, it equals any other NOTE, and what it holds is not inspected.
# Its rank is one that no declared constructor has.
NOTE = Constructor("note", -1, 1)


class Opaque:
    """All that a dynamic primitive sees of a structure: its constructor's or its record's name."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name


class Built(NamedTuple):
    """A constructor's value, as part of what a dynamic primitive gives."""

    constructor: Constructor
    fields: tuple[Any, ...]
