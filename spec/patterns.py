"""The pattern lattice: least upper bounds, the order they define, and restriction."""

from spec.values import HOLE, KEEP, Environment, Gap, Node, Pattern, Value
from tml.core.terms import Variable


class Incompatible(Exception):
    """No value matches both patterns."""


def join(left: Pattern, right: Pattern) -> Pattern:
    match left, right:
        case (Gap.HOLE, other) | (other, Gap.HOLE):
            return other

        case (Gap.KEEP, other) | (other, Gap.KEEP):
            return _keep_holes(other)

        # Records, constants, constructors, rolls and closures alike.
        case Node(shape, lefts), Node(other_shape, rights) if shape == other_shape:
            return Node(shape, tuple(map(join, lefts, rights)))

    raise Incompatible


def join_environments(*environments: Environment) -> Environment:
    joined: dict[Variable, Pattern] = {}
    for environment in environments:
        joined |= {x: join(joined.get(x, HOLE), pattern) for x, pattern in environment.items()}
    return joined


def _keep_holes(pattern: Pattern) -> Pattern:
    if isinstance(pattern, Gap):
        return KEEP
    return Node(pattern.shape, tuple(map(_keep_holes, pattern.parts)))


def below(pattern: Pattern, other: Pattern) -> bool:
    """The order on patterns. For a value `other`, whether it matches `pattern`."""
    try:
        return join(pattern, other) == other
    except Incompatible:
        return False


def environment_below(patterns: Environment, other: Environment) -> bool:
    return all(below(pattern, other.get(x, HOLE)) for x, pattern in patterns.items())


def restrict(value: Value, pattern: Pattern) -> Pattern:
    """`pattern` with each of its `KEEP`s filled in from `value`, which matches it."""
    match value, pattern:
        case _, Gap.HOLE:
            return HOLE

        case _, Gap.KEEP:
            return value

        case Node(shape, parts), Node(other_shape, patterns) if shape == other_shape:
            return Node(shape, tuple(map(restrict, parts, patterns)))

    raise Incompatible


def restrict_environment(environment: Environment, patterns: Environment) -> Environment:
    return {x: restrict(value, patterns.get(x, HOLE)) for x, value in environment.items()}
