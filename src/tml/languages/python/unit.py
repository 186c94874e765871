"""A script, with what is asked of it, as a `core.language.Unit`."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from functools import cached_property

from tml.core.inputs import Input
from tml.core.language import Check, Layout, Notation, SliceProgram
from tml.core.shapes import DYNAMIC, Shape
from tml.core.terms import Term, Variable
from tml.errors import Error
from tml.languages.python.notation import NOTATION
from tml.languages.python.script import LINES, Root, Script
from tml.languages.python.syntax import is_literal

EDITION = 2


class Runnable:
    notation: Notation = NOTATION

    def __init__(self, term: Term, inputs: tuple[Input, ...]) -> None:
        self.term = term
        self.inputs = inputs


class Unit:
    """All of a script runs, whatever is asked of it."""

    edition = EDITION
    result_name = "it"
    notation: Notation = NOTATION
    shape: Shape = DYNAMIC

    def __init__(
        self, script: Script, definition: str | None = None, is_as_read: bool = False
    ) -> None:
        self.script = script
        self.definition = definition
        self.is_as_read = is_as_read
        self.inputs = script.inputs
        nodes = script.module.parsed.tree.body
        self.definitions = tuple([node.name for node in nodes if isinstance(node, ast.FunctionDef)])

    @property
    def root(self) -> Root:
        name = self.definition or self.script.options.result
        return (name and self.script.root_called(name)) or LINES

    @cached_property
    def term(self) -> Term:
        return self.script.term(self.root)

    def variables(self) -> dict[Variable, str]:
        names = [
            *self.script.module.scope.sites,
            *[f.name for f in self.script.files.written.values()],
        ]
        found = {Variable(name): name for name in names if self.can_name(name)}
        return found | {one.variable: one.name for one in self.inputs}

    def constant_definitions(self) -> list[str]:
        inputs = {one.name for one in self.inputs}
        return [
            node.targets[0].id
            for node in self.script.module.parsed.tree.body
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
            if node.targets[0].id not in inputs and is_literal(node.value)
            if getattr(node.value, "elts", None) or getattr(node.value, "keys", None)
        ]

    def checks_left_out(self) -> list[Check]:
        return []

    def running(self, checks: list[Check]) -> Unit:
        return self

    def can_name(self, name: str) -> bool:
        return self.script.root_called(name) is not None

    def ending_at(self, name: str) -> Unit:
        return Unit(self.script, name)

    def paired_with(self, name: str) -> Runnable:
        other = self.script.root_called(name)
        assert other is not None
        return Runnable(self.script.term(self.root, other), self.inputs)

    def hiding(self, names: Iterable[str]) -> Unit:
        if not list(names):
            return self
        raise Error("a script's functions cannot be hidden")

    def renamed(self) -> Unit:
        return self

    def slice_program(self) -> SliceProgram:
        raise Error("a script cannot be saved as a slice")

    def layout(self) -> Layout:
        from tml.languages.python.writing.constructs import layout_of

        return layout_of(self.script.module.parsed)
