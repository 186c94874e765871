"""Opaque numbers, which are not in the paper: hidden cells that a run can still add up.

An opaque number is a known constant plus known multiples of hidden cells. A linear primitive on
such numbers gives another. Wherever else a number is inspected, and in the result, an opaque one
is its value if the slice opens just those multiples, and otherwise is as good as a hole.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Number

from spec.primitives import apply
from spec.values import HOLE, Constant, Node, Value, constant
from tml.core.primitives import PRIMITIVES, Primitive, base

Multiples = frozenset[tuple[Hashable, Fraction]]  # of cells, by any names; none is zero
Opened = Callable[[Multiples], Fraction | None]  # what they come to, if the slice says


@dataclass(frozen=True)
class Opaque:
    """`constant` is what the number would be if each cell were a zero with its column's places.

    `reach` is how far it could move from that, were each cell to move by one in its last place
    and no multiples to cancel.
    """

    constant: Node
    multiples: Multiples
    reach: Fraction
    opened: Opened


def cell(name: Hashable, zero: int | Decimal, opened: Opened) -> Opaque:
    return Opaque(constant(zero), frozenset([(name, Fraction(1))]), _last_place(zero), opened)


def linear(primitive: Primitive, values: Sequence[Value | Opaque]) -> Value | Opaque | None:
    """The result of a linear step on opaque numbers, or None for any other step."""
    if primitive.linear == base.PRODUCT and all(isinstance(value, Opaque) for value in values):
        values = [in_the_clear(value) for value in values]
    opaque = [value for value in values if isinstance(value, Opaque)]
    constants = [value.constant if isinstance(value, Opaque) else value for value in values]
    if not opaque or HOLE in constants or not all(map(_is_exact, constants)):
        return None
    match primitive.linear, values:
        case (base.SUM, _) | (base.CONVERSION, [_]):
            factors = [1, 1]
        case base.DIFFERENCE, _:
            factors = [1, -1]
        case base.NEGATION, _:
            factors = [-1]
        case base.PRODUCT, [Node(Constant(known)), _] | [_, Node(Constant(known))]:
            factors = [Fraction(known)] * 2
        case _:
            return None
    total: dict[Hashable, Fraction] = {}
    reach = Fraction(0)
    for factor, value in zip(factors, values, strict=False):
        if isinstance(value, Opaque):
            reach += abs(factor) * value.reach
            for name, multiple in value.multiples:
                total[name] = total.get(name, 0) + factor * multiple
    result = apply(primitive, constants)
    number, operand = result.shape.value, opaque[0].constant.shape.value
    if isinstance(number, int) and isinstance(operand, Decimal):
        return None  # it drops the fraction
    if primitive.rounds and isinstance(number, Decimal):
        unit = _last_place(number)
        if reach >= 10**14 * unit or abs(Fraction(number)) >= 10**27 * unit:
            return None  # it could round, though no cell had over 13 digits
    multiples = frozenset((name, multiple) for name, multiple in total.items() if multiple)
    return Opaque(result, multiples, reach, opaque[0].opened) if multiples else result


def operands(primitive: Primitive, values: Sequence[Value | Opaque]) -> list[Value | Opaque]:
    """What any other step is given. A test of a number's type needs only its constant."""
    constants = [value.constant if isinstance(value, Opaque) else value for value in values]
    if primitive.tests_type and sum(map(_is_number, constants)) == 1:
        values = constants
    return [in_the_clear(value) for value in values]


def matched(value: Value | Opaque) -> Value:
    """A `case` can only find that a number is no constructor, so any number will do."""
    return value.constant if isinstance(value, Opaque) else value


def _is_number(value: Value) -> bool:
    scalar = value.shape.value if value is not HOLE and isinstance(value.shape, Constant) else None
    return isinstance(scalar, Number)


def _is_exact(value: Node) -> bool:
    number = value.shape.value if isinstance(value.shape, Constant) else None
    return isinstance(number, int) or (isinstance(number, Decimal) and number.is_finite())


def _last_place(number: int | Decimal) -> Fraction:
    return Fraction(10) ** min(Decimal(number).as_tuple().exponent, 0)


def in_the_clear(value: Value | Opaque, unopened: Value | None = None) -> Value | Opaque:
    """`value` with each opened number in it known. The others stay, or become `unopened`."""
    match value:
        case Node(shape, parts) if parts:
            return Node(shape, tuple(in_the_clear(part, unopened) for part in parts))
        case Opaque(Node(Constant(known)), multiples, _, opened):
            if (total := opened(multiples)) is None:
                return unopened or value
            return apply(PRIMITIVES["+"], [value.constant, constant(_like(known, total))])
    return value


def shown(result: Value | Opaque) -> Value:
    return in_the_clear(result, HOLE)


def worth(multiples: Multiples, cells: Mapping[Hashable, int | Decimal]) -> Fraction:
    return sum((multiple * Fraction(cells[name]) for name, multiple in multiples), Fraction(0))


def _like(known: int | Decimal, total: Fraction) -> int | Decimal:
    if isinstance(known, int):
        return int(total)
    places = max(-known.as_tuple().exponent, 0)
    return Decimal(f"{int(total * 10**places)}E-{places}")
