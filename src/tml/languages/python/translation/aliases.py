"""Looks for signs that a script changes an object through a name that `places` cannot follow.

Such a script gets a `heap`. A sign that is missed leads to a refusal, and a false one costs
precision and time. Neither changes an answer.
"""

from __future__ import annotations

import ast

from tml.languages.python.scopes import Module, Scope
from tml.languages.python.translation.guesses import CHANGERS

_HEAP_CHANGERS = {"heappush", "heappop", "heapify", "heapreplace", "heappushpop", "insort"}
_ITERATORS = {"iter", "map", "filter", "zip", "enumerate", "reversed"}
_ITERATORS |= {"count", "cycle", "chain", "islice", "accumulate", "finditer"}
_CONTAINERS = ast.List | ast.Dict | ast.Set | ast.ListComp | ast.DictComp | ast.SetComp
_VIEWS = {"keys", "values", "items"}

_Variable = tuple[Scope | None, str]


class Aliases:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.nodes = list(module.scope_of)
        self.changed = [holder for node in self.nodes if (holder := _changed_by(node))]
        self.depths: dict[_Variable, set[int]] = {}  # how far inside each variable things change
        for holder in self.changed:
            self._note(holder)
        self.functions = {n.name: n for n in self.nodes if isinstance(n, ast.FunctionDef)}
        self.reads: dict[_Variable, list[ast.Name]] = {}
        for node in self.nodes:
            if isinstance(node, ast.Name) and type(node.ctx) is ast.Load:
                self.reads.setdefault(self._variable(node), []).append(node)
        self.reassigned = {
            node.attr
            for node, scope in module.scope_of.items()
            if isinstance(node, ast.Attribute) and type(node.ctx) is ast.Store
            if getattr(scope.node, "name", "") != "__init__"
        }
        self.changes_parts = any(not isinstance(holder, ast.Name) for holder in self.changed)

    def need_heap(self) -> bool:
        return any(map(self._is_sign, self.nodes))

    def _variable(self, node: ast.Name) -> _Variable:
        return self.module.scope_of[node].holder(node.id), node.id

    def _note(self, holder: ast.expr) -> None:
        root, depth = _root(holder)
        if root:
            self.depths.setdefault(self._variable(root), set()).add(depth)

    def _is_changed(self, node: ast.expr) -> bool:
        """Whether something changes through a variable that is in this target, or at this path."""
        if isinstance(node, ast.Tuple | ast.List):
            return any(map(self._is_changed, node.elts))
        root, depth = _root(node)
        return root is not None and max(self.depths.get(self._variable(root), [-1])) >= depth

    def _is_sign(self, node: ast.AST) -> bool:
        parent = self.module.parents[node]
        match node:
            case ast.Assign(targets, value):
                return any(self._binds_alias(target, value) for target in targets)
            case ast.AnnAssign(target, _, ast.expr() as value) | ast.NamedExpr(target, value):
                return self._binds_alias(target, value)
            case ast.For(target, source) | ast.comprehension(target, source):
                return self._loops_over_aliases(target, source)
            case ast.BinOp(ast.List(items), ast.Mult()) if not all(map(_is_scalar, items)):
                return self.changes_parts
            case ast.Call(ast.Attribute(_, "fromkeys"), [_, value]):
                return isinstance(value, _CONTAINERS) and self.changes_parts
            case ast.Call(
                ast.Attribute(holder, "extend" | "update"), [ast.GeneratorExp() as items]
            ):
                return any(ast.dump(holder) == ast.dump(each) for each in _paths_in(items))
            case ast.ListComp(ast.Name() as item) | ast.Call(
                ast.Attribute(_, "append"), [ast.Name() as item]
            ):
                return self.changes_parts and self._is_put_in_again(item)
            case ast.Call(ast.Name("iter"), [_]):
                return _callee(parent) != "next" and not isinstance(parent, ast.Assign | ast.Expr)
            case ast.Name("frozenset"):
                statement = self.module.parents[parent]
                is_constant = isinstance(statement, ast.Assign | ast.AnnAssign | ast.Compare)
                return _callee(parent) != "isinstance" and not (
                    is_constant and self._is_top(statement)
                )
            case ast.Attribute(holder, name) if name in CHANGERS and type(node.ctx) is ast.Load:
                return getattr(parent, "func", None) is not node or self._is_lost(holder)
            case ast.Attribute(holder, name, ast.Store()):
                return self._is_lost(holder) or self._links(node, parent)
            case ast.Subscript(holder, _, ast.Store() | ast.Del()):
                return self._is_lost(holder)
            case ast.FunctionDef(name):
                return self._changes_unseen(node, name)
        return False

    def _is_top(self, node: ast.AST) -> bool:
        return self.module.scope_of[node].parent is None

    def _binds_alias(self, target: ast.expr, value: ast.expr) -> bool:
        match target, value:
            case ast.Tuple(targets), ast.Tuple(values):
                return any(map(self._binds_alias, targets, values))
            case ast.Name(), _ if self._is_iterator(value):
                uses = self.reads.get(self._variable(target), [])
                uses = sorted(uses, key=lambda use: (use.lineno, use.col_offset))
                sites = self.module.scope_of[target].sites.get(target.id, ())
                taking = [use for use in uses if _callee(self.module.parents[use]) != "next"]
                is_reused = len(taking) > len(sites) or (taking and taking[-1] is not uses[-1])
                return bool(is_reused) or any(self._is_repeated(use, target) for use in taking)
            case ast.Name(), ast.Call(ast.Attribute(holder, name), []) if name in _VIEWS:
                return self._is_changed(holder)
            case ast.Name(), ast.IfExp(_, one, other) | ast.BoolOp(_, [one, *_, other]):
                roots = [root for root, _ in map(_root, [one, other]) if root]
                is_other = any(root.id != target.id for root in roots)
                return is_other and self._is_changed(target) and not self._is_put_back(target)
            case ast.Name(), ast.Name():
                return self._is_changed(value) and self._is_put_in_again(value)
            case ast.Name(), ast.Call(ast.Attribute(waiting, "pop" | "popleft")):
                return self._is_changed(target) and self._adds_parts(waiting, target)
            case ast.Name(), _:
                root, depth = _root(value)
                if root and depth and root.id == target.id:  # it walks down a structure
                    return self._is_changed(target) or self._is_link(getattr(value, "attr", ""))
        is_kept = isinstance(self.module.scope_of[target].node, ast.ClassDef)
        is_kept &= _callee(value) != "field" and isinstance(value, _CONTAINERS | ast.Call)
        return is_kept and any(
            _attribute_in(each, getattr(target, "id", "")) for each in self.changed
        )

    def _is_put_in_again(self, use: ast.Name) -> bool:
        """Whether a loop uses one container in each round, as `[row for _ in grid]` does."""
        scope, name = self._variable(use)
        if (
            scope is None
            or self.module.scope_of[use].node is not scope.node
            and isinstance(self.module.scope_of[use].node, ast.FunctionDef | ast.Lambda)
        ):
            return False
        values = [
            getattr(self.module.parents[site], "value", None) or use for site in scope.sites[name]
        ]
        is_container = all(not _is_scalar(value) for value in values)
        return is_container and all(self._is_repeated(use, site) for site in scope.sites[name])

    def _adds_parts(self, waiting: ast.expr, item: ast.Name) -> bool:
        """Whether parts of `item` join the list that it came from, as in a walk over a tree."""
        for use in self.reads.get(self._variable(item), ()):
            match self.module.parents.get(self.module.parents[use]):
                case ast.Call(ast.Attribute(holder, "append" | "extend")):
                    if ast.dump(holder) == ast.dump(waiting):
                        return True
        return False

    def _is_put_back(self, target: ast.Name) -> bool:
        statements = [
            self.module.parents[use] for use in self.reads.get(self._variable(target), ())
        ]
        return any(
            isinstance(each, ast.Assign) and isinstance(each.targets[0], ast.Subscript)
            for each in statements
        )

    def _is_iterator(self, node: ast.expr) -> bool:
        function = self.functions.get(name := _callee(node) or "")
        if function is not None:
            return self.module.inner(function).is_generator
        is_method = name == "count" and isinstance(getattr(node, "func", None), ast.Attribute)
        return isinstance(node, ast.GeneratorExp) or (name in _ITERATORS and not is_method)

    def _is_repeated(self, use: ast.AST, site: ast.AST) -> bool:
        """Whether `use` is in the body of a loop or a function that `site` is not in."""
        return not self._repeating(use) <= self._repeating(site)

    def _repeating(self, node: ast.AST) -> set[ast.AST]:
        found: set[ast.AST] = {self.module.scope_of[node].node}
        while (parent := self.module.parents.get(node)) is not None:
            if isinstance(parent, ast.For | ast.While) and node is not getattr(
                parent, "iter", None
            ):
                found.add(parent)
            node = parent
        return found

    def _loops_over_aliases(self, target: ast.expr, source: ast.expr) -> bool:
        match source:
            case ast.Tuple() | ast.List() | ast.BinOp():
                has_names = any(isinstance(each, ast.Name) for each in ast.walk(source))
                return has_names and self._is_changed(target)
            case ast.Call(ast.Name("reversed"), [items]):
                loop = self.module.parents[source]
                inside = [_changed_by(node) for node in ast.walk(loop)]
                return any(each and ast.dump(each) == ast.dump(items) for each in inside)
        return False

    def _is_lost(self, holder: ast.expr) -> bool:
        """Whether what is changed here is found by a way that no write can go back along."""
        root, _ = _root(holder)
        if root is None:
            return any(isinstance(each, ast.IfExp | ast.BoolOp) for each in _steps(holder))
        scope = self._variable(root)[0]
        if scope is None or not isinstance(function := scope.node, ast.FunctionDef | ast.Lambda):
            return False
        site = scope.sites[root.id][0]
        if not isinstance(site, ast.arg):
            return False
        if isinstance(function, ast.Lambda) or site is function.args.vararg:
            return True
        if isinstance(self.module.parents[function], ast.ClassDef):
            return False
        is_captured = self.module.scope_of[root] is not scope and any(
            isinstance(each, ast.Return) and getattr(each.value, "id", "") in self.functions
            for each in ast.walk(function)
        )
        return is_captured or scope.is_generator or self._is_value(function)

    def _is_value(self, function: ast.FunctionDef) -> bool:
        """Whether it is called through another name, or with starred arguments."""
        for use in self.reads.get((self.module.scope_of[function], function.name), ()):
            call = self.module.parents[use]
            if _callee(call) == "map":  # whose items are seldom used again
                continue
            if not isinstance(call, ast.Call) or call.func is not use:
                return True
            if any(isinstance(each, ast.Starred) for each in call.args):
                return True
        return bool(function.decorator_list)

    def _is_link(self, attribute: str) -> bool:
        """Whether it is assigned after an object is made, as `next` is in a linked list."""
        return attribute in self.reassigned

    def _links(self, target: ast.Attribute, statement: ast.AST) -> bool:
        """Whether it is like `self.last.next = node`, where `last` is reassigned too."""
        is_named = isinstance(getattr(statement, "value", None), ast.Name)
        kept = getattr(target.value, "attr", "")
        return is_named and self._is_link(kept) and self._is_link(target.attr)

    def _changes_unseen(self, method: ast.FunctionDef, name: str) -> bool:
        """Special methods are called with no way back to the name of their object."""
        is_special = name.startswith("__") and name.endswith("__")
        if not is_special or name[2:-2] in ("init", "post_init", "setitem", "delitem"):
            return False
        return name == "__next__" or any(
            getattr(_root(holder)[0], "id", None) in [each.arg for each in method.args.args[:1]]
            for holder in map(_changed_by, ast.walk(method))
            if holder
        )


def _callee(node: ast.AST) -> str | None:
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", None) or getattr(function, "attr", None)


def _changed_by(node: ast.AST) -> ast.expr | None:
    """The object that this node changes in place, if it plainly does."""
    match node:
        case ast.Attribute(holder, _, context) | ast.Subscript(holder, _, context):
            return None if type(context) is ast.Load else holder
        case ast.Call(ast.Attribute(holder, name)) if name in CHANGERS:
            return holder
        case ast.Call(_, [holder, *_]) if _callee(node) in _HEAP_CHANGERS:
            return holder
    return None


def _steps(node: ast.expr) -> list[ast.expr]:
    """A path, and then each shorter one that it goes on from."""
    match node:
        case ast.Subscript(_, ast.Slice()):
            return [node]
        case ast.Attribute(inner) | ast.Subscript(inner):
            return [node, *_steps(inner)]
        case ast.Call(ast.Attribute(inner, "get" | "setdefault")):
            return [node, *_steps(inner)]
    return [node]


def _root(node: ast.expr) -> tuple[ast.Name | None, int]:
    """The variable that a path starts at, and how many steps it takes."""
    *steps, first = _steps(node)
    return first if isinstance(first, ast.Name) else None, len(steps)


def _paths_in(node: ast.AST) -> list[ast.AST]:
    return [each for each in ast.walk(node) if isinstance(each, ast.Name | ast.Attribute)]


def _attribute_in(path: ast.expr, name: str | None) -> bool:
    return any(isinstance(step, ast.Attribute) and step.attr == name for step in _steps(path))


def _is_scalar(node: ast.expr) -> bool:
    return not any(isinstance(each, _CONTAINERS) for each in ast.walk(node))
