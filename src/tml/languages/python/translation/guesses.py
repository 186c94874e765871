"""Guesses about a script's values, by following identifiers without regard to scope.

A wrong guess costs precision or leads to a refusal. It never changes an answer.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from tml.languages.python.scopes import Module, arguments_of

# The methods that change a built-in container.
CHANGERS = {
    *("append", "appendleft", "extend", "extendleft", "insert", "add", "update", "setdefault"),
    *("pop", "popleft", "popitem", "remove", "discard", "clear", "sort", "reverse", "rotate"),
    *("subtract", "move_to_end", "intersection_update", "difference_update"),
    "symmetric_difference_update",
}

_DEEPEST = 5
_ROUNDS = 8
_MAKE_LINES = {"read", "read_text", "dumps", "fill", "dedent", "linesep"}
_MAKE_COLLECTIONS = {"list", "set", "dict", "sorted", "Counter", "defaultdict", "deque"}
_DISPLAYS = ast.List | ast.Set | ast.Dict | ast.ListComp | ast.SetComp | ast.DictComp

_Levels = dict[str, int]


class Guesses:
    """`multiline` are identifiers that may hold line breaks, whatever the code shows."""

    def __init__(self, module: Module, multiline: frozenset[str] = frozenset()) -> None:
        self.module = module
        self._given = multiline

    @property
    def multiline(self) -> set[str]:
        return set(self._lines)

    @cached_property
    def _nodes(self) -> Iterable[ast.AST]:
        """The library is scanned as it is used, and no guess may depend on how far that has got."""
        if not self.module.is_library:
            return self.module.parents
        classes = [each for each in self.module.parsed.tree.body if isinstance(each, ast.ClassDef)]
        methods = [each for made in classes for each in made.body]
        first = [each for each in methods if getattr(each, "name", "") == "__init__"]
        return [node for method in first for node in ast.walk(method)]

    @cached_property
    def identifiers(self) -> set[str]:
        nodes = self._nodes
        names = {_identifier(node) or getattr(node, "name", None) for node in nodes}
        return {name for name in names if name}

    @cached_property
    def stored_attributes(self) -> set[str]:
        nodes = self._nodes
        return {n.attr for n in nodes if isinstance(n, ast.Attribute) and type(n.ctx) is ast.Store}

    @cached_property
    def can_recover(self) -> bool:
        """Whether an exception may be followed by a good end."""
        has_handler = any(isinstance(node, ast.ExceptHandler) for node in self.module.parents)
        return has_handler or not self.identifiers.isdisjoint(["exit", "quit", "SystemExit"])

    def may_have_defaults(self, node: ast.expr) -> bool:
        """Whether it may be a defaultdict, which looking up a key can change."""
        return "defaultdict" in self.identifiers and _default_levels(node, self._defaults) > 0

    def may_have_lines(self, node: ast.AST) -> bool:
        """Whether the script may have put a line break in it."""
        return _has_lines(node, self._lines) > 0

    def may_be_collection(self, node: ast.expr) -> bool:
        return _is_collection(node, self._collections) > 0

    @cached_property
    def _defaults(self) -> _Levels:
        return self._solved(_default_levels, 1)

    @cached_property
    def _lines(self) -> _Levels:
        return self._solved(_has_lines, 0, self._given)

    @cached_property
    def _collections(self) -> _Levels:
        return self._solved(_is_collection, None)

    def _solved(
        self,
        measure: Callable[[ast.AST, _Levels], int],
        step: int | None,
        given: Iterable[str] = (),
    ) -> _Levels:
        """Going into a container adds `step` to a measure. None forgets the measure."""
        levels = dict.fromkeys(given, 1)
        for _ in range(_ROUNDS):
            before = dict(levels)
            for name, value, depth in self._flows:
                if (step is not None or not depth) and (level := measure(value, levels)):
                    level = min(level + depth * (step or 0), _DEEPEST)
                    levels[name] = max(levels.get(name, 0), level)
            if levels == before:
                break
        return levels

    @cached_property
    def _flows(self) -> list[tuple[str, ast.expr, int]]:
        """An identifier, what it may be given, and how many containers deep in it that goes."""
        if self.module.is_library:
            return []
        functions = {n.name: n for n in self.module.parents if isinstance(n, ast.FunctionDef)}
        found: list[tuple[str, ast.expr, int]] = []
        for node, scope in self.module.scope_of.items():
            match node:
                case ast.Assign(targets, value):
                    found += [flow for target in targets for flow in _into(target, value, 0)]
                case ast.AnnAssign(target, _, ast.expr() as value) | ast.AugAssign(
                    target, _, value
                ):
                    found += _into(target, value, 0)
                case ast.For(target, source) | ast.comprehension(target, source):
                    found += _into(target, source, -1)
                case ast.Return(ast.expr() as value) | ast.Yield(ast.expr() as value):
                    found.append((getattr(scope.node, "name", ""), value, 0))
                case ast.Call(
                    ast.Attribute(holder, "append" | "extend" | "setdefault"), [*_, last]
                ):
                    found += _into(holder, last, 1)
                case ast.Call(callee, given, named):
                    found += [(each.arg, each.value, 0) for each in named if each.arg]
                    if function := functions.get(_identifier(callee) or ""):
                        names = [a.arg for a in arguments_of(function.args) if a.arg != "self"]
                        found += [(n, value, 0) for n, value in zip(names, given, strict=False)]
        return found


def _identifier(node: ast.AST) -> str | None:
    return node.id if isinstance(node, ast.Name) else getattr(node, "attr", None)


def _into(target: ast.expr, value: ast.expr, depth: int) -> Iterator[tuple[str, ast.expr, int]]:
    while isinstance(target, ast.Subscript):
        target, depth = target.value, depth + 1
    for node in ast.walk(target) if isinstance(target, ast.Tuple | ast.List) else [target]:
        if name := _identifier(node):
            yield name, value, depth


def _most(
    measure: Callable[[ast.AST, _Levels], int], nodes: Iterable[ast.AST], levels: _Levels
) -> int:
    return max([measure(node, levels) for node in nodes], default=0)


def _default_levels(node: ast.AST, levels: _Levels) -> int:
    """Down to how many subscripts it may hold a defaultdict."""
    match node:
        case ast.Call(callee, given) if _identifier(callee) == "defaultdict":
            return 1 + _most(_default_levels, given[:1], levels)
        case ast.Call(ast.Attribute(holder, "items" | "values" | "get" | "setdefault" | "copy")):
            return _default_levels(holder, levels)
        case ast.Call(callee, given, named) if _identifier(callee) in ("sorted", "field"):
            return _most(_default_levels, given or named, levels)
        case ast.Call(callee):
            return levels.get(_identifier(callee) or "", 0)
        case ast.Subscript(holder):
            return max(_default_levels(holder, levels) - 1, 0)
    if name := _identifier(node):
        return levels.get(name, name == "defaultdict")
    inside = _most(_default_levels, ast.iter_child_nodes(node), levels)
    return inside + (inside > 0 and isinstance(node, _DISPLAYS))


def _has_lines(node: ast.AST, levels: _Levels) -> int:
    match node:
        case ast.Constant(value):
            return type(value) is str and "\n" in value
        case ast.Compare() | ast.Call(ast.Name("int" | "float" | "len" | "sum" | "round")):
            return 0
        case ast.Call(ast.Attribute(_, "splitlines")):
            return 0
        case ast.Call(ast.Attribute(_, "split"), [ast.Constant("\n")]):
            return 0
        case ast.Call(ast.Attribute(holder, "strip" | "rstrip" | "lstrip" | "split")):
            return _has_lines(holder, levels)
    if name := _identifier(node):
        own = levels.get(name, name in _MAKE_LINES)
        return own or (isinstance(node, ast.Attribute) and _has_lines(node.value, levels))
    return _most(_has_lines, ast.iter_child_nodes(node), levels)


def _is_collection(node: ast.AST, levels: _Levels) -> int:
    match node:
        case ast.Call(callee):
            name = _identifier(callee) or ""
            return name in _MAKE_COLLECTIONS or name == "split" or levels.get(name, 0)
        case ast.BinOp(left, _, right):
            return _most(_is_collection, [left, right], levels)
        case ast.Subscript(_, ast.Slice()):
            return 1
    return isinstance(node, _DISPLAYS) or levels.get(_identifier(node) or "", 0)
