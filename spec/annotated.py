"""Annotated values, their erasure, and the values that occur in them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from spec.values import Gap, Node, Shape, Value
from tml.core.terms import Variable

A = TypeVar("A")


@dataclass(frozen=True)
class Marked(Generic[A]):
    shape: Shape
    parts: tuple[Annotated[A], ...]
    annotation: A


Annotated: TypeAlias = Marked[A] | Gap  # a hole has no annotation
AnnotatedEnvironment: TypeAlias = Mapping[Variable, Annotated[A]]


def erase(value: Annotated[A]) -> Value:
    if isinstance(value, Gap):
        return value
    return Node(value.shape, tuple(erase(part) for part in value.parts))


def occurrences(*values: Annotated[A]) -> Iterator[Marked[A]]:
    for value in values:
        if isinstance(value, Marked):
            yield value
            yield from occurrences(*value.parts)


def labelled_occurrences(blank: A, *values: Annotated[A]) -> list[Marked[A]]:
    return [value for value in occurrences(*values) if value.annotation != blank]
