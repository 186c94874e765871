"""The primitive operations, shared by the machine and the specification.

A primitive's name is its name in TML (`+`, `Math.sqrt`); those under `Prim.` are visible to the
library alone. Its function takes and gives int, float, bool, str and Char, Python lists for TML
lists, and Python tuples for TML tuples. Comparisons also take any data: each evaluator orders
two structures part by part, and hands the first scalars that differ to the function.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple


class Primitive(NamedTuple):
    """`type` is in TML syntax, where `'num` is int or real, and `'ord` also string or char."""

    name: str
    arity: int  # above 1, the TML function takes a tuple
    type: str
    function: Callable[..., Any]


class Failure(Exception):
    """A primitive raises the TML exception `name`, for the reason `cause`."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(cause)
        self.name = name
        self.cause = cause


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
        Primitive("=", 2, "''a * ''a -> bool", operator.eq),
        Primitive("<>", 2, "''a * ''a -> bool", operator.ne),
        Primitive("Prim.compare", 2, "''a * ''a -> int", total_order),
        Primitive("+", 2, "'num * 'num -> 'num", operator.add),
        Primitive("-", 2, "'num * 'num -> 'num", operator.sub),
        Primitive("*", 2, "'num * 'num -> 'num", operator.mul),
        Primitive("<", 2, "'ord * 'ord -> bool", operator.lt),
        Primitive("<=", 2, "'ord * 'ord -> bool", operator.le),
        Primitive(">", 2, "'ord * 'ord -> bool", operator.gt),
        Primitive(">=", 2, "'ord * 'ord -> bool", operator.ge),
        Primitive("not", 1, "bool -> bool", operator.not_),
        Primitive("^", 2, "string * string -> string", operator.add),
        Primitive("explode", 1, "string -> char list", list),
    )
}
