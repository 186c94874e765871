"""Walks over syntax trees, and what they can tell without types."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.tree import Syntax
from tml.recursion import deep_recursion

_Node = TypeVar("_Node", bound=Syntax)


def children(parent: Syntax) -> list[Syntax]:
    """The nodes directly inside `parent`, in the order of its fields."""
    found = []
    pending = [getattr(parent, field) for field in reversed(parent.__match_args__)]
    while pending:
        part = pending.pop()
        if isinstance(part, Syntax):
            found.append(part)
        elif type(part) in (list, tuple):
            pending += reversed(part)
    return found


def descendants(root: Syntax) -> Iterator[Syntax]:
    """`root` and every node inside it, parents first."""
    pending = [root]
    while pending:
        yield (part := pending.pop())
        pending += reversed(children(part))


def height(root: Syntax) -> int:
    level, count = [root], 0
    while level:
        level = [child for part in level for child in children(part)]
        count += 1
    return count


def rewrite(root: _Node, replace: Callable[[Syntax], Syntax | None]) -> _Node:
    """A copy of `root` with `replace(node)` in place of each outermost node that it answers for."""

    def copy(part: Any) -> Any:
        if isinstance(part, Syntax):
            if (replacement := replace(part)) is not None:
                return replacement
            return type(part)(*[copy(getattr(part, field)) for field in part.__match_args__])
        if type(part) in (list, tuple):
            return type(part)([copy(item) for item in part])
        return part

    with deep_recursion():
        copied: _Node = copy(root)
    return copied


def bound_names(declaration: tree.Declaration) -> list[str]:
    """The values and structures that `declaration` names; constants in its patterns as well."""
    match declaration:
        case tree.Val():
            parts = [part for pattern, _ in declaration.bindings for part in descendants(pattern)]
            return [p.name for p in parts if isinstance(p, tree.NamePattern | tree.LayeredPattern)]
        case tree.Fun():
            return [function.name for function in declaration.functions]
        case tree.Exceptions():
            return [binding.name for binding in declaration.bindings]
        case tree.Datatype():
            return [each.name for binding in declaration.bindings for each in binding.constructors]
        case tree.ExceptionCopy() | tree.Structure():
            return [declaration.name]
        case tree.Local():
            return [name for public in declaration.public for name in bound_names(public)]
    return []


def unannotated(expression: tree.Expression) -> tree.Expression:
    while isinstance(expression, tree.Typed):
        expression = expression.expression
    return expression


def tuple_items(expression: tree.Expression) -> list[tree.Expression] | None:
    """The components of `expression`, if it is a tuple written in order."""
    record = unannotated(expression)
    if not isinstance(record, tree.Record):
        return None
    items = [item for _, item in record.fields]
    return items if record.fields == tree.numbered(items) else None
