"""Programs that add up their inputs before they go on, and inputs with opaque cells."""

from collections.abc import Hashable
from decimal import Decimal
from random import Random

from spec import sums
from spec.generate import Example
from spec.generate.inputs import random_value
from spec.generate.programs import Builder
from spec.generate.scope import Scope, Typed
from spec.generate.signature import CONSTANTS, result_type
from spec.paths import Path, lookup, paths, replace_at
from spec.types import DECIMAL, INT, Type, tuple_type
from spec.values import Constant, Environment, Node
from tml.core import terms
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Term

_CELLS = 5


def summing(seed: Example) -> Example:
    """A program of that size whose first inputs are numbers, which it sees through a few sums."""
    random = Random(f"sums {seed.size} {seed.seed}")
    builder = Builder(random)
    cells = [builder.variable("cell", random.choice((INT, INT, DECIMAL))) for _ in range(_CELLS)]
    other = builder.variable("in", INT)
    totals = [builder.variable("total", random.choice(cells).type) for _ in range(3)]
    scope = Scope((other, *totals, *cells[: builder.chance(0.2)]))
    types = (result_type(random, scope.types), totals[0].type)
    term = terms.Record(
        ("1", "2"), (builder.term(types[0], scope, seed.size // 2), terms.Var(totals[0]))
    )
    for at in reversed(range(len(totals))):
        bound = _linear(random, totals[at].type, [*cells, *cells, other, *totals[:at]], 3)
        term = terms.Let(totals[at], bound, term)
    inputs = [*cells, other]
    environment = {x: random_value(random, x.type) for x in inputs}
    context = {x: x.type for x in inputs}
    return Example(seed.size, seed.seed, False, context, environment, term, tuple_type(*types))


def _linear(random: Random, type_: Type, variables: list[Typed], depth: int) -> Term:
    """Mostly linear in the variables: now and then it multiplies two sums."""

    def applied(name: str, *operands: Term) -> Term:
        return terms.Prim(PRIMITIVES[name], operands)

    def inner(own: Type = type_) -> Term:
        return _linear(random, own, variables, depth - 1)

    known = terms.Const(random.choice(CONSTANTS[type_][:-1]))
    if depth <= 0:
        return random.choice([known, *[terms.Var(x) for x in variables if x.type == type_]])
    kinds = ("+", "-", "~", "times", "by", "convert", "*")
    match random.choices(kinds, (10, 5, 1, 1, 1, 2 * (type_ == DECIMAL), 0.7))[0]:
        case "~":
            return applied("~", inner())
        case "times":
            return applied("*", known, inner())
        case "by":
            return applied("*", inner(), known)
        case "convert":
            return applied("Decimal.fromInt", inner(INT))
        case name:
            return applied(name, inner(), inner())


def numbers_in(environment: Environment) -> dict[Path, int | Decimal]:
    """The cells that can be opaque."""
    found = {path: lookup(environment, path).shape for path in paths(environment)}
    return {
        path: shape.value
        for path, shape in found.items()
        if isinstance(shape, Constant) and type(shape.value) in (int, Decimal)
    }


def with_opaque(
    environment: Environment, cells: dict[Hashable, int | Decimal], opened: sums.Opened
) -> Environment:
    """Each of `cells`, by its path, is opaque, in a column with its own places."""
    for path, number in cells.items():
        assert isinstance(lookup(environment, path), Node)
        zero = 0 if type(number) is int else Decimal((0, (0,), number.as_tuple().exponent))
        environment = replace_at(environment, path, sums.cell(path, zero, opened))
    return environment
