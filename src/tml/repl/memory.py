"""The values that phrases have computed or read, so that none is computed or read twice."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Mapping

from tml.core.inputs import Input
from tml.core.terms import Variable
from tml.errors import Error
from tml.languages.ml.lowering.elaborate import Elaborator
from tml.languages.ml.lowering.linking import link
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck.environment import Datum, Definition, Symbol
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
        found = [value for value in needed if value in known]
        found.sort(
            key=lambda v: (v.definition.serial if v.definition else -1, known[v][0].span.start)
        )
        self.input_values: dict[str, InputValue] = {}
        inputs = []
        for number, value in reversed(list(enumerate(found, 1))):
            one, given = known[value]
            name = one.name if value.definition else f"arg{number}"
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
        defined = [value for each in scope.definitions for value in each.values]
        if not defined:
            return {}, fresh
        whole = scope.tuple_of(defined, scope.definitions[-1].syntax.span)
        results = dict(zip(defined, self._evaluate(whole, scope, fresh).children(), strict=True))
        for definition in scope.definitions:
            if definition.datum is None and not _is_function(definition):
                for value in definition.values:
                    fresh |= remembered(value, results[value])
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
            if definition.datum is not None and definition.datum.literal is None:
                one, given = fresh[definition.datum.value]
                self._data[one.variable] = given
            for used in definition.uses:
                if isinstance(used, Symbol) and (_is_input(used) or _is_function(definition)):
                    self._pinned.add(used)

    def forget(self, shadowed: Collection[Symbol]) -> None:
        """Frees values whose names are gone. One that is wanted after all is computed again."""
        for value in set(shadowed) - self._pinned:
            self._known.pop(value, None)
            self._data.pop(value.variable, None)

    def _evaluate(self, result: Symbol, scope: ToplevelScope, fresh: Known) -> values.Value:
        unit = _Remainder(result, scope, ChainMap(fresh, self._known))
        return evaluate(unit, unit.input_values)


def remembered(value: Symbol, result: values.Value) -> Known:
    assert value.definition is not None
    span = value.definition.syntax.span
    return {
        value: (
            Input(value.name, value.variable, shape_of(value.type), span),
            InputValue(result),
        )
    }


def read_file(scope: ToplevelScope, file: tree.Constant, declared: Input) -> InputValue:
    if str(file.value).partition("#")[0] == "-":
        raise Error("standard input holds the phrases, so it cannot be an input too", file.span)
    try:
        return load_input(scope.path_of(file), declared)
    except Error as error:
        error.span = error.span or file.span
        raise


def _data_of(definition: Definition, scope: ToplevelScope) -> Known:
    return {datum.value: _datum(definition, datum, scope) for datum in definition.data}


def _datum(definition: Definition, datum: Datum, scope: ToplevelScope) -> _Given:
    value = datum.value
    declared = Input(value.name, value.variable, shape_of(value.type), datum.span)
    if datum.file is not None:
        return declared, read_file(scope, datum.file, declared)
    if datum.literal is None:
        hint = f'Name its file, as in `input "{value.name}.csv"`.'
        raise Error(f"the input {value.name} has no data", datum.span, hint)
    with deep_recursion():
        declared.literal = Elaborator(definition).written(datum.literal)
    return declared, InputValue(literal_input(declared)[0])


def _is_input(value: Symbol) -> bool:
    return value.definition is not None and value.definition.datum is not None


def _is_function(definition: Definition) -> bool:
    """Whether it only makes or names functions. Those are cheaper to make again than to keep."""
    syntax = definition.syntax
    if isinstance(syntax, tree.Fun) or syntax.recursive:
        return True
    is_plain = isinstance(unannotated(syntax.bindings[0][1]), tree.Fn | tree.Name)
    return is_plain and all(isinstance(resolve(each.type), Arrow) for each in definition.values)
