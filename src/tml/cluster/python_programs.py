"""A script or a compiled function as its source text, and the units that a cluster runs of it."""

from __future__ import annotations

import os
from typing import Any

from tml.cluster.messages import Target
from tml.cluster.programs import Portable
from tml.core.inputs import Input
from tml.core.language import Unit
from tml.core.shapes import DYNAMIC
from tml.core.stages import Stages
from tml.core.terms import Variable
from tml.data.many_files import File, is_pattern
from tml.errors import Error, Source, Span
from tml.languages.python.language import PythonProgram
from tml.languages.python.reading import FileShape, FilesShape
from tml.languages.python.scopes import Module
from tml.languages.python.script import EFFECTS, LINES, Script
from tml.languages.python.stages import Splitter
from tml.languages.python.typed_reading import TypedShape, shape_as_data, shape_from_data
from tml.languages.python.unit import Unit as PythonUnit


class PortablePython(Portable):
    checked: PythonProgram

    def __init__(self, checked: PythonProgram) -> None:
        super().__init__(checked, [checked.script.module.parsed.source])
        self._splitters: dict[str, Splitter] = {}

    def as_data(self) -> Any:
        script = self.checked.script
        source = script.module.parsed.source
        options = script.options._replace(result_shape=None, matches=script.files.matches)  # type: ignore[arg-type]
        declared = [
            (
                one.name,
                one.span.start,
                isinstance(one.shape, TypedShape) and shape_as_data(one.shape),
            )
            for one in script.inputs
            if not isinstance(one.shape, FileShape)
        ]
        return "python", (source.name, source.text, False, source.written), options, declared

    def has_tables(self, declared: Input, source: File) -> bool:
        shape = declared.shape
        if isinstance(shape, FileShape):
            return isinstance(shape, FilesShape)
        if isinstance(shape, TypedShape):
            return shape.declared.kind == shape.declared.item.kind == "list" and is_pattern(source)
        return isinstance(source, os.PathLike) and is_pattern(source)

    def files_named(self, declared: Input, source: File) -> list[str]:
        if isinstance(declared.shape, FilesShape):
            return list(declared.shape.names_for(source, declared.name))
        return super().files_named(declared, source)

    def needs_many_files(self) -> Error:
        return Error(
            "a cluster needs a list comprehension over many files",
            hint='In a script: [f(path) for path in sorted(glob.glob("flights/*.csv"))]. In a'
            ' function: [f(part) for part in parts], with parts=Path("flights/*.csv").',
        )

    def stages(self, target: Target, unit: Unit, parts: Input) -> Stages:
        assert isinstance(unit, PythonUnit)
        if parts.name not in self._splitters:
            self._splitters[parts.name] = Splitter(self.checked.script, parts)
        with_lines, until_failure = target.performance or (False, False)
        roots = [EFFECTS, *[LINES] * with_lines] if target.performance else [unit.root]
        return self._splitters[parts.name].stages(roots, until_failure)


def rebuilt_python(text: Any, options: Any, declared: Any) -> PortablePython:
    source = Source(*text)
    known = {
        name: Input(
            name, Variable(name), shape_from_data(data) if data else DYNAMIC, Span(source, at, at)
        )
        for name, at, data in declared
    }
    script = Script(Module("__main__", source), options._replace(result_shape=DYNAMIC), known)
    return PortablePython(PythonProgram(script, []))
