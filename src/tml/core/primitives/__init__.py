"""The primitive operations, shared by the machine and the specification.

A primitive's name is its name in TML (`+`, `Math.sqrt`); those under `Prim.` are visible to the
library alone. Its function takes and gives scalars, Python lists for TML
lists, and Python tuples for TML tuples; a list of at most one item stands for an option,
and a name for an exception.
Comparisons also take any data: each evaluator orders two structures part by part, and hands the
first scalars that differ to the function. A function raises `Failure` or a limit's error only.
"""

import operator
from typing import Any

from tml.core.primitives import dates, decimals, escapes, integers, like, numerals, reals, strings
from tml.core.primitives.base import (
    DIFFERENCE,
    LINEAR,
    NEGATION,
    PRODUCT,
    QUADRATIC,
    SUM,
    Failure,
    Primitive,
)

__all__ = ["COMPARISONS", "PRIMITIVES", "Failure", "Primitive", "total_order"]


def total_order(left: Any, right: Any) -> int:
    """-1, 0 or 1. NaN equals itself and follows every other real, so that any key can be sorted."""
    if left < right:
        return -1
    if left > right:
        return 1
    return int(left != left) - int(right != right)


COMPARISONS = ("=", "<>", "Prim.compare")

PRIMITIVES = {
    primitive.name: primitive
    for primitive in (
        Primitive("=", 2, "''a * ''a -> bool", operator.eq, LINEAR),
        Primitive("<>", 2, "''a * ''a -> bool", operator.ne, LINEAR),
        Primitive("Prim.compare", 2, "''a * ''a -> int", total_order, LINEAR),
        Primitive("+", 2, "'num * 'num -> 'num", decimals.add, LINEAR, linear=SUM),
        Primitive("-", 2, "'num * 'num -> 'num", decimals.subtract, LINEAR, linear=DIFFERENCE),
        Primitive("*", 2, "'num * 'num -> 'num", decimals.multiply, QUADRATIC, linear=PRODUCT),
        Primitive("~", 1, "'num -> 'num", decimals.negate, LINEAR, linear=NEGATION),
        Primitive("abs", 1, "'num -> 'num", decimals.absolute, LINEAR),
        Primitive("<", 2, "'ord * 'ord -> bool", operator.lt, LINEAR),
        Primitive("<=", 2, "'ord * 'ord -> bool", operator.le, LINEAR),
        Primitive(">", 2, "'ord * 'ord -> bool", operator.gt, LINEAR),
        Primitive(">=", 2, "'ord * 'ord -> bool", operator.ge, LINEAR),
        Primitive("not", 1, "bool -> bool", operator.not_),
        Primitive("exnName", 1, "exn -> string", str, LINEAR),
        *integers.PRIMITIVES,
        *reals.PRIMITIVES,
        *strings.PRIMITIVES,
        *like.PRIMITIVES,
        *numerals.PRIMITIVES,
        *escapes.PRIMITIVES,
        *decimals.PRIMITIVES,
        *dates.PRIMITIVES,
    )
}
