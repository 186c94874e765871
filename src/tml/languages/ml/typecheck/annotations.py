"""Types as they are written, and the scope of the type variables in them."""

from __future__ import annotations

from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import children
from tml.languages.ml.typecheck.context import Binder, Context
from tml.languages.ml.typecheck.environment import Environment
from tml.languages.ml.typecheck.types import (
    SUM,
    Applied,
    Arrow,
    Classes,
    Mu,
    RecordType,
    Type,
    Variable,
    substitute,
)
from tml.languages.ml.typecheck.unify import parts, rigid_variable
from tml.text import counted

ANY_TYPE = "'_"  # in a slice's program, a type that is left to inference


def annotation(context: Context, environment: Environment, syntax: tree.Type) -> Type:
    """The type written on a pattern or an expression."""
    return _Reader(context, environment, closed=False).read(syntax, {})


def declared_type(
    context: Context, environment: Environment, syntax: tree.Type, parameters: dict[str, Variable]
) -> Type:
    """The type written in a type or exception declaration, which has only these variables."""
    type_ = _Reader(context, environment, closed=True).read(syntax, parameters)
    parts(type_)  # to refuse one that is too large
    return type_


def named_variable(name: str, level: int, classes: Classes) -> Variable:
    variable = rigid_variable(name, level)
    variable.equality = name.startswith("''")
    variable.choices = classes.get(name)
    return variable


class _Reader:
    def __init__(self, context: Context, environment: Environment, closed: bool) -> None:
        self._context = context
        self._environment = environment
        self._closed = closed

    def read(self, syntax: tree.Type, bound: dict[str, Variable]) -> Type:
        match syntax:
            case tree.NamedType():
                return self._named(syntax, [self.read(each, bound) for each in syntax.arguments])
            case tree.TypeVariable(_, name):
                return bound[name] if name in bound else self._free(syntax)
            case tree.RecordType(span, fields, flexible):
                types = {label: self.read(field, bound) for label, field in fields}
                if flexible and self._closed:
                    raise Error("a declared type must list all its fields, with no `...`", span)
                if flexible and bound:
                    raise Error("a record in a `mu` must list all its fields, with no `...`", span)
                return self._context.having(types, span) if flexible else RecordType(types)
            case tree.ArrowType(_, parameter, result):
                return Arrow(self.read(parameter, bound), self.read(result, bound))
            case tree.SumType(_, left, right):
                return Applied(SUM, (self.read(left, bound), self.read(right, bound)))
        assert isinstance(syntax, tree.MuType)
        variable = rigid_variable(syntax.variable, 0)
        return Mu(variable, self.read(syntax.body, bound | {syntax.variable: variable}))

    def _named(self, syntax: tree.NamedType, arguments: list[Type]) -> Type:
        named = self._context.type_name(self._environment, syntax.name, syntax.span)
        if len(arguments) != len(named.parameters):
            takes = counted(len(named.parameters), "argument")
            message = f"the type `{syntax.name}` takes {takes}, but is given {len(arguments)}"
            hint = "A type's arguments come first: `int list`, `(string, int) Map.map`."
            raise Error(message, syntax.span, hint)
        if not arguments:
            return named.body
        type_ = substitute(named.body, dict(zip(named.parameters, arguments, strict=True)))
        parts(type_)  # to refuse one that is too large
        return type_

    def _free(self, syntax: tree.TypeVariable) -> Variable:
        """A variable belongs to the outermost `val` or `fun` that mentions it outside any other."""
        context, name = self._context, syntax.name
        for binder in reversed(context.binders):
            if name in binder.variables:
                return binder.variables[name]
        if self._closed:
            hint = f"A type's parameters come before its name: `datatype {name} t = ...`."
            raise Error(f"the type variable {name} is not declared", syntax.span, hint)
        if name == ANY_TYPE and context.slice_file:
            return context.fresh()
        owner = next(binder for binder in context.binders if name in _unguarded(binder))
        owner.variables[name] = named_variable(name, owner.level, context.classes)
        return owner.variables[name]


def _unguarded(binder: Binder) -> set[str]:
    if binder.unguarded is None:
        binder.unguarded = set()
        waiting: list[tuple[tree.Syntax, tuple[str, ...]]] = [(binder.syntax, ())]
        while waiting:
            syntax, bound = waiting.pop()
            if isinstance(syntax, tree.TypeVariable) and syntax.name not in bound:
                binder.unguarded.add(syntax.name)
            elif isinstance(syntax, tree.MuType):
                bound = (*bound, syntax.variable)
            waiting += [
                (child, bound)
                for child in children(syntax)
                if not isinstance(child, tree.Val | tree.Fun | tree.Datatype | tree.TypeAlias)
            ]
    return binder.unguarded
