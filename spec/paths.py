"""Paths: lookup, and annotating each part of an input with its own.

A path is a variable and then positions among `parts`, from 0. A closure's parts are its
variables, so the paper's two steps into one (`1.x`) are a single step here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from spec.annotated import A, Annotated, AnnotatedEnvironment, Marked
from spec.values import Environment, Gap, Node, Value
from tml.core.terms import Variable

Steps = tuple[int, ...]


class Path(NamedTuple):
    variable: Variable
    steps: Steps = ()

    def then(self, position: int) -> Path:
        return Path(self.variable, (*self.steps, position))

    def __repr__(self) -> str:
        return ".".join([self.variable.name, *map(str, self.steps)])


def lookup(environment: Environment, path: Path) -> Value:
    return part_at(environment[path.variable], path.steps)


def part_at(value: Value, steps: Steps) -> Value:
    match value, steps:
        case _, ():
            return value
        case Node(_, parts), _:
            return part_at(parts[steps[0]], steps[1:])
    raise LookupError("a hole has no parts")


def annotate(environment: Environment, label: Callable[[Path], A]) -> AnnotatedEnvironment[A]:
    """The paper's `path`, with `label` making an annotation of each path."""

    def at(path: Path, value: Value) -> Annotated[A]:
        if isinstance(value, Gap):
            return value
        parts = tuple(at(path.then(position), part) for position, part in enumerate(value.parts))
        return Marked(value.shape, parts, label(path))

    return {variable: at(Path(variable), value) for variable, value in environment.items()}


def places(value: Value) -> Iterator[Steps]:
    """The way to each part of `value` that is not a hole."""
    if isinstance(value, Node):
        yield ()
        for position, part in enumerate(value.parts):
            yield from ((position, *rest) for rest in places(part))


def paths(environment: Environment) -> list[Path]:
    return [Path(x, steps) for x, value in environment.items() for steps in places(value)]


def replace_at(environment: Environment, path: Path, new: Value) -> Environment:
    def inside(value: Value, steps: Steps) -> Value:
        if not steps or isinstance(value, Gap):
            return value if steps else new
        parts = list(value.parts)
        parts[steps[0]] = inside(parts[steps[0]], steps[1:])
        return Node(value.shape, tuple(parts))

    return {**environment, path.variable: inside(environment[path.variable], path.steps)}
