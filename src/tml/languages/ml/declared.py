"""All that a program's declarations have bound so far. Declaring more makes a new one."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Self

from tml.errors import Error, Span
from tml.languages.lock import checking
from tml.languages.ml import library
from tml.languages.ml.library.editions import EDITIONS
from tml.languages.ml.lowering.linking import Elaborated
from tml.languages.ml.lowering.used_code import qualified_name
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar.declarations import bare
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.declarations import declare_all, define, finish_group
from tml.languages.ml.typecheck.environment import (
    VALUE,
    CheckedInput,
    Definition,
    Entries,
    Entry,
    Environment,
    Symbol,
)
from tml.languages.ml.typecheck.items import next_serial
from tml.languages.ml.typecheck.types import Type

_History = tuple["_History", list[Definition]] | None


class Declared:
    def __init__(
        self, edition: int | None = None, folder: str | None = None, slice_file: bool = False
    ):
        """`folder` is where the files that the program names are. A slice's program names none."""
        self.edition = max(EDITIONS) if edition is None else edition
        self.folder = folder
        self.slice_file = slice_file
        self.warnings: list[str] = []  # those of the last group
        self.capitalised = frozenset[str]()  # variables that look like labels, as in `xs@L`
        self._environment = library.environment(self.edition)
        self.elaborated: Elaborated = {}  # shared with all that is declared after this
        self._level = 0
        self._declared: Entries = {}
        self._history: _History = None
        self._last_expression: Symbol | None = None
        self._last_val: list[Symbol] = []

    def declare(self, group: list[tree.Declaration]) -> Self:
        """This scope after a group of declarations, at whose end overloading is resolved."""
        context = Context(self._level, slice_file=self.slice_file)
        with checking():
            declared = declare_all(context, self._environment, group)
            finish_group(context)
        definitions = context.definitions()
        scope = copy(self)
        scope.warnings = context.warnings
        scope._environment = self._environment.extended(declared)
        scope._level = context.level
        scope._declared = declared
        scope._history = self._history, definitions
        scope.capitalised |= {
            v.name for d in definitions for v in d.symbols if v.name[:1].isupper()
        }
        scope._last_val = context.last_val or self._last_val
        for definition in definitions:
            if definition.is_bare:
                scope._last_expression = definition.symbols[0]
        return scope

    def declare_program(self, groups: Sequence[list[tree.Declaration]]) -> Self:
        """The same after each of `groups` in turn, with the warnings of them all."""
        scope, warnings = copy(self), []
        for group in groups:
            scope = scope.declare(group)
            warnings += scope.warnings
        scope.warnings = warnings
        return scope

    def find(self, name: str) -> Entry | None:
        """What `name` stands for as a value."""
        return self._environment.find((VALUE, name))

    @property
    def definitions(self) -> list[Definition]:
        """Those of the last group."""
        return [] if self._history is None else self._history[1]

    def with_values(
        self, symbols: dict[str, Symbol], definitions: Sequence[Definition] = ()
    ) -> Self:
        """This scope after a group that binds `symbols`, with the `definitions` of new ones."""
        scope = copy(self)
        scope._declared = {(VALUE, name): symbol for name, symbol in symbols.items()}
        scope._environment = self._environment.extended(scope._declared)
        scope._history = self._history, list(definitions)
        return scope

    def with_input(self, name: str, type_: Type, span: Span) -> Self:
        """This scope with a new input, whose data neither a file nor the program's text holds."""
        syntax = tree.Val(span, [], [(tree.NamePattern(span, name), tree.Hole(span))])
        with checking():
            [symbol] = define(Context(self._level), self._environment, syntax, next_serial(), type_)
        assert symbol.definition is not None
        symbol.definition.input = CheckedInput(symbol, span, None)
        return self.with_values({name: symbol}, [symbol.definition])

    def without_result(self) -> Self:
        """The same names, for more of a program that is to have a result of its own."""
        scope = copy(self)
        scope._last_expression, scope._last_val = None, []
        return scope

    @property
    def has_result(self) -> bool:
        return bool(self._last_expression or self._last_val)

    def with_result_as(self, name: str) -> Self:
        return self.with_values({name: self.result_symbol()})

    def result_symbol(self) -> Symbol:
        """The last top-level expression, or else the last `val`."""
        symbols = self._last_val if self._last_expression is None else [self._last_expression]
        if not symbols:
            hint = "End it with an expression, after a `;`, or with a `val`."
            raise Error("this program has no result", hint=hint)
        if len(symbols) == 1:
            return symbols[0]
        assert symbols[-1].definition is not None
        return self.tuple_of(symbols, symbols[-1].definition.syntax.span)

    def checked(self, expression: tree.Expression, expected: Type | None = None) -> Symbol:
        """`expression` as a value that no name stands for."""
        return self._define(bare(expression), self._environment, expected)

    def tuple_of(self, symbols: list[Symbol], span: Span) -> Symbol:
        """The tuple of `symbols`, which need not be in scope."""
        names = [symbol.name for symbol in symbols]
        if len(set(names)) < len(names):
            names = [f"v{number}" for number in range(len(symbols))]
        known = Environment({(VALUE, n): symbol for n, symbol in zip(names, symbols, strict=True)})
        items: list[tree.Expression] = [tree.Name(span, name) for name in names]
        return self._define(bare(tree.Record(span, tree.numbered(items))), known, None)

    def visible(self, name: str) -> Symbol | None:
        """The value that a name such as `x` or `S.x` stands for."""
        from tml.languages.ml.bound_names import reachable_symbols

        return next(iter(reachable_symbols(self._environment, name, members=False)), None)

    def ending_at(self, name: str, span: Span) -> Symbol:
        """The `it` of a last declaration, `val it = name`."""
        ending = tree.Val(span, [], [(tree.NamePattern(span, "it"), tree.Name(span, name))])
        return self._define(ending, self._environment, None)

    def symbols_named(
        self, name: str, must_exist: bool = True, members: bool = True
    ) -> list[Symbol]:
        """The user's top-level values that have or had this name, or are in this structure."""
        from tml.languages.ml.bound_names import reachable_symbols

        found = reachable_symbols(self._environment, name, members)
        own = [symbol for symbol in found if symbol.definition and not symbol.definition.library]
        for symbol in self.values():
            qualified = qualified_name(symbol)
            if qualified == name or (members and qualified.startswith(name + ".")):
                own.append(symbol)
        if must_exist and not own:
            from difflib import get_close_matches

            if found:
                raise Error(f"`{name}` is not a value that this program defines")
            near = get_close_matches(name, {qualified_name(v): None for v in self.values()}, 1)
            hint = f"Did you mean `{near[0]}`?" if near else None
            raise Error(f"there is no top-level definition called `{name}`", hint=hint)
        return own

    def values(self) -> list[Symbol]:
        """Every top-level value, shadowed or not, in source order."""
        groups = []
        history = self._history
        while history is not None:
            history, definitions = history
            groups.append(definitions)
        return [symbol for group in reversed(groups) for each in group for symbol in each.symbols]

    def _define(self, syntax: tree.Val, env: Environment, expected: Type | None) -> Symbol:
        context = Context(self._level, slice_file=self.slice_file)
        with checking():
            [symbol] = define(context, env, syntax, next_serial(), expected)
            context.default_overloads()
        return symbol
