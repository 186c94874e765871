"""The values that phrases have computed or read, so that none is computed or read twice."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Mapping

from tml.core.inputs import Input
from tml.core.terms import Variable
from tml.errors import Error
from tml.languages.ml.files import input_path
from tml.languages.ml.lowering.elaborate import Elaborator
from tml.languages.ml.lowering.linking import link
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck.environment import CheckedInput, Definition, Symbol
from tml.languages.ml.typecheck.types import Arrow, resolve
from tml.languages.ml.unit import Unit
from tml.machine import values
from tml.provenance.inputs import InputValue
from tml.provenance.literals import literal_input
from tml.provenance.load_inputs import load_input, load_inputs
from tml.provenance.recording import evaluate
from tml.recursion import deep_recursion
from tml.repl.scope import ToplevelScope

_Given = tuple[Input, InputValue]
Known = dict[Symbol, _Given]


class _Remainder:
    """What is left to run for `result`, where the `known` values are inputs."""

    notation = NOTATION

    def __init__(self, result: Symbol, scope: ToplevelScope, known: Mapping[Symbol, _Given]):
        self.term, needed = link([result], (), known, scope.elaborated)
        found = [symbol for symbol in needed if symbol in known]
        found.sort(
            key=lambda v: (v.definition.serial if v.definition else -1, known[v][0].span.start)
        )
        self.input_values: dict[str, InputValue] = {}
        inputs = []
        for number, symbol in reversed(list(enumerate(found, 1))):
            one, given = known[symbol]
            name = one.name if symbol.definition else f"arg{number}"
            while name in self.input_values:  # a later value has taken it
                name += "'"
            self.input_values[name] = given
            inputs.append(Input(name, one.variable, one.shape, one.span))
        self.inputs = tuple(inputs[::-1])


class Memory:
    """A phrase gathers its new values apart, and they are kept only once it has succeeded."""

    def __init__(self) -> None:
        self._known: Known = {}
        self._data: dict[Variable, InputValue] = {}  # of the inputs that have no literal
        self._pinned: set[Symbol] = set()  # still needed when their names have been taken

    def run(self, scope: ToplevelScope) -> tuple[dict[Symbol, values.Value], Known]:
        """Runs the scope's last group: the value of each variable, and what is worth keeping."""
        fresh: Known = {}
        for definition in scope.definitions:
            fresh |= _data_of(definition, scope)
        defined = [symbol for each in scope.definitions for symbol in each.symbols]
        if not defined:
            return {}, fresh
        whole = scope.tuple_of(defined, scope.definitions[-1].syntax.span)
        results = dict(zip(defined, self._evaluate(whole, scope, fresh).children(), strict=True))
        for definition in scope.definitions:
            if definition.input is None and not _is_function(definition):
                for symbol in definition.symbols:
                    fresh |= remembered(symbol, results[symbol])
        return results, fresh

    def value_of(self, checked: Symbol, scope: ToplevelScope) -> values.Value:
        assert checked.definition is not None
        return self._evaluate(checked, scope, _data_of(checked.definition, scope))

    def input_values(self, unit: Unit) -> dict[str, InputValue]:
        """The data for a trace: that of a file is what was read when it was declared."""
        read = {one.name: self._data[one.variable] for one in unit.inputs if one.literal is None}
        return load_inputs(unit, read)

    def keep(self, definitions: Collection[Definition], fresh: Known) -> None:
        self._known |= fresh
        for definition in definitions:
            if definition.input is not None and definition.input.literal is None:
                one, given = fresh[definition.input.symbol]
                self._data[one.variable] = given
            for used in definition.uses:
                if isinstance(used, Symbol) and (_is_input(used) or _is_function(definition)):
                    self._pinned.add(used)

    def forget(self, shadowed: Collection[Symbol]) -> None:
        """Frees values whose names are gone. One that is wanted after all is computed again."""
        for symbol in set(shadowed) - self._pinned:
            self._known.pop(symbol, None)
            self._data.pop(symbol.variable, None)

    def _evaluate(self, result: Symbol, scope: ToplevelScope, fresh: Known) -> values.Value:
        unit = _Remainder(result, scope, ChainMap(fresh, self._known))
        return evaluate(unit, unit.input_values)


def remembered(symbol: Symbol, result: values.Value) -> Known:
    assert symbol.definition is not None
    span = symbol.definition.syntax.span
    return {
        symbol: (
            Input(symbol.name, symbol.variable, shape_of(symbol.type), span),
            InputValue(result),
        )
    }


def read_file(scope: ToplevelScope, file: tree.Constant, declared: Input) -> InputValue:
    if str(file.value).partition("#")[0] == "-":
        raise Error("standard input holds the phrases, so it cannot be an input too", file.span)
    try:
        return load_input(input_path(file, scope.folder), declared)
    except Error as error:
        error.span = error.span or file.span
        raise


def _data_of(definition: Definition, scope: ToplevelScope) -> Known:
    return {input_.symbol: _datum(definition, input_, scope) for input_ in definition.inputs}


def _datum(definition: Definition, input_: CheckedInput, scope: ToplevelScope) -> _Given:
    symbol = input_.symbol
    declared = Input(symbol.name, symbol.variable, shape_of(symbol.type), input_.span)
    if input_.file is not None:
        return declared, read_file(scope, input_.file, declared)
    if input_.literal is None:
        hint = f'Name its file, as in `input "{symbol.name}.csv"`.'
        raise Error(f"the input {symbol.name} has no data", input_.span, hint)
    with deep_recursion():
        declared.literal = Elaborator(definition).written(input_.literal)
    return declared, InputValue(literal_input(declared)[0])


def _is_input(symbol: Symbol) -> bool:
    return symbol.definition is not None and symbol.definition.input is not None


def _is_function(definition: Definition) -> bool:
    """Whether it only makes or names functions. Those are cheaper to make again than to keep."""
    syntax = definition.syntax
    if isinstance(syntax, tree.Fun) or syntax.recursive:
        return True
    is_plain = isinstance(unannotated(syntax.bindings[0][1]), tree.Fn | tree.Name)
    return is_plain and all(isinstance(resolve(each.type), Arrow) for each in definition.symbols)
