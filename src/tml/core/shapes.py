"""The shape of data: as much of a type as reading, writing and following a value needs.

Each language makes shapes of its own types. They form a graph, so a walk over recursive data
follows edges and substitutes nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from tml.core.constructors import Constructor, is_tuple, sorted_labels
from tml.core.scalars import SCALARS


class Shape:
    """`kind` is a scalar type's name, or list, option, record, datatype or roll.

    It is "any" where the type is not known, and "other" for functions and exceptions.
    """

    may_be_absent = False  # whether an input whose own file does not exist is NONE
    is_grid = False  # whether it is a list of rows that are lists of cells
    reading = ""  # how it reads a file, if in a way of its own
    # By a record's name, what makes its Python object from its labels and values.
    makers: Mapping[str, Callable[[Sequence[str], Sequence[object]], object]] = {}

    def __init__(
        self, kind: str, item: Shape | None = None, fields: dict[str, Shape] | None = None
    ) -> None:
        self.kind = kind
        self.item: Shape = item or (self if kind == "any" else ANY)  # of a list, option or roll
        self.is_dynamic = kind == "dynamic"
        self.fields = fields or {}  # a record's, in the order written
        self.labels = sorted_labels(self.fields)  # the same, in the order that values have them
        self.is_tuple = kind == "record" and is_tuple(self.fields)
        self.scalar = scalar = SCALARS.get(kind)
        self.is_scalar = scalar is not None
        self.is_number = scalar is not None and scalar.is_number
        self.is_text = scalar is not None and scalar.is_text
        holds_cell = kind == "option" and self.item.kind != "option" and self.item.is_cell
        self.is_cell: bool = self.is_scalar or holds_cell  # one cell of a table can hold it

    @property
    def required(self) -> Shape:
        """The shape without its `option`."""
        return self.item if self.kind == "option" else self

    @property
    def has_headers(self) -> bool:
        return self.kind == "record" and not self.is_tuple

    @property
    def name(self) -> str:
        """The type as its language writes it, for messages."""
        return "a value"

    @property
    def sealed_name(self) -> str:
        """The type as a seal binds it. This text is part of the file format."""
        raise NotImplementedError

    def layout(self, labels: tuple[str, ...]) -> list[tuple[str, int, Shape]]:
        """The label, position and shape of each field of a record, in written order if known."""
        fields = self.fields if self.labels == labels else dict.fromkeys(labels, ANY)
        positions = {label: position for position, label in enumerate(labels)}
        return [(label, positions[label], field) for label, field in fields.items()]

    def arm(self, name: str) -> tuple[Constructor, Shape | None] | None:
        """The constructor `name` and its argument, if this is a datatype that has one."""
        return None

    def inside(self, name: str) -> Shape:
        """The shape of the field `name`, of that constructor's argument, or else of the item."""
        arm = self.arm(name)
        return self.fields.get(name) or (arm and arm[1]) or self.item

    def constructors(self) -> list[str]:
        return []


ANY = Shape("any")


class DynamicShape(Shape):
    """Its values say what they are: see `core.dynamic`.

    One that is `unshared` refuses data in which the same changeable object occurs twice.
    """

    def __init__(self, unshared: bool = False) -> None:
        super().__init__("dynamic")
        self.unshared = unshared
        self.item = self if type(self) is DynamicShape else DYNAMIC

    @property
    def sealed_name(self) -> str:
        return "dynamic"

    def layout(self, labels: tuple[str, ...]) -> list[tuple[str, int, Shape]]:
        return [(label, position, self.item) for position, label in enumerate(labels)]


DYNAMIC = DynamicShape()
UNSHARED = DynamicShape(unshared=True)
