"""An ML program as its source text, and the units that a cluster runs of it."""

from __future__ import annotations

from typing import Any

from tml.cluster.messages import Target
from tml.cluster.programs import Portable
from tml.core.inputs import Input
from tml.core.language import Unit
from tml.core.stages import Stages
from tml.data.many_files import File, is_pattern
from tml.errors import Error, Source
from tml.languages.ml.language import MlProgram, compile_sources
from tml.languages.ml.stages import stages_of
from tml.languages.ml.unit import ml_unit


class PortableMl(Portable):
    checked: MlProgram

    def __init__(self, checked: MlProgram) -> None:
        super().__init__(checked, checked.sources)

    def as_data(self) -> Any:
        checked = self.checked
        return "ml", checked.scope.folder, [(each.name, each.text) for each in checked.sources]

    def has_tables(self, declared: Input, source: File) -> bool:
        return declared.shape.kind == declared.shape.item.kind == "list" and is_pattern(source)

    def needs_many_files(self) -> Error:
        return Error(
            "a cluster needs a top-level `map f parts`, where parts has one table for each file",
            hint="Declare it as a list of lists of rows:"
            ' val parts : {delay: int} list list = input "flights/*.csv"',
        )

    def stages(self, target: Target, unit: Unit, parts: Input) -> Stages:
        return stages_of(ml_unit(unit), parts)


def rebuilt_ml(folder: str | None, texts: list[tuple[str, str]]) -> PortableMl:
    return PortableMl(compile_sources([Source(*each) for each in texts], folder))
