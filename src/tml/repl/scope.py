"""The toplevel's scope: a program's, with the names of traces and the words that work on them."""

from __future__ import annotations

from copy import copy
from typing import cast

from tml.core.scope import Scope
from tml.errors import Error, Span
from tml.limits import deep_recursion
from tml.repl.forms import WORDS
from tml.syntax import tree
from tml.typecheck.context import Context
from tml.typecheck.declarations import define
from tml.typecheck.definitions import Datum, Definition, next_serial
from tml.typecheck.environment import VALUE, Environment, Value, is_constructor, meaning
from tml.typecheck.types import GENERIC, Type, Variable


class _Reserved(Value):
    """A name that is no core value. It fits every type, so that no other error comes first."""

    polymorphic = True

    def __init__(self, name: str, is_trace: bool) -> None:
        super().__init__(name, Variable(GENERIC))
        self.is_trace = is_trace


class ToplevelScope(Scope):
    def __init__(self) -> None:
        super().__init__()
        self._environment = self._environment.extended(
            {(VALUE, word): _Reserved(word, is_trace=False) for word in WORDS}
        )

    @property
    def definitions(self) -> list[Definition]:
        """Those of the last group."""
        return [] if self._history is None else self._history[1]

    def value(self, name: str) -> Value | None:
        entry = self._environment.find((VALUE, name))
        return None if entry is None else cast(Value, meaning(entry))

    def is_word(self, name: str) -> bool:
        """Whether `name` is a word of the toplevel that no declaration hides."""
        entry = self._environment.find((VALUE, name))
        return isinstance(entry, _Reserved) and not entry.is_trace

    def is_trace(self, name: str) -> bool:
        entry = self._environment.find((VALUE, name))
        return isinstance(entry, _Reserved) and entry.is_trace

    def can_bind(self, name: str) -> bool:
        return "." not in name and not is_constructor(self._environment.find((VALUE, name)))

    def declare(self, group: list[tree.Declaration]) -> ToplevelScope:
        scope = cast(ToplevelScope, super().declare(group))
        for definition in scope.definitions:
            _refuse_reserved(definition)
        return scope

    def with_trace(self, name: str) -> ToplevelScope:
        return self._with(_Reserved(name, is_trace=True), [])

    def with_input(self, name: str, type_: Type, span: Span) -> ToplevelScope:
        """This scope with a new input, whose data neither a file nor the program's text holds."""
        syntax = tree.Val(span, [], [(tree.NamePattern(span, name), tree.Hole(span))])
        with deep_recursion():
            [value] = define(Context(self._level), self._environment, syntax, next_serial(), type_)
        assert value.definition is not None
        value.definition.datum = Datum(value, span, None)
        return self._with(value, [value.definition])

    def checked(self, expression: tree.Expression, expected: Type) -> Value:
        return self._define(expression, self._environment, expected)

    def tuple_of(self, values: list[Value], span: Span) -> Value:
        """The tuple of `values`, which need not be in scope."""
        names = [f"v{number}" for number in range(len(values))]
        known = Environment({(VALUE, n): value for n, value in zip(names, values, strict=True)})
        items: list[tree.Expression] = [tree.Name(span, name) for name in names]
        return self._define(tree.Record(span, tree.numbered(items)), known, None)

    def _define(
        self, expression: tree.Expression, env: Environment, expected: Type | None
    ) -> Value:
        value = super()._define(expression, env, expected)
        assert value.definition is not None
        _refuse_reserved(value.definition)
        return value

    def _with(self, value: Value, definitions: list[Definition]) -> ToplevelScope:
        scope = copy(self)
        scope._declared = {(VALUE, value.name): value}
        scope._environment = self._environment.extended(scope._declared)
        scope._history = self._history, definitions
        return scope


def _refuse_reserved(definition: Definition) -> None:
    for name, value in definition.facts.references.items():
        if isinstance(value, _Reserved):
            raise misplaced(value.name, value.is_trace, name.span)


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
