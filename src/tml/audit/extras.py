"""The packages of the `audit` extra, imported when first needed."""

from importlib import import_module
from typing import Any

from tml.errors import Error, how_to_install

_PACKAGES = {"z3": "z3-solver", "automata": "automata-lib"}


def extra(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        package = _PACKAGES[module.partition(".")[0]]
        message = f"this needs {package}, from the audit extra: {how_to_install('audit')}"
        raise Error(message) from None
