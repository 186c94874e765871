"""ML's `core.language.Unit`: one core term, and the inputs that are free in it."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from functools import cached_property, partial

from tml.core import language
from tml.core.inputs import Input, Label
from tml.core.language import Check, Layout, Notation, SliceProgram
from tml.core.shapes import Shape
from tml.core.terms import Term, Variable
from tml.errors import Error, Source
from tml.languages.lock import checking
from tml.languages.ml.declared import Declared
from tml.languages.ml.files import input_path, parse_source
from tml.languages.ml.lowering.elaborate import Elaborator
from tml.languages.ml.lowering.linking import link
from tml.languages.ml.lowering.used_code import UsedCode, input_names, qualified_name
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of, type_of
from tml.languages.ml.slicing.endings import definition_shown, named_by
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import ANONYMOUS, CheckedInput, Definition, Symbol
from tml.languages.ml.typecheck.types import Type
from tml.languages.ml.typecheck.unit_types import UnitTypes

_FRAMES = (tree.Case, tree.Handle, tree.Let, tree.Structure, tree.Local)
_STATIC = (tree.Datatype, tree.TypeAlias, tree.Exceptions, tree.Open, tree.Infix)


class Unit:
    """An expression with the top-level definitions that it uses, library included."""

    notation: Notation = NOTATION
    term: Term
    inputs: tuple[Input, ...]
    definitions: tuple[str, ...]

    def __init__(
        self,
        scope: Declared,
        result: Symbol,
        others: list[Symbol],
        names: dict[Symbol, str] | None = None,
        definition: str | None = None,
    ) -> None:
        """`others` are evaluated too, whether or not `result` needs them. `names` are inputs'."""
        self.scope = scope
        self.definition = definition
        self._is_derived = names is not None
        self.edition = scope.edition
        self.result_name = "it" if result.name == ANONYMOUS else result.name
        self._result = result
        self._roots = [*others, result]
        self._hidden: frozenset[Symbol] = frozenset()
        self._abstracted: frozenset[Symbol] = frozenset()
        with checking():
            self._used = used = UsedCode(self._roots, self._hidden)
            self._types = types = UnitTypes(used.definitions(), scope.slice_file)
            self.type = types.of_symbol(result) if types.was_open else result.type
            data = [(each, input_) for each in used.definitions() for input_ in each.inputs]
            used.add_types([types.of_part(input_, input_.symbol.type) for _, input_ in data])
            if others:  # what `result` needs is named alike, whether or not the rest is evaluated
                names = input_names(UsedCode([result], ()), {})
            names = input_names(used, names or {})
            self._inputs = {d.symbol: self._input(each, d, names[d.symbol]) for each, d in data}
            self._link()

    @cached_property
    def shape(self) -> Shape:
        return shape_of(self.type)

    def variable(self, name: str) -> tuple[Variable, Type]:
        """The input, or else the last top-level value, that has this name in the unit."""
        symbol = self._value(name)
        return symbol.variable, self._type(symbol)

    def variables(self) -> dict[Variable, str]:
        return {symbol.variable: qualified_name(symbol) for symbol in self._used.values()}

    def left_out(self) -> list[Definition]:
        """The program's definitions that this unit neither runs nor hides, in source order."""
        used = {symbol.definition for symbol in self._needed}
        every = dict.fromkeys([symbol.definition for symbol in self.scope.values()])
        return [each for each in every if each is not None and each not in used]

    def layout(self) -> Layout:
        from tml.languages.ml.syntax.walk import descendants

        written = [part for whole in self.declarations() for part in descendants(whole)]
        return Layout(
            [
                (v.definition.syntax.span, one.span)
                for v, one in self._inputs.items()
                if v.definition
            ],
            [part.span for part in written if isinstance(part, _FRAMES)],
            [part.span for part in written if isinstance(part, _STATIC)],
        )

    @property
    def is_as_read(self) -> bool:
        return self.scope.slice_file and not (self._hidden or self._is_derived)

    def constant_definitions(self) -> list[str]:
        from tml.languages.ml.slicing.top_level import constant_definitions

        return constant_definitions(self)

    def checks_left_out(self) -> list[Check]:
        from tml.languages.ml.slicing.checks import checks_among

        return checks_among(self.left_out(), self.scope.values(), self.whole)

    def running(self, checks: list[Check]) -> Unit:
        spans = {check.span for check in checks}
        *others, last = [
            v for each in self.left_out() if each.syntax.span in spans for v in each.symbols
        ]
        return Unit(self.scope, last, others)

    def can_name(self, name: str) -> bool:
        return self._named(name) is not None

    def ending_at(self, name: str) -> Unit:
        symbol = self._named(name)
        assert symbol is not None and symbol.definition is not None
        return self._giving(self.scope.ending_at(name, symbol.definition.syntax.span), name)

    def paired_with(self, name: str) -> Unit:
        symbol = self._named(name)
        assert symbol is not None and symbol.definition is not None
        pair = self.scope.tuple_of([self._result, symbol], symbol.definition.syntax.span)
        return self._giving(pair, None)

    def is_result(self, name: str) -> bool:
        """Whether the result is the value `name`, or an expression that is just that name."""
        alias = named_by(self._result) if self._result.name == "it" else None
        symbol = self._named(name)
        return symbol is self._result or (alias is not None and alias[1] is symbol)

    def whole(self) -> Unit:
        """The result, after every declaration has run."""
        return Unit(self.scope, self._result, self.scope.values())

    def _named(self, name: str) -> Symbol | None:
        symbol = self.scope.visible(name)
        return symbol if symbol in self._needed and symbol in self._used.values() else None

    def _giving(self, result: Symbol, definition: str | None) -> Unit:
        names = {symbol: one.name for symbol, one in self._inputs.items()}
        unit = Unit(self.scope, result, [], names, definition)
        return unit._changed(self._hidden) if self._hidden else unit

    def slice_program(self) -> SliceProgram:
        from tml.languages.ml.slicing.earliest_edition import in_earliest_edition
        from tml.languages.ml.slicing.program_text import slice_program

        code = slice_program(self.declarations(), partial(read_unit, self.edition))
        return in_earliest_edition(code, read_unit)

    def abstracting(self, names: Iterable[str]) -> Unit:
        """This unit with those top-level values as further inputs, which have no literal."""
        unit = copy(self)
        unit._inputs = dict(self._inputs)
        for name in names:
            symbol = self._value(name)
            if not self._is_input(symbol):
                assert symbol.definition is not None
                variable, type_ = self.variable(name)
                unit._inputs[symbol] = Input(
                    name, variable, shape_of(type_), symbol.definition.syntax.span
                )
                unit._abstracted |= {symbol}
        return unit._changed(self._hidden - unit._abstracted)

    def hiding(self, names: Iterable[str]) -> Unit:
        hidden = set(self._hidden)
        for name in names:
            named = [symbol for symbol, input_ in self._inputs.items() if input_.name == name]
            for symbol in named + self.scope.symbols_named(name, must_exist=not named):
                if symbol.definition is None:
                    hint = f"Hide the input's value, or the definition that `{name}` is part of."
                    raise Error(f"`{name}` is not a top-level definition", hint=hint)
                hidden.update(symbol.definition.symbols)
        unit = copy(self)
        unit._abstracted -= hidden
        return unit._changed(frozenset(hidden))

    def renamed(self) -> Unit:
        """After `hiding`, a name such as `arg2` or `x'` can tell of an input in a hidden body."""
        unit = copy(self)
        unit._inputs = dict(self._inputs)
        used = UsedCode(self._roots, self._used.opaque)
        with checking():
            used.add_types([type_of(each.shape) for each in self.inputs])
        for symbol, name in input_names(used, {}).items():
            unit._inputs[symbol] = renamed = copy(self._inputs[symbol])
            renamed.name = name
        return unit._changed(self._hidden)

    def declarations(self) -> list[tree.Declaration]:
        """The program for a slice file: only what is used, and nothing of the inputs' data."""
        from tml.languages.ml.slicing.excerpt import excerpt

        with checking():
            symbols = self._used.values()
            inputs = {v: self._inputs[v] for v in symbols if self._is_input(v)}
            stubs = {symbol: type_of(each.shape) for symbol, each in inputs.items()}
            stubs |= {symbol: self._type(symbol) for symbol in symbols if symbol in self._hidden}
            names = {symbol: each.name for symbol, each in inputs.items()}
            used = UsedCode(self._roots, self._used.opaque)
            return excerpt(used, self._result, stubs, names, self.edition)

    def _is_input(self, symbol: Symbol) -> bool:
        return symbol in self._inputs and symbol not in self._hidden

    def _type(self, symbol: Symbol) -> Type:
        if symbol in self._inputs:
            return type_of(self._inputs[symbol].shape)
        with checking():
            return self._types.of_symbol(symbol)

    def _changed(self, hidden: frozenset[Symbol]) -> Unit:
        self._hidden = hidden
        self._used = UsedCode(self._roots, hidden | self._abstracted)
        self._link()
        return self

    def _link(self) -> None:
        inputs = self._inputs.keys() - self._hidden
        self.term, needed = link(self._roots, self._hidden, inputs, self.scope.elaborated)
        self._needed = needed
        symbols = self._used.values()
        self.inputs = tuple([self._inputs[v] for v in symbols if v in inputs and v in needed])
        code = [v for v in symbols if v not in inputs and v.name != ANONYMOUS]
        if self.definition or (self._result.definition and self._result.definition.is_bare):
            code = [symbol for symbol in code if symbol is not self._result]
        self.definitions = tuple(dict.fromkeys([qualified_name(symbol) for symbol in code]))

    def _input(self, definition: Definition, input_: CheckedInput, name: str) -> Input:
        variable = input_.symbol.variable
        shape = shape_of(self._types.of_part(input_, input_.symbol.type))
        if input_.literal is None:
            file = None if input_.file is None else input_path(input_.file, self.scope.folder)
            return Input(name, variable, shape, input_.span, file=file)
        elaborator = Elaborator(definition)
        literal = elaborator.written(input_.literal)
        types = definition.facts.labels
        labels = [
            Label(syntax.label, part, shape_of(self._types.of_part(input_, types[syntax])))
            for syntax, part in elaborator.labelled
        ]
        return Input(name, variable, shape, input_.span, literal, tuple(labels))

    def _value(self, name: str) -> Symbol:
        symbols = self._used.values()
        found = [v for v in symbols if v in self._inputs and self._inputs[v].name == name]
        if not found:
            named = set(self.scope.symbols_named(name, members=False))
            found = [symbol for symbol in symbols if symbol in named]
        if not found:
            known = ", ".join([*(each.name for each in self.inputs), *self.definitions]) or "none"
            raise Error(f"`{name}` is not used here", hint=f"The names in use are: {known}.")
        return found[-1]


def read_unit(edition: int, text: str) -> tuple[Unit, list[tree.Declaration]]:
    """What the program in a slice file means, and the declarations that tml would write for it."""
    # Messages say "program", so that they do not depend on the name of any file.
    empty, source = Declared(edition, slice_file=True), Source("program", text)
    scope = empty.declare_program(parse_source(source, None, slice_file=True))
    result = scope.result_symbol()
    unit = Unit(scope, result, [], definition=definition_shown(result))
    return unit, unit.declarations()


def ml_unit(unit: language.Unit) -> Unit:
    """A unit that has come back from the layers above, which know it only by its interface."""
    assert isinstance(unit, Unit)
    return unit
