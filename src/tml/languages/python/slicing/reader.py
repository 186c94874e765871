"""Reads the script in a slice file, and compares it with the one that its reader expects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from tml.core.inputs import Input
from tml.core.language import CheckedProgram, SliceProgram
from tml.errors import Error, LimitExceeded, Refused
from tml.languages.python.files import stem_of
from tml.languages.python.language import PythonProgram
from tml.languages.python.script import Script
from tml.languages.python.slicing.hiding import hiding
from tml.languages.python.slicing.program_text import Code, first_difference, for_slice, read_code
from tml.languages.python.translation.names import library_module
from tml.languages.python.unit import EDITION, Unit, as_slice_program
from tml.machine.bytecode import Mode
from tml.provenance.recording import compile_unit
from tml.slicefile.work_limits import translated
from tml.text import printable

_NOT_YOURS = "its program is not yours"


class PythonReader:
    """`settings` are the file's member `language`."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = settings

    def read_slice_program(self, text: str, edition: int) -> SliceProgram:
        if edition > EDITION:
            raise Error(f"it uses edition {edition} of the library, so a newer tml wrote it")
        if edition < EDITION:
            raise Error(f"edition {edition} of the library has no Python")
        try:
            return translated(lambda: self._prepared(text), len(text))
        except LimitExceeded:
            library_module.cache_clear()  # one may have been stopped half read
            raise

    def _prepared(self, text: str) -> SliceProgram:
        """With all the work done that grows with the program alone."""
        code = as_slice_program(read_code(text, self._settings))
        compile_unit(code.unit, Mode.TRACED)
        return code

    def compare(
        self, theirs: SliceProgram, mine: CheckedProgram, sealed: bool
    ) -> tuple[Unit, list[tuple[Input, Input]]]:
        assert isinstance(mine, PythonProgram) and isinstance(theirs.unit, Unit)
        mine = mine.with_classes_of(theirs.unit.script)
        name, script = theirs.unit.definition, _given(mine.script, theirs.unit.script)
        if name is not None and script.root_called(name) is None:
            raise Refused(printable(f"{_NOT_YOURS}: it shows {name}, which yours does not define"))
        for each in theirs.hidden:
            if each not in Unit(script).definitions:
                raise Refused(f"{_NOT_YOURS}: it hides {each}, which is no definition in yours")
        try:
            own = Code(script, name)
            own = hiding(own, theirs.hidden) if theirs.hidden else for_slice(own)
        except LimitExceeded:
            raise
        except Error as error:
            raise Refused(f"{_NOT_YOURS}, where {error.message}", error.span) from None
        if span := first_difference(theirs.text, own.text):
            line = own.text[own.text.rfind("\n", 0, span.start) + 1 :].partition("\n")[0]
            hint = f"Yours, printed in the same way, has here:\n  {line[:200] or '(nothing)'}"
            raise Refused(_NOT_YOURS, span, hint)
        has_arguments = len(mine.script.options.arguments) > 1
        for member in ("result", "multiline", *["arguments"] * has_arguments):
            if own.settings.get(member) != self._settings.get(member):
                raise Refused(f'{_NOT_YOURS}: it has another "{member}" in "language"')
        inputs = {one.name: one for one in script.inputs}
        if not has_arguments:  # a reader who gives none accepts any
            inputs |= {one.name: one for one in own.script.inputs if one.is_incidental}
        unit = Unit(script, None if name == script.options.result else name)
        return unit, [(one, inputs[one.name]) for one in theirs.unit.inputs]


def _given(mine: Script, theirs: Script) -> Script:
    """`mine` with the arguments that name the files of `theirs`, unless it has its own."""
    own, arguments = mine.options.arguments, theirs.options.arguments
    if len(own) > 1 or not arguments:
        return mine
    paths = {file.stem: path for path, file in mine.files.read.items()}  # as a default may be given
    given = [paths.get(stem_of(each), each) for each in arguments[1:]]
    try:
        return Script(mine.module, mine.options._replace(arguments=(*own, *given)))
    except LimitExceeded:
        raise
    except Error as error:
        raise Refused(f"{_NOT_YOURS}: with its arguments, {error.message}", error.span) from None
