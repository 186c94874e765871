"""Tells Python's own functions, classes and modules from the user's, and finds their imports."""

from __future__ import annotations

import builtins
import os
import sys
from types import FunctionType, ModuleType

from tml.languages.python.translation.names import library_module, library_modules

_FRAMES = {"pandas", "polars", "numpy", "pyarrow", "scipy"}
_ONLY_IN_ANNOTATIONS = ("typing", "collections.abc")


def home_of(value: object) -> str:
    """The name of the module that it is, or that defines it or its class."""
    if isinstance(value, ModuleType):
        return value.__name__
    if isinstance(value, FunctionType):
        return str(value.__globals__.get("__name__", ""))
    return str((value if isinstance(value, type) else type(value)).__module__)


def is_users(value: object) -> bool:
    if isinstance(value, type) and hasattr(value, "__dataclass_fields__"):
        return home_of(value).partition(".")[0] not in _FRAMES  # `make_dataclass` says "types"
    package = home_of(value).partition(".")[0]
    if package not in sys.stdlib_module_names:
        return package not in _FRAMES
    # The user's own statistics.py comes before Python's.
    file = getattr(sys.modules.get(package), "__file__", None)
    return bool(file) and not str(file).startswith((sys.base_prefix, os.path.dirname(os.__file__)))


def built_in_name(value: object) -> str | None:
    name = getattr(value, "__name__", None) if callable(value) else None
    return name if isinstance(name, str) and vars(builtins).get(name) is value else None


def import_of(value: object) -> tuple[str, str | None] | None:
    """The module that a script can import it from, and its name there unless it is that module."""
    for home in [*library_modules(), *_ONLY_IN_ANNOTATIONS]:
        module = sys.modules.get(home)
        if module is None or is_users(module):
            continue
        if module is value:
            return home, None
        names = [name for name, each in vars(module).items() if each is value and name[0] != "_"]
        ours = library_module(home)
        known = [name for name in names if ours and name in ours.scope.sites]
        is_at_home = str(getattr(value, "__module__", None)).lstrip("_") == home
        if known or (names and is_at_home):
            return home, (known or names)[0]
    return None
