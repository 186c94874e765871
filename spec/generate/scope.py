"""What a generated term may use: variables, the ways to take them apart, and recursive calls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from spec.types import Type, unrolled
from spec.values import Fields
from tml.core.nodes import node
from tml.core.terms import Term, Variable


@node
class Typed(Variable):
    type: Type
    uses: int = 0


@dataclass
class Recursion:
    """A recursive call on something smaller. Only `left` more may be written, to bound the run."""

    type: Type
    call: Callable[[Scope, int], Term]
    left: int = 1


class Scope(NamedTuple):
    variables: tuple[Typed, ...]
    recursions: tuple[Recursion, ...] = ()

    def plus(self, *variables: Typed) -> Scope:
        return Scope(self.variables + variables, self.recursions)

    @property
    def types(self) -> list[Type]:
        return [variable.type for variable in self.variables]


Rest = Callable[[Scope, int], Term]  # makes a term, given its scope and size


class Route(NamedTuple):
    """A field's label, an argument's type, or None to unroll, for each step that leads to `end`."""

    steps: tuple[str | Type | None, ...]
    end: Type
    calls: int = 0


@lru_cache(maxsize=10_000)
def routes(type_: Type) -> tuple[Route, ...]:
    steps: list[tuple[str | Type | None, Type]] = []
    match type_.head:
        case Fields(labels):
            steps += zip(labels, type_.parts, strict=True)
        case "->":
            steps.append((type_.parts[0], type_.parts[1]))
        case "mu":
            steps.append((None, unrolled(type_)))
    onward = [
        Route((step, *route.steps), route.end, route.calls + isinstance(step, Type))
        for step, part in steps
        for route in routes(part)
    ]
    return Route((), type_), *onward
