"""ML as a `core.language.Language`. What only slice files need is loaded when they do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from tml.core import language
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, SliceProgram
from tml.errors import Source, Span
from tml.languages.ml.files import UsedFile, file_finder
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
        self.sources: list[Source] = []  # its own text, then each that it uses, as they were read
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


def _compiled(
    source: Source, folder: str | None, find: Callable[[str, Span], Source], files: list[str]
) -> MlProgram:
    sources = [source]

    def use(name: str, span: Span) -> Source:
        sources.append(find(name, span))
        return sources[-1]

    parsed = parse_program(source, use=use)
    program = MlProgram(Scope(folder=folder).declare_program(parsed), files, parsed)
    program.sources = sources
    return program


def compile_sources(sources: Sequence[Source], folder: str | None) -> MlProgram:
    """The program with these `sources` again, without reading any file."""
    used = iter([UsedFile(each.name, each.text) for each in sources[1:]])
    return _compiled(sources[0], folder, lambda *_: next(used), [])


class _Ml:
    def compile(self, source: Source, folder: str | None) -> MlProgram:
        files = [] if folder is None else [source.name]
        return _compiled(source, folder, file_finder(folder, files), files)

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
