"""Core terms: the paper's calculus, with n-ary records and constructors and mutual recursion.

Terms compare by identity. `span` is the source that a term stands for, where there is one.
Subterms are evaluated left to right.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from tml.core.constructors import Constructor
from tml.core.nodes import node
from tml.core.scalars import Scalar
from tml.errors import Span

if TYPE_CHECKING:
    from tml.core.primitives import Primitive
    from tml.core.tables import Operation


@node
class Variable:
    """A binder. Each is bound in one place; `name` is only for display."""

    name: str


@node
class Const:
    value: Scalar
    span: Span | None = None


@node
class Var:
    variable: Variable
    span: Span | None = None


@node
class Hole:
    """A hidden definition. Its value is the hole."""

    span: Span | None = None


@node
class Prim:
    primitive: Primitive
    arguments: tuple[Term, ...]
    span: Span | None = None


@node
class Access:
    """Makes, reads or updates a table or an array."""

    operation: Operation
    arguments: tuple[Term, ...]
    span: Span | None = None


@node
class Let:
    variable: Variable
    bound: Term
    body: Term
    span: Span | None = None


@node
class Record:
    """Also tuples. `labels` are in source order; the value has them in `sorted_labels` order."""

    labels: tuple[str, ...]
    fields: tuple[Term, ...]
    span: Span | None = None


@node
class Field:
    label: str
    record: Term
    span: Span | None = None


@node
class Con:
    constructor: Constructor
    fields: tuple[Term, ...]
    span: Span | None = None


@node
class Arm:
    constructor: Constructor
    variables: tuple[Variable, ...]  # one for each field
    body: Term


@node
class Case:
    """`default` takes any value that no arm does. It is None only where there can be none."""

    subject: Term
    arms: tuple[Arm, ...]
    default: Term | None
    span: Span | None = None


@node
class If:
    condition: Term
    then: Term
    otherwise: Term
    span: Span | None = None


@node
class Fun:
    """The paper's `fun f(x). e`. In `body`, `name` is the function itself."""

    name: Variable
    parameter: Variable
    body: Term
    span: Span | None = None


@node
class LetRec:
    """Mutually recursive functions: each one's `name` is bound in all of them and in `body`.

    They close over one environment. In a call, all their names carry the callee's annotation.
    """

    functions: tuple[Fun, ...]
    body: Term
    span: Span | None = None


@node
class App:
    function: Term
    argument: Term
    span: Span | None = None


@node
class Roll:
    term: Term
    span: Span | None = None


@node
class Unroll:
    term: Term
    span: Span | None = None


@node
class Raise:
    """A failed match raises the constructor `Match` or `Bind`. With no handler, the run ends."""

    exception: Term
    span: Span | None = None


@node
class Handle:
    """If `body` raises, `handler` runs with the exception in `variable`. See `core.raising`."""

    body: Term
    variable: Variable
    handler: Term
    span: Span | None = None


@node
class Stamp:
    """Tells apart the exceptions that a local declaration makes each time it runs. By `kind`:

    new   an exception with a stamp that no other has
    copy  the first argument, with the stamp of the second
    same  whether the two arguments have one stamp

    It inspects no exception's argument.
    """

    kind: str
    arguments: tuple[Term, ...]
    span: Span | None = None


@node
class Shared:
    """Means `term`, and leaves no step of its own: the clauses to try after a test fails.

    It is the only term that may occur in several places. All of them are results of one
    enclosing term (reached through branches and `let` bodies alone), outside which its free
    variables are bound.
    """

    term: Term
    span: Span | None = None


@node
class Mark:
    """Means `term`, and leaves no step of its own. It says which rows the value stands for.

    Only the search for a figure's rows reads marks. By `kind`:

    for   the value stands for what the `sources` do. With none, it is noted as made just now
    over  it stands for the elements of the `sources`, which are lists, arrays or (for their
          values) tables. So does its argument, if it is a constructor's value such as `SOME x`
    each  it is a list, and each item that stands for no rows stands for what the `sources` do
    fold  it is the next accumulator: the sources are elements and, last, the accumulator so far.
          All that is made while `term` runs is made for those elements, and an item that it puts
          before the accumulator stands for them
    during  all that is made while `term` runs is made for the sources. The value gets no mark
    also  the first source is `SOME` of a value marked `for` some sources, which from now on stands
          for the others too
    """

    kind: str
    sources: tuple[Term, ...]  # variables
    term: Term
    span: Span | None = None


Term = (
    Const | Var | Hole | Prim | Access | Let | Record | Field | Con | Case | If
    | Fun | LetRec | App | Roll | Unroll | Raise | Handle | Stamp | Shared | Mark
)  # fmt: skip


def _arms_of(term: Case) -> tuple[Term, ...]:
    bodies = [arm.body for arm in term.arms]
    return (
        (term.subject, *bodies) if term.default is None else (term.subject, *bodies, term.default)
    )


# Tables, as trying each class in turn would be much of a compiler's time.
_SUBTERMS: dict[type, Callable[[Any], tuple[Term, ...]]] = {
    **dict.fromkeys((Const, Var, Hole), lambda _: ()),
    **dict.fromkeys((Prim, Access, Stamp), attrgetter("arguments")),
    **dict.fromkeys((Record, Con), attrgetter("fields")),
    **dict.fromkeys((Roll, Unroll, Shared), lambda term: (term.term,)),
    Let: attrgetter("bound", "body"),
    App: attrgetter("function", "argument"),
    Handle: attrgetter("body", "handler"),
    If: attrgetter("condition", "then", "otherwise"),
    Field: lambda term: (term.record,),
    Fun: lambda term: (term.body,),
    Raise: lambda term: (term.exception,),
    Mark: lambda term: (*term.sources, term.term),
    Case: _arms_of,
    LetRec: lambda term: (*term.functions, term.body),
}
_OPERANDS: dict[type, Callable[[Any], tuple[Term, ...]]] = {
    **_SUBTERMS,
    **dict.fromkeys((Fun, LetRec, Handle, Shared, Mark), lambda _: ()),
    Let: lambda term: (term.bound,),
    Case: lambda term: (term.subject,),
    If: lambda term: (term.condition,),
}


def subterms(term: Term) -> tuple[Term, ...]:
    return _SUBTERMS[type(term)](term)


def operands(term: Term) -> tuple[Term, ...]:
    """The subterms that all run, in order, before `term` itself does anything."""
    return _OPERANDS[type(term)](term)


def binders(term: Term) -> tuple[Variable, ...]:
    """The variables that `term` itself binds."""
    if type(term) is Let or type(term) is Handle:
        return (term.variable,)
    if type(term) is Case:
        return tuple([variable for arm in term.arms for variable in arm.variables])
    return (term.name, term.parameter) if type(term) is Fun else ()


def free_variables(*terms: Term) -> tuple[Variable, ...]:
    """In order of first use. A closure holds exactly these, for its whole recursive group."""
    used: dict[Variable, None] = {}
    bound: set[Variable] = set()
    seen: set[Shared] = set()
    waiting = list(reversed(terms))
    while waiting:
        term = waiting.pop()
        if isinstance(term, Var):
            used[term.variable] = None
            continue
        if isinstance(term, Shared):
            if term in seen:
                continue
            seen.add(term)
        bound.update(binders(term))
        waiting += reversed(subterms(term))
    return tuple([variable for variable in used if variable not in bound])


def users_span(term: Term) -> Span | None:
    """Where the user wrote `term`, if it is not the library's."""
    return None if term.span is None or term.span.source.library else term.span


def awaits_arguments(function: Fun) -> bool:
    """Whether calling it only takes one more of a curried function's arguments."""
    return isinstance(function.body, Fun) and function.body.span == function.span
