"""The imperative form: a few kinds of statement, whose expressions are core terms over `Name`s.

All that Python leaves implicit is spelled out here: dispatch on types, exceptions as jumps, and
writing a changed object back to the names that hold it.
"""

from __future__ import annotations

from tml.core.constructors import Constructor
from tml.core.nodes import node
from tml.core.terms import Term, Variable
from tml.errors import Span


class Name(Variable):
    """A variable that can be assigned. A `Var` of one that has a span checks that it is bound."""

    is_users = False  # the script names it, so it keeps a binding of its own for people to see
    is_global = False  # a run has just one, so a closure is given it and does not capture it
    is_cell = False  # closures share it, so it holds only the number of a cell
    is_log = False  # it is only ever added to, as output is
    is_volatile = False
    may_be_unbound = False  # as the functions that are given it find it

    def __init__(self, name: str, owner: Routine) -> None:
        self.name = name
        self.owner = owner


class Routine:
    """A closed function. It is given the outer variables that it uses, and gives back its changes.

    One that `is_protocol` has no body: it says what all the closures of one kind take and give.
    """

    def __init__(self, name: str, span: Span | None = None, is_protocol: bool = False) -> None:
        self.name = name
        self.span = span
        self.is_protocol = is_protocol
        self.parameters: list[Name] = []
        self.body: list[Statement] = []
        self.result = Name("result", self)
        self.exception = Name("exception", self)  # None unless it ends by raising
        self.reads: dict[Name, None] = {}
        self.writes: dict[Name, None] = {}
        self.changes: list[int] = []  # the parameters whose objects it may change in place
        self.throws: frozenset[str] = frozenset()  # the exceptions that it hands to its caller

    def outcome(self) -> list[Name]:
        changed = [self.parameters[position] for position in self.changes]
        return [self.result, *changed, *[self.exception] * bool(self.throws), *self.writes]


class Label:
    """Names a `Block` or a `Loop`."""


@node
class Assign:
    target: Name
    term: Term


@node
class Call:
    """`targets` take the callee's outcome, up to its `writes`. A protocol needs a `closure`."""

    targets: list[Name]
    callee: Routine
    arguments: list[Term]
    span: Span | None
    closure: Term | None = None
    is_optional: bool = False  # it need not run if nothing uses its result


@node
class Close:
    """Makes a closure of `routine`, which captures what it reads, apart from globals."""

    target: Name
    routine: Routine
    protocol: Routine


@node
class Branch:
    """A case with a last body for the default; or, with no `patterns`, an if and its else."""

    subject: Term
    patterns: list[tuple[Constructor, tuple[Name, ...]]] | None
    bodies: list[list[Statement]]
    span: Span | None


@node
class Block:
    label: Label
    body: list[Statement]


@node
class Loop:
    """Repeats until an `Exit` leaves it; or, once jumps are gone, until `stop` is true."""

    label: Label
    body: list[Statement]
    span: Span | None
    stop: Name | None = None


@node
class During:
    """All that `body` makes is made for the rows that `elements` stand for."""

    elements: list[Term]
    body: list[Statement]


@node
class Exit:
    label: Label


@node
class Fail:
    """Ends the run. `term` is a primitive that fails."""

    term: Term


@node
class Yield:
    """Only in a generator, until it is split into the routines that resume it."""

    item: Term
    routine: Routine  # the one that goes on from here


Statement = Assign | Call | Close | Branch | Block | Loop | During | Exit | Fail | Yield


def bodies_of(statement: Statement) -> list[list[Statement]]:
    if isinstance(statement, Branch):
        return statement.bodies
    return [statement.body] if isinstance(statement, Block | Loop | During) else []
