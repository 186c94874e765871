"""The syntax tree. Nodes compare by identity, so later stages can key tables on them."""

from __future__ import annotations

from typing import NamedTuple, TypeVar

from tml.core.nodes import node
from tml.core.scalars import Scalar
from tml.errors import Span

_Item = TypeVar("_Item")


def numbered(items: list[_Item]) -> list[tuple[str, _Item]]:
    """The fields of the tuple of `items`."""
    return [(str(number), item) for number, item in enumerate(items, 1)]


def unnumbered(fields: list[tuple[str, _Item]]) -> list[_Item] | None:
    """The components, if these are the fields of a tuple in order."""
    items = [item for _, item in fields]
    return items if len(items) != 1 and fields == numbered(items) else None


def is_symbolic(name: str) -> bool:
    """Whether `name` ends in a symbol, as `+` and `Int.+` do."""
    return name[-1] in "!%&$#+-/:<=>?@\\~`^|*"


class Fixity(NamedTuple):
    precedence: int
    right: bool


@node
class Syntax:
    span: Span


# Types


class Type(Syntax):
    pass


@node
class TypeVariable(Type):
    name: str  # with its quotes: 'a, ''a


@node
class NamedType(Type):
    name: str  # may be qualified: IntInf.int
    arguments: list[Type]


@node
class RecordType(Type):
    """Also tuple types, whose labels are 1, 2, ...; `flexible` if it ends in `...`."""

    fields: list[tuple[str, Type]]
    flexible: bool = False


@node
class ArrowType(Type):
    parameter: Type
    result: Type


@node
class SumType(Type):
    left: Type
    right: Type


@node
class MuType(Type):
    variable: str
    body: Type


# Patterns


class Pattern(Syntax):
    pass


class Wildcard(Pattern):
    pass


@node
class ConstantPattern(Pattern):
    value: Scalar  # `true` and `false` too


@node
class NamePattern(Pattern):
    """A variable, or a constructor with no argument: the type checker tells which."""

    name: str


@node
class ConstructorPattern(Pattern):
    """`C p`; and `p :: q`, whose argument is a pair and whose `fixity` is set."""

    name: str
    argument: Pattern
    fixity: Fixity | None = None


@node
class RecordPattern(Pattern):
    """Also tuples and `()`."""

    fields: list[tuple[str, Pattern]]
    flexible: bool = False


@node
class ListPattern(Pattern):
    items: list[Pattern]


@node
class LayeredPattern(Pattern):
    name: str
    pattern: Pattern


@node
class TypedPattern(Pattern):
    pattern: Pattern
    type: Type


# Expressions


class Expression(Syntax):
    pass


@node
class Rule(Syntax):
    """A clause of `fn` or `case` (one pattern) or of `fun` (one for each curried argument)."""

    patterns: list[Pattern]
    body: Expression


@node
class Constant(Expression):
    value: Scalar  # `true` and `false` too


@node
class Name(Expression):
    """`x`, `List.map`, `op +`; also `input`, `fst`, `inl`, `roll`, which a program may rebind.

    `r.salary` parses as the name "r.salary" too: the type checker tells structures from records.
    """

    name: str


class Hole(Expression):
    """`_`: a hidden value. Allowed in slices and in patterns to disclose."""


class Keep(Expression):
    """`?`: allowed only in patterns to disclose."""


@node
class Labelled(Expression):
    expression: Expression
    label: str


@node
class Record(Expression):
    """Also tuples and `()`. Fields are in source order."""

    fields: list[tuple[str, Expression]]


@node
class List(Expression):
    items: list[Expression]


@node
class Selector(Expression):
    """`#label`, as a function."""

    label: str


@node
class Select(Expression):
    """`(e).label`"""

    record: Expression
    label: str


@node
class Apply(Expression):
    """`f x`; and `a + b`, whose argument is a pair and whose `fixity` is set."""

    function: Expression
    argument: Expression
    fixity: Fixity | None = None


@node
class Typed(Expression):
    expression: Expression
    type: Type


@node
class AndAlso(Expression):
    left: Expression
    right: Expression


@node
class OrElse(Expression):
    left: Expression
    right: Expression


@node
class If(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@node
class Case(Expression):
    """Also the paper's `case e of {inl(x). e; inr(y). e}`."""

    subject: Expression
    rules: list[Rule]


@node
class Fn(Expression):
    """`fn` with its rules; or the paper's `fun f(x). e`, which has a `name`."""

    rules: list[Rule]
    name: str | None = None


@node
class Let(Expression):
    """Also the paper's `let x = e in e` and `let f x = e in e`."""

    declarations: list[Declaration]
    body: Expression


@node
class Sequence(Expression):
    """`(a; b)`"""

    items: list[Expression]


@node
class Raise(Expression):
    exception: Expression


@node
class Handle(Expression):
    body: Expression
    rules: list[Rule]


# Declarations


class Declaration(Syntax):
    pass


@node
class Val(Declaration):
    """`val p = e and ...`. A top-level expression `e` is `val it = e` with `bare` set."""

    type_variables: list[str]
    bindings: list[tuple[Pattern, Expression]]
    recursive: bool = False
    bare: bool = False


@node
class Function(Syntax):
    name: str
    rules: list[Rule]  # a result type is a `Typed` body


@node
class Fun(Declaration):
    type_variables: list[str]
    functions: list[Function]


@node
class TypeBinding(Syntax):
    parameters: list[str]
    name: str
    type: Type


@node
class TypeAlias(Declaration):
    bindings: list[TypeBinding]


@node
class ConstructorBinding(Syntax):
    name: str
    argument: Type | None


@node
class DatatypeBinding(Syntax):
    parameters: list[str]
    name: str
    constructors: list[ConstructorBinding]


@node
class Datatype(Declaration):
    bindings: list[DatatypeBinding]
    with_types: list[TypeBinding]


@node
class DatatypeCopy(Declaration):
    """`datatype t = datatype u`"""

    name: str
    original: str


@node
class Exceptions(Declaration):
    bindings: list[ConstructorBinding]


@node
class ExceptionCopy(Declaration):
    """`exception A = B`"""

    name: str
    original: str


@node
class Local(Declaration):
    private: list[Declaration]
    public: list[Declaration]


@node
class Structure(Declaration):
    """`structure S = struct ... end`, or `structure S = T` where `body` is a name."""

    name: str
    body: list[Declaration] | str


@node
class Open(Declaration):
    names: list[str]


@node
class Infix(Declaration):
    """`infix`, `infixr`, or `nonfix` where `fixity` is None."""

    names: list[str]
    fixity: Fixity | None
