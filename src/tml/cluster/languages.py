"""Picks a program's language, on either side."""

from typing import Any

from tml.cluster.ml_programs import PortableMl, rebuilt_ml
from tml.cluster.programs import Portable
from tml.cluster.python_programs import PortablePython, rebuilt_python
from tml.core.language import CheckedProgram
from tml.languages.ml.language import MlProgram
from tml.languages.python.language import PythonProgram


def portable(checked: CheckedProgram) -> Portable:
    if isinstance(checked, PythonProgram):
        return PortablePython(checked)
    assert isinstance(checked, MlProgram)
    return PortableMl(checked)


def rebuilt(data: Any) -> Portable:
    """From `Portable.as_data`."""
    language, *rest = data
    return rebuilt_python(*rest) if language == "python" else rebuilt_ml(*rest)
