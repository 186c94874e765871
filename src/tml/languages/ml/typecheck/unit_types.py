"""Gives whole types to the inputs whose literals leave them open, such as `[]` and `NONE`.

An open type would tell that the data is empty. So the unit's code is checked again, with each
open part as one unknown type for its uses to decide, and `int` where they do not. A part that the
uses need at several types stays a variable.
"""

from __future__ import annotations

from functools import cached_property

from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.typecheck.context import Context, UnknownRecursiveType
from tml.languages.ml.typecheck.declarations import define
from tml.languages.ml.typecheck.environment import CheckedInput, Definition, Symbol
from tml.languages.ml.typecheck.types import (
    GENERIC,
    Applied,
    Mu,
    RecordType,
    Type,
    Variable,
    components,
    resolve,
    substitute,
    with_components,
)
from tml.languages.ml.typecheck.unify import generalise, variables

_DEEPEST = 8  # uses can agree on ever more of a type, without ever agreeing on all of it


class UnitTypes:
    """The types of a unit's definitions and inputs, as if the program had no other code."""

    def __init__(self, definitions: list[Definition], slice_file: bool) -> None:
        self._slice_file = slice_file
        self._definitions = definitions
        self._rolls: dict[tree.Name, Type] = {}
        self._schemes: dict[CheckedInput, Type] = {}
        self._openings: dict[CheckedInput, dict[Variable, Type]] = {}
        self._levels: dict[Variable, int] = {}  # of each open part: that of its input
        for definition in definitions:
            for input_ in definition.inputs:
                unsolved = [] if input_.literal is None else variables(input_.symbol.type)
                fresh = {variable: Variable(GENERIC) for variable in unsolved}
                self._levels |= dict.fromkeys(fresh.values(), definition.level)
                self._openings[input_] = dict(fresh)
                self._schemes[input_] = self.of_part(input_, input_.symbol.type)
        self.was_open = bool(self._levels)
        if self.was_open:
            self._settle()

    def of_part(self, input_: CheckedInput, type_: Type) -> Type:
        """The settled form of the type of an input, or of a part of it."""
        return substitute(type_, self._openings[input_]) if self._openings[input_] else type_

    def of_symbol(self, symbol: Symbol) -> Type:
        """The type of a top-level value, as these definitions alone decide it."""
        return self._types[symbol]

    @cached_property
    def _types(self) -> dict[Symbol, Type]:
        context = self._check({})
        context.default_overloads()
        types = {v: type_ for v, type_ in context.assumed.items() if isinstance(v, Symbol)}
        for type_ in types.values():
            generalise(type_, -1)
        return types

    def _settle(self) -> None:
        single: list[Variable] = []
        several = self._sort_out(list(self._levels), single)
        for _ in range(_DEEPEST):
            inner = [new for part in several for new in self._narrow(part, single)]
            if not inner:
                break
            several = self._sort_out(inner, single)
        unknowns = self._unknowns(single)
        self._check(unknowns)
        for part, type_ in unknowns.items():
            for variable in variables(type_):
                variable.link = (
                    builtins.INT if variable.fields is None else RecordType(variable.fields)
                )
            part.link = type_

    def _sort_out(self, candidates: list[Variable], single: list[Variable]) -> list[Variable]:
        """Adds to `single` the open parts that can each have just one type. Gives the others."""
        if self._passes(single + candidates):
            single += candidates
            return []
        if len(candidates) == 1:
            return candidates
        half = len(candidates) // 2
        return self._sort_out(candidates[:half], single) + self._sort_out(candidates[half:], single)

    def _narrow(self, part: Variable, single: list[Variable]) -> list[Variable]:
        """Makes `part` a list, say, if all its uses are lists. Gives the new open parts in it."""
        uses = [resolve(use) for use in self._check(self._unknowns(single)).instances[part]]
        form = next((use for use in uses if not isinstance(use, Variable | Mu)), None)
        if form is None:
            return []
        inner = [Variable(GENERIC) for _ in components(form)]
        narrowed = with_components(form, list(inner))
        is_known = not isinstance(form, Applied) or form.constructor.level <= self._levels[part]
        if not is_known or not self._passes(single, {part: narrowed}):
            return []
        part.link = narrowed
        self._levels |= dict.fromkeys(inner, self._levels[part])
        return inner

    def _unknowns(self, single: list[Variable]) -> dict[Variable, Type]:
        return {part: Variable(self._levels[part]) for part in single}

    def _passes(self, single: list[Variable], trial: dict[Variable, Type] | None = None) -> bool:
        try:
            self._check(self._unknowns(single) | (trial or {}))
        except Error:
            return False
        return True

    def _check(self, replacements: dict[Variable, Type]) -> Context:
        """Checks the definitions again, with `replacements` in the types of the inputs."""
        while True:
            try:
                return self._attempt(replacements)
            except UnknownRecursiveType as unknown:
                rolls = {k: t for old in self._definitions for k, t in old.facts.rolls.items()}
                if unknown.name in self._rolls:
                    raise
                self._rolls[unknown.name] = rolls[unknown.name]

    def _attempt(self, replacements: dict[Variable, Type]) -> Context:
        context = Context(slice_file=self._slice_file)
        context.known_rolls = self._rolls
        context.instances = {part: [] for part in self._levels}
        for old in self._definitions:
            for input_ in old.inputs:
                site = (
                    input_.symbol
                    if input_ is old.input or input_.literal is None
                    else input_.literal
                )
                context.assumed[site] = substitute(self._schemes[input_], replacements)
            if old.input is not None:
                continue
            context.level, context.blocks = old.level, old.blocks
            symbols = define(context, old.environment, old.syntax, old.origin, old.expected)
            context.assumed |= {o: new.type for o, new in zip(old.symbols, symbols, strict=True)}
            for name, overloads in context.facts.overloads.items():
                for chosen, overload in zip(old.facts.overloads[name], overloads, strict=True):
                    context.expect(chosen, overload, name)
        return context
