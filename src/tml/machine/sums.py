"""What primitives and tables do with opaque numbers. `spec/sums.py` states the rule.

A linear primitive gives another opaque number. Anything else gets the number in the clear, if the
slice opens the sum in it, and otherwise meets a hole: `weigh_whole` takes the two alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from tml.core import decimals
from tml.core.opaque import OpaqueNumber, OpenedSum, as_units, column_zero, is_exact, of_units
from tml.core.primitives import Failure, Primitive
from tml.core.primitives.base import CONVERSION, DIFFERENCE, NEGATION, PRODUCT, SUM, allow_integer
from tml.machine.values import CONS, HOLE, NOTE, Node, Value
from tml.machine.walks import DESCEND, count_whole, merge

if TYPE_CHECKING:
    from tml.machine.costs import Meter
    from tml.machine.tape import Tape

# What the work here counts for, so that steps still bound time.
_SHORT_SUM_STEPS, _OPERATION_STEPS, _OPENING_STEPS, _PART_STEPS = 60, 250, 400, 60
_SHORT_BITS = 512
_NEAR = 10**14  # no smaller reach can round
_NUMBERS = (OpaqueNumber, int, float, complex, Decimal)
_FAR = 10**60  # any reach from here on may round

# The opaque operands of an operation, each with what its probe is multiplied by.
Terms = Sequence[tuple[int, OpaqueNumber]]


class Sums:
    """The sums that a slice has `opened`. Those that a run has looked up are no longer `unused`."""

    def __init__(self, opened: Sequence[OpenedSum] = ()) -> None:
        self.opened = opened
        self.unused = set(range(len(opened)))
        self.trusts_no_rounding = False  # whether a step is exact only if the cells are short
        self._positions = {one.probe: at for at, one in enumerate(opened)}

    def position(self, number: OpaqueNumber) -> int | None:
        """Which of the opened sums `number` is, but for its constant."""
        return self._positions.get(Fraction(number.probe, 10**number.places))

    def known(self, number: OpaqueNumber) -> Value:
        """The number in the clear, or a hole."""
        if (at := self.position(number)) is None:
            return HOLE
        self.unused.discard(at)
        return plus_constant(number, self.opened[at].total, self.opened[at].places)

    def prepare(
        self,
        primitive: Primitive,
        arguments: list[Value],
        steps: list[int],
        meter: Meter,
        tape: Tape,
    ) -> Value:
        """A linear primitive's result. Or else None, with `arguments` opened as far as they are."""
        if not arguments:
            return None
        left, right = arguments[0], arguments[-1]
        if (
            primitive.linear == SUM
            and type(left) is type(right) is OpaqueNumber
            and (zero := left.constant) is right.constant
            and (places := left.places) == right.places
            and zero is column_zero(type(zero) is int, places)
            and (reach := left.reach + right.reach) < _NEAR
            and (probe := left.probe + right.probe)
        ):  # the usual step of a total, which `_linear` would take the long way
            meter.spend(_SHORT_SUM_STEPS)
            number = OpaqueNumber(zero, probe, places, reach)
            rounds = primitive.rounds and type(zero) is not int
            return self.made(number, ((1, left), (1, right)), rounds)
        if primitive.linear is not None:
            if primitive.linear == PRODUCT and type(left) is type(right) is OpaqueNumber:
                for at in self.factors_to_open(arguments):
                    arguments[at], steps[at] = self.inspected(arguments[at], steps[at], meter, tape)
            if (result := self._linear(primitive, arguments, meter)) is not None:
                return result
        if primitive.tests_type and sum([isinstance(a, _NUMBERS) for a in arguments]) == 1:
            arguments[:] = [a.constant if type(a) is OpaqueNumber else a for a in arguments]
        for at, argument in enumerate(arguments):
            arguments[at], steps[at] = self.inspected(
                argument, steps[at], meter, tape, primitive.dynamic
            )
        return None

    def _linear(self, primitive: Primitive, arguments: list[Value], meter: Meter) -> Value:
        kind = primitive.linear
        constants: list[Value] = []
        terms: list[tuple[int, OpaqueNumber]] = []
        for argument in arguments:
            if type(argument) is OpaqueNumber:
                is_negated = kind == NEGATION or (kind == DIFFERENCE and constants)
                terms.append((-1 if is_negated else 1, argument))
                constants.append(argument.constant)
            elif kind != CONVERSION and is_exact(argument):
                constants.append(argument)
            else:
                return None
        if not terms or (kind in (PRODUCT, CONVERSION) and len(terms) > 1):
            return None
        try:
            constant = primitive.function(*constants)
        except Failure:
            return None
        first, last = terms[0][1], terms[-1][1]
        if not is_exact(constant) or (type(constant) is int and type(first.constant) is not int):
            return None
        places = max(first.places, last.places)
        if kind == PRODUCT:
            factor, more = as_units(arguments[arguments[0] is first])
            terms, places = [(factor, first)], places + more
        elif first.places != last.places:
            terms = [(sign * 10 ** (places - one.places), one) for sign, one in terms]
        probe = reach = bits = 0
        for factor, one in terms:
            bits += factor.bit_length() + one.probe.bit_length()
            probe += factor * one.probe
            reach += abs(factor) * one.reach
        meter.spend(_OPERATION_STEPS + _long_work(bits, constant))
        reach = min(reach, _FAR)
        rounds = primitive.rounds and type(constant) is not int
        if rounds and _may_round(constant, reach, places):
            return None
        number = OpaqueNumber(constant, probe, places, reach)
        return self.made(number, terms, rounds) if probe else constant

    def inspected(
        self, value: Value, step: int, meter: Meter, tape: Tape, only_lists: bool = False
    ) -> tuple[Value, int]:
        """`value` with the opened numbers in it in the clear, and the step to go on with.

        A dynamic primitive looks into `only_lists`, and nothing looks into a note.
        """
        if type(value) is not OpaqueNumber and type(value) is not Node:
            return value, step
        if type(value) is Node and (
            value.tag is not CONS if only_lists else count_whole(value) >= 0
        ):
            return value, step
        found = []

        def rule(part: Value, _: Value) -> Value:
            if type(part) is not OpaqueNumber:
                meter.spend(_PART_STEPS)
                if type(part) is not Node or part.tag is NOTE:
                    return part
                return DESCEND if part.tag is CONS or not only_lists else part
            meter.spend(_OPENING_STEPS + _long_work(part.probe.bit_length(), part.constant))
            if (clear := self.known(part)) is HOLE:
                return part
            found.append(part)
            return clear

        value = merge(value, value, rule)
        return value, self.noted(found, step, tape) if found else step

    def shown(self, result: Value) -> Value:
        """A run's result, in which a number that is not opened is a hole."""

        def rule(part: Value, _: Value) -> Value:
            return (
                DESCEND
                if type(part) is Node
                else self.known(part)
                if type(part) is OpaqueNumber
                else part
            )

        return merge(result, result, rule)

    # The sender overrides these, to find out which sums to open.

    def factors_to_open(self, factors: list[OpaqueNumber]) -> Sequence[int]:
        return 0, 1

    def made(self, number: OpaqueNumber, terms: Terms, rounds: bool) -> OpaqueNumber:
        if rounds:
            self.trusts_no_rounding = True
        return number

    def noted(self, numbers: list[OpaqueNumber], step: int, tape: Tape) -> int:
        return step


def plus_constant(number: OpaqueNumber, total: int, places: int) -> Any:
    """The value of `number`, if its multiples of cells come to `total` over `10**places`."""
    if type(number.constant) is int:
        return number.constant + total // 10**places
    return decimals.add(number.constant, of_units(total, places))


def _may_round(constant: Decimal, reach: int, places: int) -> bool:
    """Whether the true number could have over 28 digits, though each cell has at most 13."""
    units, own = as_units(constant)
    return bool(reach == _FAR or reach * 10**own >= _NEAR * 10**places or abs(units) >= 10**27)


def _long_work(bits: int, constant: Any) -> int:
    if type(constant) is int:
        bits += constant.bit_length()
    if bits < _SHORT_BITS:
        return 0
    allow_integer(bits * 0.3)
    return (bits >> 4) + (bits * bits >> 18)
