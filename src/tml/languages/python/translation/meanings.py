"""What a name can stand for before anything runs: a function, a class, a module or a constant."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any, NamedTuple

from tml.errors import Span
from tml.languages.python.failures import Problem
from tml.languages.python.lowering.statements import Label, Name, Routine
from tml.languages.python.scopes import Module


class Expression(NamedTuple):
    """Evaluated wherever it is used. If `is_called`, its value is then called with nothing."""

    node: ast.expr
    module: Module
    is_called: bool = False


class Parameter(NamedTuple):
    name: str
    kind: str = "either"  # or "positional", "keyword", "*" or "**"
    default: Expression | Name | None = None


class Capture(NamedTuple):
    """A closure that a function makes, at a time on its translator's clock and inside `loops`."""

    routine: Routine
    time: int
    loops: tuple[Label, ...]
    is_brief: bool  # it is not called after the expression that it is in


class Function(Routine):
    """`build` writes its body with a translator. The rest is what translating it has shown."""

    def __init__(
        self,
        name: str,
        signature: list[Parameter],
        module: Module,
        build: Callable[[Any], None] | None,
        span: Span | None = None,
    ) -> None:
        super().__init__(name, span, is_protocol=build is None)
        self.signature = signature
        self.parameters = [Name(parameter.name, self) for parameter in signature]
        self.module = module
        self.build = build
        self.node: ast.FunctionDef | ast.Lambda | None = None
        self.class_name: str | None = None  # of the built-in class that it constructs
        self.kind: str | None = None  # of its result
        # Where its result may be found: in a parameter or an outer variable, down some keys.
        self.returned: tuple[Name, list[int | str]] | None = None
        self.is_generator = False
        self.is_begun = False
        self.caught: frozenset[str] = frozenset()  # by some caller
        self.raises: frozenset[str] = frozenset()
        self.callers: dict[Function, None] = {}
        self.calls: dict[Function, tuple[int, Span | None]] = {}  # when each is first called
        self.definitions: dict[Function, int] = {}  # when its own functions come to exist
        self.captures: list[Capture] = []
        self.mentions: dict[Name, None] = {}
        self.assignments: dict[Name, list[tuple[int, tuple[Label, ...]]]] = {}
        self.changing_loops: set[ast.AST] = set()  # those whose body may change their source
        self.late_links: dict[ast.AST, dict[Name, dict[Any, None]]] = {}  # by loop
        self.stable_names: dict[object, Name] = {}
        self.problems: list[Problem] = []


class Class:
    """`name` is unique in a program. `form` is "object", "frozen" or "tuple"."""

    def __init__(self, name: str, module: Module, bases: list[Class]) -> None:
        self.name = name
        self.module = module
        self.ancestors: list[Class] = [self]
        self.ancestors += dict.fromkeys([each for base in bases for each in base.ancestors])
        self.form: str = next((base.form for base in bases if base.form != "object"), "object")
        self.members: dict[str, Member] = {}
        self.fields: list[Parameter] | None = None  # of a dataclass or a named tuple
        self.slots: set[str] | None = None
        self.choices: dict[str, ast.expr | int] | None = None  # the values of an Enum's members
        self.checks_abstract = False
        self.abstract: set[str] = set()  # of its own methods
        self.unset: set[str] = set()  # fields that its constructor does not take

    def member(self, name: str, after: Class | None = None) -> Member | None:
        start = self.ancestors.index(after) + 1 if after else 0
        return next((c.members[name] for c in self.ancestors[start:] if name in c.members), None)

    def is_abstract(self) -> bool:
        names = {name for each in self.ancestors for name in each.abstract}
        holders = [(name, next(c for c in self.ancestors if name in c.members)) for name in names]
        return self.checks_abstract and any(name in holder.abstract for name, holder in holders)

    def forbids(self, name: str) -> bool:
        """Whether `__slots__` leaves no room for such an attribute."""
        own = [each for each in self.ancestors if each.name.startswith("__main__.")]
        is_closed = bool(own) and all(each.slots is not None for each in own)
        has_room = any({name, "__dict__"} & (each.slots or set()) for each in own)
        is_exception = any(each.name == "BaseException" for each in self.ancestors)
        return is_closed and not (has_room or is_exception)

    def field_names(self) -> list[str]:
        fields = next((each.fields for each in self.ancestors if each.fields is not None), [])
        return [field.name for field in fields]


class Member(NamedTuple):
    meaning: Function | Name | Expression
    kind: str  # "method", "static", "property" or "value"


class Special(NamedTuple):
    """What the translator itself knows, such as `dataclass`; or what is already refused."""

    name: str


REFUSED = Special("refused")

Meaning = Name | Function | Class | Module | Expression | Special
