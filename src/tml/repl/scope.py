"""The toplevel's scope: a program's, with the names of traces and the words that work on them."""

from __future__ import annotations

from typing import Self, cast

from tml.errors import Error, Span
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import Definition, Symbol, is_constructor, meaning
from tml.languages.ml.typecheck.types import GENERIC, Type, Variable
from tml.repl.forms import WORDS


class _Reserved(Symbol):
    """A name that is no core value. It fits every type, so that no other error comes first."""

    polymorphic = True

    def __init__(self, name: str, is_trace: bool) -> None:
        super().__init__(name, Variable(GENERIC))
        self.is_trace = is_trace


class ToplevelScope(Scope):
    @classmethod
    def initial(cls) -> Self:
        return cls().with_values({word: _Reserved(word, is_trace=False) for word in WORDS})

    def value(self, name: str) -> Symbol | None:
        entry = self.find(name)
        return None if entry is None else cast(Symbol, meaning(entry))

    def is_word(self, name: str) -> bool:
        """Whether `name` is a word of the toplevel that no declaration hides."""
        entry = self.find(name)
        return isinstance(entry, _Reserved) and not entry.is_trace

    def is_trace(self, name: str) -> bool:
        entry = self.find(name)
        return isinstance(entry, _Reserved) and entry.is_trace

    def is_constructor(self, name: str) -> bool:
        return is_constructor(self.find(name))

    def can_bind(self, name: str) -> bool:
        return "." not in name and not self.is_constructor(name)

    def declare(self, group: list[tree.Declaration]) -> Self:
        scope = super().declare(group)
        for definition in scope.definitions:
            _refuse_reserved(definition)
        return scope

    def with_trace(self, name: str) -> Self:
        return self.with_values({name: _Reserved(name, is_trace=True)})

    def checked(self, expression: tree.Expression, expected: Type | None = None) -> Symbol:
        symbol = super().checked(expression, expected)
        assert symbol.definition is not None
        _refuse_reserved(symbol.definition)
        return symbol


def _refuse_reserved(definition: Definition) -> None:
    for name, symbol in definition.facts.references.items():
        if isinstance(symbol, _Reserved):
            raise misplaced(symbol.name, symbol.is_trace, name.span)


def misplaced(name: str, is_trace: bool, span: Span) -> Error:
    if is_trace:
        return Error(
            f"`{name}` is a trace, and a trace cannot be part of an expression",
            span,
            f"Take a value from it first: `val r = result {name};`.",
        )
    return Error(
        f"`{name}` is a word of the toplevel, and cannot be part of an expression",
        span,
        f"Give it a phrase of its own, between `;`s, as in `val x = {WORDS[name][0]};`.",
    )
