"""ML as a `core.language.Language`. What only slice files need is loaded when they do."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path

from tml.core import language
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, SliceProgram
from tml.errors import Error, Source, Span
from tml.languages.ml.files import file_finder, parse_source
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax.parser import parse_expression, parse_program
from tml.languages.ml.syntax.tree import Declaration
from tml.languages.ml.typecheck import builtins
from tml.languages.ml.unit import Unit, read_unit


class MlProgram:
    """The scope after a program, whose last declarations are in `source`."""

    def __init__(self, scope: Scope, source: Source, parsed: Sequence[list[Declaration]] = ()):
        """`parsed` is all of it, to check again in another edition without reading any file."""
        self.parsed = parsed
        self.scope = scope
        self._source = source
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

    def source_files(self) -> list[str]:
        found = [self._source.name] if self.scope.folder else []

        def use(name: str, span: Span) -> Source:
            used = file_finder(self.scope.folder)(name, span)
            found.append(used.name)
            return used

        with suppress(Error):
            parse_program(self._source, use=use)
        return found


class _Ml:
    def compile(self, source: Source, folder: Path | None) -> MlProgram:
        parsed = parse_source(source, folder, slice_file=False)
        return MlProgram(Scope(folder=folder).declare_program(parsed), source, parsed)

    def read_slice_program(self, text: str, edition: int) -> SliceProgram:
        from tml.languages.ml.slicing.program_text import read_slice_program

        return read_slice_program(text, partial(read_unit, edition))

    def compare(
        self, theirs: SliceProgram, mine: CheckedProgram, sealed: bool
    ) -> tuple[language.Unit, list[tuple[Input, Input]]]:
        from tml.languages.ml.slicing.compare_programs import compare, in_edition

        assert isinstance(mine, MlProgram)
        unit = mine.unit
        if mine.edition != theirs.unit.edition:
            unit = in_edition(theirs.unit.edition, unit, mine.parsed)
        return compare(theirs, unit, sealed)


ML: language.Language = _Ml()
