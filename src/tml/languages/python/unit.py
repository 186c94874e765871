"""A script, with what is asked of it, as a `core.language.Unit`."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from tml.core.inputs import Input
from tml.core.language import Check, Layout, Notation, SliceProgram
from tml.core.shapes import Shape
from tml.core.terms import Term, Variable
from tml.errors import Error
from tml.languages.python.notation import NOTATION
from tml.languages.python.script import LINES, Root, Script

if TYPE_CHECKING:
    from tml.languages.python.slicing.program_text import Code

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

    def __init__(
        self, script: Script, definition: str | None = None, is_as_read: bool = False
    ) -> None:
        self.script = script
        self.definition = definition
        self.is_as_read = is_as_read
        self.inputs = script.inputs
        self.shape: Shape = script.options.result_shape
        inputs = {one.name for one in self.inputs}
        self.definitions = tuple(
            [
                name
                for name, sites in script.module.scope.sites.items()
                if name not in inputs and not isinstance(sites[0], ast.alias)
            ]
        )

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
        from tml.languages.python.slicing.excerpt import written_data

        return written_data(self.script.module)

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
        from tml.languages.python.slicing.hiding import hiding
        from tml.languages.python.slicing.program_text import Code

        if not (names := list(names)):
            return self
        return Unit(*hiding(Code(self.script, self.definition), names))

    def renamed(self) -> Unit:
        return self

    def slice_program(self) -> SliceProgram:
        from tml.languages.python.slicing.program_text import Code, for_slice

        for call in self.script.files.globs:
            raise Error(
                "a slice has no names of files, so cannot hold a script that looks for them",
                self.script.module.parsed.span(call),
                "Compile a function that takes the tables, and give it the pattern.",
            )
        return as_slice_program(for_slice(Code(self.script, self.definition)))

    def layout(self) -> Layout:
        from tml.languages.python.writing.constructs import layout_of

        return layout_of(self.script.module.parsed)


def as_slice_program(code: Code) -> SliceProgram:
    from tml.languages.python.slicing.caveats import caveats

    unit = Unit(*code, is_as_read=True)
    return SliceProgram(code.text, unit, code.hidden, code.settings, caveats(code))
