"""`Program`: checked source text, ready to run on any input."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tml.core.scope import Scope, check_source, read_source
from tml.core.unit import Unit
from tml.errors import Error, Source
from tml.machine.values import Value
from tml.provenance.givens import check_names, givens_for
from tml.provenance.recording import evaluate

if TYPE_CHECKING:
    from tml.run import Run


class Program:
    """A program that has passed the type checker. `load` and `parse` make one.

    Its methods take inputs by name: a file's path, a list of dicts or dataclasses, a data frame,
    or any Python value of the declared type. The others have the data that the program gives.
    """

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    @property
    def warnings(self) -> list[str]:
        """What the type checker noticed, such as a match that leaves out a case."""
        return list(self._scope.warnings)

    def evaluate(self, /, **inputs: object) -> Any:
        """The result, as Python data. Every declaration runs, and nothing is recorded."""
        from tml.data.python_values import to_python

        return to_python(self._value(inputs), self._whole.type)

    def trace(self, /, **inputs: object) -> Run:
        """Runs the definitions that the result uses, and records how they made it."""
        from tml.provenance.trace import Trace
        from tml.run import Run

        if inputs:
            check_names(inputs, dict.fromkeys([*self._unit.inputs, *self._whole.inputs]))
        return Run(Trace(self._unit, givens_for(self._unit, inputs)))

    def _value(self, inputs: Mapping[str, object]) -> Value:
        check_names(inputs, self._whole.inputs)
        return evaluate(self._whole, givens_for(self._whole, inputs))

    @cached_property
    def _unit(self) -> Unit:
        return self._scope.result()

    @cached_property
    def _whole(self) -> Unit:
        return self._scope.result(everything=True)

    def __repr__(self) -> str:
        return "<tml.Program>"


def load(path: str | os.PathLike[str]) -> Program:
    """The program in a file. The files that it names are found relative to it."""
    if not isinstance(path, str | os.PathLike):
        raise Error(f"expected the path of a program, not {type(path).__name__}")
    return Program(check_source(read_source(Path(path)), folder=Path(path).parent))


def parse(text: str) -> Program:
    """The program that `text` spells. The files that it names are found in the current folder."""
    if not isinstance(text, str):
        raise Error(f"expected the text of a program, not {type(text).__name__}")
    return Program(check_source(Source("program", text), folder=None))
