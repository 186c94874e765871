"""Where-, expression and dependency provenance, as instances of generic extraction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from spec.annotated import A
from spec.paths import Path
from spec.values import Constant
from tml.core.scalars import Scalar


class Copying(Generic[A]):
    """What where- and expression provenance share: a copy keeps its annotation."""

    blank = None

    def input(self, path: Path) -> Path:
        return path

    def function(self) -> None:
        return None

    def field(self, label: str, record: A, field: A) -> A:
        return field

    def case(self, constructor: str, subject: A, result: A) -> A:
        return result

    def call(self, function: A, result: A) -> A:
        return result

    def unroll(self, rolled: A, inner: A) -> A:
        return inner


class Where(Copying[Path | None]):
    def constant(self, value: Scalar) -> None:
        return None

    def primitive(self, name: str, arguments: Sequence[Path | None]) -> None:
        return None


@dataclass(frozen=True)
class Operation:
    name: str  # of a primitive, or of the shape of a primitive's structured argument
    arguments: tuple[Formula, ...]


Formula = Path | Constant | Operation | None


class Expression(Copying[Formula]):
    def constant(self, value: Scalar) -> Formula:
        return Constant(value)

    def primitive(self, name: str, arguments: Sequence[Formula]) -> Formula:
        return Operation(name, tuple(arguments))


Paths = frozenset[Path]


class Dependency:
    blank: Paths = frozenset()

    def input(self, path: Path) -> Paths:
        return frozenset({path})

    def constant(self, value: Scalar) -> Paths:
        return self.blank

    def function(self) -> Paths:
        return self.blank

    def field(self, label: str, record: Paths, field: Paths) -> Paths:
        return record | field

    def case(self, constructor: str, subject: Paths, result: Paths) -> Paths:
        return subject | result

    def call(self, function: Paths, result: Paths) -> Paths:
        return function | result

    def unroll(self, rolled: Paths, inner: Paths) -> Paths:
        return rolled | inner

    def primitive(self, name: str, arguments: Sequence[Paths]) -> Paths:
        return self.blank.union(*arguments)


class Free:
    """The most telling view: an annotation is the whole term of calls that made it.

    Every other view is a function of this one. Terms are numbered, equal ones alike, since as
    trees they can be exponentially large.
    """

    def __init__(self) -> None:
        self.numbers: dict[tuple[object, ...], int] = {}
        self.blank = self._number("blank")

    def _number(self, *term: object) -> int:
        return self.numbers.setdefault(term, len(self.numbers))

    def input(self, path: Path) -> int:
        return self._number("input", path)

    def constant(self, value: Scalar) -> int:
        return self._number("constant", Constant(value))

    def function(self) -> int:
        return self._number("function")

    def field(self, label: str, record: int, field: int) -> int:
        return self._number("field", label, record, field)

    def case(self, constructor: str, subject: int, result: int) -> int:
        return self._number("case", constructor, subject, result)

    def call(self, function: int, result: int) -> int:
        return self._number("call", function, result)

    def unroll(self, rolled: int, inner: int) -> int:
        return self._number("unroll", rolled, inner)

    def primitive(self, name: str, arguments: Sequence[int]) -> int:
        return self._number("primitive", name, *arguments)


WHERE, EXPRESSION, DEPENDENCY = Where(), Expression(), Dependency()


def where_from_expression(formula: Formula) -> Path | None:
    return formula if isinstance(formula, Path) else None


def formula_paths(formula: Formula) -> Paths:
    match formula:
        case Path():
            return frozenset({formula})
        case Operation(_, arguments):
            return frozenset[Path]().union(*map(formula_paths, arguments))
    return frozenset()
