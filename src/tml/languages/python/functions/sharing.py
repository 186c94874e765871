"""Whether code could tell an object that occurs twice in its data from two copies of it.

An input is a tree, so a run sees copies. Code can tell only by changing one or by using `is`.
The answer errs towards yes.
"""

from __future__ import annotations

import ast

from tml.languages.python.scopes import Module

_ADDERS = {"append", "appendleft", "extend", "extendleft", "insert", "add", "update", "setdefault"}
_CHANGERS = _ADDERS | {"pop", "popleft", "popitem", "remove", "discard", "clear", "sort", "reverse"}
_CHANGERS |= {"subtract", "rotate", "move_to_end", "difference_update", "intersection_update"}
_CHANGERS |= {"symmetric_difference_update", "__setitem__", "__delitem__", "__setattr__"}
_TELLERS = {"id", "setattr", "delattr", "getattr", "methodcaller", "is_", "is_not", "iadd", "ior"}
_TELLERS |= {"setitem", "delitem", "iconcat", "insort", "insort_left", "insort_right", "heapify"}
_TELLERS |= {"heappush", "heappop", "heappushpop", "heapreplace"}
_MAKERS = {"list", "dict", "set", "sorted", "sum", "len", "int", "float", "str", "round"}
_MAKERS |= {"decimal.Decimal", "collections.Counter", "collections.defaultdict"}
_NEW = ast.List | ast.Dict | ast.Set | ast.ListComp | ast.DictComp | ast.SetComp | ast.BinOp


def place_that_tells(module: Module) -> ast.AST | None:
    return next((node for node in module.parents if _tells(node, module)), None)


def _tells(node: ast.AST, module: Module) -> bool:
    match node:
        case ast.Compare(left, operators, others):
            pairs = zip(operators, [left, *others], others, strict=False)
            return any(
                isinstance(operator, ast.Is | ast.IsNot)
                and not any(isinstance(side, ast.Constant) for side in sides)
                for operator, *sides in pairs
            )
        case ast.AugAssign(target, operator, value):
            is_number = isinstance(value, ast.Constant) and not isinstance(operator, ast.Mult)
            is_number &= type(getattr(value, "value", None)) is not str
            return not is_number and not _is_new(target, module)
        case ast.Attribute(holder, _, ast.Store() | ast.Del()):
            return not _is_being_made(holder, module)
        case ast.Subscript(holder, _, ast.Store() | ast.Del()):
            return not _is_new(holder, module)
        case ast.Attribute(holder, name) if name in _CHANGERS:
            return not _is_new(holder, module)
        case ast.Name() | ast.Attribute():
            name = module.dotted(node) or ""
            return name.rpartition(".")[2] in _TELLERS and (name != "id" or type(node) is ast.Name)
    return False


def _is_being_made(holder: ast.expr, module: Module) -> bool:
    match holder, module.scope_of[holder].node:
        case ast.Name(name), ast.FunctionDef("__init__" | "__post_init__", arguments):
            return name == arguments.args[0].arg if arguments.args else False
    return False


def _is_new(node: ast.expr, module: Module, depth: int = 4) -> bool:
    """Whether it is surely a scalar or an object that the code made, and so no part of the data."""
    match node:
        case _ if not depth:
            return False
        case ast.Constant(value):
            return value is not Ellipsis
        case ast.Call(ast.Attribute(holder, "setdefault"), [_, _]) | ast.Subscript(holder):
            return _holds_only_new(holder, module, depth - 1)
        case ast.Call(callee, given):
            name = module.dotted(callee)
            return name in _MAKERS and (name != "sum" or len(given) == 1)
        case ast.Name():
            values = _assigned(node, module)
            return values is not None and all(_is_new(v, module, depth - 1) for v in values)
    return isinstance(node, _NEW)


def _assigned(node: ast.Name, module: Module) -> list[ast.expr] | None:
    """All that a variable is given, but by `+=`. None if it is also bound in some other way."""
    if (scope := module.scope_of[node].holder(node.id)) is None:
        return None
    values = []
    for site in scope.sites[node.id]:
        match module.parents[site]:
            case ast.Assign([_], value) | ast.AnnAssign(_, _, ast.expr() as value):
                values.append(value)
            case ast.AugAssign():
                pass
            case ast.Tuple(names) as target if paired := _paired(target, module):
                values.append(paired[names.index(site)])  # type: ignore[arg-type]
            case _:
                return None
    return values


def _paired(target: ast.Tuple, module: Module) -> list[ast.expr]:
    """The values in `a, b = 0, []`."""
    match module.parents[target]:
        case ast.Assign([_], ast.Tuple(values)) if not any(
            isinstance(each, ast.Starred) for each in [*target.elts, *values]
        ):
            return values if len(values) == len(target.elts) else []
    return []


def _holds_only_new(node: ast.expr, module: Module, depth: int) -> bool:
    """Whether it is a variable for a dict that starts empty, and is only given new objects."""
    values = _assigned(node, module) if isinstance(node, ast.Name) else None
    if values is None or not all(_is_empty(value, module) for value in values):
        return False
    assert isinstance(node, ast.Name)
    scope = module.scope_of[node].holder(node.id)
    assert scope is not None
    if len(values) < len(scope.sites[node.id]):  # `|=` adds anything
        return False
    for use in module.uses(scope, node.id):
        outer = module.parents[use]
        match outer, module.parents.get(outer):
            case ast.Subscript(ctx=ast.Store()), ast.AugAssign():
                pass
            case ast.Subscript(ctx=ast.Store()), statement:
                if not (
                    isinstance(statement, ast.Assign) and _is_new(statement.value, module, depth)
                ):
                    return False
            case ast.Attribute(_, "setdefault"), ast.Call(_, [_, value]):
                if not _is_new(value, module, depth):
                    return False
            case ast.Attribute(_, name), _ if name in _ADDERS or name.startswith("__"):
                return False
    return True


def _is_empty(node: ast.expr, module: Module) -> bool:
    match node:
        case ast.Dict([]):
            return True
        case ast.Call(callee, [], []):
            return module.dotted(callee) in _MAKERS
        case ast.Call(callee, [factory], []) if module.dotted(callee) == "collections.defaultdict":
            return module.dotted(factory) in _MAKERS
    return False
