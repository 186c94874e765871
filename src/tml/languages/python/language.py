"""Python as a `core.language.Language`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property

from tml.errors import Source, report
from tml.languages.python.options import Options
from tml.languages.python.scopes import Module
from tml.languages.python.script import EFFECTS, LINES, Script
from tml.languages.python.unit import EDITION, Runnable, Unit


class PythonProgram:
    edition = EDITION
    has_result = True

    def __init__(self, script: Script, files: list[str]) -> None:
        self.script = script
        self.warnings: list[str] = []
        self._files = files

    @cached_property
    def unit(self) -> Unit:
        return Unit(self.script)

    @property
    def whole(self) -> Unit:
        return self.unit

    def performance(self, with_lines: bool = False, until_failure: bool = False) -> Runnable:
        """Gives what `effects.effects_in` reads; or a pair of that and the lines."""
        script = self.script
        if until_failure:
            known = {one.name: one for one in script.inputs}
            script = Script(script.module, script.options._replace(shows_all=True), known)
        return Runnable(script.term(EFFECTS, *[LINES] * with_lines), script.inputs)

    def condition(self, source: Source) -> Unit:
        from tml.languages.python.conditions import Condition

        return Unit(Condition(self.script, source))

    def with_classes_of(self, other: Script) -> PythonProgram:
        """A compiled function takes in the classes of its arguments. A script has just its own."""
        return self

    def unused_code_warnings(self) -> list[str]:
        return [
            report(f"{message}, but the script never runs this function", span, hint)
            for message, span, hint in self.script.unused_problems()
        ]

    def source_files(self) -> list[str]:
        return self._files


def compile_script(source: Source, arguments: Sequence[str] = ()) -> PythonProgram:
    """The files that it names are found as Python finds them: from the current folder."""
    options = Options((source.name, *arguments), os.path.abspath(source.name), os.getcwd())
    return PythonProgram(Script(Module("__main__", source), options), [source.name])
