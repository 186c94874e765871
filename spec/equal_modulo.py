"""Equality modulo a pattern, on plain and on annotated values."""

from collections.abc import Mapping

from spec.annotated import A, Annotated, Marked
from spec.values import Environment, Gap, Node, Pattern, Value
from tml.core.terms import Variable


def equal_modulo(pattern: Pattern, left: Value | Annotated[A], right: Value | Annotated[A]) -> bool:
    match pattern, left, right:
        case Gap.HOLE, _, _:
            return True

        case Gap.KEEP, _, _:
            return left == right

        case _, Marked(_, _, ours), Marked(_, _, theirs) if ours != theirs:
            return False

        # Constants, records, constructors, rolls and closures alike.
        case Node(shape, patterns), Node() | Marked() as one, Node() | Marked() as other:
            return shape == one.shape == other.shape and all(
                equal_modulo(part, one.parts[position], other.parts[position])
                for position, part in enumerate(patterns)
            )

    return False


def environments_equal_modulo(
    patterns: Environment,
    left: Mapping[Variable, Value | Annotated[A]],
    right: Mapping[Variable, Value | Annotated[A]],
) -> bool:
    return all(equal_modulo(pattern, left[x], right[x]) for x, pattern in patterns.items())
