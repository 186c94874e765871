"""Works out, before the run, each value that an expression such as a file's name may have."""

from __future__ import annotations

import ast
import operator
import posixpath
from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import Any

from tml.languages.python.globs import Glob
from tml.languages.python.options import Options
from tml.languages.python.scopes import Module, arguments_of

_MOST = 200  # values of one expression
_MOST_VISITS = 20_000
_LONGEST = 4096
_TESTS: dict[type, Callable[[int, int], bool]] = {
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_QUOTING = {"csv.QUOTE_MINIMAL": 0, "csv.QUOTE_ALL": 1, "csv.QUOTE_NONE": 3}


class Unknown(Exception):
    """The value is known only when the script runs."""


class Possibilities:
    """A path is its text. A list is a tuple of the possibilities for each item."""

    def __init__(self, module: Module, options: Options) -> None:
        self.module = module
        self.options = options
        self.sources: set[ast.AST] = set()  # all the expressions that were looked at
        self._open: set[ast.AST] = set()
        self._visits = 0
        same = self._absolute
        self._functions: dict[str, Callable[..., str]] = {
            "pathlib.Path": lambda *parts: posixpath.join(*parts or ["."]),
            "pathlib.Path.cwd": lambda: options.folder,
            "os.getcwd": lambda: options.folder,
            "os.path.join": posixpath.join,
            "os.path.dirname": posixpath.dirname,
            "os.path.abspath": same,
            "os.path.realpath": same,
            "str": str,
        }
        self._methods: dict[str, Callable[..., str]] = {
            "resolve": same,
            "absolute": same,
            "joinpath": posixpath.join,
            "with_name": lambda path, name: posixpath.join(posixpath.dirname(path), name),
            "with_suffix": lambda path, suffix: posixpath.splitext(path)[0] + suffix,
        }

    def _absolute(self, path: str) -> str:
        return posixpath.normpath(posixpath.join(self.options.folder, path))

    def of(self, node: ast.expr) -> list[Any]:
        self._visits += 1
        if node in self._open or self._visits > _MOST_VISITS:
            raise Unknown
        if self._never_runs(node):
            return []
        self._open.add(node)
        try:
            found = self._of(node)
        except (TypeError, ValueError):
            raise Unknown from None
        finally:
            self._open.remove(node)
        if len(found) > _MOST or any(type(each) is str and len(each) > _LONGEST for each in found):
            raise Unknown
        self.sources.add(node)
        return found

    def one(self, node: ast.expr) -> Any:
        found = self.of(node)
        if len(found) != 1:
            raise Unknown
        return found[0]

    def _never_runs(self, node: ast.AST) -> bool:
        """Whether a test of the number of arguments rules it out."""
        while parent := self.module.parents.get(node):
            match getattr(parent, "test", None):
                case ast.Compare(
                    ast.Call(ast.Name("len"), [counted]), [test], [ast.Constant(int(n))]
                ):
                    is_if = isinstance(parent, ast.If | ast.IfExp) and type(test) in _TESTS
                    if is_if and self.module.dotted(counted) == "sys.argv":
                        passes = _TESTS[type(test)](len(self.options.arguments), n)
                        skipped = parent.orelse if passes else parent.body  # type: ignore[attr-defined]
                        if node is skipped or (isinstance(skipped, list) and node in skipped):
                            return True
            node = parent
        return False

    def _applied(self, function: Callable[..., Any], nodes: list[ast.expr]) -> list[Any]:
        choices, count = [self.of(node) for node in nodes], 1
        for each in choices:
            count *= len(each)
        if count > _MOST:
            raise Unknown
        return [function(*given) for given in product(*choices)]

    def _of(self, node: ast.expr) -> list[Any]:
        dotted = self.module.dotted(node)
        if dotted == "sys.argv":
            return [tuple([[each] for each in self.options.arguments])]
        if dotted == "__file__" or dotted in _QUOTING:
            return [_QUOTING.get(dotted, self.options.path)]
        match node:
            case ast.Constant(value):
                return [value]
            case ast.List(items) | ast.Tuple(items):
                return [tuple([self.of(item) for item in items])]
            case ast.Name(name) if scope := self.module.scope_of[node].holder(name):
                return [value for site in scope.sites[name] for value in self._bound(site)]
            case ast.IfExp(_, then, otherwise):
                return self.of(then) + self.of(otherwise)
            case ast.BoolOp(ast.Or(), values):
                return [each for value in values for each in self.of(value) if each]
            case ast.BinOp(left, ast.Div(), right):
                return self._applied(posixpath.join, [left, right])
            case ast.BinOp(left, ast.Add(), right):
                return self._applied(lambda one, other: "".join([one, other]), [left, right])
            case ast.JoinedStr(values):
                return self._applied(lambda *parts: "".join(parts), values)
            case ast.FormattedValue(value, -1, None):
                return self._applied(str, [value])
            case ast.Subscript(ast.Attribute(path, "parents"), ast.Constant(int(n))) if n < 99:
                return [
                    posixpath.normpath(posixpath.join(p, "../" * (n + 1))) for p in self.of(path)
                ]
            case ast.Subscript(holder, ast.Constant(int(index))):
                lists = [each for each in self.of(holder) if index < len(each)]
                return [value for each in lists for value in _items(each[index : index + 1])]
            case ast.Subscript(holder, ast.Slice(ast.Constant(int(start)), None, None)):
                return [each[start:] for each in self.of(holder)]
            case ast.Subscript(holder, ast.Constant(str(key))):
                pairs = self._entries(holder)
                return [value for keys, values in pairs if key in keys for value in values]
            case ast.Call() if globs := self.globs(node):
                return [([each.path],) for each in globs]
            case ast.Call(callee, [items]) if self.module.dotted(callee) in ("sorted", "list"):
                return [(_items(each),) for each in self.of(items)]
            case ast.Call(ast.Attribute(holder, "items"), []):
                return [tuple([[pair] for pair in self._entries(holder)])]
            case ast.Call(ast.Attribute(holder, "values"), []):
                return [tuple([values for _, values in self._entries(holder)])]
            case ast.Call(callee, given, []) if self.module.dotted(callee) in self._functions:
                return self._applied(self._functions[str(self.module.dotted(callee))], given)
            case ast.Call(ast.Attribute(path, method), given, []) if method in self._methods:
                return self._applied(self._methods[method], [path, *given])
            case ast.Attribute(path, "parent"):
                return self._applied(posixpath.dirname, [path])
            case ast.Attribute(ast.Name("self"), name):
                stores = [n for n in self.module.parents if isinstance(n, ast.Attribute)]
                sites = [n for n in stores if n.attr == name and type(n.ctx) is ast.Store]
                if sites:
                    return [value for site in sites for value in self._bound(site)]
        raise Unknown

    def is_glob(self, call: ast.Call) -> bool:
        is_method = isinstance(call.func, ast.Attribute) and call.func.attr == "glob"
        return self.module.dotted(call.func) == "glob.glob" or (is_method and self._has_paths)

    @cached_property
    def _has_paths(self) -> bool:
        calls = [node for node in self.module.parents if isinstance(node, ast.Call)]
        return any(self.module.dotted(call.func) == "pathlib.Path" for call in calls)

    def globs(self, call: ast.Call) -> list[Glob]:
        """What a call of `glob.glob` or `Path.glob` may look for. Empty for any other call."""
        if not self.is_glob(call):
            return []
        named = {each.arg: self.one(each.value) for each in call.keywords}
        is_function = self.module.dotted(call.func) == "glob.glob"
        if len(call.args) != 1 or not set(named) <= ({"recursive"} if is_function else set()):
            raise Unknown
        holders = [None] if is_function else self.of(call.func.value)  # type: ignore[attr-defined]
        patterns = self.of(call.args[0])
        if not all(type(each) is str for each in [*patterns, *holders * (not is_function)]):
            raise Unknown
        return [Glob(p, h, bool(named.get("recursive"))) for p in patterns for h in holders]

    def _entries(self, node: ast.expr) -> list[tuple[list[Any], list[Any]]]:
        if isinstance(node, ast.Name) and (scope := self.module.scope_of[node].holder(node.id)):
            match [self.module.parents[site] for site in scope.sites[node.id]]:
                case [ast.Assign([ast.Name()], value)]:
                    node = value
        if not isinstance(node, ast.Dict) or None in node.keys:
            raise Unknown
        self.sources.add(node)
        pairs = zip(node.keys, node.values, strict=True)
        return [(self.of(key), self.of(value)) for key, value in pairs if key]

    def _bound(self, site: ast.AST) -> list[Any]:
        match parent := self.module.parents[site]:
            case ast.Assign(_, value) | ast.AnnAssign(_, _, ast.expr() as value):
                return self.of(value)
            case ast.For(_, source) | ast.comprehension(_, source):
                return [value for each in self.of(source) for value in _items(each)]
            case ast.Tuple(targets) | ast.List(targets) if isinstance(site, ast.expr):
                position, wholes = targets.index(site), self._bound(parent)
                return [value for each in wholes for value in _items(each[position : position + 1])]
            case ast.FunctionDef() if isinstance(site, ast.arg):
                return [value for given in self.given_to(site, parent) for value in self.of(given)]
        raise Unknown

    def given_to(self, parameter: ast.arg, function: ast.FunctionDef) -> list[ast.expr]:
        """What each call gives for a parameter."""
        module, signature = self.module, function.args
        holder = module.parents[function]
        is_static = any(getattr(d, "id", "") == "staticmethod" for d in function.decorator_list)
        position = arguments_of(signature).index(parameter)
        position -= isinstance(holder, ast.ClassDef) and not is_static
        name = getattr(holder, "name", "") if function.name == "__init__" else function.name
        ordered = [*signature.posonlyargs, *signature.args]
        defaults = dict(zip(ordered[::-1], signature.defaults[::-1], strict=False))
        default = (
            defaults | dict(zip(signature.kwonlyargs, signature.kw_defaults, strict=True))
        ).get(parameter)
        found = []
        self._visits += len(module.parents) // 100
        for node, call in module.parents.items():
            if name not in (getattr(node, "id", None), getattr(node, "attr", None)):
                continue
            if not isinstance(call, ast.Call) or call.func is not node:
                if function.name == "__init__" or isinstance(node, ast.Attribute):
                    continue
                raise Unknown
            given: list[ast.expr | None] = [
                each.value for each in call.keywords if each.arg == parameter.arg
            ]
            given = (
                given or [*call.args[position : position + 1]] * (parameter in ordered) or [default]
            )
            if given[0] is None:
                raise Unknown
            found.append(given[0])
        return found


def _items(whole: object) -> list[Any]:
    if type(whole) is not tuple:
        raise Unknown
    return [value for item in whole for value in item]
