"""`@node`, which declares the classes of terms and syntax trees."""

from functools import cache
from types import CodeType, FunctionType
from typing import TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(eq_default=False)
def node(cls: _Class) -> _Class:
    """Declares a tree node: fields as in a dataclass, and no recursive `==` or `repr`.

    Importing `dataclasses` and compiling methods for each class would slow every start.
    """
    fields = (*getattr(cls, "__match_args__", ()), *cls.__annotations__)
    code = _initializer(len(fields)).replace(
        co_names=fields, co_varnames=("self", *fields), co_qualname=cls.__qualname__
    )
    defaults = tuple(getattr(cls, field) for field in fields if hasattr(cls, field))
    if not all(hasattr(cls, field) for field in fields[len(fields) - len(defaults) :]):
        raise TypeError(f"in {cls.__name__}, fields with defaults must come last")
    methods = {"__init__": FunctionType(code, {}, None, defaults), "__match_args__": fields}
    for name, method in methods.items():
        setattr(cls, name, method)
    return cls


@cache
def _initializer(count: int) -> CodeType:
    """The code of an `__init__` that stores `count` fields, to be renamed for each class."""
    fields = [f"field{number}" for number in range(count)]
    stores = "".join(f"self.{field} = {field}; " for field in fields)
    module = compile(f"def __init__(self, {', '.join(fields)}): {stores}pass", "<node>", "exec")
    return next(part for part in module.co_consts if isinstance(part, CodeType))
