"""The datatypes, constants and primitives that generated programs use, and random types."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from math import inf, nan
from random import Random

from spec.types import (
    BASE,
    BOOL,
    BUILT_IN,
    CHAR,
    DATE,
    DATETIME,
    DECIMAL,
    INT,
    REAL,
    STRING,
    Bound,
    Datatype,
    Signature,
    Type,
    arrow,
    list_type,
    mu,
    record_type,
    tuple_type,
)
from tml.core.constructors import FAILURES, MATCH, Constructor
from tml.core.primitives import PRIMITIVES
from tml.core.scalars import Char, Scalar

UNIT = tuple_type()
OOPS, CODE, LOCAL = (
    Constructor("Oops", 8, 0),
    Constructor("Code", 9, 1),
    Constructor("Local", 10, 1),
)
LEAF, BRANCH = Constructor("Leaf", 0, 0), Constructor("Branch", 1, 1)


def tree_type(item: Type) -> Type:
    return Type("tree", (item,))


def rolled_list_type(item: Type) -> Type:
    """The paper's own lists."""
    return mu(Type("+", (UNIT, tuple_type(item, Type(Bound(0))))))


def _plain_datatype(**arguments: tuple[Type, ...]) -> Datatype:
    ranked = enumerate(arguments.items())
    return Datatype((), {Constructor(name, n, len(fields)): fields for n, (name, fields) in ranked})


_A = Type("'a")

# Each datatype's first constructor is not recursive.
SIGNATURE: Signature = {
    **BUILT_IN,
    "exn": Datatype(
        (), {**dict.fromkeys((OOPS, MATCH, *FAILURES.values()), ()), CODE: (INT,), LOCAL: (INT,)}
    ),
    "colour": _plain_datatype(Red=(), Green=(), Blue=()),
    "figure": _plain_datatype(
        Dot=(), Ring=(REAL,), Box=(record_type({"w": INT, "h": INT}),), Count=(INT,)
    ),
    "tree": Datatype((_A,), {LEAF: (), BRANCH: (tuple_type(tree_type(_A), _A, tree_type(_A)),)}),
}

# Few, so that comparisons go both ways.
CONSTANTS: dict[Type, Sequence[Scalar]] = {
    INT: (0, 1, 1, 2, 2, 3, 3, 4, 5, -1, 2**70),
    REAL: (0.0, -0.0, 1.0, 1.0, 2.5, -1.5, inf, nan),
    BOOL: (False, True),
    STRING: ("", "a", "b", "ab", "ab", "b\u00e9"),
    CHAR: (Char("a"), Char("b"), Char("\u00e9")),
    DECIMAL: tuple(map(Decimal, ("0", "0.00", "1", "2.5", "2.50", "-0.01", "1" + "0" * 30 + ".1"))),
    DATE: (date(2024, 1, 31), date(2024, 2, 1), date(2024, 2, 1), date.max),
    DATETIME: (datetime(2024, 1, 31), datetime(2024, 2, 1, 23, 59, 59, 1)),
}

_NAMES = """
    = = <> Prim.compare + + - * < <= > >= not ^ explode implode ~ div / real size str ord
    Decimal./ Decimal./ Decimal.fromInt Decimal.toString
    Date.addDays Date.daysBetween DateTime.toDate
"""
OPERATIONS = [PRIMITIVES[name] for name in _NAMES.split()]

_LABELS = ("a", "b", "c", "d", "e", "Z", "2", "10")


def random_type(random: Random, depth: int, functions: bool = True) -> Type:
    def part() -> Type:
        return random_type(random, depth - 1, functions)

    kinds = "base tuple record list option sum plain tree mu function"
    weights = (6, 3, 2, 4, 1, 1, 2, 1, 1, 3 * functions)
    match random.choices(kinds.split(), weights)[0] if depth > 0 else "base":
        case "tuple":
            return tuple_type(*[part() for _ in range(random.choice((0, 2, 2, 2, 2, 2, 3, 3, 4)))])
        case "record":
            return record_type({x: part() for x in random.sample(_LABELS, random.randint(1, 7))})
        case "list":
            return list_type(part())
        case "option":
            return Type("option", (part(),))
        case "sum":
            return Type("+", (part(), part()))
        case "plain":
            return Type(random.choice(("colour", "figure")))
        case "tree":
            return tree_type(part())
        case "mu":
            return rolled_list_type(part())
        case "function":
            return arrow(part(), part())
    return random.choices(BASE, (16, 4, 4, 4, 2, 4, 2, 1))[0]


def related_type(random: Random, known: Sequence[Type]) -> Type:
    """Most often one of `known` or a part of it, so that a program has something to build on."""
    if not known or random.random() < 0.25:
        return random_type(random, 1)
    type_ = random.choice(known)
    while type_.parts and type_.head != "mu" and random.random() < 0.5:
        type_ = random.choice(type_.parts)
    return type_


def result_type(random: Random, inputs: Sequence[Type]) -> Type:
    parts = [related_type(random, inputs) for _ in range(random.choice((1, 2, 2, 3)))]
    return tuple_type(*parts) if parts[1:] else random.choice((parts[0], list_type(parts[0])))
