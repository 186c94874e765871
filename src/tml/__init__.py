"""Transparent ML: a small ML in which every result explains itself.

    run = tml.load("payroll.tml").trace(staff=rows)
    print(run.why("it[0].total"))

Public are the names in `tml.__all__` and `tml.audit.__all__`, and what their methods return.
All other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tml.cluster.api import on_cluster
    from tml.data.rest import REST
    from tml.errors import Error, Refused
    from tml.limits import limited
    from tml.machine.values import HOLE
    from tml.program import Program, compile, load, parse, verify
    from tml.provenance.extraction import View
    from tml.run import Run
    from tml.version import __version__ as __version__
    from tml.views import DEPENDENCY, EXPRESSION, WHERE

# Each name is imported when first used, so that a command loads only what it needs.
_HOMES = {
    "DEPENDENCY": "views",
    "EXPRESSION": "views",
    "Error": "errors",
    "HOLE": "machine.values",
    "Program": "program",
    "REST": "data.rest",
    "Refused": "errors",
    "Run": "run",
    "View": "provenance.extraction",
    "WHERE": "views",
    "__version__": "version",
    "compile": "program",
    "limited": "limits",
    "load": "program",
    "on_cluster": "cluster.api",
    "parse": "program",
    "verify": "program",
}

__all__ = [
    "DEPENDENCY",
    "EXPRESSION",
    "HOLE",
    "REST",
    "WHERE",
    "Error",
    "Program",
    "Refused",
    "Run",
    "View",
    "compile",
    "limited",
    "load",
    "on_cluster",
    "parse",
    "verify",
]


def load_ipython_extension(shell: Any) -> None:
    """For `%load_ext tml`."""
    import_module("tml.notebook").register(shell)


def __dir__() -> list[str]:
    return [*{*_HOMES, "audit", *[name for name in globals() if name.startswith("__")]}]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "audit":
            return import_module("tml.audit")
        if name not in _HOMES:
            raise AttributeError(f"module 'tml' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"tml.{_HOMES[name]}"), name)
        return globals()[name]
