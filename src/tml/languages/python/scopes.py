"""Python's scopes: where each name is bound, and which binding a use refers to."""

from __future__ import annotations

import ast

from tml.errors import Source
from tml.languages.python.syntax import Parsed

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_NAMING_FIELDS = {ast.Name: "id", ast.Attribute: "attr", ast.FunctionDef: "name", ast.arg: "arg"}


class Scope:
    def __init__(self, node: ast.AST, parent: Scope | None, module: Module) -> None:
        self.node = node
        self.parent = parent
        self.module = module
        self.sites: dict[str, list[ast.AST]] = {}  # all that binds each of its own names
        self.declared: dict[str, bool] = {}  # by `global` (True) or `nonlocal` (False)
        self.volatile: set[str] = set()  # may be bound again in the middle of an expression
        self.is_generator = False

    def holder(self, name: str) -> Scope | None:
        """The scope whose variable `name` is here, or None if it is a built-in's or nobody's."""
        scope: Scope | None = self
        while scope is not None:
            if scope is self or not isinstance(scope.node, ast.ClassDef):
                if scope.declared.get(name) and scope.parent:
                    return self.module.scope.holder(name)
                if name in scope.sites:
                    return scope
            scope = scope.parent
        return None


class Module:
    """A script or a file of the library, whose functions are scanned only when they are used."""

    def __init__(self, name: str, source: Source) -> None:
        self.name = name
        self.parsed = Parsed(source)
        self.is_library = source.library
        self.scope = Scope(self.parsed.tree, None, self)
        self.parents: dict[ast.AST, ast.AST] = {}
        self.scope_of: dict[ast.AST, Scope] = {}  # of each node: the one that it is in
        self.starred: list[ast.ImportFrom] = []
        self._inner: dict[ast.AST, Scope] = {}
        self._unscanned: dict[ast.AST, list[ast.stmt]] = {}
        if not self.is_library and "__" in source.text:
            _mangle(self.parsed.tree)
        self._scan(self.parsed.tree, self.parsed.tree.body, self.scope)

    def inner(self, node: ast.AST) -> Scope:
        """The scope that a function, class or comprehension opens."""
        if node in self._unscanned:
            self._scan(node, self._unscanned.pop(node), self._inner[node])
        return self._inner[node]

    def uses(self, scope: Scope, name: str) -> list[ast.Name]:
        """Where the variable `name` of `scope` is read."""
        return [
            node
            for node, place in self.scope_of.items()
            if type(node) is ast.Name and node.id == name and type(node.ctx) is ast.Load
            if place.holder(name) is scope
        ]

    def dotted(self, node: ast.expr) -> str | None:
        """The full name of a built-in or of something imported, such as `os.path.join`."""
        if isinstance(node, ast.Attribute):
            return (holder := self.dotted(node.value)) and f"{holder}.{node.attr}"
        if not isinstance(node, ast.Name):
            return None
        scope = self.scope_of[node].holder(node.id)
        if scope is None:
            return node.id
        if not isinstance(alias := scope.sites[node.id][0], ast.alias):
            return None
        if isinstance(statement := self.parents[alias], ast.ImportFrom):
            return f"{statement.module}.{alias.name}"
        return alias.name if alias.asname else node.id

    def _scan(self, root: ast.AST, body: list[ast.stmt], outermost: Scope) -> None:
        waiting: list[tuple[ast.AST, ast.AST, Scope]] = [
            (each, root, outermost) for each in reversed(body)
        ]
        declaring: dict[Scope, None] = {}
        while waiting:
            node, parent, scope = waiting.pop()
            self.parents[node] = parent
            self.scope_of[node] = scope
            if isinstance(node, ast.Global | ast.Nonlocal):
                scope.declared |= dict.fromkeys(node.names, isinstance(node, ast.Global))
                declaring[scope] = None
            waiting += [(part, node, inner) for part, inner in reversed(self._visit(node, scope))]
        moved = [
            (scope, name, scope.sites.pop(name))
            for scope in declaring
            for name in scope.declared
            if scope.parent and name in scope.sites
        ]
        for scope, name, sites in moved:
            holder = scope.holder(name) or self.scope
            holder.sites.setdefault(name, []).extend(sites)
            holder.volatile.add(name)

    def _visit(self, node: ast.AST, scope: Scope) -> list[tuple[ast.AST, Scope]]:
        """Notes what `node` binds. Gives its parts, each with its scope."""
        match node:
            case ast.Name(name, context):
                if type(context) is not ast.Load:
                    scope.sites.setdefault(name, []).append(node)
                return []
            case ast.Constant():
                return []
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.Lambda():
                return self._function(node, scope)
            case ast.ClassDef(name):
                scope.sites.setdefault(name, []).append(node)
                inner = self._inner[node] = Scope(node, scope, self)
                outside = [*node.decorator_list, *node.bases, *node.keywords]
                return [(part, scope) for part in outside] + [(part, inner) for part in node.body]
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                inner = self._inner[node] = Scope(node, scope, self)
                return [(part, inner) for part in ast.iter_child_nodes(node)]
            case ast.comprehension(target, source, tests) if scope.parent:
                assert isinstance(scope.node, Comprehension)
                around = scope.parent if node is scope.node.generators[0] else scope
                return [(source, around), (target, scope), *[(test, scope) for test in tests]]
            case ast.NamedExpr(target, value):
                holder = scope
                while isinstance(holder.node, Comprehension) and holder.parent:
                    holder = holder.parent
                holder.volatile.add(target.id)
                return [(target, holder), (value, scope)]
            case ast.AnnAssign(target, _, value):
                return [(part, scope) for part in (target, value) if part]
            case ast.ImportFrom(names=[ast.alias("*")]):
                self.starred.append(node)
                return []
            case ast.alias(name, given):
                scope.sites.setdefault(given or name.partition(".")[0], []).append(node)
            case (
                ast.ExceptHandler(name=str(name))
                | ast.MatchAs(name=str(name))
                | ast.MatchStar(str(name))
            ):
                scope.sites.setdefault(name, []).append(node)
            case ast.Yield() | ast.YieldFrom():
                scope.is_generator = True
        return [(part, scope) for part in ast.iter_child_nodes(node) if part._fields]

    def _function(
        self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda, scope: Scope
    ) -> list[tuple[ast.AST, Scope]]:
        inner = self._inner[node] = Scope(node, scope, self)
        for argument in arguments_of(node.args):
            inner.sites[argument.arg] = [argument]
            self.parents[argument] = node
        defaults = [*node.args.defaults, *filter(None, node.args.kw_defaults)]
        parts: list[tuple[ast.AST, Scope]] = [(part, scope) for part in defaults]
        if isinstance(node, ast.Lambda):
            return [*parts, (node.body, inner)]
        scope.sites.setdefault(node.name, []).append(node)
        parts += [(part, scope) for part in node.decorator_list]
        is_outermost = scope.parent is None or isinstance(scope.node, ast.ClassDef)
        if self.is_library and is_outermost and not isinstance(_first(node), ast.Global):
            self._unscanned[node] = node.body
            return parts
        return parts + [(part, inner) for part in node.body]


def _mangle(tree: ast.Module) -> None:
    """In `class A`, the name `__x` means `_A__x`. The innermost class counts."""
    for holder in reversed([node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]):
        prefix = f"_{holder.name.lstrip('_')}"
        for node in [inner for statement in holder.body for inner in ast.walk(statement)]:
            field = _NAMING_FIELDS.get(type(node), "")
            name = getattr(node, field, "")
            if name.startswith("__") and not name.endswith("__") and prefix != "_":
                setattr(node, field, prefix + name)


def _first(function: ast.FunctionDef | ast.AsyncFunctionDef) -> ast.stmt:
    """Its first statement, after any docstring."""
    body = function.body
    return body[1] if len(body) > 1 and isinstance(body[0], ast.Expr) else body[0]


def arguments_of(arguments: ast.arguments) -> list[ast.arg]:
    star, stars = arguments.vararg, arguments.kwarg
    listed = [*arguments.posonlyargs, *arguments.args, star, *arguments.kwonlyargs, stars]
    return [each for each in listed if each]
