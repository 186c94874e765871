"""How much of a value a primitive or a table looks at. Not in the paper."""

from collections.abc import Callable, Iterator
from typing import Any

from spec.values import HOLE, Node, Pattern, Shape
from tml.core.constructors import CONS
from tml.core.dynamic import NOTE
from tml.core.primitives import Primitive

Opens = Callable[[Shape], bool]  # whether to look at the parts of a structure too


class Hidden(Exception):
    """A part that was to be looked at is a hole."""


def whole(shape: Shape) -> bool:
    return shape != NOTE


def lists(shape: Shape) -> bool:
    return shape == CONS


def outermost(shape: Shape) -> bool:
    return False


def opened_by(primitive: Primitive) -> Opens:
    return lists if primitive.dynamic else whole


def seen(value: Any, opens: Opens) -> Pattern:
    """`value`, plain or annotated, with holes for the parts that are not looked at."""
    if not hasattr(value, "shape"):
        raise Hidden
    parts = [seen(part, opens) if opens(value.shape) else HOLE for part in value.parts]
    return Node(value.shape, tuple(parts))


def parts_seen(value: Any, pattern: Pattern) -> Iterator[Any]:
    """The parts of `value` that `pattern` has, each before those inside it."""
    if isinstance(pattern, Node):
        yield value
        for pair in zip(value.parts, pattern.parts, strict=True):
            yield from parts_seen(*pair)
