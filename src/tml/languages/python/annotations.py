"""What annotations mean. `typing.get_type_hints` would hand those that are text to `eval`."""

from __future__ import annotations

import ast
import builtins
import sys
import typing
from collections.abc import Mapping
from types import GenericAlias
from typing import Any

_DEEPEST = 20  # an alias may name itself
_GENERIC_HOMES = ("builtins", "typing", "collections", "collections.abc")


def resolved(annotation: Any, names: Mapping[str, Any], depth: int = _DEEPEST) -> Any:
    """With each name in it looked up. Whatever cannot be is `object`."""
    if not depth:
        return object
    if isinstance(annotation, typing.ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        try:
            annotation = _meaning(ast.parse(annotation.strip(), mode="eval").body, names)
        except (SyntaxError, ValueError, TypeError, LookupError):
            return object
        return resolved(annotation, names, depth - 1)
    if type(annotation).__name__ == "TypeAliasType":
        return object  # its value is code that has yet to run
    outer = typing.get_origin(annotation)
    if outer is None or outer is typing.Literal:
        return type(None) if annotation is None else annotation
    inner = tuple([resolved(each, names, depth - 1) for each in typing.get_args(annotation)])
    if outer in (typing.Annotated, typing.Required, typing.NotRequired, typing.Final):
        return inner[0]
    if outer is typing.Union or outer is type(int | str):
        return typing.Union[inner]  # noqa: UP007
    return GenericAlias(outer, inner)


def _meaning(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return names[name] if name in names else vars(builtins)[name]
        case ast.Attribute(holder, name):
            return vars(_meaning(holder, names))[name]
        case ast.Tuple(items):
            return tuple([_meaning(item, names) for item in items])
        case ast.BinOp(left, ast.BitOr(), right):
            return typing.Union[_meaning(left, names), _meaning(right, names)]  # noqa: UP007
        case ast.Subscript(holder, inner):
            generic = _meaning(holder, names)
            if getattr(generic, "__module__", None) in _GENERIC_HOMES:
                return generic[_meaning(inner, names)]
    raise ValueError


def field_annotations(kind: type) -> dict[str, Any]:
    """Those of a class and its bases."""
    found = {}
    for each in reversed(kind.__mro__):
        module = sys.modules.get(each.__module__)
        names = {each.__name__: each, **(vars(module) if module else {})}
        for name, annotation in vars(each).get("__annotations__", {}).items():
            found[name] = resolved(annotation, names)
    return found
