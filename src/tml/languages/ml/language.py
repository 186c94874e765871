"""ML as a `core.language.Language`. What only slice files need is loaded when they do."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from pathlib import Path

from tml.core import language
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, SliceProgram
from tml.errors import Error, Source, Span
from tml.languages.ml.files import file_finder
from tml.languages.ml.scope import Scope, check_source
from tml.languages.ml.syntax.parser import parse_expression, parse_program
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.unit import Unit, ml_unit


class MlProgram:
    """The scope after a program, whose last declarations are in `source`."""

    def __init__(self, scope: Scope, source: Source) -> None:
        self._scope = scope
        self._source = source
        self.edition = scope.edition
        self.warnings = scope.warnings
        self.has_result = scope.has_result

    @cached_property
    def unit(self) -> Unit:
        return self._scope.result()

    @cached_property
    def whole(self) -> Unit:
        return self._scope.result(everything=True)

    def condition(self, source: Source) -> Unit:
        return self._scope.with_result_as("it").unit(parse_expression(source), builtins.BOOL)

    def source_files(self) -> list[str]:
        found = [self._source.name] if self._scope.folder else []

        def use(name: str, span: Span) -> Source:
            used = file_finder(self._scope.folder)(name, span)
            found.append(used.name)
            return used

        with suppress(Error):
            parse_program(self._source, use=use)
        return found


class _Ml:
    def compile(self, source: Source, folder: Path | None) -> MlProgram:
        return MlProgram(check_source(source, folder=folder), source)

    def read_slice_program(self, text: str, edition: int) -> SliceProgram:
        from tml.languages.ml.slicing.program_text import read_slice_program

        return read_slice_program(text, edition)

    def compare(
        self, theirs: SliceProgram, mine: CheckedProgram, sealed: bool
    ) -> tuple[language.Unit, list[tuple[Input, Input]]]:
        from tml.languages.ml.slicing.compare_programs import compare

        return compare(theirs, ml_unit(mine.unit), sealed)


ML: language.Language = _Ml()
