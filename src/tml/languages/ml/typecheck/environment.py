"""What names stand for, the table that maps one to the other, and the definitions that bind them.

These refer to each other: a symbol knows its definition, which knows the names in its scope.
"""

from __future__ import annotations

from collections.abc import Callable

from tml.core import terms
from tml.core.constructors import Constructor
from tml.core.nodes import node
from tml.core.scalars import Scalar
from tml.errors import Span
from tml.languages.lock import checking
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.items import Key, TopLevelItem
from tml.languages.ml.typecheck.types import Type, TypeConstructor, Variable

VALUE, TYPE, STRUCTURE, FIXITY = "value", "type", "structure", "fixity"  # the namespaces
# Not names, but what the library's edition tells the checker: under FRACTION, the type of a number
# such as 0.5; and under a structure's name, that a program's own record of that name comes first.
EDITION = "edition"
FRACTION = EDITION, "0.5"
HANDLERS = EDITION, "handle"  # it has `handle`, and so local exceptions that are made afresh

ANONYMOUS = "_"  # stands for the value of a top-level `val` that binds no variable


class Symbol:
    """A variable, a constructor or a built-in function."""

    definition: Definition | None = None  # of a top-level variable
    item: TopLevelItem | None = None  # the declaration of a top-level constructor
    polymorphic = False
    used = False
    constructor: Constructor | None = None
    datatype: TypeConstructor | None = None  # the constructor's
    primitive: str | None = None
    alias: Symbol | None = None  # the library value that this is another name for
    alternatives: dict[TypeConstructor, Symbol] | None = None  # if it is overloaded
    implied: dict[TypeConstructor, TypeConstructor] | None = None  # each one's other base type
    masks = False  # whether it shadows a constructor, so that a slice must keep its declaration

    def __init__(self, name: str, type_: Type) -> None:
        self.name = name
        self.type = type_
        self.variable = terms.Variable(name)  # what stands for it in every term


@node
class TypeName:
    """A datatype, with its `constructors`, or an abbreviation."""

    parameters: list[Variable]
    body: Type
    constructors: list[Symbol]
    item: TopLevelItem | None = None


@node
class Structure:
    members: Entries
    library: bool = False  # if so, its names that end in a prime are private
    item: TopLevelItem | None = None

    def visible(self) -> Entries:
        """The members that a program can name."""
        if not self.library:
            return self.members
        return {key: entry for key, entry in self.members.items() if not is_private(key[1])}


@node
class DeclaredFixity:
    item: TopLevelItem | None


@node
class Opened:
    """A structure's member, in scope because of an `open`."""

    entry: Entry
    item: TopLevelItem | None
    masks: bool


@node
class Deferred:
    """A library name, which is checked only once a program uses it."""

    load: Callable[[], Entry]
    is_constructor: bool = False


Entry = Symbol | TypeName | Structure | DeclaredFixity | Opened | Deferred
Entries = dict[Key, Entry]


def meaning(entry: Entry) -> Symbol | TypeName | Structure | DeclaredFixity:
    while isinstance(entry, Opened | Deferred):
        if isinstance(entry, Opened):
            entry = entry.entry
        else:
            with checking():
                entry = entry.load()
    return entry


def is_constructor(entry: Entry | None) -> bool:
    while isinstance(entry, Opened):
        entry = entry.entry
    if isinstance(entry, Deferred):
        return entry.is_constructor
    return isinstance(entry, Symbol) and entry.constructor is not None


def is_masking(entry: Entry | None) -> bool:
    return isinstance(entry, Symbol | Opened) and entry.masks


def is_private(name: str) -> bool:
    """Whether the library keeps this name of its own to itself."""
    return name.endswith("'") or name == "Prim"


class Environment:
    """A chain of tables, each under half the size of the next, so that lookups take few steps."""

    __slots__ = ("_entries", "_outer")

    def __init__(self, entries: Entries, outer: Environment | None = None) -> None:
        self._entries = entries
        self._outer = outer

    def find(self, key: Key) -> Entry | None:
        table: Environment | None = self
        while table is not None:
            if key in table._entries:
                return table._entries[key]
            table = table._outer
        return None

    def extended(self, entries: Entries) -> Environment:
        """This with `entries` too, which must not change afterwards."""
        if not entries:
            return self
        outer: Environment | None = self
        while outer is not None and len(outer._entries) <= 2 * len(entries):
            entries = outer._entries | entries
            outer = outer._outer
        return Environment(entries, outer)

    def entries(self) -> Entries:
        return self._entries if self._outer is None else self._outer.entries() | self._entries


@node
class CheckedPattern:
    """A pattern with its names resolved. It tests a value, or takes it apart, or does neither."""

    span: Span
    symbols: list[Symbol]  # the variables bound to the whole
    fields: dict[str, CheckedPattern]
    test: Constructor | Scalar | None = None
    datatype: TypeConstructor | None = None  # the constructor's
    argument: CheckedPattern | None = None  # the constructor's


@node
class Function:
    """One function of a `fun` or `val rec`."""

    symbol: Symbol
    rules: list[tree.Rule]
    span: Span


@node
class CheckedInput:
    """An input as the checker finds it: `literal` data, or else an `input` declaration."""

    symbol: Symbol
    span: Span
    literal: tree.Expression | None
    annotation: tree.Type | None = None  # as declared, where one annotation gives the whole type
    file: tree.Constant | None = None


class Facts:
    """What inference found out about the nodes of one definition."""

    def __init__(self) -> None:
        self.references: dict[tree.Name, Symbol] = {}
        self.selections: dict[tree.Name, list[str]] = {}  # the fields in a name such as `r.a.b`
        self.overloads: dict[tree.Name | tree.Constant, list[Variable]] = {}
        self.rolls: dict[tree.Name, Type] = {}  # the type of each `roll` and `unroll`
        self.patterns: dict[tree.Pattern, CheckedPattern] = {}
        self.functions: dict[tree.Syntax, list[Function]] = {}
        self.labels: dict[tree.Labelled, Type] = {}
        self.made_afresh: dict[tree.ConstructorBinding, Constructor] = {}  # its local exceptions


class Definition(TopLevelItem):
    """One binding of a `val`, or a group of recursive functions."""

    syntax: tree.Val | tree.Fun
    environment: Environment
    level: int
    facts: Facts
    symbols: list[Symbol]
    expected: Type | None = None
    input: CheckedInput | None = None  # set if the definition is an input
    literals: dict[tree.Expression, CheckedInput]  # the inputs that stand inside its code

    @property
    def inputs(self) -> list[CheckedInput]:
        return list(self.literals.values()) if self.input is None else [self.input]

    @property
    def is_recursive(self) -> bool:
        return isinstance(self.syntax, tree.Fun) or self.syntax.recursive

    @property
    def is_bare(self) -> bool:
        return isinstance(self.syntax, tree.Val) and self.syntax.bare
