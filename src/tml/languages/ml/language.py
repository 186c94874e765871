"""ML as a `core.language.Language`. What only slice files need is loaded when they do."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from tml.core import language
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, SliceProgram
from tml.errors import Source
from tml.languages.ml.files import file_finder
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax.parser import parse_expression, parse_program
from tml.languages.ml.syntax.tree import Declaration
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.unit import Unit, read_unit


class MlProgram:
    """The scope after a program, whose code was read from `files`."""

    def __init__(self, scope: Scope, files: list[str], parsed: Sequence[list[Declaration]] = ()):
        """`parsed` is all of it, to check again in another edition without reading any file."""
        self.parsed = parsed
        self.scope = scope
        self._files = files
        self.edition = scope.edition
        self.warnings = scope.warnings
        self.has_result = scope.has_result

    @cached_property
    def unit(self) -> Unit:
        return self.scope.result()

    @cached_property
    def whole(self) -> Unit:
        return self.scope.result(everything=True)

    def condition(self, source: Source) -> Unit:
        return self.scope.with_result_as("it").unit(parse_expression(source), builtins.BOOL)

    def unused_code_warnings(self) -> list[str]:
        return []  # the type checker sees all of a program

    def source_files(self) -> list[str]:
        return self._files


class _Ml:
    def compile(self, source: Source, folder: str | None) -> MlProgram:
        files = [] if folder is None else [source.name]
        parsed = parse_program(source, use=file_finder(folder, files))
        return MlProgram(Scope(folder=folder).declare_program(parsed), files, parsed)

    def read_slice_program(self, text: str, edition: int) -> SliceProgram:
        from tml.languages.ml.slicing.program_text import read_slice_program

        return read_slice_program(text, partial(read_unit, edition))

    def compare(
        self, theirs: SliceProgram, mine: CheckedProgram, sealed: bool
    ) -> tuple[language.Unit, list[tuple[Input, Input]]]:
        from tml.languages.ml.slicing.compare_programs import compare

        assert isinstance(mine, MlProgram)
        return compare(theirs, mine.unit, mine.parsed, sealed)


ML: language.Language = _Ml()
