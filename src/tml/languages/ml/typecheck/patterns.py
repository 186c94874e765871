"""Checks patterns, and tells their variables from their constructors."""

from __future__ import annotations

from tml.core import scalars
from tml.core.constructors import CONS, NIL
from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.typecheck.annotations import annotation
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.environment import (
    VALUE,
    CheckedPattern,
    Entries,
    Environment,
    Symbol,
    is_constructor,
    is_masking,
)
from tml.languages.ml.typecheck.types import LIST, SUM, Applied, Arrow, RecordType, Type


def scalar_type(value: scalars.Scalar) -> Applied:
    return builtins.SCALAR[scalars.scalar_type(value).name]


class Patterns:
    """Checks the patterns of one clause, and gathers the variables that they bind."""

    def __init__(self, context: Context, environment: Environment) -> None:
        self._context = context
        self._environment = environment
        self.symbols: dict[str, Symbol] = {}

    def entries(self) -> Entries:
        return {(VALUE, name): symbol for name, symbol in self.symbols.items()}

    def check(self, syntax: tree.Pattern, expected: Type) -> CheckedPattern:
        self._context.facts.patterns[syntax] = pattern = self._check(syntax, expected)
        return pattern

    def bind(self, name: str, type_: Type, span: Span) -> Symbol:
        if name in self.symbols:
            hint = "Give each part its own name. To compare two parts, use `=` in the body."
            raise Error(f"`{name}` is bound twice here", span, hint)
        if self._names_constructor(name):
            raise Error(f"`{name}` is a constructor, so it cannot name a variable", span)
        self.symbols[name] = symbol = Symbol(name, type_)
        self._context.item.declared.append((VALUE, name))
        entry = self._environment.find((VALUE, name))
        if entry is not None and is_masking(entry):
            self._context.use(entry)
            symbol.masks = True
        return symbol

    def _names_constructor(self, name: str) -> bool:
        entry = self._environment.find((VALUE, name))
        # Standard ML programs are free to call a variable `inl` or `inr`.
        return is_constructor(entry) and not (isinstance(entry, Symbol) and entry.datatype is SUM)

    def _check(self, syntax: tree.Pattern, expected: Type) -> CheckedPattern:
        context, span = self._context, syntax.span
        match syntax:
            case tree.NamePattern(_, name) if "." in name or self._names_constructor(name):
                return self._constructor(syntax, name, None, expected)
            case tree.NamePattern(_, name):
                return CheckedPattern(span, [self.bind(name, expected, span)], {})
            case tree.RecordPattern(_, fields, flexible):
                types: dict[str, Type] = {label: context.fresh() for label, _ in fields}
                record = context.having(dict(types), span) if flexible else RecordType(types)
                fitted = context.fits(expected, record)
                inside = {label: self._check(field, types[label]) for label, field in fields}
                if not fitted:
                    context.expect(expected, record, syntax)
                return CheckedPattern(span, [], inside)
            case tree.ConstructorPattern(_, name, argument, fixity):
                if fixity is not None:
                    context.use_fixity(self._environment, name)
                return self._constructor(syntax, name, argument, expected)
            case tree.ConstantPattern(_, value):
                context.expect(expected, scalar_type(value), syntax)
                return CheckedPattern(span, [], {}, value)
            case tree.ListPattern():
                return self._list(syntax, expected)
            case tree.LayeredPattern(_, name, inner):
                whole = self.bind(name, expected, span)
                pattern = self._check(inner, expected)
                pattern.symbols.insert(0, whole)
                return pattern
            case tree.TypedPattern(_, inner, written):
                type_ = annotation(context, self._environment, written)
                context.expect(expected, type_, syntax)
                return self._check(inner, type_)
        return CheckedPattern(span, [], {})

    def _constructor(
        self, syntax: tree.Pattern, name: str, argument: tree.Pattern | None, expected: Type
    ) -> CheckedPattern:
        context, span = self._context, syntax.span
        symbol, labels = context.reference(self._environment, name, span)
        if symbol.constructor is None or labels:
            hint = "A pattern is made of constructors, constants and new variables."
            raise Error(f"`{name}` is not a constructor", span, hint)
        type_ = context.instance(symbol)
        inner = None
        if isinstance(type_, Arrow):
            if argument is None:
                hint = f"Write `({name} x)`, in parentheses if it is an argument of a `fun`."
                raise Error(f"the constructor `{name}` needs an argument", span, hint)
            context.expect(expected, type_.result, syntax)
            inner = self._check(argument, type_.parameter)
        elif argument is not None:
            raise Error(f"the constructor `{name}` takes no argument", span)
        else:
            context.expect(expected, type_, syntax)
        return CheckedPattern(span, [], {}, symbol.constructor, symbol.datatype, inner)

    def _list(self, syntax: tree.ListPattern, expected: Type) -> CheckedPattern:
        span = syntax.span
        item_type = self._context.fresh()
        self._context.expect(expected, Applied(LIST, (item_type,)), syntax)
        items = [self._check(item, item_type) for item in syntax.items]
        rest = CheckedPattern(span, [], {}, NIL, LIST)
        for item in reversed(items):
            rest = CheckedPattern(
                span, [], {}, CONS, LIST, CheckedPattern(span, [], {"1": item, "2": rest})
            )
        return rest
