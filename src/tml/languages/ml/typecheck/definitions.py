"""What the checker keeps of each top-level declaration: what it uses, and what its parts mean."""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from tml.core.constructors import Constructor
from tml.core.nodes import node
from tml.core.scalars import Scalar
from tml.errors import Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import Environment, Key, Symbol
from tml.languages.ml.typecheck.types import Type, TypeConstructor, Variable

_serials = count()


@node
class CheckedPattern:
    """A pattern with its names resolved. It tests a value, or takes it apart, or does neither."""

    span: Span
    values: list[Symbol]  # the variables bound to the whole
    fields: dict[str, CheckedPattern]
    test: Constructor | Scalar | None = None
    datatype: TypeConstructor | None = None  # the constructor's
    argument: CheckedPattern | None = None  # the constructor's


@node
class Function:
    """One function of a `fun` or `val rec`."""

    value: Symbol
    rules: list[tree.Rule]
    span: Span


@node
class Datum:
    """An input: `literal` data, or else an `input` declaration."""

    value: Symbol
    span: Span
    literal: tree.Expression | None
    annotation: tree.Type | None = None  # as declared, where one annotation gives the whole type
    file: tree.Constant | None = None


class Facts:
    """What inference found out about the nodes of one definition."""

    def __init__(self) -> None:
        self.references: dict[tree.Name, Symbol] = {}
        self.selections: dict[tree.Name, list[str]] = {}  # the fields in a name such as `r.a.b`
        self.overloads: dict[tree.Name, list[Variable]] = {}
        self.rolls: dict[tree.Name, Type] = {}  # the type of each `roll` and `unroll`
        self.patterns: dict[tree.Pattern, CheckedPattern] = {}
        self.functions: dict[tree.Syntax, list[Function]] = {}
        self.labels: dict[tree.Labelled, Type] = {}


class Block(NamedTuple):
    """A structure's body, or one half of a `local`. The two halves share their `serial`."""

    serial: int
    syntax: tree.Structure | tree.Local
    private: bool = False

    @property
    def name(self) -> str | None:
        return self.syntax.name if isinstance(self.syntax, tree.Structure) else None


class Item:
    """The smallest part of a top-level declaration that a slice's program can keep or drop."""

    def __init__(
        self, syntax: tree.Declaration, blocks: tuple[Block, ...], origin: int, library: bool
    ) -> None:
        self.syntax = syntax
        self.library = library
        self.blocks = blocks  # those around it, outermost first
        self.origin = origin  # shared by the items of one declaration
        self.serial = next_serial()  # in source order
        self.uses: list[Item | Symbol] = []
        self.declared: list[Key] = []  # every name that it binds, inside it too
        self.opened: list[Key] = []  # every name that an `open` in it takes from the library

    @property
    def path(self) -> list[str]:
        """The names of the structures around it."""
        return [block.name for block in self.blocks if block.name is not None]


class Definition(Item):
    """One binding of a `val`, or a group of recursive functions."""

    syntax: tree.Val | tree.Fun
    environment: Environment
    level: int
    facts: Facts
    values: list[Symbol]
    expected: Type | None = None
    datum: Datum | None = None  # set if the definition is an input
    literals: dict[tree.Expression, Datum]  # the inputs that stand inside its code
    elaborated: Any = None  # left here by the elaborator

    @property
    def data(self) -> list[Datum]:
        return list(self.literals.values()) if self.datum is None else [self.datum]

    @property
    def is_recursive(self) -> bool:
        return isinstance(self.syntax, tree.Fun) or self.syntax.recursive

    @property
    def is_bare(self) -> bool:
        return isinstance(self.syntax, tree.Val) and self.syntax.bare


def next_serial() -> int:
    return next(_serials)


def unannotated(expression: tree.Expression) -> tree.Expression:
    while isinstance(expression, tree.Typed):
        expression = expression.expression
    return expression


def tuple_items(expression: tree.Expression) -> list[tree.Expression] | None:
    """The components of `expression`, if it is a tuple written in order."""
    record = unannotated(expression)
    if not isinstance(record, tree.Record):
        return None
    items = [item for _, item in record.fields]
    return items if record.fields == tree.numbered(items) else None
